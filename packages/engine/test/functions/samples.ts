/** The calls on which the functions are tested: every signature, at concrete types, with values from their edges. */
import { DatabaseError } from '../../src/errors.ts';
import type { CallTypes, SqlFunction } from '../../src/functions/function.ts';
import { resolveCall } from '../../src/functions/resolve.ts';
import { formatValue } from '../../src/types/format.ts';
import { typeFromName } from '../../src/types/names.ts';
import { parser } from '../../src/types/parse.ts';
import { type SqlType, typeName } from '../../src/types/type.ts';
import type { Value } from '../../src/types/value.ts';

export function typeOf(text: string): SqlType {
  const [name, ...modifiers] = text.match(/\w+/g) ?? [''];
  return typeFromName(name, modifiers.map(Number));
}

const words = (text: string): string[] => text.split(' ');

const INTEGERS = ['TINYINT', 'INTEGER', 'BIGINT', 'HUGEINT'];
const DECIMALS = ['DECIMAL(4,1)', 'DECIMAL(15,2)', 'DECIMAL(18,6)', 'DECIMAL(38,10)'];
const OTHERS = words('BOOLEAN REAL DOUBLE VARCHAR BLOB DATE TIME TIMESTAMP INTERVAL');
export const ALL_TYPES = [...INTEGERS, 'SMALLINT', ...DECIMALS, 'DECIMAL(38,0)', 'DECIMAL(20,20)', ...OTHERS];

const NUMBERS = words(
  '0 1 -1 2 3 -3 7 10 31 64 100 127 -128 0.5 -0.5 1.5 2.5 -2.5 0.05 0.25 12.345 -99.95 999.9 32767 65536 1234567.891 ' +
    '2147483647 -2147483648 3037000500 4294967296 999999999999.999999 9999999999999.99 -9999999999999.99 9007199254740993 ' +
    '9223372036854775807 -9223372036854775808 18446744073709551616 -18446744073709551617 9999999999999999999999999999.9999999999 ' +
    '170141183460469231731687303715884105727 -170141183460469231731687303715884105727',
);
const FLOATS = words('-0.0 0.49999999999999994 1e-7 1e15 1e16 1e30 -1e300 inf -inf nan');
const DATES = words(
  '1970-01-01 1969-12-31 2000-02-29 2000-12-31 2001-01-01 1900-03-01 2020-12-31 2021-01-03 2024-01-31 2024-02-29 2024-12-30 ' +
    '2026-03-29 1582-10-10 0001-01-01 -0044-03-15 9999-12-31 12345-06-07',
);
const TIMES = words('00:00:00 00:00:00.000001 01:30:00 12:00:00 13:05:09.25 23:59:59.999999');

const TEXTS = [
  ...[
    '',
    ' ',
    'a',
    'A',
    'ab',
    'b',
    'abcabc',
    'a,b,,c',
    ',',
    '  a b  ',
    '\u00a0a\u3000',
    '%',
    'a_b',
    'a\nb',
    "it's",
    'a%20b',
    '4a',
  ],
  ...['é', 'Straße', 'İΣ', '日本語', 'a😀b', '😀', '\uffee', 'e\u0301a'],
  'the quick brown fox jumps over the lazy dog, and the quick brown dog sleeps',
  'sixteen bytes ok',
  'fifteen bytes 1é and ünïcödé beyond the first word of it',
];

const SPELLINGS: Record<string, readonly string[]> = {
  boolean: ['true', 'false'],
  real: [...NUMBERS, ...FLOATS],
  double: [...NUMBERS, ...FLOATS],
  varchar: TEXTS,
  blob: ['', 'a', 'ab', '\\x00', '\\xFF\\x00a', '\\xC3\\xA9'],
  date: DATES,
  time: TIMES,
  timestamp: DATES.flatMap((date, index) => [date, `${date} ${TIMES[1 + (index % 5)]}`]),
  interval:
    '0 days,1 day,-3 days,1 month,30 days,-14 months,2 years,90 minutes,36 hours,-1 microsecond,1 month 2 days 03:04:05.5,1 day -1 hour'.split(
      ',',
    ),
};

const PARTS = words(
  'millennium century decade year quarter month week day dow isodow doy isoyear yearweek era hour minute second ms us epoch julian',
);
const LIKE_PATTERNS = [
  ...words(
    '% a a% %a %b% a%c %quick%dog% the%fox%sleeps _ _%_ a_b %é% _本_ a😀_ %%a%% %a_c% %A% a$_b $% %,%,% abc%abc%c %o%o%o%o%',
  ),
  '',
];
const REGEXES = [
  ...words(
    String.raw`a ^a b$ (a)(b)? . \w+ \s \d* [^a-c] [[:alpha:]]+ (?i)AB \pL+ \p{Han} a|b \bthe\b \, [\w-] \Qa_b\E a{2} { (?P<x>b) \x61 ( (?=a) (a)\1 ^.*$ (\w+\s?)+ (?:(a)|b)+ (a|b*)*c \141 ab*c ab?c ab{0}c ab+? (ab)?c (x|ab)c xyz|ab a\.?b a[)]?b (a[)]|x)?b a\)?b (?i)abC (?s)a.c`,
  ),
  '',
];
const JSON_TEXTS = [
  '{"a": [1, {"b": "x\\n\\u00e9"}, null], "c d": 1.50, "e": {}}',
  '[[], 12345678901234567890, -1e3, true, -0]',
  '"a"',
  'null',
  '{',
  '',
];
const JSON_PARTS = [
  ...JSON_TEXTS,
  ...words('1 1.5 {} [] [true] [1,{}] {"e":{"f":null,"g":2}} {"a":null} {"a":[null]} {"b":1}'),
];
const JSON_PATHS = [
  '$',
  'a',
  '$.a',
  '$.a[1].b',
  '$.a[#-1]',
  '$[1]',
  '$[2]',
  '/a/0',
  '/0',
  '$."c d"',
  '$.e',
  '$.x.y',
  '$a',
];
const ZONES = words('UTC Europe/Oslo America/Los_Angeles Asia/Kolkata UTC+3 Nowhere');
const DIGITS = words('0 1 2 5 -1 -2');
const SMALL = words('0 1 2 3 5 17 40 -1 -2 -9');

/** Spellings for the arguments that have a language of their own, or must be small, by function and position. */
const SPECIAL_ARGUMENTS: readonly (readonly [names: RegExp, spellings: readonly (readonly string[] | undefined)[]])[] =
  [
    [/^date_(part|trunc|diff|sub)$/, [PARTS]],
    [
      /^time_bucket$/,
      [['15 minutes', '1 day', '5 hours', '1 week', '1 month', '5 months', '1 year', '0 days'], undefined, ZONES],
    ],
    [/^i?like$/, [undefined, LIKE_PATTERNS, ['$']]],
    [/^glob$/, [undefined, words('* a* ?b [ab]* [!a]* *[a-c] a\\_b [')]],
    [/^regexp_replace$/, [undefined, REGEXES, ['', '-', '<\\0>', '\\1'], ['g', 'i']]],
    [/^regexp_extract$/, [undefined, REGEXES, words('0 1 2'), ['i']]],
    [
      /^(regexp_(full_)?match(es)?|!?~\*?)$/,
      [[...TEXTS, ...words('ac c xc xyz a.b a)b a.c')], REGEXES, words('i s l c')],
    ],
    [/^json_(contains|merge_patch)$/, [JSON_TEXTS, JSON_PARTS, JSON_PARTS]],
    [/^json(?!_(object|array$|group))/, [JSON_TEXTS, JSON_PATHS]],
    [/^(round|trunc|round_even)$/, [undefined, DIGITS]],
    [/^(substring|left|right|repeat|split_part|[lr]pad|array_.*)$/, [undefined, SMALL, SMALL]],
    [/^pow$/, [undefined, words('0 2 0.5 -1 3 inf nan')]],
    [
      /^strftime$/,
      [
        undefined,
        [
          '%a %A %b %B %c %-d %f %g %H %I %-I %j %-j %m %M %p %S %u %U %V %w %W %Y %z %%',
          '%e',
          '%Y-%m-%d %H:%M:%S',
          '%a é%A %b %B',
        ],
      ],
    ],
    [
      /^(try_)?strptime$/,
      [
        [
          '5 feb 20',
          '2024-02-29',
          '2023-02-29',
          '12:05 AM',
          ' 1:2:3.5 ',
          '2020 60',
          '2024-2-029',
          '1/2/2020 3:04:5',
          '31/12/1999 23:59:58',
          '31/04/1999 23:59:58',
          '31/12/1999 24:00:00',
          '31/12/1999 23-59:58',
          '20240105',
          '0760',
        ],
        ['%d %b %y', '%Y-%m-%d', '%I:%M %p', '%H:%M:%S.%f', '%Y %j', '%d/%m/%Y %H:%M:%S', '%Y%m%d', '%H%M'],
      ],
    ],
    [/^timezone$/, [ZONES]],
    [/^(printf|format)$/, [['%s|{}', '%5d|{:>6}', '%-8.2f|{:,.1f}', '%+08.3e|{:+d}', '%x %%|{{{0:*^7}', '%g|{:.3g}']]],
    [/^quantile/, [undefined, words('0 0.25 0.5 0.9 1 -0.25')]],
  ];

export function sampleValues(type: SqlType, name = '', position = 0): Value[] {
  const parse = (spellings: readonly string[]): Value[] => {
    const values = spellings.map(parser(type)).filter((value) => value !== undefined);
    return [...new Map(values.map((value) => [formatValue(value, type), value])).values()];
  };
  const special = parse(SPECIAL_ARGUMENTS.find(([names]) => names.test(name))?.[1][position] ?? []);
  return special.length > 0 ? special : parse(SPELLINGS[type.kind] ?? NUMBERS);
}

function product<T>([first, ...rest]: readonly (readonly T[])[]): T[][] {
  return first ? product(rest).flatMap((tail) => first.map((head) => [head, ...tail])) : [[]];
}

/** The lists of concrete types that a signature such as `(INT, INTEGER?) → INT` stands for. */
export function typeLists(signatureText: string): SqlType[][] {
  const written = signatureText
    .slice(1, signatureText.indexOf(')'))
    .replace(/(\w+)\.\.\./, '$1, $1?')
    .split(', ')
    .filter(Boolean);
  const names = written.map((name) => name.replace('?', ''));
  const fewest = written.filter((name) => !name.endsWith('?')).length;
  const some = ['INTEGER', 'DECIMAL(15,2)', 'DOUBLE', 'VARCHAR', 'DATE'];
  const options: Record<string, string[]> = { DECIMAL: DECIMALS, ANY: some, TEXT: ['VARCHAR', 'INTEGER'] };
  const shared = names.includes('INT') ? INTEGERS : names.includes('T') ? ALL_TYPES : [''];
  return Array.from({ length: names.length - fewest + 1 }, (_, extra) => names.slice(0, fewest + extra)).flatMap(
    (list) =>
      shared.flatMap((type) =>
        product(list.map((name) => (options[name] ?? [name === 'INT' || name === 'T' ? type : name]).map(typeOf))),
      ),
  );
}

/** The argument that decides the type of the result, or the form of the code, and is therefore written as a literal. */
export function literalPosition({ name }: SqlFunction): number | undefined {
  if (/^(date_(part|trunc|diff)|time_bucket)$/.test(name)) return 0;
  return /^(round|trunc|strftime|(try_)?strptime|quantile.*)$/.test(name) ? 1 : undefined;
}

export const FAILED = Symbol('failed');

/** Only a `DatabaseError` counts as failing. */
export function attempt<T>(work: () => T): T | typeof FAILED {
  try {
    return work();
  } catch (error) {
    if (error instanceof DatabaseError) return FAILED;
    throw error;
  }
}

export interface SampleCall {
  readonly title: string;
  readonly given: readonly SqlType[];
  readonly constants: readonly (Value | undefined)[];
  readonly types: CallTypes;
}

export function sampleCalls(record: SqlFunction, position = literalPosition(record)): SampleCall[] {
  return record.signatures
    .flatMap(({ text }) => typeLists(text))
    .flatMap((given) => {
      const literals =
        position !== undefined && position < given.length
          ? sampleValues(given[position], record.name, position)
          : [undefined];
      return literals.flatMap((literal) => {
        const constants = given.map((_, index) => (index === position ? literal : undefined));
        const types = attempt(() =>
          resolveCall(
            record,
            given.map((type, index) => ({ type, constant: constants[index] })),
          ),
        );
        const shown = given.map((type, index) =>
          constants[index] === undefined ? typeName(type) : formatValue(constants[index], type),
        );
        return types === FAILED ? [] : [{ title: `${record.name}(${shown.join(', ')})`, given, constants, types }];
      });
    });
}

/** A seeded generator of whole numbers below a limit. */
export function randomBelow(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

/** Every combination of the columns' values if there are at most `limit`, and otherwise that many of them. */
export function combinations(columns: readonly (readonly Value[])[], limit: number): Value[][] {
  if (columns.reduce((count, { length }) => count * length, 1) <= limit) return product(columns);
  const random = randomBelow(1);
  return Array.from({ length: limit }, () => columns.map((values) => values[random(values.length)]));
}

export function castCalls(): SampleCall[] {
  return product([ALL_TYPES, ALL_TYPES]).map(([from, to]) => ({
    title: `${from} to ${to}`,
    given: [typeOf(from)],
    constants: [undefined],
    types: { parameters: [typeOf(from)], result: typeOf(to) },
  }));
}
