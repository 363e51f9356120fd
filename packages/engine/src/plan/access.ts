/**
 * How a node may use bitmap indexes. These are notes on a plan that is complete without them, so the executor can
 * set any aside when it turns out to cost too much.
 */
import type { Index } from '../catalog/table.ts';
import { isCast, wideningFactor } from './casts.ts';
import type { Column, Expression } from './expression.ts';
import type { ValueSet } from './value-set.ts';

/** What one column of an index is searched for. */
export type KeyPart =
  | { readonly kind: 'values'; readonly values: ValueSet }
  /** The keys of a join above, which are known once its other input has been read. */
  | { readonly kind: 'join'; readonly column: Column };

export type Search =
  /** `parts` are for the first columns of the index. Only the last may have ranges of more than one value. */
  | { readonly kind: 'lookup'; readonly index: Index; readonly parts: readonly KeyPart[] }
  | { readonly kind: 'union' | 'intersect'; readonly inputs: readonly Search[] }
  | { readonly kind: 'complement'; readonly input: Search };

/** A search that finds every row which the scan's consumers want, and perhaps others. */
export interface IndexFilter {
  readonly search: Search;
  /** The conjuncts of the filter over the scan that are TRUE for every row found. */
  readonly answers: readonly Expression[];
  /** The estimated share of the table's rows that it finds. */
  readonly share: number;
  /** The nanoseconds beyond which the scan is better off without it. */
  readonly budget: number;
}

/** Says that an aggregate only counts rows, which the bitmaps can do without reading a column. */
export interface IndexCount {
  /** With grouping keys, the index that starts with their columns, and the position of each key in it. */
  readonly grouping?: { readonly index: Index; readonly positions: readonly number[]; readonly budget: number };
}

/** The column whose index keys an expression's values have. An integer's key does not depend on its width. */
export function keyColumnOf(expression: Expression): Column | undefined {
  if (expression.kind === 'column') return expression.column;
  const keepsKeys = isCast(expression) && wideningFactor(expression.operands[0].type, expression.type) === 1n;
  return keepsKeys ? keyColumnOf(expression.operands[0]) : undefined;
}

export function lookupsOf(search: Search): (Search & { readonly kind: 'lookup' })[] {
  if (search.kind === 'lookup') return [search];
  return search.kind === 'complement' ? lookupsOf(search.input) : search.inputs.flatMap(lookupsOf);
}
