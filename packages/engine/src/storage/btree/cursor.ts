import { NO_PAGE, type PageId, type PageReader } from '../pages/page.ts';
import { type Entries, EntryBuffer } from './entries.ts';
import { cachedNode, type Node, readNode, readNodes } from './node.ts';

const noEntries: Entries = new EntryBuffer();
const MAX_READ_AHEAD = 128;

/**
 * A position in a tree: entry `index` of `leaf`. The caller moves within the leaf by changing `index`,
 * so only a step to another leaf costs a promise.
 */
export class Cursor {
  leaf: Entries = noEntries;
  index = 0;
  /** The branches above the leaf, from the root down, each with the child taken. */
  private path: { node: Node; index: number }[] = [];
  /** Doubles with each miss, so that a point lookup reads one leaf and a long scan reads many at a time. */
  private readAhead = 1;

  constructor(
    private readonly pages: PageReader,
    private readonly root: PageId,
  ) {}

  /** Moves to the first entry whose key is at least `key`, and says whether there is one. */
  async seek(key: Uint8Array): Promise<boolean> {
    if (!this.covers(key)) await this.descend(key);
    this.index = this.leaf.lowerBound(key);
    return this.index < this.leaf.count || this.nextLeaf();
  }

  /** Moves to the last entry whose key is at most `key`. If there is none, `index` is −1 in the first leaf. */
  async seekFloor(key: Uint8Array): Promise<boolean> {
    if (!this.trySeekFloor(key)) {
      await this.descend(key);
      this.index = this.leaf.floor(key);
    }
    return this.index >= 0;
  }

  /** Does `seekFloor` if that needs no other leaf, and says whether it did. */
  trySeekFloor(key: Uint8Array, end = key.length): boolean {
    if (!this.covers(key, end)) return false;
    this.index = this.leaf.floor(key, 0, end);
    return true;
  }

  /** The first key of the next leaf, known without reading that leaf. */
  nextLeafKey(): Uint8Array | undefined {
    const step = this.path[this.turningDepth()];
    return step?.node.key(step.index + 1);
  }

  /** Whether the leaves after this one hold only keys greater than `key[0 .. end]`. */
  endsAfter(key: Uint8Array, end = key.length): boolean {
    const depth = this.turningDepth();
    return depth < 0 || this.path[depth].node.compare(this.path[depth].index + 1, key, 0, end) > 0;
  }

  /** Moves to the first entry of the next leaf. After the last leaf it stays, and returns false. */
  async nextLeaf(): Promise<boolean> {
    const depth = this.turningDepth();
    if (depth < 0) return false;
    this.path.length = depth + 1;
    const step = this.path[depth];
    let node = await this.readChild(step.node, ++step.index);
    while (node.level > 0) {
      this.path.push({ node, index: 0 });
      node = await this.readChild(node, 0);
    }
    this.leaf = node;
    this.index = 0;
    return true;
  }

  /** The lowest branch on the path that has a child further right, or −1. */
  private turningDepth(): number {
    let depth = this.path.length - 1;
    while (depth >= 0 && this.path[depth].index + 1 === this.path[depth].node.count) depth--;
    return depth;
  }

  private covers(key: Uint8Array, end = key.length): boolean {
    if (this.leaf === noEntries) return this.root === NO_PAGE;
    const startsBefore = this.leaf.compare(0, key, 0, end) <= 0 || this.path.every(({ index }) => index === 0);
    return startsBefore && this.endsAfter(key, end);
  }

  private async descend(key: Uint8Array): Promise<void> {
    const previous = this.path.at(-1);
    const path = [];
    let node = cachedNode(this.pages, this.root) ?? (await readNode(this.pages, this.root));
    while (node.level > 0) {
      const index = Math.max(0, node.floor(key));
      // Seeks that ascend through neighbouring leaves are a scan, and gain from reading ahead as much.
      if (node.level === 1 && (previous?.node !== node || index > previous.index + 2)) this.readAhead = 1;
      path.push({ node, index });
      node = cachedNode(this.pages, node.child(index)) ?? (await this.readChild(node, index));
    }
    this.path = path;
    this.leaf = node;
  }

  private async readChild(branch: Node, index: number): Promise<Node> {
    const id = branch.child(index);
    if (branch.level > 1 || cachedNode(this.pages, id)) return readNode(this.pages, id);
    const ids = branch.children(index, Math.min(branch.count, index + this.readAhead));
    this.readAhead = Math.min(2 * this.readAhead, MAX_READ_AHEAD);
    return (await readNodes(this.pages, ids))[0];
  }
}
