/** The candidate that a word is most likely a misspelling of, ignoring case. A third of its letters may be wrong. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bound = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bound) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [best, bound] = [candidate, distance];
  }
  return best;
}

/** Counts insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(left: string, right: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_, column) => column);
  const at = (row: number[], column: number): number => row[column] ?? Number.POSITIVE_INFINITY;
  for (let line = 1; line <= left.length; line++) {
    const row = [line];
    for (let column = 1; column <= right.length; column++) {
      const swapped = left[line - 1] === right[column - 2] && left[line - 2] === right[column - 1];
      row[column] = Math.min(
        at(previous, column) + 1,
        at(row, column - 1) + 1,
        at(previous, column - 1) + (left[line - 1] === right[column - 1] ? 0 : 1),
        swapped ? at(older, column - 2) + 1 : Number.POSITIVE_INFINITY,
      );
    }
    [older, previous] = [previous, row];
  }
  return at(previous, right.length);
}
