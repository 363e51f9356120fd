/** Conditions on one stored integer or code, as the ranges that they accept. Ranges skip row groups and suit SIMD. */
import type { Expression } from '../../plan/expression.ts';
import { type Bounds, boundsOf, clamp, overlaps, toInteger } from '../../types/bounds.ts';
import { type Comparison, MIRRORED } from '../../vector/compare.ts';
import { type Field, isField, type Layout } from './layout.ts';
import type { LookupTable, Rows } from './tabulate.ts';

const MOST_TABLE_RANGES = 64;

/** Says that `column` is not NULL and lies in one of the ranges, which ascend and do not touch. */
export interface Ranges {
  readonly column: number;
  readonly ranges: readonly Bounds[];
}

export function intersectRanges(a: readonly Bounds[], b: readonly Bounds[]): Bounds[] {
  return a.flatMap((first) => b.filter((second) => overlaps(first, second)).map((second) => clamp(first, second)));
}

function rangesOfValues(ascending: Iterable<bigint>): Bounds[] {
  const ranges: { min: bigint; max: bigint }[] = [];
  for (const value of ascending) {
    const last = ranges.at(-1);
    if (last && value <= last.max + 1n) last.max = value;
    else ranges.push({ min: value, max: value });
  }
  return ranges;
}

function comparisonRanges(comparison: Comparison, value: bigint, { min, max }: Bounds): Bounds[] {
  const below = { min, max: comparison === 'le' ? value : value - 1n };
  const above = { min: comparison === 'ge' ? value : value + 1n, max };
  const ranges = { eq: [boundsOf(value)], ne: [below, above], lt: [below], le: [below], gt: [above], ge: [above] };
  return ranges[comparison].filter((range) => range.min <= range.max);
}

/** The ranges of a comparison of a stored integer with a literal, or of its membership in a list of literals. */
export function literalRanges(layout: Layout, condition: Expression): Ranges | undefined {
  const comparison = condition.kind === 'call' ? condition.function.comparison : undefined;
  if (condition.kind !== 'in' && !(condition.kind === 'call' && comparison)) return undefined;
  const mirrored = comparison !== undefined && condition.operands[0].kind === 'literal';
  const [first, ...others] = mirrored ? condition.operands.toReversed() : condition.operands;
  const subject = layout.resolve(first);
  if (subject.kind !== 'column' || !others.every((other) => other.kind === 'literal')) return undefined;
  const field = layout.get(subject.column.id);
  if (!isField(field) || !field.format.bounds || field.format.dictionary) return undefined;
  const { bounds } = field.format;
  const values = others.flatMap(({ value }) => (value === null ? [] : [toInteger(value)]));
  const ranges = comparison
    ? values.flatMap((value) => comparisonRanges(mirrored ? MIRRORED[comparison] : comparison, value, bounds))
    : rangesOfValues(values.sort((a, b) => (a < b ? -1 : a > b ? 1 : 0)));
  return { column: subject.column.id, ranges: intersectRanges(ranges, [bounds]) };
}

/** The ranges in which a table of BOOLEAN results is TRUE; undefined if it is TRUE for NULL, or if they are many. */
export function tableRanges(
  { workspace, layout }: Rows,
  { column, domain, step, span, size, results }: LookupTable,
): Ranges | undefined {
  const { bytes } = workspace.arena.heap;
  const { values, nulls, format } = results;
  const isTrue = (index: number): boolean => bytes[values + index] !== 0 && !(format.nullable && bytes[nulls + index]);
  if (format.storage !== 'i8' || format.dictionary || (size > span && isTrue(span))) return undefined;
  const ranges: Bounds[] = [];
  for (let index = 0; index < span; index++) {
    if (!isTrue(index)) continue;
    if (ranges.length === MOST_TABLE_RANGES) return undefined;
    const min = domain.min + BigInt(index) * step;
    while (index + 1 < span && isTrue(index + 1)) index++;
    ranges.push({ min, max: domain.min + BigInt(index + 1) * step - 1n });
  }
  // A whole day may reach beyond the values that the column's storage can hold.
  const { bounds = domain } = (layout.get(column) as Field).format;
  return { column, ranges: intersectRanges(ranges, [bounds]) };
}
