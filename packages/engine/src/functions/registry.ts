import { DatabaseError } from '../errors.ts';
import type { AggregateFunction, ScalarFunction, SqlFunction } from './function.ts';
import { LIBRARY } from './library.ts';
import { didYouMean } from './suggest.ts';

const NESTED_TYPE_FUNCTIONS =
  /^((list|array|struct|map)(_.*)?|unnest|histogram|approx_top_k|split|str(ing)?_(split.*|to_array)|regexp_(extract_all|split_to_array)|json_keys)$/i;

/** The functions that a query can call: those built in, and an app's own, which win where the names are the same. */
export class FunctionRegistry {
  private readonly byName = new Map<string, SqlFunction>();

  constructor(own: readonly SqlFunction[] = []) {
    for (const record of [...Object.values(LIBRARY).flat(), ...own]) {
      for (const name of [record.name, ...(record.aliases ?? [])]) this.byName.set(name, record);
    }
  }

  find(name: string): SqlFunction | undefined {
    return this.byName.get(name.toLowerCase());
  }

  get(name: string): SqlFunction {
    const record = this.find(name);
    if (record) return record;
    if (NESTED_TYPE_FUNCTIONS.test(name)) {
      throw new DatabaseError(
        'notSupported',
        `Function "${name}" needs lists, structs or maps, which are not supported`,
      );
    }
    const hint = didYouMean(name, this.byName.keys());
    throw new DatabaseError('undefinedFunction', `Function "${name}" does not exist`, { hint });
  }

  all(): SqlFunction[] {
    return [...new Set(this.byName.values())];
  }
}

export const builtins = new FunctionRegistry();

export function builtinScalar(name: string): ScalarFunction {
  const record = builtins.get(name);
  if (record.kind !== 'scalar') throw new Error(`${name} is not a scalar function`);
  return record;
}

export function builtinAggregate(name: string): AggregateFunction {
  const record = builtins.get(name);
  if (record.kind !== 'aggregate') throw new Error(`${name} is not an aggregate`);
  return record;
}
