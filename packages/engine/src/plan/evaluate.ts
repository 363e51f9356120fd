import { DatabaseError } from '../errors.ts';
import type { Value } from '../types/value.ts';
import { type Call, callTypes } from './expression.ts';

/** A call's result for these arguments, or undefined if it fails. Failing is left to the rows that reach the call. */
export function tryCall(call: Call, values: readonly Value[]): Value | undefined {
  if (call.function.nulls !== 'custom' && values.includes(null)) return null;
  try {
    return call.function.evaluate(callTypes(call))(values);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}
