/** UNION, INTERSECT and EXCEPT. The last two count, for each distinct row, its copies in each input. */
import type * as sql from '@caraway/sql';
import { aggregate, allOf, and, define, extend, filter, passThrough } from '../plan/builder.ts';
import { aggregateCall } from '../plan/calls.ts';
import { type Column, type Expression, literal, newColumn, reference } from '../plan/expression.ts';
import type { Branch, Projection, Relation } from '../plan/relation.ts';
import { unionType } from '../types/coercion.ts';
import { BIGINT, INTEGER, NULL, sameType } from '../types/type.ts';
import { apply, castTo } from './coercion.ts';
import { at, fail, plural } from './errors.ts';
import type { Scope } from './scope.ts';
import { distinctRows } from './select.ts';

/** Gives a relation one column for each target, holding the value in that place cast to the target's type. */
export function conform(
  relation: Relation,
  values: readonly Expression[],
  targets: readonly Pick<Column, 'name' | 'type'>[],
): Branch {
  const added: Projection[] = [];
  const columns = values.map((value, index) => {
    const { name, type } = targets[index];
    if (value.kind === 'column' && sameType(value.type, type)) return value.column;
    const projection = define(name, castTo(value, type));
    added.push(projection);
    return projection.column;
  });
  return { relation: extend(relation, added), columns };
}

export function checkColumnCount({ columns }: Branch, count: number, node: sql.QueryBody): void {
  if (columns.length !== count) {
    fail('syntax', `This query has ${plural(columns.length, 'column')}, but the first has ${count}`, node);
  }
}

interface Alignment {
  readonly names: readonly string[];
  /** For each input, its value of each column. */
  readonly values: readonly (readonly Expression[])[];
}

function alignByPosition(inputs: readonly Branch[], node: sql.SetOperation): Alignment {
  const names = inputs[0].columns.map(({ name }) => name);
  for (const [index, input] of inputs.entries()) checkColumnCount(input, names.length, node.inputs[index]);
  return { names, values: inputs.map(({ columns }) => columns.map(reference)) };
}

function alignByName(inputs: readonly Branch[], node: sql.SetOperation): Alignment {
  const names = new Map<string, string>();
  const lookups = inputs.map(({ columns }, index) => {
    const byKey = new Map(columns.map((column) => [column.name.toLowerCase(), reference(column)]));
    if (byKey.size < columns.length) fail('duplicateColumn', 'BY NAME needs distinct column names', node.inputs[index]);
    for (const [key, { column }] of byKey) if (!names.has(key)) names.set(key, column.name);
    return byKey;
  });
  const values = lookups.map((byKey) => [...names.keys()].map((key) => byKey.get(key) ?? literal(null, NULL)));
  return { names: [...names.values()], values };
}

export function unite(branches: readonly Branch[], columns: readonly Column[], all: boolean): Branch {
  const union: Relation = { kind: 'union', columns, branches };
  return { relation: all ? union : distinctRows(union, columns), columns };
}

/** Groups the rows of all inputs, with a count for each side. An EXCEPT has two sides: the first input, and the rest. */
function countCopies(branches: readonly Branch[], columns: readonly Column[], sides: number): [Relation, Expression[]] {
  const side = newColumn('side', INTEGER);
  const tagged = branches.map((branch, index) => {
    const tag = define('side', literal(Math.min(index, sides - 1), INTEGER));
    return { relation: extend(branch.relation, [tag]), columns: [...branch.columns, tag.column] };
  });
  const counts = Array.from({ length: sides }, (_, index) => ({
    ...aggregateCall('count'),
    filter: apply('=', reference(side), literal(index, INTEGER)),
  }));
  const { relation } = unite(tagged, [...columns, side], true);
  return [aggregate(relation, columns.map(passThrough), counts), counts.map(({ column }) => reference(column))];
}

function intersectOrExcept(
  { operator, all }: sql.SetOperation,
  branches: readonly Branch[],
  columns: readonly Column[],
): Relation {
  const intersects = operator === 'intersect';
  const [input, counts] = countCopies(branches, columns, intersects ? branches.length : 2);
  if (all)
    return {
      kind: 'series',
      input,
      count: apply(intersects ? 'least' : '-', ...counts),
      column: newColumn('copy', BIGINT),
    };
  const zero = literal(0n, BIGINT);
  const present = counts.map((count) => apply('>', count, zero));
  return filter(input, intersects ? allOf(present) : and(present[0], apply('=', counts[1], zero)));
}

export function bindSetOperation(node: sql.SetOperation, scope: Scope): Branch {
  const inputs = node.inputs.map((input) => scope.binder.query(input, scope));
  const { names, values } = (node.byName ? alignByName : alignByPosition)(inputs, node);
  const columns = names.map((name, index) =>
    newColumn(name, unionType(values.map((row) => ({ type: row[index].type })))),
  );
  const branches = inputs.map(({ relation }, index) =>
    at(node.inputs[index], () => conform(relation, values[index], columns)),
  );
  if (node.operator === 'union') return unite(branches, columns, node.all);
  return { relation: intersectOrExcept(node, branches, columns), columns };
}
