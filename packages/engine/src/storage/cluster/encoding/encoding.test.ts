import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVERY_TYPE, valuesOf } from '../../../../test/arbitrary-values.ts';
import { Arena } from '../../../memory/arena.ts';
import { Runtime } from '../../../memory/runtime.ts';
import { BIGINT, BLOB, DOUBLE, INTEGER, typeName, VARCHAR } from '../../../types/type.ts';
import { batchOf, rowsOf } from '../../../vector/values.ts';
import { narrowestStorage, plainFormat } from '../../../vector/vector.ts';
import { GROUP_ROWS } from '../table-source.ts';
import { decodeChunk } from './decode.ts';
import { encodeChunk } from './encode.ts';

const runtime = new Runtime(2 ** 28);

/** Encodes values, checks that they come back in the narrowest and the widest storage, and returns the chunk. */
function roundTrip(type, values) {
  const arena = new Arena(runtime);
  const count = values.length;
  const rows = values.map((value) => [value]);
  const chunk = encodeChunk(arena, batchOf(arena, [type], rows).vectors[0], count);
  const plain = plainFormat(type);
  const storages = chunk.bounds ? [plain.storage, narrowestStorage(chunk.bounds)] : [plain.storage];
  for (const storage of storages) {
    const format = { ...plain, storage: storage === 'text' ? 'offsets' : storage };
    const vector = decodeChunk(arena, { shape: chunk, bytes: chunk.bytes, rowCount: count }, format);
    const decoded = rowsOf(arena.heap, { count, vectors: [vector] });
    expect(count < 100 ? decoded : decoded.join('|')).toEqual(count < 100 ? rows : rows.join('|'));
  }
  expect(chunk.nullCount).toBe(values.filter((value) => value === null).length);
  arena.release();
  expect(runtime.heap.used).toBe(0);
  return chunk;
}

const full = (make) => Array.from({ length: GROUP_ROWS }, (_, row) => make(row));
const scramble = (row) => Math.imul(row ^ (row >>> 3), 0x9e3779b1) >>> 8;
const bitsPerRow = ({ bytes }) => Math.round((8 * bytes.length) / GROUP_ROWS);

describe('values survive a chunk', () => {
  test.each(EVERY_TYPE.map((type) => [typeName(type), type]))('%s', (_, type) => {
    const values = fc.array(valuesOf(type), { minLength: 1, maxLength: 70 });
    fc.assert(
      fc.property(values, (list) => void roundTrip(type, list)),
      { seed: 1, numRuns: 60 },
    );
  });

  test('integers of every width, step and order, with their exact bounds', () => {
    const shape = fc.tuple(fc.integer({ min: 0, max: 64 }), fc.bigInt(1n, 1000n), fc.bigInt(), fc.boolean());
    const fields = fc.array(fc.bigInt(0n, 2n ** 64n - 1n), { minLength: 1, maxLength: 40 });
    fc.assert(
      fc.property(shape, fields, ([bits, step, base, summed], list) => {
        let sum = 0n;
        const values = list.map((field) => {
          sum = (summed ? sum : 0n) + BigInt.asUintN(bits, field) * step;
          return BigInt.asIntN(64, base + sum);
        });
        const sorted = BigInt64Array.from(values).sort();
        expect(roundTrip(BIGINT, values).bounds).toEqual({ min: sorted[0], max: sorted.at(-1) });
      }),
      { seed: 2, numRuns: 1000 },
    );
  });

  test('bytes that repeat at every distance and length', () => {
    const piece = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }), fc.nat(40));
    fc.assert(
      fc.property(fc.array(piece, { minLength: 1, maxLength: 6 }), (pieces) => {
        const repeat = ([bytes, times]) =>
          Uint8Array.from(
            Array(times)
              .fill([...bytes])
              .flat(),
          );
        roundTrip(BLOB, pieces.map(repeat));
      }),
      { seed: 3, numRuns: 20 },
    );
  });
});

describe('a full row group takes few bits a row', () => {
  test.each([
    ['a constant', INTEGER, () => 7, 0],
    ['a sequence', BIGINT, (row) => BigInt(row) * 1000n, 0],
    ['ordered keys', INTEGER, (row) => 1_000_000 + (row >> 2), 1],
    ['multiples of 100', BIGINT, (row) => BigInt(100 * (1 + (scramble(row) % 50))), 6],
    ['a narrow range with NULLs', INTEGER, (row) => (row % 5 ? (scramble(row) % 16) - 20 : null), 5],
    ['prices as floats', DOUBLE, (row) => (scramble(row) % 4096) / 100, 12],
    ['only NULLs', VARCHAR, () => null, 0],
  ])('%s', (_, type, make, bits) => {
    expect(bitsPerRow(roundTrip(type, full(make)))).toBe(bits);
  });

  test('prose', () => {
    const words = ['furiously', 'pending', 'deposits', 'sleep', 'across the', 'regular', 'accounts', 'carefully'];
    const values = full((row) => [0, 3, 6, 9].map((shift) => words[(scramble(row) >> shift) & 7]).join(' '));
    const chunk = roundTrip(VARCHAR, values);
    expect(chunk.encoding).toBe('compressed');
    expect(chunk.bytes.length).toBeLessThan(values.join('').length * 0.4);
  });
});
