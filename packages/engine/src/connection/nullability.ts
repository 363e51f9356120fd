import type { Expression } from '../plan/expression.ts';
import type { Projection, Relation } from '../plan/relation.ts';

/** The ids of the columns that the schema keeps from being NULL. Statistics are not used: this describes a statement. */
export function neverNull(relation: Relation): Set<number> {
  switch (relation.kind) {
    case 'scan': {
      const required = new Set(relation.table.columns.filter(({ nullable }) => !nullable).map(({ id }) => id));
      const columns = relation.columns.filter(({ source }) => source === 'rowId' || required.has(source));
      return new Set(columns.map(({ column }) => column.id));
    }
    case 'project':
      return projected(relation.projections, neverNull(relation.input));
    case 'aggregate': {
      const counts = relation.calls.filter((call) => call.function.name === 'count').map(({ column }) => column.id);
      return new Set([...projected(relation.keys, neverNull(relation.input)), ...counts]);
    }
    case 'join': {
      const { type, left, right } = relation;
      const kept = type === 'inner' ? [left, right] : type === 'full' ? [] : [type === 'right' ? right : left];
      return new Set(kept.flatMap((input) => [...neverNull(input)]));
    }
    case 'with':
      return neverNull(relation.body);
    default:
      return 'input' in relation ? neverNull(relation.input) : new Set();
  }
}

function projected(projections: readonly Projection[], inputs: ReadonlySet<number>): Set<number> {
  const isNeverNull = (expression: Expression): boolean =>
    expression.kind === 'column'
      ? inputs.has(expression.column.id)
      : expression.kind === 'literal' && expression.value !== null;
  return new Set(projections.filter(({ expression }) => isNeverNull(expression)).map(({ column }) => column.id));
}
