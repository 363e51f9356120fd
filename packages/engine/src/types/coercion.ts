/** Which casts happen unasked, and which type several values are brought to. The rules and costs are DuckDB's. */
import { toInteger, typeBounds } from './bounds.ts';
import {
  asDecimal,
  type DecimalType,
  decimal,
  isExactType,
  isIntegerType,
  isJson,
  isNumericType,
  isZoned,
  MAX_PRECISION,
  NULL,
  type SqlType,
  type TypeKind,
  VARCHAR,
} from './type.ts';
import type { Value } from './value.ts';

/** What is known of an expression before the query runs. */
export interface Operand {
  readonly type: SqlType;
  /** Present when the expression is a literal. */
  readonly constant?: Value;
  /** A string or integer written with no type. The string adapts to any type, the integer to any that holds it. */
  readonly untyped?: boolean;
}

/** A number is cast implicitly only to a later kind. */
const NUMERIC_ORDER: readonly TypeKind[] = [
  'tinyint',
  'smallint',
  'integer',
  'bigint',
  'hugeint',
  'decimal',
  'real',
  'double',
];

const TARGET_COSTS: Partial<Record<TypeKind, number>> = {
  bigint: 101,
  integer: 102,
  hugeint: 103,
  double: 104,
  decimal: 105,
  timestamp: 120,
  varchar: 149,
};

function isUntypedString({ type, untyped }: Operand): boolean {
  return untyped === true && type.kind === 'varchar';
}

function integerFits({ type, untyped, constant }: Operand, target: SqlType): boolean {
  const bounds = untyped && isIntegerType(type) && isIntegerType(target) ? typeBounds(target) : undefined;
  if (!bounds || constant === undefined || constant === null) return false;
  return bounds.min <= toInteger(constant) && toInteger(constant) <= bounds.max;
}

function widens(from: TypeKind, to: TypeKind): boolean {
  const rank = NUMERIC_ORDER.indexOf(from);
  return rank >= 0 ? rank < NUMERIC_ORDER.indexOf(to) : from === 'null' || (from === 'date' && to === 'timestamp');
}

/** Undefined where the cast must be written out. Lower costs are preferred. */
export function implicitCastCost(from: Operand, to: SqlType): number | undefined {
  if (from.type.kind === to.kind) return 0;
  if (isUntypedString(from)) return 20;
  const cost = TARGET_COSTS[to.kind] ?? 110;
  if (integerFits(from, to)) return cost - 90;
  return widens(from.type.kind, to.kind) ? cost : undefined;
}

/** Past 38 digits, a comparison keeps the scale and may overflow; other uses give up fraction digits. */
function commonDecimal(a: DecimalType, b: DecimalType, keepScale: boolean): DecimalType {
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.max(a.scale, b.scale);
  if (whole + scale <= MAX_PRECISION) return decimal(whole + scale, scale);
  return decimal(MAX_PRECISION, keepScale ? scale : MAX_PRECISION - whole);
}

function yields(from: SqlType, to: SqlType, comparing: boolean): boolean {
  if (widens(from.kind, to.kind)) return true;
  if (from.kind === 'boolean' && (comparing ? isNumericType(to) : isIntegerType(to))) return true;
  return comparing ? from.kind === 'varchar' : isJson(to);
}

function combine(a: Operand, b: Operand, comparing: boolean): Operand | undefined {
  if (a.type.kind === 'null' || b.type.kind === 'null') return a.type.kind === 'null' ? b : a;
  if (a.type.kind === 'varchar' && b.type.kind === 'varchar' && isJson(a.type) !== isJson(b.type))
    return { type: VARCHAR };
  if (isUntypedString(a) || isUntypedString(b)) return isUntypedString(a) ? b : a;
  if (!b.untyped && integerFits(a, b.type)) return b;
  if (!a.untyped && integerFits(b, a.type)) return a;
  const { type: x } = a;
  const { type: y } = b;
  if ((x.kind === 'decimal' || y.kind === 'decimal') && isExactType(x) && isExactType(y)) {
    return { type: commonDecimal(asDecimal(x), asDecimal(y), comparing || x.kind !== y.kind) };
  }
  // In a comparison it is the instant, usually a constant, that is cast.
  if (x.kind === y.kind) return { type: isZoned(x) === comparing ? y : x };
  if (yields(y, x, comparing)) return { type: x };
  return yields(x, y, comparing) ? { type: y } : undefined;
}

function combineAll(operands: readonly Operand[], comparing: boolean): SqlType | undefined {
  let common: Operand | undefined = { type: NULL };
  for (const operand of operands) common = common && combine(common, operand, comparing);
  return common?.type;
}

/** The type of a CASE, COALESCE or VALUES column with these operands. */
export function commonType(operands: readonly Operand[]): SqlType | undefined {
  return combineAll(operands, false);
}

/** The type in which operands are tested for equality. Text is read as the other side's type. */
export function comparisonType(operands: readonly Operand[]): SqlType | undefined {
  return combineAll(operands, true);
}

/** The type of a column of a set operation. */
export function unionType(operands: readonly Operand[]): SqlType {
  return commonType(operands) ?? VARCHAR;
}
