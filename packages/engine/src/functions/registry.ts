import type { AggregateFunction, ScalarFunction, SqlFunction } from './function.ts';
import { LIBRARY } from './library.ts';
import { missingFunction } from './missing.ts';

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
    throw missingFunction(name, this.byName.keys());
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
