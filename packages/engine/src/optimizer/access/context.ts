/** What the nodes above a scan mean for the choice of how to read it. */
import type { Expression } from '../../plan/expression.ts';
import { splitJoinCondition } from '../../plan/join-keys.ts';
import type { Join, Relation } from '../../plan/relation.ts';
import { outputIds, replacementsOf, substitute, usesOnly } from '../../plan/traverse.ts';
import type { Estimator } from '../metadata/estimator.ts';

/** A join filter that the executor will hand down, and how many keys it should have. */
export interface ExpectedKeys {
  readonly key: Expression;
  readonly count: number;
}

export interface Above {
  readonly joins: readonly ExpectedKeys[];
  /** The share of the rows that will be read before a LIMIT stops the pipeline. */
  readonly share: number;
}

export const NOTHING_ABOVE: Above = { joins: [], share: 1 };

/** What holds above `input`, given what holds above its consumer `node`. It follows the executor's `Demand`. */
export function aboveInput(node: Relation, input: Relation, above: Above, estimator: Estimator): Above {
  switch (node.kind) {
    case 'filter':
      return above;
    case 'project':
    case 'aggregate': {
      const definitions = replacementsOf(node.kind === 'project' ? node.projections : node.keys);
      const joins = above.joins.map(({ key, count }) => ({ key: substitute(key, definitions), count }));
      return { joins, share: node.kind === 'project' ? above.share : 1 };
    }
    case 'with':
      return input === node.body ? above : NOTHING_ABOVE;
    case 'limit':
      return { joins: [], share: Math.min(1, ((node.count ?? Infinity) + node.offset) / estimator.rows(input)) };
    case 'join':
      return aboveSide(node, input === node.left ? 'left' : 'right', above, estimator);
    default:
      return NOTHING_ABOVE;
  }
}

function aboveSide(join: Join, side: 'left' | 'right', above: Above, estimator: Estimator): Above {
  const other = side === 'left' ? 'right' : 'left';
  const { type } = join;
  const { keys } = splitJoinCondition(join);
  const isInner = type === 'inner' || type === 'semi';
  const dropsUnmatched = isInner || (type !== 'full' && (side === 'left') === (type === 'right'));
  const inherited = above.joins.flatMap((expected) => {
    if (usesOnly(expected.key, outputIds(join[side]))) return isInner || !dropsUnmatched ? [expected] : [];
    const equal = keys.find((key) => isSameColumn(key[other], expected.key));
    return equal && dropsUnmatched ? [{ ...expected, key: equal[side] }] : [];
  });
  if (side === (join.build ?? 'right')) return { joins: inherited, share: 1 };
  const own = dropsUnmatched
    ? keys.map((key) => ({ key: key[side], count: estimator.distinct(join[other], [key[other]]) }))
    : [];
  return { joins: [...own, ...inherited], share: above.share };
}

function isSameColumn(a: Expression, b: Expression): boolean {
  return a.kind === 'column' && b.kind === 'column' && a.column.id === b.column.id;
}
