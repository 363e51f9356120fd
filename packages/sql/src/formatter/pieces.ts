/** Lines up a statement's tokens with its tree, so that each token belongs to one node. */
import type { Token } from '../parser/token.ts';
import type { Node } from '../tree/node.ts';
import { children, walk } from '../tree/walk.ts';

/** `word` is the token's text if it is a keyword or a sign, and empty if it is a name or a value. */
export type Piece =
  | { readonly kind: 'token'; readonly token: Token; readonly word: string; readonly isAttached: boolean }
  | { readonly kind: 'node'; readonly node: Node; readonly pieces: readonly Piece[] }
  | { readonly kind: 'brackets'; readonly open: Piece; readonly pieces: readonly Piece[]; readonly close: Piece };

/** Their tokens are laid out by the node above. The parser also invents such nodes, with the spans of other text. */
const leaves: ReadonlySet<Node['kind']> = new Set(['name', 'identifier', 'typeName', 'literal', 'parameter']);

export function wordOf(piece: Piece | undefined): string {
  return piece?.kind === 'token' ? piece.word : '';
}

export function firstToken(piece: Piece): Extract<Piece, { kind: 'token' }> {
  if (piece.kind === 'token') return piece;
  return firstToken(piece.kind === 'brackets' ? piece.open : piece.pieces[0]);
}

export function lastToken(piece: Piece): Extract<Piece, { kind: 'token' }> {
  if (piece.kind === 'token') return piece;
  return lastToken(piece.kind === 'brackets' ? piece.close : piece.pieces[piece.pieces.length - 1]);
}

/** Gives each token its role, which only the tree knows: `year` may be a keyword, a column or a function. */
function classify(root: Node, tokens: readonly Token[]): Piece[] {
  const byStart = new Map(tokens.map((token) => [token.start, token]));
  const names = new Set<Token | undefined>();
  /** Types, and the word UNBOUNDED, are names to the lexer but are written as keywords. */
  const types = new Set<Token | undefined>();
  const calleeEnds = new Set<number>();
  walk(root, (node) => {
    const token = byStart.get(node.span.start);
    if (node.kind === 'name' && token?.value === node.text) names.add(token);
    if (node.kind === 'typeName' || (node.kind === 'frameBound' && !node.offset)) types.add(token);
    if (node.kind === 'call' && node.name.span.end < node.span.end) calleeEnds.add(node.name.span.end);
  });
  return tokens.map((token, index) => {
    const previous = tokens[index - 1];
    const isType = types.has(token) && !token.category.quoted && /^\w+$/.test(token.value);
    const opensArguments =
      token.text === '(' &&
      previous?.category.classes.includes('word') &&
      (calleeEnds.has(previous.end) || types.has(previous) || /^(cast|try_cast|varying)$/.test(previous.text));
    const word = isType ? token.value.toLowerCase() : names.has(token) ? '' : token.text;
    return { kind: 'token', token, word, isAttached: !!opensArguments };
  });
}

function nestBrackets(pieces: readonly Piece[]): Piece[] {
  const nested: Piece[] = [];
  const openings: number[] = [];
  for (const piece of pieces) {
    const word = wordOf(piece);
    if (word === '(' || word === '[') openings.push(nested.length);
    const opening = word === ')' || word === ']' ? openings.pop() : undefined;
    if (opening === undefined) {
      nested.push(piece);
    } else {
      const [open, ...inside] = nested.splice(opening);
      nested.push({ kind: 'brackets', open, pieces: inside, close: piece });
    }
  }
  return nested;
}

export function piecesOf(root: Node, tokens: readonly Token[]): Piece {
  const classified = classify(root, tokens);
  let position = 0;

  function take(node: Node): Piece {
    const pieces: Piece[] = [];
    const takeTokensBefore = (offset: number): void => {
      while (position < tokens.length && tokens[position].start < offset) pieces.push(classified[position++]);
    };
    const parts = children(node).filter(({ kind, span }) => !leaves.has(kind) && span.start < span.end);
    for (const part of parts.sort((left, right) => left.span.start - right.span.start)) {
      takeTokensBefore(part.span.start);
      if (tokens[position]?.start === part.span.start) pieces.push(take(part));
    }
    takeTokensBefore(node.span.end);
    return { kind: 'node', node, pieces: nestBrackets(pieces) };
  }

  return take(root);
}
