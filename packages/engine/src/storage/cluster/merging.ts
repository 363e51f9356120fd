/** Rewriting this many items costs hardly more than writing one. */
const TINY = 128;

/**
 * Whether new rows or dictionary entries take in the run before them. Runs then shrink geometrically towards the end,
 * so there are few of them, and an item is rewritten a logarithmic number of times.
 */
export function absorbs(added: number, previous: number): boolean {
  return previous < TINY || previous < 2 * added;
}
