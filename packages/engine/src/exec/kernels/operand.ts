/** A SQL value inside a kernel: a scalar, whether it is NULL, and whether it is a dictionary code. */
import { type Bounds, boundsOf, unite } from '../../types/bounds.ts';
import type { SqlType } from '../../types/type.ts';
import {
  asI32,
  booleanScalar,
  type IntegerScalar,
  isInteger,
  keep,
  loadScalar,
  mapParts,
  partsOf,
  type Scalar,
  storeScalar,
  withBounds,
} from '../../vector/scalar.ts';
import { type Format, narrowestStorage, plainFormat, type Vector, WIDTHS } from '../../vector/vector.ts';
import { element, type FunctionBuilder, f64, type I32, i32, i64, type Local } from '../../wasm/index.ts';
import type { Kernel } from './kernel.ts';

/** Its parts can be used many times. Under a NULL the scalar is undefined: never follow it as an address or a code. */
export interface Operand {
  readonly type: SqlType;
  readonly scalar: Scalar;
  /** 1 or 0. Absent when the value is never NULL. */
  readonly isNull?: I32;
  readonly dictionary?: Format['dictionary'];
}

const ALWAYS = i32.const(1);

export function zeroScalar(type: SqlType): Scalar {
  const zero = i32.const(0);
  switch (plainFormat(type).storage) {
    case 'f64':
      return { lane: 'f64', value: f64.const(0) };
    case 'text':
      return { lane: 'text', address: zero, length: zero };
    case 'interval':
      return { lane: 'interval', months: zero, days: zero, micros: i64.const(0) };
    default:
      return { lane: 'i32', value: zero, bounds: boundsOf(0n) };
  }
}

export function nullOperand(type: SqlType): Operand {
  return { type, scalar: zeroScalar(type), isNull: ALWAYS };
}

export function booleanOperand(code: FunctionBuilder, value: I32, isNull?: I32): Operand {
  return { type: { kind: 'boolean' }, scalar: booleanScalar(code.let(value)), isNull };
}

/** The 32-bit value of a BOOLEAN, a code or a small integer. */
export function smallValue({ scalar }: Operand): I32 {
  return asI32(scalar as IntegerScalar);
}

export function isTrue(operand: Operand): I32 {
  return operand.isNull ? i32.select(operand.isNull, 0, smallValue(operand)) : smallValue(operand);
}

/** Whether any of the flags is set; undefined if there are none. */
export function anyOf(flags: readonly (I32 | undefined)[]): I32 | undefined {
  const present = flags.filter((flag) => flag !== undefined);
  return present.length === 0 ? undefined : present.reduce((a, b) => i32.or(a, b));
}

/** Writes `body` so that it runs only when `flag` is absent or clear. */
export function unless(code: FunctionBuilder, flag: I32 | undefined, body: () => void): void {
  if (flag) code.if(i32.eqz(flag), body);
  else body();
}

/** The narrowest format that holds every value of an operand. */
export function formatOf({ type, scalar, isNull, dictionary }: Operand): Format {
  const nullable = isNull !== undefined;
  if (!isInteger(scalar)) return { type, storage: scalar.lane, nullable };
  return { type, storage: narrowestStorage(scalar.bounds), nullable, bounds: scalar.bounds, dictionary };
}

export function loadOperand(
  code: FunctionBuilder,
  format: Format,
  address: I32,
  offset: number,
  isNull?: I32,
): Operand {
  const { type, dictionary } = format;
  return {
    type,
    dictionary,
    scalar: keep(code, loadScalar(format, address, offset)),
    isNull: isNull && code.let(isNull),
  };
}

/** A vector whose addresses are known to a kernel. */
export interface VectorInKernel {
  readonly format: Format;
  readonly values: I32;
  readonly nulls?: I32;
}

export function passVector(kernel: Kernel, { format, values, nulls }: Vector): VectorInKernel {
  return { format, values: kernel.constant(values), nulls: format.nullable ? kernel.constant(nulls) : undefined };
}

export function loadElement(code: FunctionBuilder, { format, values, nulls }: VectorInKernel, index: I32): Operand {
  const isNull = nulls && i32.load8U(i32.add(nulls, index));
  return loadOperand(code, format, element(values, index, WIDTHS[format.storage]), 0, isNull);
}

export function storeElement(code: FunctionBuilder, vector: VectorInKernel, index: I32, operand: Operand): void {
  const { storage } = vector.format;
  const { scalar, isNull } = operand;
  const safe = scalar.lane === 'text' && isNull ? { ...scalar, length: i32.select(isNull, 0, scalar.length) } : scalar;
  storeScalar(code, storage, safe, element(vector.values, index, WIDTHS[storage]));
  if (vector.nulls) code.do(i32.store8(i32.add(vector.nulls, index), isNull ?? 0));
}

/** Replaces a dictionary code by its value. */
export function decode(kernel: Kernel, operand: Operand): Operand {
  const { dictionary, isNull, type } = operand;
  if (!dictionary) return operand;
  const index = isNull ? i32.select(isNull, 0, smallValue(operand)) : smallValue(operand);
  return { type, isNull, scalar: loadElement(kernel.code, passVector(kernel, dictionary.entries), index).scalar };
}

/** A variable that can take any of some scalars of one type. */
export interface ScalarVariable {
  readonly scalar: Scalar;
  set(value: Scalar): void;
}

export function scalarVariable(code: FunctionBuilder, like: Scalar, bounds?: Bounds): ScalarVariable {
  const fit = (value: Scalar): Scalar => (bounds && isInteger(value) ? withBounds(value, bounds) : value);
  const shape = fit(like);
  const scalar = mapParts(shape, (part) => code.local(part.type));
  const set = (value: Scalar): void => {
    const parts = partsOf(isInteger(scalar) && isInteger(value) ? inLaneOf(scalar, value) : value);
    for (const [index, part] of partsOf(scalar).entries()) (part as Local).set(parts[index]);
  };
  return { scalar, set };
}

function inLaneOf(model: IntegerScalar, value: IntegerScalar): IntegerScalar {
  return withBounds(value, { i32: boundsOf(0n), i64: boundsOf(1n << 32n), i128: boundsOf(1n << 64n) }[model.lane]);
}

/** A variable that can take any of some decoded operands of one type. */
export function operandVariable(
  code: FunctionBuilder,
  candidates: readonly Operand[],
  nullable: boolean,
): { operand: Operand; set(value: Operand): void } {
  const [{ type, scalar }] = candidates;
  const ranges = candidates.flatMap((each) =>
    isInteger(each.scalar) && each.isNull !== ALWAYS ? [each.scalar.bounds] : [],
  );
  const variable = scalarVariable(code, scalar, ranges.length > 0 ? ranges.reduce(unite) : undefined);
  const isNull = nullable ? code.local('i32') : undefined;
  const set = (value: Operand): void => {
    variable.set(value.scalar);
    isNull?.set(value.isNull ?? 0);
  };
  return { operand: { type, scalar: variable.scalar, isNull }, set };
}
