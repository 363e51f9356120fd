import type { BindOptions } from '../binder/bound.ts';
import type { VirtualTable } from '../catalog/catalog.ts';
import type { Directory } from '../catalog/directory.ts';
import { bitmapsOf, type CatalogRecord } from '../catalog/records.ts';
import { IdentityCounters, recordOf, StatementCatalog } from '../catalog/statement-catalog.ts';
import { type ExecutionContext, execute } from '../exec/index.ts';
import { Arena } from '../memory/arena.ts';
import { optimize } from '../optimizer/index.ts';
import type { Column, Literal } from '../plan/expression.ts';
import type { Relation } from '../plan/relation.ts';
import type { PageReader } from '../storage/pages/page.ts';
import type { Transaction as Writer } from '../storage/pages/store.ts';
import type { Value } from '../types/value.ts';
import { rowsOf } from '../vector/values.ts';
import type { Batch } from '../vector/vector.ts';
import type { Database } from './database.ts';
import type { Request } from './request.ts';
import type { Settings } from './settings.ts';
import { informationSchema } from './system/information-schema.ts';
import { storageViews } from './system/storage-views.ts';
import type { SystemView } from './system/system-view.ts';
import type { Transaction } from './transaction.ts';

const systemViews: readonly SystemView[] = [...informationSchema, ...storageViews];

export function isSystemSchema(name: string): boolean {
  return systemViews.some(({ schema }) => schema === name.toLowerCase());
}

/** All that one statement works with. */
export class Context {
  readonly identities = new IdentityCounters();
  /** Fixed here, since a stream goes on reading its snapshot after its transaction has become a writer. */
  readonly pages: PageReader;
  /** A view that has been asked for has no rows until they are loaded. */
  private readonly systemRows = new Map<SystemView, readonly Value[][] | undefined>();

  constructor(
    readonly database: Database,
    readonly settings: Settings,
    readonly request: Request,
    readonly transaction: Transaction,
  ) {
    this.pages = transaction.state;
  }

  get directory(): Directory {
    return this.transaction.directory;
  }

  get writer(): Writer {
    return this.transaction.writer;
  }

  /** Adds a table or view to the catalog, or replaces it. */
  put(record: CatalogRecord): void {
    this.transaction.directory = this.directory.with(record);
  }

  bindOptions(parameters: readonly Literal[] | undefined): BindOptions {
    const { settings, transaction } = this;
    const onLookup = (key: string) => void transaction.reads.keys.add(key);
    return {
      catalog: new StatementCatalog(this.directory, () => this.virtualTables(), this.identities, onLookup),
      parameters,
      integerDivision: settings.integer_division,
      nullOrder: settings.default_null_order,
      functions: this.database.functions,
    };
  }

  /** For a CHECK or a DEFAULT, which must mean the same whatever the connection's settings. */
  storedBindOptions(): BindOptions {
    return { ...this.bindOptions([]), integerDivision: false };
  }

  /** The binder cannot wait for pages, so a statement that names system views is bound again once they are loaded. */
  async bind<Bound>(parameters: readonly Literal[] | undefined, work: (options: BindOptions) => Bound): Promise<Bound> {
    const bound = work(this.bindOptions(parameters));
    const wanted = [...this.systemRows].filter(([, rows]) => !rows);
    if (wanted.length === 0 || !parameters) return bound;
    const { directory, pages, settings, transaction } = this;
    transaction.reads.everything = true;
    for (const [view] of wanted) {
      this.systemRows.set(view, await view.rows({ directory, pages, settings, labels: transaction.state.labels }));
    }
    return work(this.bindOptions(parameters));
  }

  optimize(relation: Relation, columns: readonly Column[]): Relation {
    return optimize(relation, columns, { disabledRules: new Set(this.settings.disabled_rules) });
  }

  get execution(): ExecutionContext {
    const { database, pages } = this;
    return {
      runtime: database.runtime,
      signal: this.request.signal,
      temporary: () => database.store.temporary(),
      openTable: (table) => database.tables.open(pages, recordOf(table).storage),
      openBitmaps: (table) => bitmapsOf(recordOf(table), pages),
    };
  }

  /** Optimizes and runs a plan. */
  run(relation: Relation, columns: readonly Column[]): AsyncGenerator<Batch> {
    return execute(this.optimize(relation, columns), columns, this.execution);
  }

  /** For plans that give few rows. */
  async rows(relation: Relation, columns: readonly Column[]): Promise<Value[][]> {
    const rows: Value[][] = [];
    for await (const batch of this.run(relation, columns)) rows.push(...rowsOf(this.database.runtime.heap, batch));
    return rows;
  }

  /** Lends memory that is freed when `work` ends. */
  async withArena<Result>(work: (arena: Arena) => Promise<Result>): Promise<Result> {
    const arena = new Arena(this.database.runtime);
    try {
      return await work(arena);
    } finally {
      arena.release();
    }
  }

  private virtualTables(): VirtualTable[] {
    return systemViews.map((view) => ({
      ...view,
      kind: 'virtual',
      rows: () => {
        if (!this.systemRows.has(view)) this.systemRows.set(view, undefined);
        return this.systemRows.get(view) ?? [];
      },
    }));
  }
}
