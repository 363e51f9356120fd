import { type Expression, operandsOf } from '../../plan/expression.ts';
import { isField, type Layout } from './layout.ts';

/** Whether an expression of one stored TIMESTAMP gives the same result all day. */
export function ignoresTimeOfDay(layout: Layout, written: Expression): boolean {
  const expression = layout.resolve(written);
  if (expression.kind === 'column') return false;
  const operands = operandsOf(expression).map((operand) => layout.resolve(operand));
  const constants = operands.map((operand) => (operand.kind === 'literal' ? operand.value : undefined));
  const takesDays = expression.kind === 'call' && expression.function.ignoresTime?.(constants, expression.type);
  return operands.every((operand) =>
    operand.kind === 'column' ? takesDays && isField(layout.get(operand.column.id)) : ignoresTimeOfDay(layout, operand),
  );
}
