/** Where each kind of node may go on to a new line. */
import type { Node } from '../tree/node.ts';
import { type Piece, wordOf } from './pieces.ts';

/** For the nodes that are lists of clauses: the keywords, and the kinds of node, that begin one. */
const clauseOpeners: Partial<Record<Node['kind'], readonly string[]>> = {
  query: ['select', 'setOperation', 'values', 'query', 'order', 'limit', 'offset', 'fetch'],
  select: ['select', 'from', 'where', 'group', 'having', 'window', 'qualify', 'using'],
  values: [],
  window: ['partition', 'order', 'frame'],
  insert: ['insert', 'query', 'onConflict', 'returning'],
  onConflict: ['set', 'where'],
  update: ['update', 'set', 'from', 'where', 'returning'],
  delete: ['delete', 'using', 'where', 'returning'],
  merge: ['merge', 'using', 'on', 'mergeClause', 'returning'],
  mergeUpdate: [],
  createTable: ['query'],
  createView: ['query'],
  explain: ['query', 'insert', 'update', 'delete', 'merge'],
};

/** A keyword, or the kind of a node. */
export function labelOf(piece: Piece | undefined): string {
  return piece?.kind === 'node' ? piece.node.kind : wordOf(piece);
}

export function hasClauses({ kind }: Node): boolean {
  return kind in clauseOpeners;
}

export function opensClause({ kind }: Node, piece: Piece, previous: Piece): boolean {
  const label = labelOf(piece);
  // INSERT OR REPLACE stays together.
  if (label === 'onConflict' && wordOf(previous) === 'or') return false;
  return clauseOpeners[kind]?.includes(label) ?? false;
}

/** Splits a list before each piece that `opens`. */
export function splitBefore(pieces: readonly Piece[], opens: (piece: Piece, previous: Piece) => boolean): Piece[][] {
  const runs: Piece[][] = [];
  pieces.forEach((piece, index) => {
    if (index === 0 || opens(piece, pieces[index - 1])) runs.push([piece]);
    else runs[runs.length - 1].push(piece);
  });
  return runs;
}

/** Whether a space belongs between two pieces of one node. */
export function isSpaced(node: Node, previous: Piece, piece: Piece): boolean {
  const [before, word] = [wordOf(previous), wordOf(piece)];
  if (['.', '::', ',', ':', '%'].includes(word)) return word === '%' && node.kind !== 'sample';
  if (before === '.' || before === '::') return false;
  if (before === ':') return node.kind === 'selectItem';
  // Two signs together could be one token, or begin a comment.
  if ((node.kind === 'unary' || node.kind === 'identity') && /^[-+~]$/.test(before)) return labelOf(piece) === 'unary';
  if (piece.kind !== 'brackets' || piece.open.kind !== 'token') return true;
  return piece.open.word === '[' ? /^(in|any|some|all)$/.test(before) : !piece.open.isAttached;
}
