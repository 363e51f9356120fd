import { closest } from '@caraway/sql/spelling';

/** The hint for a name that was not found, if a candidate is close enough to be what was meant. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const best = closest(name, candidates);
  return best && `Did you mean "${best}"?`;
}
