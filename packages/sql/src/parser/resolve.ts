import { SqlError } from '../errors.ts';
import { precedence } from '../precedence.ts';
import type { Span } from '../tree/common.ts';
import type { Expression } from '../tree/expression.ts';

interface Placed<Fixity, Apply> {
  readonly fixity: Fixity;
  readonly level: number;
  readonly span: Span;
  readonly apply: Apply;
}

export type Prefix = Placed<'prefix', (operand: Expression, span: Span) => Expression>;
export type Infix = Placed<'infix', (left: Expression, right: Expression, span: Span) => Expression>;
export type Postfix = Placed<'postfix', (operand: Expression, span: Span) => Expression>;
export type Operator = Prefix | Infix | Postfix;

/** Operands and operators in text order, in whatever arrays the grammar's rules left them. */
type Run = Expression | Operator | undefined | readonly Run[];

/** An operator that is waiting for the end of its right operand. */
type Pending = { readonly operator: Prefix } | { readonly operator: Infix; readonly left: Expression };

/** Nests a run of operands and operators by precedence. Operators of one level group from the left. */
export function resolve(run: readonly Run[]): Expression {
  const pending: Pending[] = [];
  let operand: Expression | undefined;

  /** Applies the pending operators that bind at least as tightly as `next`. */
  function reduce(next?: Operator): Expression {
    if (!operand) throw new Error('The grammar let an operator come before its operand');
    let result = operand;
    for (let top = pending.at(-1); top && top.operator.level >= (next?.level ?? 0); top = pending.at(-1)) {
      if (next?.level === precedence.comparison && top.operator.level === next.level) throw chainedComparison(next);
      pending.pop();
      result =
        'left' in top
          ? top.operator.apply(top.left, result, { start: top.left.span.start, end: result.span.end })
          : top.operator.apply(result, { start: top.operator.span.start, end: result.span.end });
    }
    return result;
  }

  function take(item: Run): void {
    if (!item) return;
    if ('kind' in item) operand = item;
    else if (!('fixity' in item)) item.forEach(take);
    else if (item.fixity === 'prefix') pending.push({ operator: item });
    else if (item.fixity === 'infix') pending.push({ operator: item, left: reduce(item) });
    else {
      const left = reduce(item);
      operand = item.apply(left, { start: left.span.start, end: item.span.end });
    }
  }

  take(run);
  return reduce();
}

function chainedComparison({ span }: Operator): SqlError {
  return new SqlError('syntax', 'Comparisons cannot be chained', span, 'Join them with AND, or add parentheses.');
}
