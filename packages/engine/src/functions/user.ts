/** Records for an app's own functions, which then resolve and run as the built-in ones do. */
import { implicitCastCost } from '../types/coercion.ts';
import { isIntegerType, type SqlType, typeName } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Accumulator, AggregateFunction, ArgumentInfo, CallTypes, ScalarFunction, Signature } from './function.ts';
import { builtins } from './registry.ts';

interface Declaration extends CallTypes {
  readonly name: string;
}

export interface UserScalarDeclaration extends Declaration, Pick<ScalarFunction, 'nulls' | 'volatility'> {
  evaluate(values: readonly Value[]): Value;
}

export interface UserAggregateDeclaration extends Declaration {
  create(): Accumulator;
}

/** An app declares one signature, so any integer is taken for an integer parameter and checked when it is cast. */
function declaredSignature({ parameters, result }: CallTypes): Signature {
  const fits = (argument: ArgumentInfo, parameter: SqlType): boolean =>
    implicitCastCost(argument, parameter) !== undefined || (isIntegerType(argument.type) && isIntegerType(parameter));
  return {
    text: `(${parameters.map(typeName).join(', ')}) → ${typeName(result)}`,
    match: (argumentInfos) =>
      argumentInfos.length === parameters.length &&
      argumentInfos.every((argument, index) => fits(argument, parameters[index]))
        ? { types: { parameters, result }, cost: 0 }
        : undefined,
  };
}

type Description = Pick<ScalarFunction, 'name' | 'aliases' | 'signatures' | 'description' | 'example'>;

/** The planner and the executor know built-in functions by name, so one that takes such a name has it as an alias. */
function described(declaration: Declaration): Description {
  const { name } = declaration;
  return {
    ...(builtins.find(name) ? { name: `app.${name}`, aliases: [name] } : { name }),
    signatures: [declaredSignature(declaration)],
    description: 'Registered by the app.',
    example: ['', ''],
  };
}

export function userScalar(declaration: UserScalarDeclaration): ScalarFunction {
  const { nulls, volatility, evaluate } = declaration;
  return { kind: 'scalar', ...described(declaration), nulls, volatility, evaluate: () => evaluate };
}

/** Nothing is known of the app's code, so it is taken to depend on the order of the rows. */
export function userAggregate(declaration: UserAggregateDeclaration): AggregateFunction {
  return {
    kind: 'aggregate',
    ...described(declaration),
    nulls: 'skip',
    ordered: true,
    evaluate: () => declaration.create,
  };
}
