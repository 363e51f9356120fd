import { Arena } from '../../memory/arena.ts';
import type { Runtime } from '../../memory/runtime.ts';
import type { PageReader, PageWriter } from '../pages/page.ts';
import { ColumnCache } from './column-cache.ts';
import { GroupDirectory } from './group-directory.ts';
import { liveBatches } from './rows.ts';
import { dictionaryPages, tablePages } from './table-pages.ts';
import { TableReader } from './table-reader.ts';
import type { TableSource } from './table-source.ts';
import { columnOf, emptyTable, type TableState } from './table-state.ts';
import { TableWriter } from './table-writer.ts';

/** The tables of one database, and what is cached of them. */
export class TableStorage {
  readonly cache: ColumnCache;
  private readonly directory: GroupDirectory;

  constructor(private readonly runtime: Runtime) {
    this.cache = new ColumnCache(runtime);
    this.directory = new GroupDirectory(this.cache);
  }

  async open(pages: PageReader, state: TableState): Promise<TableSource> {
    return new TableReader(this.cache, pages, state, await this.directory.read(pages, state.groups));
  }

  /** The caller must `release` it, whatever happens. */
  writer(pages: PageWriter, state: TableState): TableWriter {
    const { cache, directory } = this;
    return new TableWriter({ arena: new Arena(this.runtime), pages, cache, directory }, state);
  }

  async drop(pages: PageWriter, state: TableState): Promise<void> {
    for (const page of await tablePages(pages, state)) this.directory.free(pages, page);
  }

  async truncate(pages: PageWriter, state: TableState): Promise<TableState> {
    await this.drop(pages, state);
    return emptyTable(state.columns);
  }

  /** A page that the column shares with others keeps its bytes until they are rewritten. */
  async dropColumn(pages: PageWriter, state: TableState, id: number): Promise<TableState> {
    const without = (await this.directory.read(pages, state.groups)).map((group) => ({
      ...group,
      chunks: new Map([...group.chunks].filter(([column]) => column !== id)),
    }));
    for (const page of dictionaryPages(columnOf(state, id))) this.directory.free(pages, page);
    const groups = await this.directory.write(pages, state.groups, without);
    return { ...state, groups, columns: state.columns.filter((column) => column.id !== id) };
  }

  /** Writes the live rows again under new ids, with fresh dictionaries and statistics. */
  async rebuild(pages: PageWriter, state: TableState, pause?: () => Promise<void> | undefined): Promise<TableState> {
    const source = await this.open(pages, state);
    const writer = this.writer(pages, emptyTable(state.columns));
    const ids = state.columns.map(({ id }) => id);
    try {
      for await (const { batch } of liveBatches(new Arena(this.runtime), source, ids)) {
        await writer.append(batch);
        await pause?.();
      }
      const rebuilt = await writer.finish();
      await this.drop(pages, state);
      return rebuilt;
    } finally {
      writer.release();
      source.close();
    }
  }
}
