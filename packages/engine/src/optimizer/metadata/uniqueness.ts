/** Which columns tell rows apart. These are proofs, not estimates: what cannot be proved counts as not unique. */
import { isCast, wideningFactor } from '../../plan/casts.ts';
import type { Expression } from '../../plan/expression.ts';
import { memoize } from '../../plan/immutable.ts';
import { asEquality, type JoinKey, splitJoinCondition } from '../../plan/join-keys.ts';
import type { Join, Projection, Relation, Scan } from '../../plan/relation.ts';
import { conjuncts, keepsRightColumns } from '../../plan/traverse.ts';
import { columnCanBeNull } from './nullability.ts';

/** No two rows agree on all of `ids`. With no ids, there is at most one row. */
interface UniqueKey {
  readonly ids: readonly number[];
  /** Rows with a NULL in the key may repeat, as they may under a UNIQUE constraint. */
  readonly exceptNulls: boolean;
}

/** Joins multiply keys, so only the shortest few are kept. */
const MAX_KEYS = 8;
const ONE_ROW: readonly UniqueKey[] = [{ ids: [], exceptNulls: false }];

/** The id of the column whose values an expression gives, one for one. */
export function underlyingColumn(expression: Expression): number | undefined {
  if (expression.kind === 'column') return expression.column.id;
  if (!isCast(expression) || !wideningFactor(expression.operands[0].type, expression.type)) return undefined;
  return underlyingColumn(expression.operands[0]);
}

/** Whether no two rows agree on all these expressions. */
export function isUnique(relation: Relation, expressions: readonly Expression[], ignoreNulls = false): boolean {
  const keys = uniqueKeys(relation);
  if (keys.length === 0) return false;
  const ids = new Set(expressions.map(underlyingColumn));
  return keys.some((key) => (ignoreNulls || !key.exceptNulls) && key.ids.every((id) => ids.has(id)));
}

export function hasAtMostOneRow(relation: Relation): boolean {
  return isUnique(relation, []);
}

export function hasExactlyOneRow(relation: Relation): boolean {
  switch (relation.kind) {
    case 'values':
      return relation.rows.length === 1;
    case 'aggregate':
      return relation.keys.length === 0;
    case 'project':
    case 'window':
      return hasExactlyOneRow(relation.input);
    case 'with':
      return hasExactlyOneRow(relation.body);
    case 'join':
      return (relation.type === 'single' || relation.type === 'mark') && hasExactlyOneRow(relation.left);
    default:
      return false;
  }
}

/** Whether a row of the other input matches at most one row of this side. */
export function matchesAtMostOnce(join: Join, side: 'left' | 'right'): boolean {
  return uniqueKeys(join[side]).length > 0 && isUniqueOnKeys(join, side, splitJoinCondition(join).keys);
}

function isUniqueOnKeys(join: Join, side: 'left' | 'right', keys: readonly JoinKey[]): boolean {
  const ignoreNulls = keys.every((key) => !key.nullsEqual);
  return isUnique(
    join[side],
    keys.map((key) => key[side]),
    ignoreNulls,
  );
}

const uniqueKeys: (relation: Relation) => readonly UniqueKey[] = memoize((relation) => {
  switch (relation.kind) {
    case 'scan':
      return scanKeys(relation);
    case 'values':
      return relation.rows.length <= 1 ? ONE_ROW : [];
    case 'series':
      return uniqueKeys(relation.input).map((key) => ({ ...key, ids: [...key.ids, relation.column.id] }));
    case 'filter':
      return withoutConstants(uniqueKeys(relation.input), relation.condition);
    case 'project':
      return projectKeys(uniqueKeys(relation.input), relation.projections);
    case 'join':
      return joinKeys(relation);
    case 'aggregate': {
      const ids = relation.keys.map(({ column }) => column.id);
      return [...projectKeys(uniqueKeys(relation.input), relation.keys), { ids, exceptNulls: false }];
    }
    case 'window':
      return uniqueKeys(relation.input);
    case 'sort':
      return relation.limit === 1 ? ONE_ROW : uniqueKeys(relation.input);
    case 'limit':
      return relation.count === 1 ? ONE_ROW : uniqueKeys(relation.input);
    case 'with':
      return uniqueKeys(relation.body);
    case 'union':
    case 'recursion':
    case 'read':
      return [];
  }
});

function scanKeys(scan: Scan): UniqueKey[] {
  const { table, columns } = scan;
  const keys = columns
    .filter(({ source }) => source === 'rowId' || table.statistics(source).order === 'strictlyAscending')
    .map(({ column }) => ({ ids: [column.id], exceptNulls: false }));
  for (const index of table.indexes) {
    if (!index.unique) continue;
    const ids = index.keys.map(({ columnId }) => columns.find(({ source }) => source === columnId)?.column.id);
    if (ids.every((id) => id !== undefined))
      keys.push({ ids, exceptNulls: ids.some((id) => columnCanBeNull(scan, id)) });
  }
  return keys;
}

/** A column that a condition holds to one value adds nothing to a key. */
function withoutConstants(keys: readonly UniqueKey[], condition: Expression): readonly UniqueKey[] {
  if (keys.length === 0) return keys;
  const fixed = conjuncts(condition).map((conjunct) => {
    const equality = asEquality(conjunct);
    return equality?.right.kind === 'literal' && !equality.nullsEqual ? underlyingColumn(equality.left) : undefined;
  });
  return keys.map((key) => {
    const ids = key.ids.filter((id) => !fixed.includes(id));
    return { ids, exceptNulls: key.exceptNulls && ids.length > 0 };
  });
}

function projectKeys(keys: readonly UniqueKey[], projections: readonly Projection[]): UniqueKey[] {
  if (keys.length === 0) return [];
  const outputs = new Map<number | undefined, number>();
  for (let index = projections.length - 1; index >= 0; index--)
    outputs.set(underlyingColumn(projections[index].expression), projections[index].column.id);
  const kept: UniqueKey[] = [];
  for (const key of keys) {
    const ids = key.ids.map((id) => outputs.get(id));
    if (ids.every((id) => id !== undefined)) kept.push({ ids, exceptNulls: key.exceptNulls });
  }
  return kept;
}

function joinKeys(join: Join): readonly UniqueKey[] {
  const left = uniqueKeys(join.left);
  if (!keepsRightColumns(join) || join.type === 'single') return left;
  const right = uniqueKeys(join.right);
  if (join.type === 'full' || left.length === 0 || right.length === 0) return [];
  const { keys } = splitJoinCondition(join);
  const kept = [
    ...(join.type !== 'right' && isUniqueOnKeys(join, 'right', keys) ? left : []),
    ...(join.type !== 'left' && isUniqueOnKeys(join, 'left', keys) ? right : []),
  ];
  const pairs = (): UniqueKey[] =>
    left.flatMap((a) => right.map((b) => ({ ids: [...a.ids, ...b.ids], exceptNulls: a.exceptNulls || b.exceptNulls })));
  const found = kept.length > 0 ? kept : pairs();
  const all = join.type === 'inner' ? [...found, ...equivalentKeys(found, keys)] : found;
  return all.sort((a, b) => a.ids.length - b.ids.length).slice(0, MAX_KEYS);
}

/** The keys again, with each column replaced by the one that the join makes it equal to. */
function equivalentKeys(keys: readonly UniqueKey[], equalities: readonly JoinKey[]): UniqueKey[] {
  const partners = new Map<number, number>();
  for (const equality of equalities) {
    const [left, right] = [underlyingColumn(equality.left), underlyingColumn(equality.right)];
    if (left !== undefined && right !== undefined) partners.set(left, right).set(right, left);
  }
  return keys
    .filter((key) => key.ids.some((id) => partners.has(id)))
    .map((key) => ({ ...key, ids: key.ids.map((id) => partners.get(id) ?? id) }));
}
