/** What a table takes in the page store. */
import { treePages } from '../btree/btree.ts';
import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import { chunkOf, pagesOf } from './descriptor.ts';
import type { Encoding } from './encoding/chunk.ts';
import { readDescriptors } from './group-directory.ts';
import type { ColumnState, TableState } from './table-state.ts';

export interface ColumnSize {
  readonly id: number;
  readonly cluster?: number;
  /** Of its chunks and its dictionary. */
  readonly bytes: number;
  /** A page that several columns share counts for each. */
  readonly pages: number;
  readonly groups: number;
  readonly encodings: Encoding[];
}

export function dictionaryPages({ dictionary }: ColumnState): PageId[] {
  return dictionary?.segments.map(({ page }) => page) ?? [];
}

/** Every page that a table reaches, once each. */
export async function tablePages(pages: PageReader, state: TableState): Promise<PageId[]> {
  const groups = await readDescriptors(pages, state.groups);
  return [
    await treePages(pages, state.groups),
    await treePages(pages, state.deletions),
    state.sketches === NO_PAGE ? [] : [state.sketches],
    state.columns.flatMap(dictionaryPages),
    groups.flatMap(({ chunks }) => [...pagesOf(chunks.values())]),
  ].flat();
}

export async function columnSizes(pages: PageReader, state: TableState): Promise<ColumnSize[]> {
  const groups = await readDescriptors(pages, state.groups);
  const sizes: ColumnSize[] = [];
  for (const column of state.columns) {
    const chunks = groups.map((group) => chunkOf(group, column.id));
    const segments = await pages.read(dictionaryPages(column));
    sizes.push({
      id: column.id,
      cluster: column.cluster,
      bytes: [...chunks, ...segments].reduce((total, { length }) => total + length, 0),
      pages: pagesOf(chunks).size + segments.length,
      groups: groups.length,
      encodings: [...new Set(chunks.map(({ encoding }) => encoding))],
    });
  }
  return sizes;
}
