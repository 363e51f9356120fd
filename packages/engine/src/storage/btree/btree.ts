/**
 * A copy-on-write B+ tree of byte keys and byte values. A tree is the id of its root, and `NO_PAGE` is the empty tree.
 * Keys and values that are returned are views of pages, and must not be changed.
 */
import { NO_PAGE, type PageId, type PageReader, type PageWriter } from '../pages/page.ts';
import { Cursor } from './cursor.ts';
import { compareKeys, type Entries } from './entries.ts';
import { cachedNode, type Node, readNode, readNodes } from './node.ts';
import { applyChanges, Changes } from './update.ts';

export interface Entry {
  readonly key: Uint8Array;
  readonly value: Uint8Array;
}

/** A put, or without a value a delete. */
export interface Change {
  readonly key: Uint8Array;
  readonly value?: Uint8Array;
}

/** The keys from `from` up to but not including `to`. A bound that is left out is open. */
export interface KeyRange {
  readonly from?: Uint8Array;
  readonly to?: Uint8Array;
}

/** The entries of one leaf from `start` up to but not including `end`. */
export interface Slice {
  readonly entries: Entries;
  readonly start: number;
  readonly end: number;
}

const FIRST_KEY = new Uint8Array();

export async function get(pages: PageReader, root: PageId, key: Uint8Array): Promise<Uint8Array | undefined> {
  const entry = await floor(pages, root, key);
  return entry && compareKeys(entry.key, key) === 0 ? entry.value : undefined;
}

/** The last entry whose key is at most `key`. */
export async function floor(pages: PageReader, root: PageId, key: Uint8Array): Promise<Entry | undefined> {
  const cursor = new Cursor(pages, root);
  return (await cursor.seekFloor(key)) ? entryAt(cursor.leaf, cursor.index) : undefined;
}

/** The entries of a range in ascending order, a leaf at a time. */
export async function* scan(
  pages: PageReader,
  root: PageId,
  { from = FIRST_KEY, to }: KeyRange = {},
): AsyncGenerator<Slice> {
  const cursor = new Cursor(pages, root);
  let more = await cursor.seek(from);
  while (more) {
    const { leaf, index } = cursor;
    const end = to ? leaf.lowerBound(to) : leaf.count;
    if (index < end) yield { entries: leaf, start: index, end };
    more = !(to && cursor.endsAfter(to)) && (await cursor.nextLeaf());
  }
}

/**
 * The entries of many ranges, in the order of the ranges. It goes down a level at a time, so it waits for storage once
 * for each. Gives undefined as soon as `mayRead` refuses a level.
 */
export async function findRanges(
  pages: PageReader,
  root: PageId,
  ranges: readonly KeyRange[],
  mayRead: (uncachedNodes: number) => boolean,
): Promise<Slice[] | undefined> {
  const slices: Slice[] = [];
  let visits = root === NO_PAGE ? [] : ranges.map((range) => ({ id: root, range }));
  while (visits.length > 0) {
    const ids = [...new Set(visits.map(({ id }) => id))];
    if (!mayRead(ids.filter((id) => !cachedNode(pages, id)).length)) return undefined;
    const nodes = new Map((await readNodes(pages, ids)).map((node, at) => [ids[at], node]));
    const below: typeof visits = [];
    for (const { id, range } of visits) {
      const node = nodes.get(id) as Node;
      const { from = FIRST_KEY, to } = range;
      const start = node.level > 0 ? Math.max(0, node.floor(from)) : node.lowerBound(from);
      const end = to ? node.lowerBound(to) : node.count;
      if (node.level > 0) for (let index = start; index < end; index++) below.push({ id: node.child(index), range });
      else if (start < end) slices.push({ entries: node, start, end });
    }
    visits = below;
  }
  return slices;
}

export async function readRange(pages: PageReader, root: PageId, range: KeyRange = {}): Promise<Entry[]> {
  const found: Entry[] = [];
  for await (const { entries, start, end } of scan(pages, root, range)) {
    for (let index = start; index < end; index++) found.push(entryAt(entries, index));
  }
  return found;
}

/** Applies changes given in any order, of which the last for a key wins, and returns the new root. */
export function update(writer: PageWriter, root: PageId, changes: readonly Change[]): Promise<PageId> {
  const sorted = changes.toSorted((left, right) => compareKeys(left.key, right.key));
  const batch = new Changes();
  for (const [index, { key, value }] of sorted.entries()) {
    if (index + 1 < sorted.length && compareKeys(key, sorted[index + 1].key) === 0) continue;
    if (value) batch.add(key, value);
    else {
      batch.append(key);
      batch.endDelete();
    }
  }
  return applyChanges(writer, root, batch);
}

/** The ids of all the nodes. Reads only the branches. */
export async function treePages(pages: PageReader, root: PageId): Promise<PageId[]> {
  if (root === NO_PAGE) return [];
  const levels = [[root]];
  for (let level = (await readNode(pages, root)).level; level > 0; level--) {
    const branches = await readNodes(pages, levels[levels.length - 1]);
    levels.push(branches.flatMap((branch) => branch.children()));
  }
  return levels.flat();
}

export async function dropTree(writer: PageWriter, root: PageId): Promise<void> {
  for (const id of await treePages(writer, root)) writer.free(id);
}

function entryAt(entries: Entries, index: number): Entry {
  return { key: entries.key(index), value: entries.value(index) };
}
