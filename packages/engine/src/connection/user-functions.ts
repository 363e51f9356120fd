import { parseTypeName } from '@caraway/sql';
import { bindType } from '../binder/index.ts';
import { DatabaseError } from '../errors.ts';
import type { Accumulator, PartialState, SqlFunction } from '../functions/function.ts';
import { builtins, FunctionRegistry } from '../functions/registry.ts';
import { userAggregate, userScalar } from '../functions/user.ts';
import type { Value as AppValue, UserFunction } from '../protocol.ts';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import { fromAppValue, toAppValue } from './app-values.ts';
import { translateSyntaxErrors } from './parse.ts';

/** A type that an app names in an option, where a position in a statement would mislead. */
export function typeFromText(text: string, purpose: string): SqlType {
  try {
    return bindType(translateSyntaxErrors(() => parseTypeName(text)));
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    throw new DatabaseError(error.condition, `Bad type "${text}" for ${purpose}: ${error.message}`, {
      hint: error.hint,
    });
  }
}

export function registerFunctions(definitions: readonly UserFunction[]): FunctionRegistry {
  const functions = new Map<string, SqlFunction>();
  for (const definition of definitions) {
    const name = definition.name.toLowerCase();
    if (functions.has(name)) throw new DatabaseError('duplicateObject', `The function "${name}" is registered twice`);
    functions.set(name, toRecord(name, definition));
  }
  return functions.size > 0 ? new FunctionRegistry([...functions.values()]) : builtins;
}

function toRecord(name: string, definition: UserFunction): SqlFunction {
  const parameters = definition.parameters.map((text) => typeFromText(text, `the function "${name}"`));
  const result = typeFromText(definition.returns, `the function "${name}"`);
  const inputs = (values: readonly Value[]) => values.map((value, index) => toAppValue(value, parameters[index]));
  const output = (work: () => AppValue | undefined) => guarded(name, () => fromAppValue(work() ?? null, result));
  if (definition.kind === 'scalar') {
    return userScalar({
      name,
      parameters,
      result,
      volatility: definition.volatile ? 'volatile' : 'immutable',
      nulls: 'partial',
      evaluate: (values) => output(() => definition.evaluate(...inputs(values))),
    });
  }
  const create = (): Accumulator => {
    let state = guarded(name, () => definition.initial());
    const merge = ([later]: PartialState): void => {
      state = guarded(name, () => definition.merge?.(state, later));
    };
    return {
      add(values) {
        state = guarded(name, () => definition.step(state, ...inputs(values)));
      },
      state: () => [state],
      merge: definition.merge && merge,
      result: () => output(() => definition.finish(state)),
    };
  };
  return userAggregate({ name, parameters, result, create });
}

/** What an app's function throws is the app's fault, and must not be reported as a bug in the engine. */
function guarded<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new DatabaseError('externalRoutine', `The function "${name}" failed: ${reason}`, { cause });
  }
}
