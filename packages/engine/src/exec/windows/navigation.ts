/** The window functions that give the value of another row. */
import type { WindowCall } from '../../plan/relation.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/index.ts';
import type { Kernel } from '../kernels/kernel.ts';
import { anyOf, nullOperand, type Operand, operandVariable } from '../kernels/operand.ts';
import { distanceOf, framesOf } from './frames.ts';
import type { Marks, Range, SortedRows, WindowValue } from './sorted-rows.ts';

/** The rows that count: all, or under IGNORE NULLS those with a value. */
type Counted = Pick<Marks, 'countBefore' | 'marked'>;

const EVERY_ROW: Counted = { countBefore: (_, row) => i32.const(row), marked: (_, ordinal) => i32.const(ordinal) };
const NONE = -1;

export const NAVIGATION = new Set(['lag', 'lead', 'first_value', 'last_value', 'nth_value']);

/** The counted row that has `skipped` counted rows before it in the ranges, or after it if `backwards`; or NONE. */
function pick(kernel: Kernel, counted: Counted, ranges: readonly Range[], skipped: I64, backwards: boolean): I32 {
  const { code } = kernel;
  const found = code.let(i32.const(NONE));
  const left = code.let(skipped);
  for (const range of backwards ? ranges.toReversed() : ranges) {
    const [first, end] = [range.start, range.end].map((row) => counted.countBefore(kernel, row));
    const size = code.let(i64.extendU(i32.sub(end, first)));
    const ordinal = backwards ? i32.sub(i32.sub(end, 1), i32.wrap(left)) : i32.add(first, i32.wrap(left));
    code.if(i64.ltU(left, size), () => found.set(counted.marked(kernel, ordinal)));
    left.set(i64.sub(left, size));
  }
  return found;
}

export async function navigationValue(sorted: SortedRows, call: WindowCall): Promise<WindowValue> {
  const { name } = call.function;
  const [subject, amount, fallback] = call.operands;
  const counted = call.ignoreNulls
    ? await sorted.mark((kernel, row) => i32.eqz(sorted.stored(kernel, subject, row).isNull ?? 0))
    : EVERY_ROW;
  const partitions = await sorted.partitions();
  const frames = name === 'lag' || name === 'lead' ? undefined : await framesOf(sorted, call.frame);

  function neighbour(kernel: Kernel, row: I32, steps: I64): I32 {
    const { code } = kernel;
    const { start, end } = partitions.rangeOf(kernel, row);
    const ahead = code.let(name === 'lead' ? steps : i64.sub(0, steps));
    const later = pick(kernel, counted, [{ start: i32.add(row, 1), end }], i64.sub(ahead, 1), false);
    const earlier = pick(kernel, counted, [{ start, end: row }], i64.sub(-1, ahead), true);
    return code.let(i32.select(i64.eqz(ahead), row, i32.select(i64.gt(ahead, 0), later, earlier)));
  }

  return (kernel, row) => {
    const { code } = kernel;
    const stated = amount && sorted.value(kernel, amount, row);
    const steps = stated ? distanceOf(code, stated) : i64.const(1);
    const target = frames
      ? pick(kernel, counted, frames(kernel, row), i64.sub(steps, 1), name === 'last_value')
      : neighbour(kernel, row, steps);
    const missing = code.let(i32.eq(target, NONE));
    const found = sorted.value(kernel, subject, code.let(i32.select(missing, row, target)));
    const otherwise: Operand = fallback ? sorted.value(kernel, fallback, row) : nullOperand(call.type);
    const result = operandVariable(code, [found, otherwise], true);
    code.if(
      missing,
      () => result.set(otherwise),
      () => result.set(found),
    );
    return { ...result.operand, isNull: anyOf([result.operand.isNull, stated?.isNull]) };
  };
}
