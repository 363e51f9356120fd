/** The way out of a kernel, for work that is done in TypeScript. */
import type { DatabaseError } from '../../errors.ts';
import type { Literal } from '../../plan/expression.ts';
import type { SqlType } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { cellReader, writeValue } from '../../vector/values.ts';
import { type Format, plainFormat, type Vector, WIDTHS } from '../../vector/vector.ts';
import { callHost, type F64, f64, type I32, type Input, i32 } from '../../wasm/index.ts';
import { HEAVY, type Kernel } from './kernel.ts';
import { formatOf, loadElement, type Operand, passVector, storeElement } from './operand.ts';

/** A literal need not pass through the kernel. */
type HostInput = Operand | Literal;

/** Memory for one value, through which it passes between a kernel and TypeScript. */
function allocateCell({ workspace }: Kernel, format: Format): Vector {
  const values = workspace.arena.allocate(WIDTHS.i128 + 1);
  return { format, values, nulls: values + WIDTHS.i128 };
}

/** Writes a call of `handle` with the values of some operands and an integer, and gives the integer that it returns. */
export function callWithValues(
  kernel: Kernel,
  operands: readonly HostInput[],
  argument: Input<'i32'>,
  handle: (values: Value[], argument: number) => number,
): I32 {
  const { code } = kernel;
  const { arena } = kernel.workspace;
  const readers = operands.map((operand) => {
    if ('value' in operand) return () => operand.value;
    const cell = allocateCell(kernel, formatOf(operand));
    storeElement(code, passVector(kernel, cell), i32.const(0), operand);
    return cellReader(arena.heap, cell);
  });
  const callback = arena.callback((given) => {
    const values = new Array<Value>(readers.length);
    for (let at = 0; at < readers.length; at++) values[at] = readers[at]();
    return handle(values, given);
  });
  kernel.cost += HEAVY;
  return code.let(callHost(kernel.constant(callback), argument));
}

/** Writes a call of `evaluate` with the values of some operands. Its result may be NULL only if `nullable`. */
export function evaluateOnHost(
  kernel: Kernel,
  operands: readonly HostInput[],
  result: { readonly type: SqlType; readonly nullable: boolean },
  evaluate: (values: Value[]) => Value,
): Operand {
  const { code, scratch } = kernel;
  const { heap } = kernel.workspace.arena;
  const output = allocateCell(kernel, plainFormat(result.type, result.nullable));
  callWithValues(kernel, operands, 0, (values) => {
    const value = evaluate(values);
    if (value === null && !result.nullable) throw new Error('A strict function returned NULL');
    writeValue(heap, scratch, output, 0, value);
    return 0;
  });
  return loadElement(code, passVector(kernel, output), i32.const(0));
}

/** Writes a call of a function of one or two floats. */
export function callWithFloats(kernel: Kernel, compute: (x: number, y: number) => number, values: readonly F64[]): F64 {
  const { code } = kernel;
  const { arena } = kernel.workspace;
  const { heap } = arena;
  const callback = arena.callback((address) => {
    const { view } = heap;
    view.setFloat64(address, compute(view.getFloat64(address, true), view.getFloat64(address + 8, true)), true);
    return 0;
  });
  const cell = kernel.constant(arena.allocate(16));
  for (const [at, value] of values.entries()) code.do(f64.store(cell, value, 8 * at));
  code.do(callHost(kernel.constant(callback), cell));
  kernel.cost += HEAVY;
  return code.let(f64.load(cell));
}

/** Writes code that ends the query with an error. */
export function raise(kernel: Kernel, error: () => DatabaseError): void {
  const callback = kernel.workspace.arena.callback(() => {
    throw error();
  });
  kernel.code.do(callHost(kernel.constant(callback), 0));
  kernel.cost += HEAVY;
}
