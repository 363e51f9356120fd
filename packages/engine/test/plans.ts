/** Plans queries against tables that are only described, so that a test can state the statistics it depends on. */
import { parseStatement } from '@caraway/sql';
import { bindQuery } from '../src/binder/index.ts';
import type { Catalog, StoredTable } from '../src/catalog/catalog.ts';
import type { ColumnStatistics } from '../src/catalog/table.ts';
import { explain, optimize } from '../src/optimizer/index.ts';
import { INTEGER, type SqlType } from '../src/types/type.ts';

/** By default an INTEGER that is never NULL, with as many values as there are rows, but not proved unique. */
export type ColumnDescription = Partial<ColumnStatistics> & { readonly type?: SqlType; readonly unique?: boolean };

export function table(name: string, rowCount: number, described: Record<string, ColumnDescription>): StoredTable {
  const entries = Object.entries(described);
  const columns = entries.map(([name, { type = INTEGER }], id) => ({ id, name, type, nullable: true }));
  const indexes = entries.flatMap(([name, { unique }], columnId) =>
    unique ? [{ name, unique, keys: [{ columnId, descending: false }] }] : [],
  );
  const all = entries.map(([, column]) => ({ nullCount: 0, distinctCount: rowCount, ...column }));
  const identity = { schema: 'main', name };
  const contents = { ...identity, columns, indexes, rowCount, statistics: (id: number) => all[id] };
  return { kind: 'table', ...identity, table: contents, columnDefault: () => undefined };
}

export function plannerFor(...tables: readonly StoredTable[]) {
  const catalog: Catalog = { find: (_, name) => tables.find((entry) => entry.name === name), entries: () => tables };
  const bind = (sql: string) => {
    const statement = parseStatement(sql);
    if (statement.kind !== 'query') throw new Error(`Not a query: ${sql}`);
    return bindQuery(statement, { catalog });
  };
  const lines = (sql: string, disabled: readonly string[] = []): string[] => {
    const { relation, columns } = bind(sql);
    return explain(optimize(relation, columns, { disabledRules: new Set(disabled) }));
  };
  return {
    bind,
    /** The optimized plan without its estimates. */
    plan: (sql: string, ...disabled: readonly string[]): string =>
      lines(sql, disabled)
        .map((line) => line.replace(/ {2}\(rows=.*$/, ''))
        .join('\n'),
    rows: (sql: string): number => Number(/\(rows=(.*)\)$/.exec(lines(sql)[0])?.[1]),
  };
}
