/** The grammar's actions for operators. Each says how tightly its operator binds and which node it builds. */
import { SqlError } from '../errors.ts';
import { binaryPrecedence, precedence, unaryPrecedence } from '../precedence.ts';
import type { Identifier, Span, TypeName } from '../tree/common.ts';
import type { BinaryOperator, ComparisonOperator, Expression, Is, Like, Logical, Unary } from '../tree/expression.ts';
import { append, call, cast, literal } from './actions.ts';
import type { Infix, Postfix, Prefix } from './resolve.ts';

type Word<Text> = readonly [{ readonly text: Text }];

function infix(level: number, span: Span, apply: Infix['apply']): Infix {
  return { fixity: 'infix', level, span, apply };
}

function postfix(level: number, span: Span, apply: Postfix['apply']): Postfix {
  return { fixity: 'postfix', level, span, apply };
}

export function unary([{ text: operator }]: Word<Unary['operator']>, at: Span): Prefix {
  const apply: Prefix['apply'] = (operand, span) => ({ kind: 'unary', span, operator, operand });
  return { fixity: 'prefix', level: unaryPrecedence(operator), span: at, apply };
}

export function binary([{ text: operator }]: Word<BinaryOperator>, at: Span): Infix {
  return infix(binaryPrecedence(operator), at, (left, right, span) => ({
    kind: 'binary',
    span,
    operator,
    left,
    right,
  }));
}

export function distinct(negated: boolean, at: Span): Infix {
  return binary([{ text: negated ? 'is not distinct from' : 'is distinct from' }], at);
}

export function logical([{ text: operator }]: Word<Logical['operator']>, at: Span): Infix {
  return infix(precedence[operator], at, (left, right, span) => {
    const earlier = left.kind === 'logical' && left.operator === operator ? left.operands : [left];
    return { kind: 'logical', span, operator, operands: append([earlier, right]) };
  });
}

export function between(negated: boolean, symmetric: boolean, low: Expression, at: Span): Infix {
  return infix(precedence.predicate, at, (operand, high, span) => {
    return { kind: 'between', span, operand, negated, symmetric, low, high };
  });
}

export function like(operator: Like['operator'], negated: boolean, at: Span): Infix {
  return infix(precedence.predicate, at, (operand, pattern, span) => {
    return { kind: 'like', span, operator, operand, negated, pattern };
  });
}

/** PostgreSQL's signs for LIKE and ILIKE. */
export function likeSign([{ text }]: Word<string>, at: Span): Infix {
  return { ...like(text.endsWith('*') ? 'ilike' : 'like', text.startsWith('!'), at), level: precedence.other };
}

export function absolute(at: Span): Prefix {
  return {
    fixity: 'prefix',
    level: precedence.other,
    span: at,
    apply: (value, span) => call('abs', at, [value], span),
  };
}

export function factorial(at: Span): Postfix {
  return postfix(precedence.other, at, (value, span) => call('factorial', at, [value], span));
}

export function likeEscape(at: Span): Infix {
  return infix(precedence.predicate, at, (left, right, span) => {
    if (left.kind !== 'like' || left.escape) throw new SqlError('syntax', 'ESCAPE must follow a LIKE pattern', at);
    return { ...left, span, escape: right };
  });
}

export function atTimeZone(at: Span): Infix {
  return infix(precedence.timeZone, at, (value, zone, span) => call('timezone', at, [zone, value], span));
}

export function is(test: Is['test'], negated: boolean, at: Span): Postfix {
  return postfix(precedence.is, at, (operand, span) => ({ kind: 'is', span, operand, negated, test }));
}

/** `IN`. A list of nothing but a subquery is that subquery, however many parentheses it has. */
export function within(negated: boolean, items: readonly Expression[], at: Span): Postfix {
  const [first] = items;
  return postfix(precedence.predicate, at, (operand, span) => {
    if (first?.kind !== 'subquery' || items.length > 1) return { kind: 'inList', span, operand, negated, items };
    const [operator, quantifier] = negated ? (['<>', 'all'] as const) : (['=', 'any'] as const);
    return { kind: 'quantified', span, operand, operator, quantifier, query: first.query };
  });
}

export function quantified(operator: ComparisonOperator, word: string, items: Expression[], at: Span): Postfix {
  const quantifier = word === 'all' ? 'all' : 'any';
  const only = items.length === 1 ? items[0] : undefined;
  if (only?.kind === 'subquery') {
    return postfix(precedence.comparison, at, (operand, span) => {
      return { kind: 'quantified', span, operand, operator, quantifier, query: only.query };
    });
  }
  const isList = only?.kind === 'call' && only.name.components[0]?.text === 'list_value' && only.args.length > 0;
  if (isList && operator === (quantifier === 'any' ? '=' : '<>')) {
    return { ...within(quantifier === 'all', only.args, at), level: precedence.comparison };
  }
  throw new SqlError('notSupported', `${word.toUpperCase()} is supported only with a subquery`, at);
}

export function collate(collation: Identifier, at: Span): Postfix {
  return postfix(precedence.collate, at, (operand, span) => ({ kind: 'collate', span, operand, collation }));
}

export function castTo(type: TypeName, at: Span): Postfix {
  return postfix(precedence.suffix, at, (operand, span) => cast(operand, type, span));
}

export function subscript(name: string, indexes: readonly Expression[], at: Span): Postfix {
  return postfix(precedence.suffix, at, (operand, span) => call(name, at, [operand, ...indexes], span));
}

/** Where a slice with no end stops. */
export function lastIndex(span: Span): Expression {
  return { kind: 'unary', span, operator: '-', operand: literal('integer', '1', span) };
}
