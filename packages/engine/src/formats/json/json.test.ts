import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFile, streamOf } from '../../../test/files.ts';
import { DatabaseError } from '../../errors.ts';
import { PIECE_BYTES } from '../input/byte-source.ts';

const RECORDS = [
  '{"id": 1234567890123456789, "zip": "501", "day": "2024-01-31", "tags": [1, {"a b": 9007199254740993}]}',
  '{"zip": "a\\"\\u00e9\\n", "id": -2, "day": null, "ok": true, "size": 1.5e3}',
];

test.each([
  ['an array', `[\n${RECORDS.join(',\n')}\n]`],
  ['lines', `${RECORDS.join('\r\n\r\n')}\r\n`],
])('records in %s keep their digits, their strings and their nested values', async (_, contents) => {
  expect(await readFile(streamOf(contents, [3]))).toMatchObject({
    schema: 'id BIGINT, zip VARCHAR, day DATE, tags VARCHAR, ok BOOLEAN, size DOUBLE',
    text: [
      ['1234567890123456789', '501', '2024-01-31', '[1,{"a b":9007199254740993}]', null, null],
      ['-2', 'a"é\n', null, null, 'true', '1500.0'],
    ],
  });
});

test('a late key adds a column, and a late string makes text of numbers', async () => {
  const { schema, text } = await readFile(`${'{"a":1.50}\n'.repeat(5000)}{"a":"2","b":3}`);
  expect([schema, text.length, text[0], text.at(-1)]).toEqual([
    'a VARCHAR, b BIGINT',
    5001,
    ['1.50', null],
    ['2', '3'],
  ]);
});

test('a record can straddle two pieces at any byte', async () => {
  const tail = ',\n{"a":"é\\"","b":[1,\n2],"c":12.5},{"c":null}]';
  for (let before = 0; before <= tail.length; before++) {
    const { text } = await readFile(`[{"a":""}${' '.repeat(PIECE_BYTES - before - 9)}${tail}`);
    expect(text).toEqual([
      ['', null, null],
      ['é"', '[1,2]', '12.5'],
      [null, null, null],
    ]);
  }
}, 30_000);

test.each([
  ['[{"a":1},\n{"a":01}]', 'Line 2'],
  ['[{"a":1},\n{"a":[1,]}]', 'Line 2'],
  ['[{"a":1}\n{"a":2}]', 'Line 2'],
  ['[{"a":1},{"a":2}', 'the end of the text'],
  ['[{"a":1}] 5', 'nothing after the array'],
])('%j is refused', async (contents, place) => {
  await expect(readFile(contents, { errorMax: 5 })).rejects.toMatchObject({
    code: '22P04',
    message: expect.stringContaining(place),
  });
});

test.each(['// today\n/* by\nhand */ [{"a":1}]', '# today\n{"a":1}', '```json\n[{"a":1}]\n```'])(
  '%j is bad JSON, not CSV',
  (contents) => expect(readFile(contents)).rejects.toThrow('Line 1: the JSON is not valid'),
);

test('a bad line can be set aside, and adds no column', async () => {
  const { schema, text, rejected } = await readFile('{"a":1}\n{"b":\n{"a":"x\nnonsense\n{"a":5}', { errorMax: 3 });
  expect([schema, text, rejected.map(({ line }) => line)]).toEqual(['a BIGINT', [['1'], ['5']], [2, 3, 4]]);
});

test.each([
  ['line', '{"a":1,"b":true}\n{"a":"x","b":7,\n{"a":3,"b":false}'],
  ['object', [{ a: 1, b: true }, { a: 'x', b: 7, c: new Date(Number.NaN) }, null, { a: 3, b: false }]],
])('a bad %s has no say in the types', async (_, source) => {
  const { schema, rows } = await readFile(source, { errorMax: 2 });
  expect(schema).toBe('a BIGINT, b BOOLEAN');
  expect(rows).toEqual([
    [1n, true],
    [3n, false],
  ]);
});

test('damaged JSON is imported only if it is valid', () => {
  const whole = `[${RECORDS}]`;
  return fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: whole.length }),
      fc.nat(2),
      fc.constantFrom('', ...'"\\{}[],:0.e- \n'),
      async (at, removed, added) => {
        const text = whole.slice(0, at) + added + whole.slice(at + removed);
        const count = await readFile(text, { format: 'json' }).then(
          ({ rows }) => rows.length,
          (error) => void expect(error).toBeInstanceOf(DatabaseError),
        );
        expect(count).toBe(
          await Promise.resolve(text)
            .then(JSON.parse)
            .then(
              ({ length }) => length,
              () => undefined,
            ),
        );
      },
    ),
    { seed: 8, numRuns: 200 },
  );
}, 30_000);

test('objects take the types of their values', async () => {
  const objects = [
    {
      n: 1,
      big: 2n ** 70n,
      at: new Date(86_400_000),
      raw: Uint8Array.of(0, 92),
      nested: { id: 5n },
      text: '7',
      huge: 2 ** 60,
    },
    { n: 0.1, raw: new ArrayBuffer(0), text: '', flag: false },
  ];
  expect(await readFile(objects)).toMatchObject({
    schema: 'n DOUBLE, big HUGEINT, at TIMESTAMP, raw BLOB, nested VARCHAR, text VARCHAR, huge DOUBLE, flag BOOLEAN',
    rows: [
      [1, 2n ** 70n, 86_400_000_000n, Uint8Array.of(0, 92), '{"id":5}', '7', 2 ** 60, null],
      [0.1, null, null, new Uint8Array(), null, '', null, false],
    ],
  });
  await expect(readFile([{ a: 1 }, { a: new Date(Number.NaN) }])).rejects.toThrow('Row 2: in column "a"');
});

test('a bad object can be set aside, and adds no column', async () => {
  const objects = [{ id: 1 }, { id: 2, seen: new Date(Number.NaN) }, { id: 3 }];
  expect(await readFile(objects, { errorMax: 1 })).toMatchObject({ rows: [[1n], [3n]], rejected: [{ line: 2 }] });
  await expect(readFile(objects.slice(1, 2))).rejects.toThrow('Row 1: in column "seen"');
});

test('a negative zero keeps its sign among fractions, and leaves integers as they are', async () => {
  const { rows } = await readFile([
    { x: -0, n: -0 },
    { x: 0.5, n: 1 },
  ]);
  expect(rows[0]).toEqual([-0, 0n]);
});
