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
import type { ArgumentInfo, CallTypes, Match, Signature } from './function.ts';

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
  if (!PLAIN_TYPES.has(name)) PLAIN_TYPES.set(name, { kind: name.toLowerCase() } as SqlType);
  return PLAIN_TYPES.get(name) as SqlType;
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

/** A signature as `match` needs it. */
interface Form {
  readonly names: readonly string[];
  readonly resultName: string;
  readonly fewest: number;
  readonly most: number;
  /** `T` or `INT`, if any parameter is. */
  readonly sharedName?: string;
}

function readForm(text: string): Form {
  const [list, resultName] = text.split('→').map((side) => side.trim());
  const written = list === '' ? [] : list.split(', ');
  const names = written.map((parameter) => parameter.replace(/\W+$/, ''));
  return {
    names,
    resultName,
    fewest: written.filter((parameter) => !parameter.endsWith('?')).length,
    most: list.endsWith('...') ? Number.POSITIVE_INFINITY : names.length,
    sharedName: names.find((name) => name === 'T' || name === 'INT'),
  };
}

function nameAt({ names }: Form, index: number): string {
  return names[Math.min(index, names.length - 1)];
}

function sharedType(form: Form, argumentInfos: readonly ArgumentInfo[]): SqlType | undefined {
  if (!form.sharedName) return NULL;
  const common = commonType(argumentInfos.filter((_, index) => nameAt(form, index) === form.sharedName));
  return form.sharedName === 'INT' && common?.kind === 'null' ? BIGINT : common;
}

function matchForm(form: Form, argumentInfos: readonly ArgumentInfo[]): Match | undefined {
  if (argumentInfos.length < form.fewest || argumentInfos.length > form.most) return undefined;
  const shared = sharedType(form, argumentInfos);
  if (!shared) return undefined;
  const parameters: SqlType[] = [];
  let cost = 0;
  for (let index = 0; index < argumentInfos.length; index++) {
    const name = nameAt(form, index);
    parameters.push(parameterType(name, argumentInfos[index], shared));
    const step = parameterCost(name, argumentInfos[index], parameters[index]);
    if (step === undefined) return undefined;
    cost += step;
  }
  const result = parameters[form.names.indexOf(form.resultName)] ?? plainType(form.resultName);
  return { types: { parameters, result }, cost };
}

/** There are hundreds, of which a query needs a few, so each is read when it is first matched. */
class WrittenSignature implements Signature {
  private form?: Form;

  constructor(
    private readonly source: string,
    private readonly refine?: Refinement,
  ) {}

  get text(): string {
    return `(${this.source.replace(/ ?→/, ') →')}`;
  }

  match(argumentInfos: readonly ArgumentInfo[]): Match | undefined {
    this.form ??= readForm(this.source);
    const match = matchForm(this.form, argumentInfos);
    if (!match || !this.refine) return match;
    const types = this.refine(match.types, argumentInfos);
    return types && { types, cost: match.cost };
  }
}

/**
 * A signature such as `VARCHAR, BIGINT? → VARCHAR`. A parameter that ends in `?` may be left out, and one that ends in
 * `...` may be repeated. Besides the names of types there are:
 *
 * - `T`: the common type of the arguments in these places. `INT` is the same, but must be an integer type.
 * - `ANY`: the argument's own type. `DECIMAL` is the same, but must be exact. As a result, the first such argument's.
 * - `TEXT`: any type, cast to VARCHAR.
 */
export function signature(text: string, refine?: Refinement): Signature {
  return new WrittenSignature(text, refine);
}
