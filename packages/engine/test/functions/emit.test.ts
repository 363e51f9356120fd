/** Holds the generated code of every function equal to its `evaluate`, under wide and narrow bounds. */
import { expect, test } from 'vitest';
import { callWithFloats } from '../../src/exec/kernels/host.ts';
import { Kernel } from '../../src/exec/kernels/kernel.ts';
import { loadElement, passVector, storeElement } from '../../src/exec/kernels/operand.ts';
import type { ScalarFunction } from '../../src/functions/function.ts';
import { builtinScalar, builtins } from '../../src/functions/registry.ts';
import { cast, tryCast } from '../../src/functions/scalar/cast.ts';
import { Arena } from '../../src/memory/arena.ts';
import { Runtime } from '../../src/memory/runtime.ts';
import { type Bounds, boundsOf, contains, fromInteger, holds, toInteger, typeBounds } from '../../src/types/bounds.ts';
import { MAX_DATE, MAX_TIMESTAMP, MICROS_PER_DAY } from '../../src/types/calendar.ts';
import { canCast } from '../../src/types/cast.ts';
import { formatValue } from '../../src/types/format.ts';
import { comparator } from '../../src/types/order.ts';
import type { SqlType } from '../../src/types/type.ts';
import type { Value } from '../../src/types/value.ts';
import { booleanScalar, isInteger, keep } from '../../src/vector/scalar.ts';
import { batchOf, readValue } from '../../src/vector/values.ts';
import { allocateVector, plainFormat } from '../../src/vector/vector.ts';
import { i32 } from '../../src/wasm/index.ts';
import {
  attempt,
  castCalls,
  combinations,
  FAILED,
  literalPosition,
  randomBelow,
  type SampleCall,
  sampleCalls,
  sampleValues,
} from './samples.ts';

import { SPELLINGS } from './spellings.ts';

const runtime = new Runtime(256 << 20);
const random = randomBelow(Number(process.env.SEED ?? 1));
const ROUNDS = Number(process.env.ROUNDS ?? 3);

interface Outcome {
  /** NULL for a row that was deferred. */
  readonly values: Value[];
  readonly bounds?: Bounds;
}

function boundsOfColumn(rows: readonly Value[][], index: number): Bounds {
  const [first, ...others] = rows.map((row) => toInteger(row[index]));
  return boundsOf(first, ...others);
}

/** Runs `emit` with the tightest bounds that the rows have. */
function runEmitted(record: ScalarFunction, { types, constants }: SampleCall, rows: Value[][]): Outcome | undefined {
  const arena = new Arena(runtime);
  const kernel = new Kernel({ arena, lasting: arena }, rows.length);
  const { code } = kernel;
  const inputs = batchOf(arena, types.parameters, rows).vectors.map(({ format, ...vector }, index) =>
    passVector(kernel, { ...vector, format: { ...format, bounds: format.bounds && boundsOfColumn(rows, index) } }),
  );
  const output = allocateVector(arena, plainFormat(types.result), rows.length);
  arena.heap.bytes.fill(1, output.nulls, output.nulls + rows.length);
  let result: ReturnType<NonNullable<ScalarFunction['emit']>>;
  code.for(0, kernel.count, (row) =>
    code.block((deferred) => {
      result = record.emit?.({
        code,
        types,
        constants,
        arguments: inputs.map((input) => loadElement(code, input, row).scalar),
        deferIf: (condition) => code.branch(deferred, condition),
        literal: (value, type) => kernel.literal(value, type),
        callOut: (compute, values) => callWithFloats(kernel, compute, values),
        allocate: (bytes) => kernel.allocate(bytes),
      });
      if (result)
        storeElement(code, passVector(kernel, output), row, {
          type: types.result,
          scalar: keep(code, result),
          isNull: i32.const(0),
        });
    }),
  );
  if (result) kernel.compile()(rows.length);
  const values = rows.map((_, index) => readValue(arena.heap, output, index));
  arena.release();
  return result && { values, bounds: isInteger(result) ? result.bounds : undefined };
}

function randomInteger(bits: number): bigint {
  const word = Array.from({ length: 8 }, () => BigInt(random(65_536))).reduce((sum, part) => (sum << 16n) | part);
  return BigInt.asIntN(bits, word);
}

/** In round 0, the edge values of a type. Later, a stretch of them and random integers of up to a random width. */
function columnValues(type: SqlType, name: string, position: number, round: number): Value[] {
  const samples =
    name.endsWith('cast') && type.kind === 'varchar' ? [...SPELLINGS] : sampleValues(type, name, position);
  if (!typeBounds(type) || type.kind === 'boolean') return samples;
  const extreme = { date: BigInt(MAX_DATE), timestamp: MAX_TIMESTAMP }[type.kind as string];
  if (round === 0) return extreme ? [...samples, fromInteger(extreme, type), fromInteger(-extreme, type)] : samples;
  const centre = toInteger(samples[random(samples.length)]) * BigInt(random(2));
  const bits = 1 + random(toInteger(typeBounds(type)?.max ?? 0n).toString(2).length);
  const sign = random(2);
  const integers = Array.from(
    { length: 40 },
    () => centre + (sign ? randomInteger(bits) : BigInt.asUintN(bits, randomInteger(bits))),
  );
  const valid = [centre, ...integers].filter(
    (value) => holds(type, value) && (!extreme || (-extreme <= value && value <= extreme)),
  );
  return valid.map((value) => fromInteger(value, type));
}

function rowsFor(record: ScalarFunction, { types, constants }: SampleCall, round: number): Value[][] {
  const columns = types.parameters.map((type, index) =>
    constants[index] === undefined ? columnValues(type, record.name, index, round) : [constants[index]],
  );
  return combinations(columns, round === 0 ? 600 : 100);
}

/** Returns how many rows the generated code computed itself. */
function check(record: ScalarFunction, call: SampleCall, round: number): number {
  const { types } = call;
  const rows = rowsFor(record, call, round);
  const outcome = runEmitted(record, call, rows);
  if (!outcome) return 0;
  const evaluate = record.evaluate(types);
  const show = (value: Value | typeof FAILED): string =>
    value === FAILED ? 'an error' : formatValue(value, types.result);
  for (const [index, row] of rows.entries()) {
    const [expected, actual] = [attempt(() => evaluate(row)), outcome.values[index]];
    const where = (): string =>
      `${call.title} of ${row.map((value, column) => formatValue(value, types.parameters[column])).join(' and ')}`;
    if (actual !== null && show(actual) !== show(expected))
      expect.fail(`${where()} gave ${show(actual)}, not ${show(expected)}`);
    if (
      outcome.bounds &&
      expected !== null &&
      expected !== FAILED &&
      !contains(outcome.bounds, boundsOf(toInteger(expected)))
    ) {
      expect.fail(`${where()} is ${show(expected)}, beyond the bounds ${outcome.bounds.min} to ${outcome.bounds.max}`);
    }
  }
  return outcome.values.filter((value) => value !== null).length;
}

/** With the second argument as a literal too, for a sample of its values. */
function callsOf(record: ScalarFunction): SampleCall[] {
  if (record.signatures.length === 0)
    return castCalls().filter(({ types }) => canCast(types.parameters[0], types.result));
  const hasFastLiteral =
    literalPosition(record) === undefined &&
    /^(i?like|!?~|regexp_(matches|full_match|replace)|pow|[-+%]|\/\/|>>)$/.test(record.name);
  const withLiteral = hasFastLiteral
    ? sampleCalls(record, 1).filter(({ given }) => given[1]?.kind !== 'decimal' || random(8) === 0)
    : [];
  const hasSameTypes = ({ given, types }: SampleCall): boolean =>
    given.every((type, index) => type.kind === types.parameters[index].kind);
  const withEscape = (call: SampleCall): SampleCall =>
    call.given.length === 3 ? { ...call, constants: [undefined, call.constants[1], '$'] } : call;
  return [
    ...sampleCalls(record),
    ...withLiteral
      .filter(({ given }) => ['varchar', 'double'].includes(given[0].kind) || random(4) === 0)
      .map(withEscape),
  ].filter(hasSameTypes);
}

const scalars = [cast, tryCast, ...builtins.all().filter((record) => record.kind === 'scalar')];
const WITHOUT_CODE = /^(millennium|century|yearweek|era)$/;

test.each(
  scalars.filter(({ emit, name, volatility }) => emit && volatility === 'immutable' && !WITHOUT_CODE.test(name)),
)('the code of $name agrees with evaluate', (record) => {
  let computed = 0;
  for (const call of callsOf(record)) {
    const rounds = call.types.parameters.some(typeBounds) ? ROUNDS : 1;
    for (let round = 0; round < rounds; round++) computed += check(record, call, round);
  }
  expect(computed).toBeGreaterThan(0);
});

test('the comparison notices a wrong value and wrong bounds', () => {
  const abs = builtinScalar('abs');
  const [call] = sampleCalls(abs);
  expect(() => check({ ...abs, emit: (context) => context.arguments[0] }, call, 0)).toThrow('gave -1, not 1');
  const alwaysDeferring: ScalarFunction['emit'] = (context) => {
    context.deferIf(i32.const(1));
    return booleanScalar(i32.const(0));
  };
  expect(() => check({ ...abs, emit: alwaysDeferring }, call, 0)).toThrow('beyond the bounds');
});

test.each(scalars.filter(({ monotonicity }) => monotonicity))('$name moves as it says', (record) => {
  const literals = [undefined, 0, 1].flatMap((position) =>
    record.signatures.length > 0 ? sampleCalls(record, position) : [],
  );
  let claims = 0;
  for (const { types, constants, given, title } of record.signatures.length > 0 ? literals : callsOf(record)) {
    if (given.some((type, index) => type.kind !== types.parameters[index].kind)) continue;
    const claim = record.monotonicity?.(
      types.parameters.map((type, index) => ({ type, constant: constants[index] })),
      types.result,
    );
    if (!claim) continue;
    claims++;
    const position = constants.indexOf(undefined);
    const type = types.parameters[position];
    const evaluate = record.evaluate(types);
    const results = sampleValues(type)
      .sort(comparator(type))
      .map((value) => attempt(() => evaluate(constants.map((constant) => constant ?? value))))
      .filter((value) => value !== FAILED && value !== null) as Value[];
    const sign = claim.direction === 'increasing' ? 1 : -1;
    const steps = results.slice(1).map((value, index) => sign * comparator(types.result)(value, results[index]));
    if (steps.some((step) => step < 0 || (claim.strict && step === 0)))
      expect.fail(`${title} is not ${claim.direction}`);
  }
  expect(claims).toBeGreaterThan(0);
});

test.each(scalars.filter(({ ignoresTime }) => ignoresTime))(
  '$name ignores the time of day where it says so',
  (record) => {
    let claims = 0;
    for (const { types, constants, title } of callsOf(record)) {
      const position = constants.indexOf(undefined);
      if (types.parameters[position]?.kind !== 'timestamp' || !record.ignoresTime?.(constants, types.result)) continue;
      claims++;
      const evaluate = record.evaluate(types);
      const at = (moment: bigint) => attempt(() => evaluate(constants.map((constant) => constant ?? moment)));
      for (const midnight of [-400n, -1n, 0n, 19_782n].map((day) => day * MICROS_PER_DAY)) {
        expect(at(midnight + MICROS_PER_DAY - 1n), title).toEqual(at(midnight));
      }
    }
    expect(claims).toBeGreaterThan(0);
  },
);
