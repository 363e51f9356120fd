/** Generators of values of every type, with NULLs and extremes. */
import fc from 'fast-check';
import { fromInteger, typeBounds } from '../src/types/bounds.ts';
import * as types from '../src/types/type.ts';
import type { Value } from '../src/types/value.ts';

export const EVERY_TYPE: readonly types.SqlType[] = [
  types.BOOLEAN,
  types.TINYINT,
  types.SMALLINT,
  types.INTEGER,
  types.BIGINT,
  types.HUGEINT,
  types.decimal(4, 1),
  types.decimal(18, 6),
  types.decimal(38, 10),
  types.REAL,
  types.DOUBLE,
  types.VARCHAR,
  types.BLOB,
  types.DATE,
  types.TIME,
  types.TIMESTAMP,
  types.INTERVAL,
];

function presentValuesOf(type: types.SqlType): fc.Arbitrary<Value> {
  const bounds = typeBounds(type);
  if (bounds) {
    const integers = fc.oneof(fc.bigInt(bounds), fc.bigInt(0n, 1n), fc.constantFrom(bounds.min, bounds.max));
    return integers.map((integer) => fromInteger(integer, type));
  }
  switch (type.kind) {
    case 'real':
      return fc.float();
    case 'double':
      return fc.oneof(
        fc.double(),
        fc.integer().map((cents) => cents / 100),
      );
    case 'blob':
      return fc.uint8Array();
    case 'interval':
      return fc.record(
        { months: fc.integer(), days: fc.integer(), micros: fc.bigInt(-(2n ** 62n), 2n ** 62n) },
        { noNullPrototype: true },
      );
    default:
      return fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'ab ,;"\n\r\t\\1') }));
  }
}

export function valuesOf(type: types.SqlType): fc.Arbitrary<Value> {
  return fc.option(presentValuesOf(type));
}
