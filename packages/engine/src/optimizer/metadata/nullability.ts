/** Where NULLs can and cannot be. These are proofs, not estimates. */
import type { Expression } from '../../plan/expression.ts';
import { columnPosition, findColumn } from '../../plan/immutable.ts';
import type { Aggregate, Join, Projection, Relation, Scan } from '../../plan/relation.ts';
import { produces } from '../../plan/traverse.ts';

/** The aggregates that give a value whenever they are given one. */
const VALUE_AGGREGATES = new Set(['sum', 'avg', 'min', 'max', 'any_value']);

/** Whether an expression is NULL whenever all these columns are. */
export function isNullWhen(expression: Expression, nulls: ReadonlySet<number>): boolean {
  const test = (operand: Expression): boolean => isNullWhen(operand, nulls);
  switch (expression.kind) {
    case 'column':
      return nulls.has(expression.column.id);
    case 'literal':
      return expression.value === null;
    case 'call':
      return expression.function.nulls !== 'custom' && expression.operands.some(test);
    case 'not':
    case 'in':
      return test(expression.operands[0]);
    case 'and':
    case 'or':
    case 'coalesce':
      return expression.operands.every(test);
    case 'case':
      return caseResults(expression.operands).every(test);
    default:
      return false;
  }
}

function caseResults(operands: readonly Expression[]): Expression[] {
  return operands.filter((_, index) => index % 2 === 1 || index === operands.length - 1);
}

/** Whether a condition cannot be true while all these columns are NULL. */
export function rejectsNulls(condition: Expression, nulls: ReadonlySet<number>): boolean {
  if (condition.kind === 'and') return condition.operands.some((operand) => rejectsNulls(operand, nulls));
  if (condition.kind === 'or') return condition.operands.every((operand) => rejectsNulls(operand, nulls));
  if (condition.kind === 'not' && condition.operands[0].kind === 'isNull')
    return isNullWhen(condition.operands[0].operands[0], nulls);
  return isNullWhen(condition, nulls);
}

/** Whether an expression over the rows of these relations may be NULL. Columns from elsewhere may. */
export function canBeNull(expression: Expression, ...inputs: readonly Relation[]): boolean {
  const test = (operand: Expression): boolean => canBeNull(operand, ...inputs);
  switch (expression.kind) {
    case 'column': {
      const { id } = expression.column;
      const input = inputs.find((candidate) => produces(candidate, id));
      return !input || columnCanBeNull(input, id);
    }
    case 'literal':
      return expression.value === null;
    case 'call':
      return expression.function.nulls !== 'strict' || expression.operands.some(test);
    case 'isNull':
    case 'notDistinct':
      return false;
    case 'coalesce':
      return expression.operands.every(test);
    case 'case':
      return caseResults(expression.operands).some(test);
    case 'parameter':
    case 'subquery':
      return true;
    default:
      return expression.operands.some(test);
  }
}

export function columnCanBeNull(relation: Relation, id: number): boolean {
  switch (relation.kind) {
    case 'scan':
      return scanCanBeNull(relation, id);
    case 'values': {
      const index = columnPosition(relation.columns, id);
      return relation.rows.some((row) => canBeNull(row[index]));
    }
    case 'series':
      return id !== relation.column.id && columnCanBeNull(relation.input, id);
    case 'filter':
      return columnCanBeNull(relation.input, id) && !rejectsNulls(relation.condition, new Set([id]));
    case 'project':
      return definitionCanBeNull(relation.projections, relation.input, id);
    case 'join':
      return joinCanBeNull(relation, id);
    case 'aggregate':
      return aggregateCanBeNull(relation, id);
    case 'window':
      return !produces(relation.input, id) || columnCanBeNull(relation.input, id);
    case 'sort':
    case 'limit':
      return columnCanBeNull(relation.input, id);
    case 'union': {
      const index = columnPosition(relation.columns, id);
      return relation.branches.some((branch) => columnCanBeNull(branch.relation, branch.columns[index].id));
    }
    case 'with':
      return columnCanBeNull(relation.body, id);
    case 'recursion':
    case 'read':
      return true;
  }
}

function scanCanBeNull({ table, columns }: Scan, id: number): boolean {
  const source = findColumn(columns, id)?.source;
  if (typeof source !== 'number' || table.statistics(source).nullCount === 0) return false;
  return table.columns.some((column) => column.id === source && column.nullable);
}

function definitionCanBeNull(projections: readonly Projection[], input: Relation, id: number): boolean {
  const projection = findColumn(projections, id);
  return !projection || canBeNull(projection.expression, input);
}

function joinCanBeNull({ type, left, right, condition, mark }: Join, id: number): boolean {
  if (id === mark?.id) return false;
  const isLeft = !produces(right, id);
  if (type === 'full' || (isLeft ? type === 'right' : type === 'left' || type === 'single')) return true;
  if (!columnCanBeNull(isLeft ? left : right, id)) return false;
  return !((type === 'inner' || type === 'semi') && rejectsNulls(condition, new Set([id])));
}

function aggregateCanBeNull({ input, keys, calls }: Aggregate, id: number): boolean {
  const call = findColumn(calls, id);
  if (!call) return definitionCanBeNull(keys, input, id);
  if (call.function.name === 'count') return false;
  if (keys.length === 0 || call.filter || !VALUE_AGGREGATES.has(call.function.name)) return true;
  return canBeNull(call.operands[0], input);
}
