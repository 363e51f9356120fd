export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

/**
 * One SQL value outside the linear memory. Its type is always kept beside it.
 *
 * | Type                                | JavaScript                           |
 * | ----------------------------------- | ------------------------------------ |
 * | BOOLEAN                             | boolean                              |
 * | TINYINT to INTEGER, REAL, DOUBLE    | number                               |
 * | DATE                                | number: days since 1970-01-01        |
 * | BIGINT, HUGEINT                     | bigint                               |
 * | DECIMAL                             | bigint: the value times 10^scale     |
 * | TIME, TIMESTAMP                     | bigint: microseconds                 |
 * | VARCHAR, BLOB, INTERVAL             | string, Uint8Array, Interval         |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Interval;
