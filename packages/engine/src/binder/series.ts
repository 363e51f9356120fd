/** The table functions `generate_series`, which includes its end, and `range`, which does not. */
import type * as sql from '@caraway/sql';
import { builtinScalar } from '../functions/registry.ts';
import { didYouMean } from '../functions/suggest.ts';
import { define, project, singleRow } from '../plan/builder.ts';
import { type Expression, literal, newColumn, reference } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';
import { implicitCastCost } from '../types/coercion.ts';
import { intervalMicros } from '../types/interval.ts';
import { BIGINT, BOOLEAN, INTERVAL, type SqlType, TIMESTAMP, typeName } from '../types/type.ts';
import type { Interval, Value } from '../types/value.ts';
import { apply, argumentInfo, castTo } from './coercion.ts';
import { at, dotted, fail, unsupported } from './errors.ts';
import { internalFunction } from './internal-functions.ts';
import { folded } from './literals.ts';
import { bind, keyOf, type Scope } from './scope.ts';

export const TABLE_FUNCTIONS = ['generate_series', 'range'];

function timestampAdder(): (timestamp: bigint, step: Interval) => bigint {
  const add = builtinScalar('+').evaluate({ parameters: [TIMESTAMP, INTERVAL], result: TIMESTAMP });
  return (timestamp, step) => add([timestamp, step]) as bigint;
}

function countSteps(start: bigint, stop: bigint, step: bigint, inclusive: boolean): bigint {
  if (step === 0n) fail('invalidParameter', 'The step of a series cannot be zero');
  const distance = (step > 0n ? stop - start : start - stop) - (inclusive ? 0n : 1n);
  const count = distance < 0n ? 0n : distance / (step > 0n ? step : -step) + 1n;
  if (count > Number.MAX_SAFE_INTEGER) fail('outOfRange', 'The series has too many rows');
  return count;
}

/** Months differ in length, so steps that hold them are taken one by one. */
function countIntervals(start: bigint, stop: bigint, step: Interval, inclusive: boolean): bigint {
  const signs = [step.months, step.days, Number(step.micros)].map(Math.sign);
  if (signs.includes(1) && signs.includes(-1)) fail('invalidParameter', 'The step of a series cannot mix signs');
  if (step.months === 0) return countSteps(start, stop, intervalMicros(step), inclusive);
  const add = timestampAdder();
  let count = 0n;
  for (let next = start; next === stop ? inclusive : next < stop === step.months > 0; next = add(next, step)) count++;
  return count;
}

const seriesLength = internalFunction('series_length', {
  evaluate: () => (values) => {
    const [start, stop, step, inclusive] = values as [bigint, bigint, bigint | Interval, boolean];
    return typeof step === 'bigint'
      ? countSteps(start, stop, step, inclusive)
      : countIntervals(start, stop, step, inclusive);
  },
});

/** Each step starts from the last, so a 31st that once became a 28th stays one. It resumes from the last row. */
const seriesTimestamp = internalFunction('series_timestamp', {
  evaluate() {
    const add = timestampAdder();
    let last = { series: '', index: 0n, value: 0n };
    return (values): Value => {
      const [start, step, index] = values as [bigint, Interval, bigint];
      if (step.months === 0) return start + index * intervalMicros(step);
      const series = `${start} ${step.months} ${step.days} ${step.micros}`;
      if (last.series !== series || last.index > index) last = { series, index: 0n, value: start };
      for (; last.index < index; last.index++) last.value = add(last.value, step);
      return last.value;
    };
  },
});

function fits(operands: readonly Expression[], types: readonly SqlType[]): boolean {
  return (
    operands.length === types.length &&
    operands.every((operand, index) => implicitCastCost(argumentInfo(operand), types[index]) !== undefined)
  );
}

/** Gives the start, the stop and the step. */
function bindBounds(call: sql.Call, scope: Scope): Expression[] {
  const given = call.args.map((argument) => folded(bind(argument, scope)));
  const withStart = given.length === 1 ? [literal(0n, BIGINT), ...given] : given;
  const operands = withStart.length === 2 ? [...withStart, literal(1n, BIGINT)] : withStart;
  const signatures = [
    [BIGINT, BIGINT, BIGINT],
    [TIMESTAMP, TIMESTAMP, INTERVAL],
  ];
  const textual = operands[2]?.type.kind === 'varchar';
  const types = (textual ? signatures.reverse() : signatures).find((signature) => fits(operands, signature));
  if (types) return at(call, () => operands.map((operand, index) => castTo(operand, types[index])));
  const name = dotted(call.name.components);
  const allowed = `${name}([BIGINT,] BIGINT[, BIGINT]); ${name}(TIMESTAMP, TIMESTAMP, INTERVAL)`;
  const written = given.map(({ type }) => typeName(type)).join(', ');
  return fail('undefinedFunction', `Cannot apply ${name} to (${written}). It takes: ${allowed}`, call);
}

export function bindSeries({ call, ordinality }: sql.TableFunction, scope: Scope): Branch {
  const name = call.name.components.map(keyOf).join('.');
  if (/^(unnest|repeat|json_(each|tree)|(read|duckdb|pragma)_\w+)$/.test(name)) {
    unsupported(`The table function ${name}`, call.name, 'Use VALUES or generate_series, or import the file.');
  }
  if (!TABLE_FUNCTIONS.includes(name)) {
    const hint = didYouMean(name, TABLE_FUNCTIONS) ?? 'The table functions are generate_series and range.';
    fail('undefinedFunction', `Table function "${dotted(call.name.components)}" does not exist`, call.name, hint);
  }
  const bounds = bindBounds(call, scope).map((bound) => (bound.kind === 'literal' ? bound : define('bound', bound)));
  const computed = bounds.filter((bound) => 'column' in bound);
  const input = computed.length > 0 ? project(singleRow(), computed) : singleRow();
  const [start, stop, step] = bounds.map((bound) => ('column' in bound ? reference(bound.column) : bound));
  const count = folded(seriesLength(BIGINT, start, stop, step, literal(name !== 'range', BOOLEAN)));
  const column = newColumn('index', BIGINT);
  const index = reference(column);
  const value =
    step.type.kind === 'interval'
      ? seriesTimestamp(TIMESTAMP, start, step, index)
      : apply('+', start, apply('*', index, step));
  const outputs = [define(name, value)];
  if (ordinality) outputs.push(define('ordinality', apply('+', index, literal(1n, BIGINT))));
  return {
    relation: project({ kind: 'series', input, count, column }, outputs),
    columns: outputs.map((output) => output.column),
  };
}
