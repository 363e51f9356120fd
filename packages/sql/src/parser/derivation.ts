import type { Span } from '../tree/common.ts';
import type { Token } from './token.ts';

export type Action = (children: unknown[], span: Span) => unknown;

/** Makes one value of the last `length`. With no action, the value is the list of them. */
export interface Reduction {
  readonly action: Action | undefined;
  readonly length: number;
}

/** What a symbol matched. A part that was left out matched nothing, and is undefined. */
export type Match = Derivation | Token | undefined;

/**
 * A rule that matched, with its action not yet run. An Earley parser completes a rule at every place where it could
 * end, so running actions as it goes would build a list of n items n times.
 */
export class Derivation {
  constructor(
    readonly reduction: Reduction,
    readonly children: readonly Match[],
  ) {}
}

/** A derivation in postfix order. It holds no token, so it serves for all tokens of the same categories. */
export type Recipe = readonly (Reduction | 'token' | 'nothing')[];

/** It keeps its own stack, since a list is as deep as it is long. */
export function recipeOf(root: Match): Recipe {
  const backwards: Recipe[number][] = [];
  for (const pending = [root]; pending.length > 0; ) {
    const match = pending.pop();
    if (match instanceof Derivation) {
      backwards.push(match.reduction);
      for (const child of match.children) pending.push(child);
    } else {
      backwards.push(match ? 'token' : 'nothing');
    }
  }
  return backwards.reverse();
}

/** Runs the actions, children first. */
export function evaluate(recipe: Recipe, tokens: readonly Token[]): unknown {
  const values: unknown[] = [];
  /** For each value, the index of its first token. */
  const firsts: number[] = [];
  let height = 0;
  let position = 0;
  for (const step of recipe) {
    if (typeof step === 'string') {
      firsts[height] = position;
      values[height++] = step === 'token' ? tokens[position++] : undefined;
      continue;
    }
    const bottom = height - step.length;
    const first = firsts[bottom];
    if (first < position) {
      const children = values.slice(bottom, height);
      const span = { start: tokens[first].start, end: tokens[position - 1].end };
      values[bottom] = step.action ? step.action(children, span) : children;
    }
    height = bottom + 1;
  }
  return values[0];
}
