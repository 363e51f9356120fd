/** Converts between the values that an app sees and the engine's own. */
import { DatabaseError } from '../errors.ts';
import { type Literal, literal } from '../plan/expression.ts';
import type { Value as AppValue } from '../protocol.ts';
import { castValue } from '../types/cast.ts';
import { formatValue } from '../types/format.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DOUBLE,
  HUGEINT,
  INTEGER,
  NULL,
  type SqlType,
  TIMESTAMP,
  VARCHAR,
} from '../types/type.ts';
import type { Value } from '../types/value.ts';

/** The value with its natural type. */
export function parameterLiteral(value: AppValue): Literal {
  if (value === null) return literal(null, NULL);
  if (typeof value === 'boolean') return literal(value, BOOLEAN);
  if (typeof value === 'string') return literal(value, VARCHAR);
  if (typeof value === 'bigint') return integerLiteral(value);
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) && !Object.is(value, -0)
      ? integerLiteral(BigInt(value))
      : literal(value, DOUBLE);
  }
  if (value instanceof Uint8Array) return literal(value, BLOB);
  if (value instanceof Date && !Number.isNaN(value.getTime()))
    return literal(BigInt(value.getTime()) * 1000n, TIMESTAMP);
  throw new DatabaseError('invalidParameter', `${String(value)} is not a SQL value`);
}

function integerLiteral(value: bigint): Literal {
  if (BigInt.asIntN(32, value) === value) return literal(Number(value), INTEGER);
  if (BigInt.asIntN(64, value) === value) return literal(value, BIGINT);
  if (BigInt.asIntN(128, value) === value) return literal(value, HUGEINT);
  throw new DatabaseError('outOfRange', `The integer ${value} does not fit in 128 bits`);
}

export function fromAppValue(value: AppValue, type: SqlType): Value {
  const natural = parameterLiteral(value);
  return natural.value === null ? null : castValue(natural.value, natural.type, type);
}

/** As a query without `exact` gives it. */
export function toAppValue(value: Value, type: SqlType): AppValue {
  if (value === null) return null;
  switch (type.kind) {
    case 'bigint':
    case 'hugeint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : (value as bigint);
    case 'decimal':
      return Number(formatValue(value, type));
    case 'timestamp': {
      const micros = value as bigint;
      return new Date(Number(micros / 1000n) - (micros % 1000n < 0n ? 1 : 0));
    }
    case 'date':
    case 'time':
    case 'interval':
      return formatValue(value, type);
    default:
      return value as AppValue;
  }
}
