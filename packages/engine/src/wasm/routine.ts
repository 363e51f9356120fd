import { codeOf, type Expr, type FunctionDefinition, type Input, type ValueType } from './code.ts';
import { FunctionBuilder, type Local } from './function-builder.ts';
import type { Effect } from './instructions.ts';

export type Signature = readonly ValueType[];

/** A function that is the same for every query. Calling it gives the instruction that calls it in generated code. */
export interface Routine<P extends Signature, R extends ValueType | undefined> {
  (...inputs: { [K in keyof P]: Input<P[K]> }): R extends ValueType ? Expr<R> : Effect;
  readonly definition: () => FunctionDefinition;
}

/** Declares a routine. Its body is written when something first needs it. */
export function routine<const P extends Signature, R extends ValueType | undefined>(
  parameters: P,
  result: R,
  write: (code: FunctionBuilder, ...parameters: { [K in keyof P]: Local<P[K]> }) => void,
): Routine<P, R> {
  let written: FunctionDefinition | undefined;
  const definition = (): FunctionDefinition => {
    if (!written) {
      const code = new FunctionBuilder(parameters, result);
      const locals = parameters.map((type, index) => code.parameter(index, type));
      write(code, ...(locals as { [K in keyof P]: Local<P[K]> }));
      written = code.finish();
    }
    return written;
  };
  const call = (...inputs: Input<ValueType>[]): Expr | Effect => {
    const operands = inputs.map((input, index) => codeOf(parameters[index], input));
    const code = [operands, 0x10, { kind: 'index', callee: definition } as const];
    return result ? { type: result, code } : { effect: code };
  };
  return Object.assign(call, { definition }) as unknown as Routine<P, R>;
}
