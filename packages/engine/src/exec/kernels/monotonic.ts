import { DatabaseError } from '../../errors.ts';
import { type Call, callTypes } from '../../plan/expression.ts';
import { type Bounds, boundsOf, clamp, fromInteger, toInteger } from '../../types/bounds.ts';
import { isInteger } from '../../vector/scalar.ts';
import type { Operand } from './operand.ts';

/** Narrows the bounds of a monotonic call to its results at the two ends of its one varying argument. */
export function monotonicBounds(call: Call, operands: readonly Operand[], known: Bounds): Bounds | undefined {
  const { function: record } = call;
  if (!record.monotonicity) return undefined;
  const infos = call.operands.map((operand) =>
    operand.kind === 'literal' ? { type: operand.type, constant: operand.value } : { type: operand.type },
  );
  const varying = operands.filter((_, index) => infos[index].constant === undefined);
  if (varying.length !== 1 || infos.some(({ constant }) => constant === null)) return undefined;
  const [{ scalar, type }] = varying;
  if (!isInteger(scalar) || !record.monotonicity(infos, call.type)) return undefined;
  try {
    const evaluate = record.evaluate(callTypes(call));
    const [low, high] = [scalar.bounds.min, scalar.bounds.max].map((end) =>
      evaluate(infos.map(({ constant }) => constant ?? fromInteger(end, type))),
    );
    return low === null || high === null ? undefined : clamp(boundsOf(toInteger(low), toInteger(high)), known);
  } catch (error) {
    // An end of the range need not be a value that any row has.
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}
