import { BASIC_AGGREGATES } from './aggregate/basic.ts';
import type { SqlFunction } from './function.ts';
import { ARITHMETIC_FUNCTIONS } from './scalar/arithmetic.ts';
import { COMPARISON_FUNCTIONS } from './scalar/comparison.ts';
import { DATE_PART_FUNCTIONS } from './scalar/date-part.ts';
import { DIVISION_FUNCTIONS } from './scalar/division.ts';
import { INTERVAL_FUNCTIONS } from './scalar/interval.ts';
import { LIKE_FUNCTIONS } from './scalar/like.ts';
import { SLICE_FUNCTIONS } from './scalar/slice.ts';
import { WINDOW_FUNCTIONS } from './window.ts';

/** Every built-in function, under its heading in the reference. */
export const LIBRARY: Readonly<Record<string, readonly SqlFunction[]>> = {
  Comparison: COMPARISON_FUNCTIONS,
  Arithmetic: [...ARITHMETIC_FUNCTIONS, ...DIVISION_FUNCTIONS],
  Text: [...SLICE_FUNCTIONS],
  Patterns: [...LIKE_FUNCTIONS],
  'Parts of dates and times': DATE_PART_FUNCTIONS,
  Intervals: INTERVAL_FUNCTIONS,
  Aggregates: [...BASIC_AGGREGATES],
  'Window functions': WINDOW_FUNCTIONS,
};
