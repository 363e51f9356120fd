/** A piece of generated SQL that knows what simpler pieces could stand in its place. */
export interface Syntax {
  readonly parts: readonly Piece[];
  readonly simpler: readonly Piece[];
}

export type Piece = Syntax | string;

export function sql(texts: TemplateStringsArray, ...pieces: (Piece | number)[]): Syntax {
  const parts = texts.flatMap((text, index) => {
    const piece = pieces[index] ?? '';
    return [text, typeof piece === 'number' ? String(piece) : piece];
  });
  return { parts, simpler: [] };
}

export function reducible(piece: Piece, ...simpler: Piece[]): Syntax {
  return { parts: [piece], simpler };
}

/** A piece that the query can do without. */
export function optional(piece: Piece): Syntax {
  return reducible(piece, '');
}

/** A list with commas, of which any item but the first can be dropped. */
export function list([first, ...rest]: readonly Piece[]): Syntax {
  return { parts: [first, ...rest.map((item) => optional(sql`, ${item}`))], simpler: [] };
}

export function render(piece: Piece): string {
  return typeof piece === 'string' ? piece : piece.parts.map(render).join('');
}

/** Every tree that differs from `piece` by one simplification, the largest steps first. */
export function* simplifications(piece: Piece): Generator<Piece> {
  if (typeof piece === 'string') return;
  yield* piece.simpler;
  for (const [index, part] of piece.parts.entries()) {
    for (const simpler of simplifications(part)) yield { ...piece, parts: piece.parts.with(index, simpler) };
  }
}
