/** Holds the result types and the `evaluate` of every function equal to DuckDB's, on edge values. */
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { quoteText } from '@caraway/testkit/engines/engine';
import { afterAll, expect, test } from 'vitest';
import type { AggregateFunction, ScalarFunction } from '../../src/functions/function.ts';
import { builtins } from '../../src/functions/registry.ts';
import { cast } from '../../src/functions/scalar/cast.ts';
import { canCast, castValue } from '../../src/types/cast.ts';
import { formatValue } from '../../src/types/format.ts';
import { isFloatType, isZoned, type SqlType, typeName } from '../../src/types/type.ts';
import type { Value } from '../../src/types/value.ts';
import { isKnownDifference } from './differences.ts';
import {
  attempt,
  castCalls,
  combinations,
  FAILED,
  randomBelow,
  type SampleCall,
  sampleCalls,
  sampleValues,
} from './samples.ts';
import { SPELLINGS } from './spellings.ts';

const duckdb = await openDuckDb();
await duckdb.execute("SET TimeZone = 'UTC'; SET disabled_optimizers = 'statistics_propagation'");
afterAll(() => duckdb.close());

const ROWS = Number(process.env.ROWS ?? 60);

const literal = (value: Value, type: SqlType): string =>
  `CAST(${value === null ? 'NULL' : quoteText(formatValue(value, type))} AS ${typeName(type)})`;

function callText({ name }: ScalarFunction | AggregateFunction, { given, constants, types }: SampleCall): string {
  const operands = given.map((type, index) =>
    constants[index] === undefined ? `c${index}` : literal(constants[index], type),
  );
  if (name === 'cast') return `${operands[0]}::${typeName(types.result)}`;
  if (/^(i?like|glob)$/.test(name)) return `${operands[0]} ${name} ${operands.slice(1).join(' ESCAPE ')}`;
  if (/^\w/.test(name)) return `"${name}"(${operands.join(', ')})`;
  return operands.length === 1 ? `${name} ${operands[0]}` : operands.join(` ${name} `);
}

/** The rows as a subquery. They are cast from text as columns, which is much quicker than as literals. */
function valuesText(given: readonly SqlType[], rows: readonly Value[][]): string {
  const cells = (row: readonly Value[]): string[] =>
    row.map((value, index) => (value === null ? 'NULL' : quoteText(formatValue(value, given[index]))));
  const columns = given.map((type, index) => `col${index + 1}::${typeName(type)} AS c${index}`);
  return `(SELECT ${['col0', ...columns]} FROM (VALUES ${rows.map((row, index) => `(${[index, ...cells(row)]})`)}))`;
}

const OUR_NAMES: Record<string, string> = {
  FLOAT: 'REAL',
  JSON: 'VARCHAR',
  UBIGINT: 'BIGINT',
  UINTEGER: 'BIGINT',
  'TIMESTAMP WITH TIME ZONE': 'TIMESTAMP',
};

function agree(ours: string, theirs: string, type: SqlType): boolean {
  if (ours === (isZoned(type) ? theirs.replace(/\+00$/, '') : theirs.replace(/^-nan$/, 'nan'))) return true;
  const tolerance = type.kind === 'real' ? 1e-7 : 1e-12;
  return isFloatType(type) && Math.abs(Number(ours) - Number(theirs)) <= tolerance * Math.abs(Number(theirs));
}

function differences(
  call: SampleCall,
  theirType: string | undefined,
  cases: readonly { shown: string; ours: Value | typeof FAILED; theirs: string }[],
): string[] {
  const { result } = call.types;
  const found = cases.flatMap(({ shown, ours, theirs }) => {
    const text = ours === FAILED ? 'an error' : formatValue(ours, result);
    return agree(text, theirs, result) ? [] : `${call.title} of ${shown} is ${text}, not ${theirs}`;
  });
  if (theirType && (OUR_NAMES[theirType] ?? theirType) !== typeName(result))
    found.unshift(`${call.title} has type ${typeName(result)}, not ${theirType}`);
  return found.filter((difference) => !isKnownDifference(difference));
}

const showRow = (row: readonly Value[], given: readonly SqlType[]): string =>
  row.map((value, index) => `<${formatValue(value, given[index])}>`).join('');
const castRow = (row: readonly Value[], { given, types }: SampleCall): Value[] =>
  row.map((value, index) => castValue(value, given[index], types.parameters[index]));

const textOf = (expression: string): string => `coalesce((${expression})::VARCHAR, 'NULL')`;

/** The only column of a query, or undefined if the query fails. */
async function ask(query: string): Promise<string[] | undefined> {
  const table = await duckdb.query(query).catch(() => undefined);
  return table?.rows.map(([cell]) => cell ?? 'an error');
}

/** DuckDB takes some arguments only as literals, and TRY does not catch every error. Then a few rows go one by one. */
async function askEachRow(record: ScalarFunction, call: SampleCall, rows: readonly Value[][]): Promise<string[]> {
  const texts: string[] = [];
  for (const constants of rows.slice(0, ROWS / 4)) {
    texts.push((await ask(`SELECT ${textOf(callText(record, { ...call, constants }))}`))?.[0] ?? 'an error');
  }
  return texts;
}

async function compareScalar(record: ScalarFunction, call: SampleCall, rows: readonly Value[][]): Promise<string[]> {
  const text = callText(record, call);
  const type = await ask(`SELECT typeof(${text}) FROM ${valuesText(call.given, rows.slice(0, 1))}`);
  const texts =
    (await ask(`SELECT TRY(${textOf(text)}) FROM ${valuesText(call.given, rows)}`)) ??
    (await askEachRow(record, call, rows));
  const evaluate = record.evaluate(call.types);
  const ours = (row: Value[]): Value =>
    record.nulls !== 'custom' && row.includes(null) ? null : evaluate(castRow(row, call));
  return differences(
    call,
    type?.[0],
    texts.map((theirs, index) => ({
      shown: showRow(rows[index], call.given),
      ours: attempt(() => ours(rows[index])),
      theirs,
    })),
  );
}

function columnsOf({ name, nulls }: ScalarFunction | AggregateFunction, { given, constants }: SampleCall): Value[][] {
  return given.map((type, index) =>
    constants[index] === undefined
      ? [...sampleValues(type, name, index), ...(nulls === 'custom' ? [null] : [])]
      : [constants[index]],
  );
}

/** DuckDB lacks a few of PostgreSQL's functions, and has none of the POSIX operators as they are here. */
const scalars = builtins
  .all()
  .filter(
    (record): record is ScalarFunction =>
      record.kind === 'scalar' &&
      record.volatility === 'immutable' &&
      !/~|overlay|initcap|width_bucket/.test(record.name),
  );

test.each(scalars)('$name agrees with DuckDB', async (record) => {
  const found: string[] = [];
  for (const call of sampleCalls(record))
    found.push(...(await compareScalar(record, call, combinations(columnsOf(record, call), ROWS))));
  expect(found).toEqual([]);
});

test('casts agree with DuckDB', async () => {
  const found: string[] = [];
  for (const call of castCalls().filter(({ given, types }) => canCast(given[0], types.result))) {
    const values = call.given[0].kind === 'varchar' ? SPELLINGS : sampleValues(call.given[0]);
    found.push(
      ...(await compareScalar(
        cast,
        call,
        values.map((value) => [value]),
      )),
    );
  }
  expect(found).toEqual([]);
});

/** Few enough, and moderate enough, that the order of the additions does not matter. */
function groupOf(record: AggregateFunction, call: SampleCall, size: number): Value[][] {
  const random = randomBelow(size);
  const columns = columnsOf(record, call).map((values, index) =>
    call.given[index].kind === 'varchar' && index > 0 && record.name === 'string_agg' ? ['-'] : values.slice(0, 20),
  );
  return Array.from({ length: size }, () => columns.map((values) => values[random(values.length)]));
}

const aggregates = builtins.all().filter((record) => record.kind === 'aggregate');

test.each(aggregates)('the aggregate $name agrees with DuckDB', async (record) => {
  const found: string[] = [];
  for (const call of sampleCalls(record)) {
    for (const size of [1, 4, 9]) {
      const rows = groupOf(record, call, size);
      const text = callText(record, call).replace(/^("string_agg".*)c1/, "$1'-'");
      const answer = await ask(`SELECT typeof(${text}) || ':' || ${textOf(text)} FROM ${valuesText(call.given, rows)}`);
      const [type, theirs = 'an error'] = answer?.[0].split(/:(.*)/s) ?? [];
      const accumulator = record.evaluate(call.types)();
      const ours = attempt(() => {
        for (const row of rows) accumulator.add(castRow(row, call));
        return accumulator.result();
      });
      found.push(
        ...differences(call, type, [{ shown: rows.map((row) => showRow(row, call.given)).join(' '), ours, theirs }]),
      );
    }
  }
  expect(found).toEqual([]);
});

test.each(aggregates.filter(({ name }) => name !== 'mode'))(
  '$name of a sliding frame is that of its rows',
  (record) => {
    for (const call of sampleCalls(record)) {
      const rows = groupOf(record, call, 40).map((row) => castRow(row, call));
      const sliding = record.evaluate(call.types)();
      if (!sliding.remove) continue;
      for (const [index, row] of rows.entries()) {
        sliding.add(row);
        if (index >= 20) sliding.remove(rows[index - 20]);
        if (index < 19) continue;
        const fresh = record.evaluate(call.types)();
        for (const each of rows.slice(index - 19, index + 1)) fresh.add(each);
        const [actual, expected] = [sliding, fresh].map((accumulator) =>
          formatValue(accumulator.result(), call.types.result),
        );
        expect(agree(actual, expected, call.types.result), `${call.title}: ${actual}, not ${expected}`).toBe(true);
      }
    }
  },
);
