import type { Kind } from './data.ts';

// Each template is SQL in which `{kind}` stands for an operand. `{same}` has the kind of the result, and every `{any}`
// of one template has the same kind.

export const polymorphicOperators = [
  'CASE WHEN {boolean} THEN {same} ELSE {same} END',
  'CASE WHEN {boolean} THEN {same} WHEN {boolean} THEN {same} END',
  'CASE {any} WHEN {any} THEN {same} ELSE {same} END',
  'coalesce({same}, {same})',
  'nullif({same}, {same})',
  'greatest({same}, {same})',
  'least({same}, {same})',
];

export const comparisons = ['=', '=', '<>', '<', '<=', '>', '>='];

export const operators: Record<Kind, readonly string[]> = {
  boolean: [
    ...comparisons.map((comparison) => `({any} ${comparison} {any})`),
    '({boolean} AND {boolean})',
    '({boolean} AND {boolean})',
    '({boolean} OR {boolean})',
    '({boolean} OR {boolean})',
    '(NOT {boolean})',
    '({any} IS NULL)',
    '({any} IS NOT NULL)',
    '({boolean} IS NOT TRUE)',
    '({any} IS DISTINCT FROM {any})',
    '({any} IS NOT DISTINCT FROM {any})',
    '({any} BETWEEN {any} AND {any})',
    '({any} IN ({any}, {any}, {any}))',
    '({any} NOT IN ({any}, {any}))',
    '({integer} < {decimal})',
    '({integer} = {double})',
    '({integer} >= {extremeInteger})',
    '({decimal} = {extremeDecimal})',
    '({date} <= {timestamp})',
    ...["LIKE 'a%'", "LIKE '%b'", "NOT LIKE '%a%t%'", "LIKE '_'", "LIKE 'a_b%'", "ILIKE '%ü%'", 'LIKE {text}'].map(
      (test) => `({text} ${test})`,
    ),
    'contains({text}, {text})',
    'starts_with({text}, {text})',
  ],
  integer: [
    ...['+', '-', '+', '//', '%'].map((operator) => `({integer} ${operator} {integer})`),
    '({integer} * -3)',
    '(- {integer})',
    'abs({integer})',
    'length({text})',
    'strpos({text}, {text})',
    'extract(month FROM {date})',
    'extract(year FROM {date})',
    'extract(hour FROM {timestamp})',
    '({date} - {date})',
    'CAST({decimal} AS INTEGER)',
    'CAST({boolean} AS INTEGER)',
    '({extremeInteger} % 7)',
  ],
  decimal: [
    '({decimal} + {decimal})',
    '({decimal} - {integer})',
    'round({decimal} * 1.5, 2)',
    '(- {decimal})',
    'abs({decimal})',
    'round({decimal}, 1)',
    'floor({decimal})',
    'CAST({integer} AS DECIMAL(12,1))',
  ],
  double: [
    '({double} + {double})',
    '({double} - {integer})',
    '({double} * 0.5e0)',
    '({integer} / 4)',
    'ceil({double})',
  ],
  text: [
    '({text} || {text})',
    'concat({text}, {integer})',
    'upper({text})',
    'lower({text})',
    'trim({text})',
    'substring({text}, 2, 2)',
    'left({text}, {integer})',
    "replace({text}, 'a', {text})",
    'CAST({integer} AS VARCHAR)',
    'CAST({extremeInteger} AS VARCHAR)',
    'CAST({date} AS VARCHAR)',
  ],
  date: ['({date} + 30)', 'CAST({timestamp} AS DATE)', "CAST(date_trunc('month', {date}) AS DATE)"],
  timestamp: ['CAST({date} AS TIMESTAMP)', '({date} + INTERVAL 1 MONTH)', '({timestamp} - INTERVAL 36 HOUR)'],
  extremeInteger: [
    '({extremeInteger} // 2)',
    '(CAST({integer} AS BIGINT) * 4294967296)',
    'TRY_CAST({extremeInteger} AS INTEGER)',
  ],
  extremeDecimal: ['(- {extremeDecimal})', '({extremeDecimal} + {decimal})', 'CAST({extremeInteger} AS DECIMAL(30,4))'],
  extremeDouble: ['(- {extremeDouble})', 'abs({extremeDouble})', '({extremeDouble} + {double})'],
};

export const polymorphicAggregates = ['min({same})', 'max({same})'];

/** They also serve as window functions. */
export const aggregates: Partial<Record<Kind, readonly string[]>> = {
  integer: [
    'count(*)',
    'count(*)',
    'count({any})',
    'count(DISTINCT {any})',
    'sum({integer})',
    'sum(DISTINCT {integer})',
  ],
  // Every sum has the same scale, as DuckDB rounds what it looks for in a subquery of 38 digits and fewer decimals.
  decimal: ['sum({decimal} + 0.00)', 'sum({decimal} + 0.00)'],
  double: ['sum({double})'],
  boolean: ['bool_and({boolean})', 'bool_or({boolean})'],
  extremeDecimal: ['sum({extremeDecimal})'],
};

/** Their last digits depend on the engine, or their type is wider than any kind's. Nothing is computed from them. */
export const finalAggregates = [
  'avg({integer})',
  'avg({decimal})',
  'avg({double})',
  'sum({extremeInteger})',
  'sum({decimal} * {decimal})',
  'stddev_samp({integer})',
  'median({double})',
];
