import { DatabaseError } from '../../errors.ts';
import type { PageId, PageReader, PageWriter } from '../pages/page.ts';
import { Entries, type EntryBuffer } from './entries.ts';

const NODE_TAG = 0x42;
const HEADER_SIZE = 8;
const PAGE_ID_SIZE = 8;

/**
 * A node's page, used in place:
 *
 *     u8 tag   u8 level   u16 0   u32 count   u32 offsets[2 × count + 1]   keys and values
 *
 * Offsets count from the start of the page. Leaves have level 0. A branch maps the smallest key under each child
 * to the child's page id, an f64. No node is empty.
 */
export class Node extends Entries {
  readonly level: number;
  private readonly view: DataView;

  constructor(page: Uint8Array) {
    const view = new DataView(page.buffer, page.byteOffset, page.length);
    const count = view.getUint32(4, true);
    super(page, new Uint32Array(page.buffer, page.byteOffset + HEADER_SIZE, 2 * count + 1), count);
    this.level = page[1];
    this.view = view;
  }

  child(index: number): PageId {
    return this.view.getFloat64(this.valueStart(index), true);
  }

  children(start = 0, end = this.count): PageId[] {
    return Array.from({ length: end - start }, (_, index) => this.child(start + index));
  }
}

export function cachedNode(pages: PageReader, id: PageId): Node | undefined {
  const cached = pages.cache.get(id);
  return cached instanceof Node ? cached : undefined;
}

/** Reads the nodes that are not cached as one group. */
export async function readNodes(pages: PageReader, ids: readonly PageId[]): Promise<Node[]> {
  const nodes = ids.map((id) => cachedNode(pages, id));
  const missing = ids.filter((_, index) => !nodes[index]);
  const loaded = missing.length > 0 ? await pages.read(missing) : [];
  let next = 0;
  return nodes.map((node, index) => node ?? decode(pages, ids[index], loaded[next++]));
}

export async function readNode(pages: PageReader, id: PageId): Promise<Node> {
  return cachedNode(pages, id) ?? decode(pages, id, (await pages.read([id]))[0]);
}

function decode(pages: PageReader, id: PageId, page: Uint8Array): Node {
  if (page[0] !== NODE_TAG) throw new DatabaseError('corrupt', `Page ${id} is not a btree node`);
  const node = new Node(page);
  pages.cache.set(id, node, page.length);
  return node;
}

/** Writes a run of entries as one node, and adds the entry that points to it to `parent`. */
export function writeNode(
  writer: PageWriter,
  level: number,
  entries: Entries,
  start: number,
  end: number,
  parent: EntryBuffer,
): void {
  const count = end - start;
  const dataStart = HEADER_SIZE + 4 * (2 * count + 1);
  const data = entries.bytes.subarray(entries.keyStart(start), entries.keyStart(end));
  const page = new Uint8Array(dataStart + data.length);
  const words = new Uint32Array(page.buffer, 0, dataStart / 4);
  const shift = dataStart - entries.keyStart(start);
  page[0] = NODE_TAG;
  page[1] = level;
  words[1] = count;
  for (let index = 0; index <= 2 * count; index++) words[2 + index] = entries.offsets[2 * start + index] + shift;
  page.set(data, dataStart);

  const id = writer.write(page);
  decode(writer, id, page);
  parent.add(entries.key(start), new Uint8Array(Float64Array.of(id).buffer));
}

/** The page id in an entry of a branch that is not written yet. */
export function childOf(entries: Entries, index: number): PageId {
  const { buffer, byteOffset } = entries.bytes;
  return new DataView(buffer, byteOffset + entries.valueStart(index), PAGE_ID_SIZE).getFloat64(0, true);
}
