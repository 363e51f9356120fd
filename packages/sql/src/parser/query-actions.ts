/** The grammar's actions for queries. */
import { SqlError } from '../errors.ts';
import type { Span } from '../tree/common.ts';
import type { Expression, SelectItem } from '../tree/expression.ts';
import type { Query, QueryBody, Sample, Select, SetOperation, TableReference, With } from '../tree/query.ts';
import { append, star } from './actions.ts';
import type { Token } from './token.ts';

type QueryTail = Partial<Pick<Query, 'orderBy' | 'limit' | 'offset'>>;

export function query([common, body, tail]: readonly [With | undefined, QueryBody, QueryTail?], span: Span): Query {
  const { orderBy = [], limit, offset } = tail ?? {};
  return { kind: 'query', span, with: common, body: unwrap(body), orderBy, limit, offset };
}

/** Drops a query node that only stands for parentheses. */
function unwrap(body: QueryBody): QueryBody {
  const isBare = body.kind === 'query' && !body.with && body.orderBy.length === 0 && !body.limit && !body.offset;
  return isBare ? { ...body.body, span: body.span } : body;
}

interface SetStep extends Pick<SetOperation, 'operator' | 'all' | 'byName'> {
  readonly input: QueryBody;
}

/** INTERSECT binds more tightly than UNION and EXCEPT. */
export function setOperation([first, steps]: readonly [QueryBody, readonly SetStep[]]): QueryBody {
  let head = unwrap(first);
  const loose: SetStep[] = [];
  for (const written of steps) {
    const step = { ...written, input: unwrap(written.input) };
    const last = loose.at(-1);
    if (step.operator !== 'intersect') loose.push(step);
    else if (last) loose[loose.length - 1] = { ...last, input: combine(last.input, step) };
    else head = combine(head, step);
  }
  return loose.reduce(combine, head);
}

function combine(left: QueryBody, { operator, all, byName, input }: SetStep): SetOperation {
  const continues =
    left.kind === 'setOperation' && left.operator === operator && left.all === all && left.byName === byName;
  const span = { start: left.span.start, end: input.span.end };
  return {
    kind: 'setOperation',
    span,
    operator,
    all,
    byName,
    inputs: append([continues ? left.inputs : [left], input]),
  };
}

interface SelectHead {
  /** Empty for a plain DISTINCT. */
  readonly distinctOn?: readonly Expression[];
  readonly items: readonly SelectItem[];
}

type SelectTail = Partial<Pick<Select, 'where' | 'groupBy' | 'having' | 'windows' | 'qualify' | 'sample'>>;

export function select(span: Span, head?: SelectHead, from: TableReference[] = [], tail: SelectTail = {}): Select {
  const start = { start: span.start, end: span.start };
  return {
    kind: 'select',
    span,
    distinct: head?.distinctOn !== undefined,
    distinctOn: head?.distinctOn ?? [],
    items: head?.items ?? [{ kind: 'selectItem', span: start, expression: star(start) }],
    from,
    where: tail.where,
    groupBy: tail.groupBy ?? [],
    having: tail.having,
    windows: tail.windows ?? [],
    qualify: tail.qualify,
    sample: tail.sample,
  };
}

export function sample(span: Span, [count, word]: readonly [Token, Token?], named?: Token, seed?: number): Sample {
  const method = named?.value.toLowerCase();
  const isPercent = word ? word.text !== 'rows' : method === 'bernoulli' || method === 'system';
  const size = Number(count.value);
  if (size > (isPercent ? 100 : Number.MAX_SAFE_INTEGER)) {
    throw new SqlError('syntax', `The sample size ${count.value} is out of range`, span);
  }
  return { kind: 'sample', span, method, size, unit: isPercent ? 'percent' : 'rows', seed };
}
