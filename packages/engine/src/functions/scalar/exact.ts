/** What the functions of integers and decimals share. */
import { DatabaseError } from '../../errors.ts';
import { fromInteger, limitsOf } from '../../types/bounds.ts';
import { formatValue } from '../../types/format.ts';
import { typeName } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import type { Implementation } from '../define.ts';
import type { CallTypes } from '../function.ts';

/** Computes on the integers that represent the arguments. A result that its type cannot hold is an error. */
export function exactly(
  name: string,
  { parameters, result }: CallTypes,
  compute: (...integers: bigint[]) => bigint | null,
): Implementation {
  const { min, max } = limitsOf(result);
  return (...values: (number | bigint)[]): Value => {
    const integer = compute(...values.map(BigInt));
    if (integer === null) return null;
    if (min <= integer && integer <= max) return fromInteger(integer, result);
    const shown = values.map((value, index) => formatValue(value, parameters[index]));
    const call = /^\w/.test(name) || shown.length !== 2 ? `${name}(${shown.join(', ')})` : shown.join(` ${name} `);
    throw new DatabaseError('outOfRange', `Overflow: ${call} is out of range for ${typeName(result)}`, {
      hint: 'Cast an operand to a wider type.',
    });
  };
}

/** Computes on floats, and rounds a REAL result to 32 bits. */
export function approximately({ result }: CallTypes, compute: (...floats: number[]) => number): Implementation {
  return result.kind === 'real' ? (...floats: number[]) => Math.fround(compute(...floats)) : compute;
}
