import type { Monotonicity } from '../../functions/function.ts';
import { argumentInfo } from '../../plan/calls.ts';
import type { Call, Expression } from '../../plan/expression.ts';

/** The one operand of a call that is not a literal, and how the result moves with it. */
export function monotonicOperand(call: Call): (Monotonicity & { readonly operand: Expression }) | undefined {
  const varying = call.operands.filter(({ kind }) => kind !== 'literal');
  const movement = varying.length === 1 && call.function.monotonicity?.(call.operands.map(argumentInfo), call.type);
  return movement ? { ...movement, operand: varying[0] } : undefined;
}
