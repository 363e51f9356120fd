/** Writes docs/functions.md from the function records. */
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { SqlFunction } from '@caraway/engine/functions/function';
import { LIBRARY } from '@caraway/engine/functions/library';
import { cast, tryCast } from '@caraway/engine/functions/scalar/cast';

export const REFERENCE_FILE = fileURLToPath(new URL('../docs/functions.md', import.meta.url));

/** What the examples of aggregates and window functions read. */
export const EXAMPLE_ROWS = "(VALUES (1, 'a'), (2, 'b'), (2, 'c'), (7, 'd')) AS t(x, s)";

export const SECTIONS: Record<string, readonly SqlFunction[]> = { Casts: [cast, tryCast], ...LIBRARY };

const INTRODUCTION = `# Functions and operators

Names, result types and results are DuckDB's, but for the [differences](#differences-from-duckdb) at the end.
\`npm run docs:functions\` writes this page from the records in \`packages/engine/src/functions\`, and the tests run every
example on Caraway and, where it has the function, on DuckDB.

A function gives NULL for a NULL argument unless it says otherwise. An aggregate skips the rows with a NULL argument, and
gives NULL for no rows unless it counts. A result that its type cannot hold is error 22003.

| In a signature | Meaning |
| --- | --- |
| \`INT\` | Any integer type. The arguments in these places are cast to the widest among them |
| \`T\` | Any type. The arguments in these places are cast to their common type |
| \`ANY\` | Any type. As a result, that of the first such argument |
| \`TEXT\` | Any type, cast to VARCHAR |
| \`?\`, \`...\` | The argument may be left out, or repeated |
`;

const OVER_EXAMPLE_ROWS = `The examples read \`${EXAMPLE_ROWS}\`.`;

const NOTES: Record<string, string> = {
  Casts:
    'Any type casts to and from VARCHAR, numbers and BOOLEAN cast to each other, DATE casts to TIMESTAMP, and TIMESTAMP to DATE and\n' +
    'TIME. Without a cast, a number widens along TINYINT, SMALLINT, INTEGER, BIGINT, HUGEINT, DECIMAL, REAL, DOUBLE, a DATE becomes a\n' +
    'TIMESTAMP, and a string literal becomes whichever type is needed.',
  Text: 'Lengths and positions count code points, from 1.',
  Patterns:
    "Regular expressions have RE2's syntax, without `[[:^alpha:]]`, and with the flags `(?ims)` only at the start. Their options are letters:\n" +
    '`i` ignores case, `s` lets `.` match a line feed, `l` takes the pattern as plain text, and `g` replaces every match.',
  'Dates and times':
    'The time zone of every connection is UTC. TIMESTAMPTZ is an instant: it is reported as a TIMESTAMP in UTC, and differs from\n' +
    'one in that it honours an offset or the name of a zone in text, and in the direction of `AT TIME ZONE`.',
  JSON:
    'JSON is kept in VARCHAR. Text that is cast or stored as JSON is checked, and a cast from JSON converts the value that it holds.\n' +
    "On a JSON value, `body.a[0]` and `body['a'][0]` mean `body -> 'a' -> 0`.",
  Aggregates: OVER_EXAMPLE_ROWS,
  Statistics: OVER_EXAMPLE_ROWS,
  'Window functions': `${OVER_EXAMPLE_ROWS} The result lists the value for each row.`,
};

const DIFFERENCES = `## Differences from DuckDB

- There are no lists, structs or maps. The functions that make or take them are refused with 0A000.
- There are no unsigned integers, no infinite dates, and no UUID type. BIGINT and VARCHAR stand in for them, and results report JSON as VARCHAR.
- \`~\`, \`~*\`, \`!~\` and \`!~*\` match anywhere in the text, as in PostgreSQL.
- These are PostgreSQL's, and DuckDB lacks them: \`overlay\`, \`initcap\`, \`btrim\`, \`regexp_like\`, \`width_bucket\`, \`date_bin\`, \`every\`,
  \`sum\` of intervals, and \`lpad\` and \`rpad\` with two arguments.
- \`hash\`, \`fill\`, \`setseed\`, \`json_pretty\`, \`json_structure\`, and the functions of graphemes, paths and sequences are refused with 0A000.
- A regular expression that repeats a group with a choice in it, such as \`(a+)+b\`, takes time in proportion to the text. Any other
  runs on the JavaScript engine, which is faster but backtracks: each \`.*\` in \`.*a.*b.*c\` can multiply the time by the text's length.
  A query cannot be cancelled in the middle of one match.
- Where a call fits several signatures equally, as \`'1' + 1\` does, the first that is listed is taken. DuckDB refuses the call.
- \`approx_count_distinct\` and \`approx_quantile\` are exact.
- Text after a date that is not a time is an error. JSON has no trailing commas and no NaN.
- \`round\` of an integer is an error where the result does not fit.
- Time zones use the Gregorian calendar before 1582 too.
`;

const code = (text: string): string => `\`${text}\``;

function row({ name, aliases = [], signatures, description, example }: SqlFunction): string {
  const cells = [
    [name, ...aliases].map(code).join(', '),
    signatures.map(({ text }) => code(text)).join('<br>'),
    description,
    example.map(code).join(' → '),
  ];
  return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
}

function section([heading, records]: [string, readonly SqlFunction[]]): string {
  const table = ['| Name | Signatures | Description | Example |', '| --- | --- | --- | --- |', ...records.map(row)];
  return `${[`## ${heading}`, NOTES[heading], table.join('\n')].filter(Boolean).join('\n\n')}\n`;
}

export function functionReference(): string {
  return [INTRODUCTION, ...Object.entries(SECTIONS).map(section), DIFFERENCES].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(REFERENCE_FILE, functionReference());
