import { BASIC_AGGREGATES } from './aggregate/basic.ts';
import { DISTRIBUTION_AGGREGATES } from './aggregate/distribution.ts';
import { STATISTICAL_AGGREGATES } from './aggregate/statistics.ts';
import type { SqlFunction } from './function.ts';
import { JSON_WRITING_FUNCTIONS } from './json-writing.ts';
import { ARITHMETIC_FUNCTIONS } from './scalar/arithmetic.ts';
import { BITWISE_FUNCTIONS } from './scalar/bitwise.ts';
import { COMPARISON_FUNCTIONS } from './scalar/comparison.ts';
import { DATE_PART_FUNCTIONS } from './scalar/date-part.ts';
import { DATETIME_FUNCTIONS } from './scalar/datetime.ts';
import { DIFFERENCE_FUNCTIONS } from './scalar/difference.ts';
import { DISPLAY_FUNCTIONS } from './scalar/display.ts';
import { DIVISION_FUNCTIONS } from './scalar/division.ts';
import { ENCODING_FUNCTIONS } from './scalar/encoding.ts';
import { INTERVAL_FUNCTIONS } from './scalar/interval.ts';
import { JSON_FUNCTIONS } from './scalar/json.ts';
import { JSON_DOCUMENT_FUNCTIONS } from './scalar/json-documents.ts';
import { LIKE_FUNCTIONS } from './scalar/like.ts';
import { MATH_FUNCTIONS } from './scalar/math.ts';
import { PRINTF_FUNCTIONS } from './scalar/printf.ts';
import { REGEX_FUNCTIONS } from './scalar/regex.ts';
import { ROUNDING_FUNCTIONS } from './scalar/rounding.ts';
import { SIMILARITY_FUNCTIONS } from './scalar/similarity.ts';
import { SLICE_FUNCTIONS } from './scalar/slice.ts';
import { SYSTEM_FUNCTIONS } from './scalar/system.ts';
import { TEXT_FUNCTIONS } from './scalar/text.ts';
import { TRUNCATION_FUNCTIONS } from './scalar/truncation.ts';
import { WINDOW_FUNCTIONS } from './window.ts';

/** Every built-in function, under its heading in the reference. */
export const LIBRARY = {
  Comparison: COMPARISON_FUNCTIONS,
  Arithmetic: [...ARITHMETIC_FUNCTIONS, ...DIVISION_FUNCTIONS, ...ROUNDING_FUNCTIONS],
  Mathematics: MATH_FUNCTIONS,
  Bits: BITWISE_FUNCTIONS,
  Text: [...SLICE_FUNCTIONS, ...TEXT_FUNCTIONS, ...PRINTF_FUNCTIONS, ...DISPLAY_FUNCTIONS],
  Similarity: SIMILARITY_FUNCTIONS,
  Patterns: [...LIKE_FUNCTIONS, ...REGEX_FUNCTIONS],
  Encodings: ENCODING_FUNCTIONS,
  'Dates and times': [...DATETIME_FUNCTIONS, ...TRUNCATION_FUNCTIONS, ...DIFFERENCE_FUNCTIONS],
  'Parts of dates and times': DATE_PART_FUNCTIONS,
  Intervals: INTERVAL_FUNCTIONS,
  JSON: [...JSON_FUNCTIONS, ...JSON_DOCUMENT_FUNCTIONS, ...JSON_WRITING_FUNCTIONS],
  Other: SYSTEM_FUNCTIONS,
  Aggregates: BASIC_AGGREGATES,
  Statistics: [...DISTRIBUTION_AGGREGATES, ...STATISTICAL_AGGREGATES],
  'Window functions': WINDOW_FUNCTIONS,
} satisfies Record<string, readonly SqlFunction[]>;
