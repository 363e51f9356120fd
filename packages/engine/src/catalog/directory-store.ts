/**
 * The catalog on pages. Each table and view is one page of JSON, and the catalog page lists the schemas and those pages.
 * So a commit rewrites the list and the records that changed, and nothing else.
 */
import { required } from '../errors.ts';
import { NO_PAGE, type PageId, type PageReader } from '../storage/pages/page.ts';
import type { Transaction } from '../storage/pages/store.ts';
import { Directory, keyOf } from './directory.ts';
import type { CatalogRecord } from './records.ts';

interface CatalogPage {
  readonly schemas: readonly string[];
  readonly records: readonly PageId[];
}

/** Enough for the newest state and a few that labels and open transactions read. */
const CACHED_DIRECTORIES = 4;

const encoder = new TextEncoder();
const decoder = new TextDecoder();
const encode = (value: CatalogPage | CatalogRecord): Uint8Array => encoder.encode(JSON.stringify(value));
const decode = <Value>(bytes: Uint8Array): Value => JSON.parse(decoder.decode(bytes));

export class DirectoryStore {
  /** By catalog page, least recently used first. */
  private readonly recent = new Map<PageId, Directory>();
  private readonly recordPages = new WeakMap<CatalogRecord, PageId>();

  /** A record that has not changed stays the same object, which keeps whatever is cached on it. */
  async load(pages: PageReader, catalog: PageId): Promise<Directory> {
    if (catalog === NO_PAGE) return Directory.empty;
    return this.remember(catalog, this.recent.get(catalog) ?? (await this.read(pages, catalog)));
  }

  /** Makes `directory` the transaction's catalog, in place of the `base` that it started with. */
  save(transaction: Transaction, base: Directory, directory: Directory): void {
    if (directory === base) return;
    for (const [key, record] of base.records) {
      if (directory.records.get(key) !== record) transaction.free(this.pageOf(record));
    }
    for (const [key, record] of directory.records) {
      if (base.records.get(key) !== record) this.recordPages.set(record, transaction.write(encode(record)));
    }
    if (transaction.catalog !== NO_PAGE) transaction.free(transaction.catalog);
    transaction.catalog = transaction.write(encode({ schemas: directory.schemas, records: this.pagesOf(directory) }));
    this.remember(transaction.catalog, directory);
  }

  /** The pages of a stored directory's records. */
  pagesOf(directory: Directory): PageId[] {
    return Array.from(directory.records.values(), (record) => this.pageOf(record));
  }

  /** Whether the object under a key, or its absence, is the same in two stored directories. */
  isUnchanged(key: string, before: Directory, after: Directory): boolean {
    const [earlier, later] = [before.records.get(key), after.records.get(key)];
    return (earlier && this.pageOf(earlier)) === (later && this.pageOf(later));
  }

  private pageOf(record: CatalogRecord): PageId {
    return required(this.recordPages.get(record), 'page of a catalog record');
  }

  private async read(pages: PageReader, catalog: PageId): Promise<Directory> {
    const list = decode<CatalogPage>((await pages.read([catalog]))[0]);
    const known = new Map<PageId, CatalogRecord>();
    for (const { records } of this.recent.values()) {
      for (const record of records.values()) known.set(this.pageOf(record), record);
    }
    const missing = list.records.filter((id) => !known.has(id));
    for (const [position, bytes] of (await pages.read(missing)).entries()) {
      const record = decode<CatalogRecord>(bytes);
      this.recordPages.set(record, missing[position]);
      known.set(missing[position], record);
    }
    const records = list.records.map((id) => required(known.get(id), 'catalog record'));
    return new Directory(list.schemas, new Map(records.map((record) => [keyOf(record), record])));
  }

  private remember(catalog: PageId, directory: Directory): Directory {
    this.recent.delete(catalog);
    this.recent.set(catalog, directory);
    if (this.recent.size > CACHED_DIRECTORIES) this.recent.delete(this.recent.keys().next().value as PageId);
    return directory;
  }
}
