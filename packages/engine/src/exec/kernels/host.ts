/** The way out of a kernel, for work that is done in TypeScript. */
import type { DatabaseError } from '../../errors.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { readValue, writeValue } from '../../vector/values.ts';
import { plainFormat, type Vector, WIDTHS } from '../../vector/vector.ts';
import { callHost, i32 } from '../../wasm/index.ts';
import { HEAVY, type Kernel } from './kernel.ts';
import { loadElement, type Operand, passVector, storeElement } from './operand.ts';

/** A value of any type, and its NULL flag after it. */
const CELL_BYTES = 24;

/** Writes a call of `evaluate` with the values of decoded operands. Its result may be NULL only if `nullable`. */
export function evaluateOnHost(
  kernel: Kernel,
  operands: readonly Operand[],
  result: { readonly type: SqlType; readonly nullable: boolean },
  evaluate: (values: Value[]) => Value,
): Operand {
  const { code, scratch } = kernel;
  const { arena } = kernel.workspace;
  const cells = arena.allocate((operands.length + 1) * CELL_BYTES);
  const cell = (index: number, type: SqlType, nullable: boolean): Vector => {
    const values = cells + index * CELL_BYTES;
    return { format: plainFormat(type, nullable), values, nulls: values + WIDTHS.i128 };
  };
  const inputs = operands.map(({ type, isNull }, index) => cell(index, type, isNull !== undefined));
  const output = cell(operands.length, result.type, result.nullable);
  const callback = arena.callback(() => {
    const value = evaluate(inputs.map((input) => readValue(arena.heap, input, 0)));
    if (value === null && !result.nullable) throw new Error('A strict function returned NULL');
    writeValue(arena.heap, scratch, output, 0, value);
    return 0;
  });
  const first = i32.const(0);
  for (const [index, operand] of operands.entries())
    storeElement(code, passVector(kernel, inputs[index]), first, operand);
  code.do(callHost(kernel.constant(callback), 0));
  kernel.cost += HEAVY;
  return loadElement(code, passVector(kernel, output), first);
}

/** Writes code that ends the query with an error. */
export function raise(kernel: Kernel, error: () => DatabaseError): void {
  const callback = kernel.workspace.arena.callback(() => {
    throw error();
  });
  kernel.code.do(callHost(kernel.constant(callback), 0));
  kernel.cost += HEAVY;
}
