import { DatabaseError } from '../../errors.ts';
import { BOUNDS_64, type Bounds, boundsOf, contains, limitsOf, signedBounds, unite } from '../../types/bounds.ts';
import type { SqlType } from '../../types/type.ts';
import { asI64, type IntegerScalar, type Scalar, withBounds } from '../../vector/scalar.ts';
import { i64 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { Integers, largestMagnitude } from '../emit/integers.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { exactly } from './exact.ts';

type Operation = 'and' | 'or' | 'xor';

const bitLength = (value: bigint): number => value.toString(2).length;

function bitsOf(type: SqlType): number {
  return bitLength(limitsOf(type).max) + 1;
}

function bitwiseBounds(operation: Operation, a: Bounds, b: Bounds): Bounds {
  const masks = operation === 'and' ? [a, b].filter(({ min }) => min >= 0n) : [];
  if (masks.length > 0) return { min: 0n, max: boundsOf(masks[0].max, masks[masks.length - 1].max).min };
  const { min, max } = unite(a, b);
  const bounds = signedBounds(bitLength(largestMagnitude({ min: min < 0n ? ~min : 0n, max: max < 0n ? 0n : max })) + 1);
  return min >= 0n ? { ...bounds, min: 0n } : bounds;
}

function emitBitwise(call: EmitContext, operation: Operation): Scalar | undefined {
  const [a, b] = call.arguments as readonly IntegerScalar[];
  if (!contains(BOUNDS_64, unite(a.bounds, b.bounds))) return undefined;
  const bounds = bitwiseBounds(operation, a.bounds, b.bounds);
  return withBounds({ lane: 'i64', value: i64[operation](asI64(a), asI64(b)), bounds }, bounds);
}

function bitwise(
  name: string,
  operation: Operation,
  example: [string, string],
  compute: (a: bigint, b: bigint) => bigint,
): ScalarFunction {
  return scalar({
    name,
    signatures: ['INT, INT → INT'],
    description: `The bitwise ${operation.toUpperCase()}.`,
    example,
    total: true,
    prepare: (types) => exactly(name, types, compute),
    emit: (call) => emitBitwise(call, operation),
  });
}

/** No integer type survives a longer shift. */
const MAX_SHIFT = 128n;

function shiftLeft(value: bigint, bits: bigint): bigint {
  if (value < 0n || bits < 0n)
    throw new DatabaseError('outOfRange', `Cannot shift with a negative number: ${value} << ${bits}`);
  return value << (bits < MAX_SHIFT ? bits : MAX_SHIFT);
}

export const BITWISE_FUNCTIONS = [
  bitwise('&', 'and', ['6 & 3', '2'], (a, b) => a & b),
  bitwise('|', 'or', ['6 | 3', '7'], (a, b) => a | b),
  bitwise('xor', 'xor', ['xor(6, 3)', '5'], (a, b) => a ^ b),
  scalar({
    name: '<<',
    signatures: ['INT, INT → INT'],
    description: 'Shifts left.',
    example: ['1 << 4', '16'],
    prepare: (types) => exactly('<<', types, shiftLeft),
  }),
  scalar({
    name: '>>',
    signatures: ['INT, INT → INT'],
    description: 'Shifts right. A shift that is negative, or as wide as the type, gives 0.',
    example: ['16 >> 2', '4'],
    total: true,
    prepare: (types) =>
      exactly('>>', types, (value, bits) => (bits < 0n || bits >= bitsOf(types.result) ? 0n : value >> bits)),
    emit(call) {
      const bits = Number(call.constants[1]);
      if (!(bits >= 0 && bits < bitsOf(call.types.result))) return undefined;
      return new Integers(call).floorDivide(call.arguments[0] as IntegerScalar, 1n << BigInt(bits));
    },
  }),
  scalar({
    name: 'bit_count',
    signatures: ['INT → SMALLINT'],
    description: 'The number of bits that are set.',
    example: ['bit_count(7)', '3'],
    total: true,
    prepare:
      ({ parameters: [type] }) =>
      (value: number | bigint) =>
        BigInt.asUintN(bitsOf(type), BigInt(value)).toString(2).replaceAll('0', '').length,
  }),
];
