/** What the planner may assume of casts and other calls. */
import { contains, typeBounds } from '../types/bounds.ts';
import type { SqlType } from '../types/type.ts';
import type { Call, Expression } from './expression.ts';

export function isCast(expression: Expression): expression is Call & { readonly function: { readonly name: 'cast' } } {
  return expression.kind === 'call' && expression.function.name === 'cast';
}

/** The digits after the point of an integer or DECIMAL type; undefined for any other. */
export function exactScale(type: SqlType): number | undefined {
  if (type.kind === 'decimal') return type.scale;
  return type.kind === 'integer' || type.kind.endsWith('int') ? 0 : undefined;
}

/** For a cast between exact numbers that loses nothing, what it multiplies the representing integer by. */
export function wideningFactor(from: SqlType, to: SqlType): bigint | undefined {
  const [fromScale, toScale] = [exactScale(from), exactScale(to)];
  const [source, target] = [typeBounds(from), typeBounds(to)];
  if (fromScale === undefined || toScale === undefined || toScale < fromScale || !source || !target) return undefined;
  const factor = 10n ** BigInt(toScale - fromScale);
  return contains(target, { min: source.min * factor, max: source.max * factor }) ? factor : undefined;
}

/** Whether a call gives a result for every value of its operands. */
export function cannotFail(call: Call): boolean {
  if (call.function.comparison || call.function.total) return true;
  if (!isCast(call)) return false;
  const from = call.operands[0].type;
  if (call.type.kind === 'double') return from.kind === 'real' || exactScale(from) !== undefined;
  return from.kind === 'null' || call.type.kind === 'varchar' || wideningFactor(from, call.type) !== undefined;
}
