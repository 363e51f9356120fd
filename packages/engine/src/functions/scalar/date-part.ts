/** `date_part`, and a function for each part. */
import { DatabaseError } from '../../errors.ts';
import { dateOf, MICROS_PER_DAY, timeOf } from '../../types/calendar.ts';
import { DAYS_PER_MONTH } from '../../types/interval.ts';
import { DOUBLE, type SqlType, typeName } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import type { IntegerScalar, IntervalScalar, Scalar } from '../../vector/scalar.ts';
import { f64 } from '../../wasm/index.ts';
import { rememberLast, scalar } from '../define.ts';
import { Calendar } from '../emit/calendar.ts';
import { integerToFloat, scalarOf } from '../emit/integers.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { stepwiseIn } from '../monotonicity.ts';
import { signature } from '../signature.ts';
import { findPartName, PARTS, type Part, partName } from './parts.ts';

/** A year of an interval is 365.25 days. */
function intervalSeconds({ months, days, micros }: Interval): number {
  return (Math.trunc(months / 12) * 365.25 + (months % 12) * DAYS_PER_MONTH + days) * 86_400 + Number(micros) / 1e6;
}

function emitIntervalSeconds(call: EmitContext, { months, days, micros }: IntervalScalar): Scalar {
  call.deferIf(months);
  return { lane: 'f64', value: f64.add(f64.mul(f64.fromI32(days), 86_400), f64.div(f64.fromI64(micros), 1e6)) };
}

function findReader(part: Part, { kind }: SqlType): ((value: never) => number | bigint) | undefined {
  switch (part.kind) {
    case 'date':
      if (kind === 'timestamp') return (timestamp: bigint) => part.ofDate(dateOf(timestamp));
      return kind === 'date' ? part.ofDate : kind === 'interval' ? part.ofInterval : undefined;
    case 'clock': {
      const read = (micros: bigint): bigint => (part.period ? micros % part.period : micros) / part.unit;
      if (kind === 'interval') return ({ micros }: Interval) => read(micros);
      return kind === 'date' ? () => 0 : kind === 'time' ? read : (timestamp: bigint) => read(timeOf(timestamp));
    }
    case 'scale':
      if (kind === 'date') return (days: number) => days * Number(MICROS_PER_DAY / part.unit) + part.atEpoch;
      if (kind !== 'timestamp' && part.atEpoch !== 0) return undefined;
      return kind === 'interval'
        ? intervalSeconds
        : (micros: bigint) => Number(micros) / Number(part.unit) + part.atEpoch;
  }
}

function partReader(name: string, type: SqlType, result: SqlType): (value: never) => Value {
  const read = findReader(PARTS[name], type);
  if (!read) throw new DatabaseError('invalidParameter', `${typeName(type)} has no part '${name}'`);
  return result.kind === 'double' ? read : (value) => BigInt(Math.trunc(Number(read(value))));
}

function emitPart(call: EmitContext, part: Part, position: number): Scalar | undefined {
  const type = call.types.parameters[position];
  if (!findReader(part, type)) return undefined;
  if (type.kind === 'interval')
    return call.types.result.kind === 'double'
      ? emitIntervalSeconds(call, call.arguments[position] as IntervalScalar)
      : undefined;
  const x = call.arguments[position] as IntegerScalar;
  const calendar = new Calendar(call);
  switch (part.kind) {
    case 'date':
      return part.emit?.(calendar, calendar.dateOf(x, type));
    case 'clock': {
      if (type.kind === 'date') return scalarOf(0);
      const units = calendar.floorDivide(x, part.unit);
      // A TIME may be 24:00.
      return !part.period && type.kind === 'time'
        ? units
        : calendar.floorModulo(units, (part.period ?? MICROS_PER_DAY) / part.unit);
    }
    case 'scale': {
      if (call.types.result.kind !== 'double') return undefined;
      const count = integerToFloat(x);
      const units =
        type.kind === 'date' ? f64.mul(count, Number(MICROS_PER_DAY / part.unit)) : f64.div(count, Number(part.unit));
      return { lane: 'f64', value: f64.add(units, part.atEpoch) };
    }
  }
}

const MOMENT_TYPES: readonly SqlType[] = [
  { kind: 'timestamp' },
  { kind: 'date' },
  { kind: 'time' },
  { kind: 'interval' },
];

const EXAMPLE_MOMENT = "TIMESTAMP '2026-03-01 18:00:30'";

function partFunction([name, part]: [string, Part]): ScalarFunction {
  const result = part.kind === 'scale' ? 'DOUBLE' : 'BIGINT';
  return scalar({
    name: part.aliases ? `${name}, ${part.aliases}` : name,
    signatures: MOMENT_TYPES.filter((type) => findReader(part, type)).map((type) => `${typeName(type)} → ${result}`),
    description: part.description,
    example: [`${name}(${EXAMPLE_MOMENT})`, part.example],
    total: true,
    prepare: (types) => partReader(name, types.parameters[0], types.result),
    emit: (call) => emitPart(call, part, 0),
    monotonicity: part.grows && stepwiseIn(0),
    ignoresTime: part.kind === 'date' ? () => true : undefined,
  });
}

function constantPart(constant: Value | undefined): Part | undefined {
  return PARTS[findPartName(constant) ?? ''];
}

export const DATE_PART_FUNCTIONS = [
  scalar({
    name: 'date_part, datepart',
    signatures: MOMENT_TYPES.map((type) =>
      signature(`VARCHAR, ${typeName(type)} → BIGINT`, (types, [{ constant }]) =>
        typeof constant === 'string' && PARTS[partName(constant)].kind === 'scale'
          ? { ...types, result: DOUBLE }
          : types,
      ),
    ),
    description: 'A part by its name, which is that of any function below. Also written `EXTRACT(part FROM value)`.',
    example: ["date_part('year', DATE '2026-03-01')", '2026'],
    prepare({ parameters: [, type], result }) {
      const readerOf = rememberLast((spelling: string) => partReader(partName(spelling), type, result));
      return (spelling: string, value: never) => readerOf(spelling)(value);
    },
    emit(call) {
      const part = constantPart(call.constants[0]);
      return part && emitPart(call, part, 1);
    },
    monotonicity: (argumentInfos) => constantPart(argumentInfos[0].constant)?.grows && stepwiseIn(1)(argumentInfos),
    ignoresTime: ([part]) => constantPart(part)?.kind === 'date',
  }),
  ...Object.entries(PARTS).map(partFunction),
];
