import { NO_PAGE, type PageId, type PageWriter } from '../pages/page.ts';
import { type Entries, EntryBuffer } from './entries.ts';
import { childOf, type Node, readNode, readNodes, writeNode } from './node.ts';

/** A commit rewrites one node per level, while a scan pays for each leaf. */
const LEAF_SIZE = 8 * 1024;
const BRANCH_SIZE = 4 * 1024;
const READ_GROUP = 32;

/** Puts and deletes, in strictly ascending key order. */
export class Changes extends EntryBuffer {
  /** The positions of the entries that are deletes, ascending. */
  readonly deletes: number[] = [];

  /** Ends, in place of `endKey` and `endValue`, an entry that deletes the key just appended. */
  endDelete(): void {
    this.deletes.push(this.count);
    this.endKey();
    this.endValue();
  }
}

/**
 * Applies a batch, writing each node that it touches once, and returns the new root.
 * Long runs are packed into nearly full nodes, so ascending batches into an empty tree are a bulk load.
 */
export async function applyChanges(writer: PageWriter, root: PageId, changes: Changes): Promise<PageId> {
  if (changes.count === 0) return root;
  const update = new TreeUpdate(writer, changes);
  let entries = new EntryBuffer();
  let level = 0;
  if (root === NO_PAGE) update.copyPuts(changes.count, entries);
  else {
    const node = await readNode(writer, root);
    level = node.level;
    writer.free(root);
    await update.merge(node, changes.count, entries);
  }
  if (entries.count === 0) return NO_PAGE;
  while (level === 0 || entries.count > 1) {
    const parent = new EntryBuffer();
    writeNodes(writer, level++, entries, parent);
    entries = parent;
  }
  await writer.drain();
  return collapse(writer, childOf(entries, 0));
}

/** Removes the branches of one child that deletes leave at the top. */
async function collapse(writer: PageWriter, root: PageId): Promise<PageId> {
  const node = await readNode(writer, root);
  if (node.level === 0 || node.count > 1) return root;
  writer.free(root);
  return collapse(writer, node.child(0));
}

/** Cuts entries into nodes of about equal size. Each gets two entries at least, so that huge keys still make a tree. */
function writeNodes(writer: PageWriter, level: number, entries: Entries, parent: EntryBuffer): void {
  for (let start = 0; start < entries.count; ) {
    const remaining = entries.size(start);
    const share = remaining / Math.ceil(remaining / nodeSize(level));
    let end = Math.min(start + 2, entries.count);
    while (end < entries.count && entries.size(start, end) < share) end++;
    writeNode(writer, level, entries, start, end, parent);
    start = end;
  }
}

/** One pass over the tree and the changes together, from left to right. */
class TreeUpdate {
  private next = 0;
  private nextDelete = 0;

  constructor(
    private readonly writer: PageWriter,
    private readonly changes: Changes,
  ) {}

  /** Adds to `output` the entries that `node` has after the changes up to `end`. */
  async merge(node: Node, end: number, output: EntryBuffer): Promise<void> {
    if (node.level === 0) this.mergeLeaf(node, end, output);
    else await this.mergeBranch(node, end, output);
  }

  /** Passes the changes up to `end`, adding the puts among them to `output`. */
  copyPuts(end: number, output: EntryBuffer): void {
    const { deletes } = this.changes;
    while (this.nextDelete < deletes.length && deletes[this.nextDelete] < end) {
      output.addRun(this.changes, this.next, deletes[this.nextDelete]);
      this.next = deletes[this.nextDelete++] + 1;
    }
    output.addRun(this.changes, this.next, end);
    this.next = end;
  }

  private mergeLeaf(leaf: Node, end: number, output: EntryBuffer): void {
    const { changes } = this;
    let kept = 0;
    while (this.next < end && kept < leaf.count) {
      const keyStart = changes.keyStart(this.next);
      const keyEnd = changes.valueStart(this.next);
      const position = leaf.lowerBound(changes.bytes, keyStart, keyEnd, kept);
      output.addRun(leaf, kept, position);
      const replaces = position < leaf.count && leaf.compare(position, changes.bytes, keyStart, keyEnd) === 0;
      kept = replaces ? position + 1 : position;
      this.copyPuts(this.next + 1, output);
    }
    output.addRun(leaf, kept);
    this.copyPuts(end, output);
  }

  private async mergeBranch(branch: Node, end: number, output: EntryBuffer): Promise<void> {
    const touched = this.touchedChildren(branch, end);
    const first = output.count;
    /** The entries of changed children that are next to each other, not cut into nodes yet. */
    let run = new EntryBuffer();
    let nodes: Node[] = [];
    let kept = 0;
    for (const [position, child] of touched.entries()) {
      if (position % READ_GROUP === 0) {
        const ids = touched.slice(position, position + READ_GROUP).map(({ index }) => branch.child(index));
        [nodes] = await Promise.all([readNodes(this.writer, ids), this.writer.drain()]);
      }
      if (kept < child.index && isUnderfull(run, branch)) await this.absorb(branch.child(kept++), run);
      if (kept < child.index || run.size() > READ_GROUP * LEAF_SIZE) {
        writeNodes(this.writer, branch.level - 1, run, output);
        run.truncate(0);
      }
      output.addRun(branch, kept, child.index);
      kept = child.index + 1;
      this.writer.free(branch.child(child.index));
      await this.merge(nodes[position % READ_GROUP], child.end, run);
    }
    if (kept < branch.count && isUnderfull(run, branch)) await this.absorb(branch.child(kept++), run);
    else if (output.count > first && isUnderfull(run, branch)) run = await this.joinLeft(output, run);
    writeNodes(this.writer, branch.level - 1, run, output);
    output.addRun(branch, kept);
  }

  /** The children that the changes up to `end` fall into, each with the end of its share. */
  private touchedChildren(branch: Node, end: number): { index: number; end: number }[] {
    const { changes } = this;
    const touched = [];
    for (let next = this.next; next < end; ) {
      const index = Math.max(0, branch.floor(changes.key(next)));
      next = index + 1 < branch.count ? changes.lowerBound(branch.key(index + 1)) : end;
      touched.push({ index, end: next });
    }
    return touched;
  }

  private async absorb(sibling: PageId, run: EntryBuffer): Promise<void> {
    run.addRun(await readNode(this.writer, sibling));
    this.writer.free(sibling);
  }

  /** Takes the last child back from `output`, and returns its entries followed by those of `run`. */
  private async joinLeft(output: EntryBuffer, run: EntryBuffer): Promise<EntryBuffer> {
    const joined = new EntryBuffer();
    await this.absorb(childOf(output, output.count - 1), joined);
    output.truncate(output.count - 1);
    joined.addRun(run);
    return joined;
  }
}

function nodeSize(level: number): number {
  return level === 0 ? LEAF_SIZE : BRANCH_SIZE;
}

/** Of the entries of some children of a branch. */
function isUnderfull(run: Entries, branch: Node): boolean {
  return run.count > 0 && run.size() < nodeSize(branch.level - 1) / 4;
}
