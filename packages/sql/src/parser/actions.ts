/** The grammar's general actions, and those for names and operands. */
import type { Name, Span, TypeName } from '../tree/common.ts';
import type { Call, Cast, Expression, FrameBound, Literal, OrderItem, Star } from '../tree/expression.ts';
import type { Token } from './token.ts';

export const second = <Value>([, value]: readonly [unknown, Value]): Value => value;
export const third = <Value>([, , value]: readonly [unknown, unknown, Value]): Value => value;
export const fourth = <Value>([, , , value]: readonly [unknown, unknown, unknown, Value]): Value => value;
export const text = ([token]: readonly [Token]): string => token.text;
export const list = <Item>([item]: readonly [Item]): Item[] => [item];

/** Adds the last child to the first, in place: nothing else holds a list while it is being built. */
export function append<Item>(children: readonly [readonly Item[], ...unknown[], Item]): Item[] {
  const items = children[0] as Item[];
  items.push(children[children.length - 1] as Item);
  return items;
}

/** A token can stand for its span, but must not end up in the tree. */
function spanOf({ start, end }: Span): Span {
  return { start, end };
}

/** The span takes in the parentheses, so that the text of any node is balanced. */
export function parenthesized<Inner extends object>([, inner]: readonly [unknown, Inner], span: Span): Inner {
  return { ...inner, span };
}

export function name(token: Token): Name {
  return { kind: 'name', span: spanOf(token), text: token.value, quoted: token.category.quoted };
}

export function typeName(name: string, at: Span, modifiers: readonly number[] = []): TypeName {
  return { kind: 'typeName', span: spanOf(at), name, modifiers };
}

export function literal(type: Literal['type'], value: string, at: Span): Literal {
  return { kind: 'literal', span: spanOf(at), type, value };
}

export function stringOf(token: Token): Literal {
  return literal('string', token.value, token);
}

export function cast(operand: Expression, type: TypeName, span: Span, isTry = false): Cast {
  return { kind: 'cast', span, operand, type, try: isTry };
}

export function star(span: Span): Star {
  return { kind: 'star', span, qualifier: [], exclude: [], replace: [], rename: [] };
}

/** The plain call that a piece of special syntax stands for. Arguments that were left out are dropped. */
export function call(text: string, at: Span, args: readonly (Expression | undefined)[], span: Span): Call {
  return {
    kind: 'call',
    span,
    name: {
      kind: 'identifier',
      span: spanOf(at),
      components: [{ kind: 'name', span: spanOf(at), text, quoted: false }],
    },
    args: args.filter((argument) => argument !== undefined),
    distinct: false,
    orderBy: [],
    withinGroup: [],
    ignoreNulls: false,
    filter: undefined,
    over: undefined,
  };
}

export function intervalUnit(word: string): string {
  if (word === 'centuries') return 'century';
  return word === 'millennia' ? 'millennium' : word.replace(/s$/, '');
}

/** Whether an expression is just this word, without quotes. It lets a word have a meaning and not be reserved. */
export function isWord(expression: Expression, word: string): boolean {
  if (expression.kind !== 'identifier' || expression.components.length > 1) return false;
  return expression.components.every(({ text, quoted }) => !quoted && text.toLowerCase() === word);
}

export function frameBound(side: FrameBound['side'], span: Span, offset?: Expression): FrameBound {
  return { kind: 'frameBound', span, side, offset: offset && isWord(offset, 'unbounded') ? undefined : offset };
}

type OrderParts = readonly [Expression, { text: OrderItem['direction'] }?, { text: OrderItem['nulls'] }?];

export function orderItem([expression, direction, nulls]: OrderParts, span: Span): OrderItem {
  return { kind: 'orderItem', span, expression, direction: direction?.text, nulls: nulls?.text };
}
