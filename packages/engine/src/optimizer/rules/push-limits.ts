import type { Limit, Relation } from '../../plan/relation.ts';
import { rule } from '../rule.ts';

/** Moves a limit towards the rows that it saves, and makes a sort under it keep only its first rows. */
export const pushLimits = rule('push-limits', ['limit'], (node) => {
  const { input, offset, count } = node;
  if (input.kind === 'project') return { ...input, input: { ...node, input: input.input } };
  if (input.kind === 'with') return { ...input, body: { ...node, input: input.body } };
  if (count === undefined) return offset === 0 ? input : undefined;
  const needed = offset + count;
  if (input.kind === 'sort' && needed < (input.limit ?? Infinity)) {
    const top: Relation = { ...input, limit: needed };
    return offset === 0 ? top : { ...node, input: top };
  }
  if (input.kind !== 'limit') return undefined;
  return mergeLimits(node, count, input);
});

function mergeLimits({ offset }: Limit, count: number, lower: Limit): Limit {
  const available = Math.max(0, (lower.count ?? Infinity) - offset);
  return { ...lower, offset: lower.offset + offset, count: Math.min(count, available) };
}
