/** Finds the fewest tokens that finish a statement. */
import { type Column, compiled, type Item } from '../parser/earley.ts';

/** The shortest run of terminals for each name in the grammar. The classes of folded lists have no spelling. */
const shortest = new Map<string, readonly string[]>();

function spell(symbols: readonly string[]): string[] | undefined {
  const runs = symbols.map((symbol) => (/^['%]/.test(symbol) ? [symbol] : shortest.get(symbol)));
  const isKnown = runs.every((run) => run !== undefined) && !symbols.some((each) => /^%(rows|constants)$/.test(each));
  return isKnown ? runs.flatMap((run) => run ?? []) : undefined;
}

function findShortest(): void {
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (const { name, symbols } of compiled) {
      const run = spell(symbols);
      if (!run || run.length >= (shortest.get(name)?.length ?? Number.POSITIVE_INFINITY)) continue;
      shortest.set(name, run);
      hasChanged = true;
    }
  }
}

interface Path {
  /** The items that go on once the terminals have been added. With none, the statement is whole. */
  readonly waiting: readonly Item[];
  readonly terminals: readonly string[];
}

/** Dijkstra's search, from the items of the column out through those that wait for them. */
export function shortestEnding({ states }: Column): readonly string[] {
  if (shortest.size === 0) findShortest();
  const pathsByLength: Path[][] = [];
  const visited = new Set<readonly Item[]>();

  function extend(earlier: readonly string[], { rule, wantedBy }: Item, dot: number): void {
    if (visited.has(wantedBy)) return;
    const rest = spell(rule.symbols.slice(dot).map((symbol) => (typeof symbol === 'string' ? symbol : symbol.symbol)));
    if (!rest) return;
    const terminals = [...earlier, ...rest];
    pathsByLength[terminals.length] ??= [];
    pathsByLength[terminals.length].push({ waiting: wantedBy, terminals });
  }

  for (const item of states) if (item.dot > 0 || item.wantedBy.length === 0) extend([], item, item.dot);
  // Both loops take in what is added while they run.
  for (const paths of pathsByLength) {
    for (const { waiting, terminals } of paths ?? []) {
      if (waiting.length === 0) return terminals;
      if (visited.has(waiting)) continue;
      visited.add(waiting);
      for (const item of waiting) extend(terminals, item, item.dot + 1);
    }
  }
  throw new Error('The grammar has a rule that cannot be finished');
}
