/** Operands as the keys of groups and joins, where NULL equals NULL. Codes stand for values of one dictionary. */
import { spanOf } from '../../types/bounds.ts';
import { compare, hashWord, mixWords } from '../../vector/compare.ts';
import { asI64, isInteger } from '../../vector/scalar.ts';
import { HASH_MULTIPLIER } from '../../vector/text.ts';
import { type FunctionBuilder, type I32, type I64, i32, i64 } from '../../wasm/index.ts';
import type { Kernel } from './kernel.ts';
import { anyOf, type Operand, smallValue, unless } from './operand.ts';

const NULL_WORD = 0x5bd1_e995_9e37_79b9n;

export function equalOrBothNull(code: FunctionBuilder, a: Operand, b: Operand): I32 {
  const anyNull = anyOf([a.isNull, b.isNull]);
  if (!anyNull) return compare(code, 'eq', a.scalar, b.scalar);
  const equal = code.let(i32.and(a.isNull ?? 0, b.isNull ?? 0));
  unless(code, anyNull, () => equal.set(compare(code, 'eq', a.scalar, b.scalar)));
  return equal;
}

/** A word that is the same for equal keys, and seldom for others. */
export function combineKeys(code: FunctionBuilder, keys: readonly Operand[]): I64 {
  const words = keys.map(({ scalar, isNull }) => {
    const word = code.let(i64.const(NULL_WORD));
    unless(code, isNull, () => word.set(hashWord(code, scalar)));
    return word;
  });
  return mixWords(code, words);
}

/** The 32-bit hash of a key. Take a table position from its high bits. */
export function hashKeys(code: FunctionBuilder, keys: readonly Operand[]): I32 {
  return code.let(i32.wrap(i64.shrU(i64.mul(combineKeys(code, keys), HASH_MULTIPLIER), 32)));
}

/** How many values an operand can take, NULL included; infinite unless it is an integer or a code. */
export function domainSize({ scalar, isNull }: Operand): number {
  return isInteger(scalar) ? spanOf(scalar.bounds) + (isNull ? 1 : 0) : Number.POSITIVE_INFINITY;
}

/** Numbers the values of a small domain from 0, with NULL last. */
export function domainIndex(kernel: Kernel, operand: Operand): I32 {
  const { scalar, isNull } = operand;
  if (!isInteger(scalar)) throw new Error('Only integers have a domain');
  const { min } = scalar.bounds;
  // Codes start at 0 whatever the data, so leaving out their subtraction makes no new shapes.
  const index = operand.dictionary
    ? smallValue(operand)
    : scalar.lane === 'i32'
      ? i32.sub(smallValue(operand), kernel.constant(Number(min)))
      : i32.wrap(i64.sub(asI64(scalar), kernel.constant64(min)));
  return isNull ? i32.select(isNull, kernel.constant(spanOf(scalar.bounds)), index) : index;
}
