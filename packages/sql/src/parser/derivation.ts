import type { Span } from '../tree/common.ts';
import type { Token } from './token.ts';

export type Action = (children: unknown[], span: Span) => unknown;

/** What a symbol matched. A part that was left out matched nothing, and is undefined. */
export type Match = Derivation | Token | undefined;

/**
 * A rule that matched, with its action not yet run. An Earley parser completes a rule at every place where it could
 * end, so running actions as it goes would build a list of n items n times.
 */
export class Derivation {
  constructor(
    readonly action: Action | undefined,
    readonly children: readonly Match[],
    readonly start: number,
    readonly end: number,
  ) {}
}

export function derive(action: Action | undefined, children: readonly Match[]): Match {
  let first: Match;
  let last: Match;
  for (const child of children) {
    first ??= child;
    last = child ?? last;
  }
  // The copy drops the spare capacity of nearley's array, which would be most of the memory of a long statement.
  return first && last && new Derivation(action, children.slice(), first.start, last.end);
}

/** Runs the actions, children first. It keeps its own stack, since a list is as deep as it is long. */
export function evaluate(root: Match): unknown {
  if (!(root instanceof Derivation)) return root;
  const parents: { derivation: Derivation; values: unknown[] }[] = [];
  let current = { derivation: root, values: [] as unknown[] };
  for (;;) {
    const { derivation, values } = current;
    if (values.length < derivation.children.length) {
      const child = derivation.children[values.length];
      if (child instanceof Derivation) {
        parents.push(current);
        current = { derivation: child, values: [] };
      } else {
        values.push(child);
      }
      continue;
    }
    const { action, start, end } = derivation;
    const value = action ? action(values, { start, end }) : values;
    const parent = parents.pop();
    if (!parent) return value;
    parent.values.push(value);
    current = parent;
  }
}
