import { isLiteral } from '../plan/builder.ts';
import { joinRanges, splitJoinCondition } from '../plan/join-keys.ts';
import type { Measurement } from '../plan/measurement.ts';
import type { AggregateCall, Join, Projection, Relation, SortKey, WindowCall } from '../plan/relation.ts';
import { inputsOf, outputColumns } from '../plan/traverse.ts';
import { bitmapOperator, describeIndexes, searchedShare } from './access/describe.ts';
import { describe, describeColumn, describeList } from './describe.ts';
import { clampRows, Estimator } from './metadata/estimator.ts';

/**
 * One line for each node, indented two spaces under its consumer: the operator, its details, and in parentheses the
 * estimated rows and what `measurements` has. Estimates leave out join filters, so actual counts can be far lower.
 */
export function explain(plan: Relation, measurements?: ReadonlyMap<Relation, Measurement>): string[] {
  const estimator = new Estimator(plan);
  const labels = new Map<number, number>();
  const lines: string[] = [];
  const visit = (node: Relation, depth: number): void => {
    if ('id' in node && !labels.has(node.id)) labels.set(node.id, labels.size + 1);
    const title =
      'id' in node ? `${operatorOf(node)} #${labels.get(node.id)}` : (bitmapOperator(node) ?? operatorOf(node));
    const details = (detailsOf(node) + describeIndexes(node)).trimStart().replace(/\s*[\r\n]\s*/g, ' ');
    const measured = measurements?.get(node);
    const actual = measured ? describeMeasurement(measured) : '';
    const rows =
      node.kind === 'values' ? node.rows.length : Math.round(clampRows(estimator.rows(node) * searchedShare(node)));
    lines.push(`${'  '.repeat(depth)}${title}${details && `: ${details}`}  (rows=${rows}${actual})`);
    for (const input of inputsOf(node)) visit(input, depth + 1);
  };
  visit(plan, 0);
  return lines;
}

function describeMeasurement({ rows, milliseconds, skipped }: Measurement): string {
  return ` actual=${rows}${skipped ? ' skipped' : ''} time=${milliseconds.toFixed(1)}ms`;
}

function operatorOf(node: Relation): string {
  switch (node.kind) {
    case 'scan':
      return `Scan ${node.table.name}`;
    case 'join':
      return joinOperator(node);
    case 'sort':
      return node.limit === undefined ? 'Sort' : `TopN ${node.limit}`;
    case 'limit':
      return `Limit ${node.count ?? 'all'}${node.offset > 0 ? ` offset ${node.offset}` : ''}`;
    default:
      return node.kind[0].toUpperCase() + node.kind.slice(1);
  }
}

function joinOperator(join: Join): string {
  const keyless = joinRanges(join).length > 0 ? 'RangeJoin' : 'NestedLoopJoin';
  const method = splitJoinCondition(join).keys.length > 0 ? 'HashJoin' : keyless;
  return `${method} ${join.type}${join.build === 'left' ? ' build=left' : ''}`;
}

function detailsOf(node: Relation): string {
  switch (node.kind) {
    case 'scan':
    case 'values':
    case 'union':
    case 'recursion':
    case 'read':
      return describeList(outputColumns(node).map(describeColumn));
    case 'series':
      return describe(node.count);
    case 'filter':
    case 'join':
      return isLiteral(node.condition, true) ? '' : describe(node.condition);
    case 'project':
      return describeList(node.projections.map(describeProjection));
    case 'aggregate':
      return clauses({
        '': node.calls.map(describeAggregate),
        'BY ': node.keys.map(({ expression }) => describe(expression)),
      });
    case 'window':
      return clauses({
        '': node.calls.map(describeAggregate),
        'PARTITION BY ': node.partition.map(describe),
        'ORDER BY ': node.order.map(describeSortKey),
      });
    case 'sort':
      return describeList(node.keys.map(describeSortKey));
    case 'limit':
    case 'with':
      return '';
  }
}

function clauses(lists: Readonly<Record<string, readonly string[]>>): string {
  const present = Object.entries(lists).filter(([, items]) => items.length > 0);
  return present.map(([keyword, items]) => keyword + describeList(items)).join(' ');
}

function describeProjection({ column, expression }: Projection): string {
  const text = describe(expression);
  return text === column.name || column.name === '' ? text : `${text} AS ${column.name}`;
}

function describeAggregate({
  function: { name, kind },
  distinct,
  operands,
  filter,
}: AggregateCall | WindowCall): string {
  const list = operands.length === 0 && kind === 'aggregate' ? '*' : operands.map(describe).join(', ');
  return `${name}(${distinct ? 'DISTINCT ' : ''}${list})${filter ? ` FILTER (${describe(filter)})` : ''}`;
}

function describeSortKey({ expression, descending, nullsFirst }: SortKey): string {
  return `${describe(expression)}${descending ? ' DESC' : ''}${nullsFirst ? ' NULLS FIRST' : ''}`;
}
