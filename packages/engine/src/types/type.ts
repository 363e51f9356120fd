export type IntegerKind = 'tinyint' | 'smallint' | 'integer' | 'bigint' | 'hugeint';

export type TypeKind =
  | 'null'
  | 'boolean'
  | IntegerKind
  | 'decimal'
  | 'real'
  | 'double'
  | 'varchar'
  | 'blob'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'interval';

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

/**
 * `null` is the type of a bare NULL that nothing has given a type. CHAR is VARCHAR. A `zoned` TIMESTAMP is an instant,
 * shown in UTC. It differs from any other only in the direction in which AT TIME ZONE converts it. A `json` VARCHAR is the
 * same type as any other, but casts and the functions that write JSON read it as JSON.
 */
export type SqlType =
  DecimalType | { readonly kind: Exclude<TypeKind, 'decimal'>; readonly zoned?: true; readonly json?: true };

export const MAX_PRECISION = 38;

export const NULL: SqlType = { kind: 'null' };
export const BOOLEAN: SqlType = { kind: 'boolean' };
export const TINYINT: SqlType = { kind: 'tinyint' };
export const SMALLINT: SqlType = { kind: 'smallint' };
export const INTEGER: SqlType = { kind: 'integer' };
export const BIGINT: SqlType = { kind: 'bigint' };
export const HUGEINT: SqlType = { kind: 'hugeint' };
export const REAL: SqlType = { kind: 'real' };
export const DOUBLE: SqlType = { kind: 'double' };
export const VARCHAR: SqlType = { kind: 'varchar' };
export const JSON_TEXT: SqlType = { kind: 'varchar', json: true };
export const BLOB: SqlType = { kind: 'blob' };
export const DATE: SqlType = { kind: 'date' };
export const TIME: SqlType = { kind: 'time' };
export const TIMESTAMP: SqlType = { kind: 'timestamp' };
export const TIMESTAMPTZ: SqlType = { kind: 'timestamp', zoned: true };
export const INTERVAL: SqlType = { kind: 'interval' };

export function decimal(precision: number, scale: number): DecimalType {
  return { kind: 'decimal', precision, scale };
}

export function typeName(type: SqlType): string {
  return type.kind === 'decimal' ? `DECIMAL(${type.precision},${type.scale})` : type.kind.toUpperCase();
}

export function sameType(a: SqlType, b: SqlType): boolean {
  return a.kind === 'decimal' && b.kind === 'decimal'
    ? a.precision === b.precision && a.scale === b.scale
    : a.kind === b.kind && isZoned(a) === isZoned(b);
}

export function isZoned(type: SqlType): boolean {
  return type.kind === 'timestamp' && type.zoned === true;
}

export function isJson(type: SqlType): boolean {
  return type.kind === 'varchar' && type.json === true;
}

/** The integer kinds from narrowest to widest, with the most digits that a value has. */
const INTEGER_DIGITS: Readonly<Record<IntegerKind, number>> = {
  tinyint: 3,
  smallint: 5,
  integer: 10,
  bigint: 19,
  hugeint: MAX_PRECISION,
};

export function isIntegerType(type: SqlType): boolean {
  const { kind } = type;
  return kind === 'integer' || kind === 'bigint' || kind === 'smallint' || kind === 'tinyint' || kind === 'hugeint';
}

export function isFloatType(type: SqlType): boolean {
  return type.kind === 'real' || type.kind === 'double';
}

/** An integer or DECIMAL type. */
export function isExactType(type: SqlType): boolean {
  return isIntegerType(type) || type.kind === 'decimal';
}

export function isNumericType(type: SqlType): boolean {
  return isExactType(type) || isFloatType(type);
}

export function scaleOf(type: SqlType): number {
  return type.kind === 'decimal' ? type.scale : 0;
}

/** The DECIMAL that stands for an exact type, BOOLEAN or NULL in arithmetic. */
export function asDecimal(type: SqlType): DecimalType {
  return type.kind === 'decimal' ? type : decimal(INTEGER_DIGITS[type.kind as IntegerKind] ?? 1, 0);
}
