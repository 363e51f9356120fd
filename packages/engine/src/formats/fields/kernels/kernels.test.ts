import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../../memory/arena.ts';
import { Runtime } from '../../../memory/runtime.ts';
import { formatDate, formatTime, formatTimestamp } from '../../../types/format.ts';
import * as types from '../../../types/type.ts';
import { batchOf, readValue } from '../../../vector/values.ts';
import { allocateVector, plainFormat } from '../../../vector/vector.ts';
import { Readings } from '../readings.ts';
import { kernelOptions } from './index.ts';

const runtime = new Runtime(2 ** 26);

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength, size: 'max' });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);
const uniform = (min, max) => fc.noBias(fc.bigInt(min, max));

const numbers = fc.oneof(
  joined(oneOf('', '-'), digits(1, 20)),
  joined(oneOf('', '-'), digits(1, 12), oneOf('.', ','), digits(0, 12)),
  uniform(1n, 10n ** 15n).map((whole) => String(Number(whole) / 7e9)),
  fc.constantFrom(7n, 15n, 31n, 53n, 63n).chain((bits) => fc.bigInt(-2n, 2n).map((step) => String(2n ** bits + step))),
);
const dates = fc.oneof(
  uniform(-720_000n, 2_900_000n).map((days) => formatDate(Number(days))),
  joined(
    oneOf('1900', '2000', '2023', '2024'),
    oneOf('-00-', '-02-', '-04-', '-12-', '-13-'),
    oneOf('00', '29', '30', '31'),
  ),
);
const moments = joined(
  uniform(-(10n ** 16n), 10n ** 16n).map((micros) => formatTimestamp(micros)),
  oneOf('', '', 'Z', '+05:30', '-08', '+01Z'),
);
const texts = fc.oneof(
  numbers,
  dates,
  moments,
  uniform(0n, 86_400_000_000n).map(formatTime),
  oneOf('true', 'FALSE', 'True'),
);
const damaged = fc
  .tuple(texts, fc.nat(30), fc.nat(2), oneOf('', ...'09/:-+.,TZe é\0'))
  .map(([text, at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed));
const fields = fc.sample(fc.oneof(texts, damaged), { seed: 5, numRuns: 8000 }).filter((text) => text !== '');

const readings = new Readings({ marks: ['.', ','], markInDoubt: false, localDates: false }, {});
const declared = [types.TINYINT, types.INTEGER, types.decimal(9, 2), types.decimal(18, 0), types.decimal(38, 10)];
const cases = [...readings.guesses, ...declared.flatMap((type) => readings.of(type))]
  .filter(({ type, kernel }) => kernel && type.kind !== 'blob')
  .map((reading) => [`${types.typeName(reading.type)} ${reading.mark ?? ''}`, reading]);

test.each(cases)(
  'whatever the kernel for %s takes, it reads as the parser does',
  (_, { type, kernel, mark, parse }) => {
    const arena = new Arena(runtime);
    const { count, vectors } = batchOf(
      arena,
      [types.VARCHAR],
      fields.map((text) => [text]),
    );
    const vector = allocateVector(arena, plainFormat(type), count);
    const misses = arena.allocate(4 * count);
    const options = kernelOptions(arena, type, mark ?? '.');
    const missCount = runtime.load(kernel)(vectors[0].values, count, vector.values, vector.nulls, misses, options);
    const missed = new Set(arena.heap.words.subarray(misses / 4, misses / 4 + missCount));
    const taken = [...fields.keys()].filter((row) => !missed.has(row));
    expect(taken.length).toBeGreaterThan(20);
    expect(
      taken
        .filter((row) => !Object.is(readValue(arena.heap, vector, row), parse(fields[row])))
        .map((row) => fields[row]),
    ).toEqual([]);
    arena.release();
  },
);
