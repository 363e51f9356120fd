import { commonType, implicitCastCost } from '../types/coercion.ts';
import {
  asDecimal,
  BIGINT,
  isExactType,
  isIntegerType,
  JSON_TEXT,
  NULL,
  type SqlType,
  TIMESTAMPTZ,
  VARCHAR,
} from '../types/type.ts';
import type { ArgumentInfo, CallTypes, Signature } from './function.ts';

/** Adjusts the types of a call whose arguments fit, or rejects it. */
export type Refinement = (types: CallTypes, argumentInfos: readonly ArgumentInfo[]) => CallTypes | undefined;

/** A signature for any type loses to one for the argument's own type, and wins over a cast. */
const GENERIC_COST = 5;
const GENERICS = new Set(['T', 'ANY', 'TEXT']);
const PLAIN_TYPES = new Map<string, SqlType>([
  ['TIMESTAMPTZ', TIMESTAMPTZ],
  ['JSON', JSON_TEXT],
]);

function plainType(name: string): SqlType {
  const type = PLAIN_TYPES.get(name) ?? ({ kind: name.toLowerCase() } as SqlType);
  PLAIN_TYPES.set(name, type);
  return type;
}

function parameterType(name: string, { type }: ArgumentInfo, shared: SqlType): SqlType {
  if (name === 'T' || name === 'INT') return shared;
  if (name === 'ANY' || (name === 'TIMESTAMP' && type.kind === 'timestamp')) return type;
  if (name === 'TEXT') return VARCHAR;
  return name === 'DECIMAL' ? asDecimal(type) : plainType(name);
}

function parameterCost(name: string, argument: ArgumentInfo, parameter: SqlType): number | undefined {
  if (GENERICS.has(name)) return GENERIC_COST;
  if (name === 'INT' && !isIntegerType(parameter)) return undefined;
  if (name === 'DECIMAL' && !isExactType(argument.type) && argument.type.kind !== 'null') return undefined;
  return implicitCastCost(argument, parameter);
}

/**
 * Reads a signature such as `VARCHAR, BIGINT? → VARCHAR`. A parameter that ends in `?` may be left out, and one that
 * ends in `...` may be repeated. Besides the names of types there are:
 *
 * - `T`: the common type of the arguments in these places. `INT` is the same, but must be an integer type.
 * - `ANY`: the argument's own type. `DECIMAL` is the same, but must be exact. As a result, the first such argument's.
 * - `TEXT`: any type, cast to VARCHAR.
 */
export function signature(text: string, refine?: Refinement): Signature {
  const [list, resultName] = text.split('→').map((side) => side.trim());
  const written = list === '' ? [] : list.split(', ');
  const names = written.map((parameter) => parameter.replace(/\W+$/, ''));
  const fewest = written.filter((parameter) => !parameter.endsWith('?')).length;
  const most = list.endsWith('...') ? Number.POSITIVE_INFINITY : names.length;
  const nameAt = (index: number): string => names[Math.min(index, names.length - 1)];
  const sharedName = names.find((name) => name === 'T' || name === 'INT');
  return {
    text: `(${list}) → ${resultName}`,
    match(argumentInfos) {
      if (argumentInfos.length < fewest || argumentInfos.length > most) return undefined;
      const common = sharedName ? commonType(argumentInfos.filter((_, index) => nameAt(index) === sharedName)) : NULL;
      if (!common) return undefined;
      const shared = sharedName === 'INT' && common.kind === 'null' ? BIGINT : common;
      const parameters = argumentInfos.map((argument, index) => parameterType(nameAt(index), argument, shared));
      let cost = 0;
      for (const [index, argument] of argumentInfos.entries()) {
        const step = parameterCost(nameAt(index), argument, parameters[index]);
        if (step === undefined) return undefined;
        cost += step;
      }
      const types = { parameters, result: parameters[names.indexOf(resultName)] ?? plainType(resultName) };
      const refined = refine ? refine(types, argumentInfos) : types;
      return refined && { ...refined, cost };
    },
  };
}
