/** Brings expressions to the types that their context asks for. */
import type * as sql from '@caraway/sql';
import type { ArgumentInfo, ScalarFunction, SqlFunction } from '../functions/function.ts';
import { checkedJson, jsonError } from '../functions/json-text.ts';
import { toJson } from '../functions/json-writing.ts';
import { builtinScalar } from '../functions/registry.ts';
import { resolveCall } from '../functions/resolve.ts';
import { cast } from '../functions/scalar/cast.ts';
import { tryCall } from '../plan/evaluate.ts';
import { type Call, type Expression, type Literal, literal } from '../plan/expression.ts';
import { canCast, castValue } from '../types/cast.ts';
import { commonType, comparisonType } from '../types/coercion.ts';
import { typeFromName } from '../types/names.ts';
import { BOOLEAN, INTEGER, isJson, type SqlType, sameType, typeName, VARCHAR } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import { at, fail, positioned } from './errors.ts';
import { internalFunction } from './internal-functions.ts';
import { bind, type Scope } from './scope.ts';

/** A string or an integer written with no type, which takes the type of what it meets. */
interface UntypedLiteral extends Literal {
  readonly untyped: true;
}

export function untyped(value: Value, type: SqlType): UntypedLiteral {
  return { kind: 'literal', value, type, untyped: true };
}

export function isUntyped(expression: Expression): expression is UntypedLiteral {
  return 'untyped' in expression;
}

/** The value of a literal, or of immutable calls on literals that raise no error. */
export function constantOf(expression: Expression): Value | undefined {
  if (expression.kind === 'literal') return expression.value;
  if (expression.kind !== 'call' || expression.function.volatility !== 'immutable') return undefined;
  const values: Value[] = [];
  for (const operand of expression.operands) {
    const value = constantOf(operand);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return tryCall(expression, values);
}

export function argumentInfo(expression: Expression): ArgumentInfo {
  const { type } = expression;
  return expression.kind === 'literal'
    ? { type, constant: expression.value, untyped: isUntyped(expression) }
    : { type };
}

export function bindType(node: sql.TypeName): SqlType {
  return at(node, () => typeFromName(node.name, node.modifiers));
}

const readJson = internalFunction('read_json', {
  nulls: 'partial',
  evaluate: () => (values) => {
    const [text, lenient] = values as [string, boolean];
    return lenient && jsonError(text) ? null : checkedJson(text);
  },
});

/** Literals are converted at once. An untyped string that is no value of the type is an error. */
export function castTo(expression: Expression, type: SqlType, converter = cast): Expression {
  const from = expression.type;
  if (from.kind === 'null') return expression.kind === 'parameter' ? { ...expression, type } : literal(null, type);
  if (isJson(type) && !isJson(from)) {
    const lenient = literal(converter !== cast, BOOLEAN);
    return from.kind === 'varchar' ? readJson(type, expression, lenient) : callOf(toJson, [expression]);
  }
  if (isJson(from) && type.kind !== 'varchar') {
    return castTo(apply('->>', expression, literal('$', VARCHAR)), type, converter);
  }
  if (sameType(from, type)) return isUntyped(expression) ? literal(expression.value, type) : expression;
  if (!canCast(from, type)) fail('cannotCast', `Cannot cast ${typeName(from)} to ${typeName(type)}`);
  const call: Call = { kind: 'call', function: converter, operands: [expression], type };
  if (expression.kind !== 'literal') return call;
  const strict = converter === cast && isUntyped(expression) && from.kind === 'varchar';
  const value = strict ? castValue(expression.value, from, type) : tryCall(call, [expression.value]);
  return value === undefined ? call : literal(value, type);
}

/** Binds an expression and casts it, as a column does with what is stored in it. */
export function bindAs(node: sql.Expression, type: SqlType, scope: Scope): Expression {
  try {
    return castTo(bind(node, scope), type);
  } catch (error) {
    throw positioned(error, node);
  }
}

export function bindCondition(node: sql.Expression, scope: Scope): Expression {
  const condition = bind(node, scope);
  if (condition.type.kind === 'boolean') return condition;
  if (!canCast(condition.type, BOOLEAN)) {
    fail('typeMismatch', `A condition must be BOOLEAN, not ${typeName(condition.type)}`, node);
  }
  return at(node, () => castTo(condition, BOOLEAN));
}

/** A value that nothing gave a type is an INTEGER, where one is needed. */
export function concrete(expression: Expression): Expression {
  return expression.type.kind === 'null' && expression.kind !== 'parameter' ? castTo(expression, INTEGER) : expression;
}

function castAll(operands: readonly Expression[], type: SqlType | undefined, action: string): Expression[] {
  if (type) return operands.map((operand) => castTo(operand, type));
  const names = new Set(operands.filter((operand) => operand.type.kind !== 'null').map(({ type }) => typeName(type)));
  const message = `${action} ${[...names].join(' and ')}`;
  return fail('typeMismatch', message, undefined, 'Cast them to one type with CAST(… AS type).');
}

/** Casts the alternatives of a CASE, COALESCE or VALUES column to one type. */
export function unify(operands: readonly Expression[], construct: string): Expression[] {
  return castAll(operands, commonType(operands.map(argumentInfo)), `${construct} cannot mix`);
}

/** Casts operands to the type in which they are tested for equality. */
export function comparable(operands: readonly Expression[]): Expression[] {
  return castAll(operands, comparisonType(operands.map(argumentInfo)), 'Cannot compare').map(concrete);
}

/** Chooses a signature and casts the operands to it. */
export function resolve(
  record: SqlFunction,
  operands: readonly Expression[],
): { operands: Expression[]; type: SqlType } {
  const { parameters, result } = resolveCall(record, operands.map(argumentInfo));
  return { operands: operands.map((operand, index) => castTo(operand, parameters[index])), type: result };
}

export function callOf(record: ScalarFunction, given: readonly Expression[]): Expression {
  const { operands, type } = resolve(record, given);
  return { kind: 'call', function: record, operands, type };
}

/** Calls a built-in function or operator. */
export function apply(name: string, ...operands: readonly Expression[]): Expression {
  return callOf(builtinScalar(name), operands);
}
