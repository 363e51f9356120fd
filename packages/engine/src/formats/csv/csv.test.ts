import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readFile, streamOf } from '../../../test/files.ts';
import { DatabaseError } from '../../errors.ts';
import { DATE, decimal, INTEGER, VARCHAR } from '../../types/type.ts';
import { PIECE_BYTES } from '../input/byte-source.ts';

const CLEAN = 'id,name,paid,day\n1,Zoë €,1234.5,2024-01-31\n2,"Li ""Bo""",-0.25,2024-02-03\n3,,7,2023-12-25\n';
const SCHEMA = 'id BIGINT, name VARCHAR, paid DOUBLE, day DATE';
const ROWS = [
  ['1', 'Zoë €', '1234.5', '2024-01-31'],
  ['2', 'Li "Bo"', '-0.25', '2024-02-03'],
  ['3', null, '7.0', '2023-12-25'],
];
const SEMICOLONS = CLEAN.replaceAll(',', ';');
const dated = (replacement) => CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, replacement);
const table = [
  { name: 'id', type: INTEGER },
  { name: 'paid', type: decimal(6, 2) },
  { name: 'day', type: DATE },
];

describe('gives the table of the clean file', () => {
  test.each([
    ['as it is', CLEAN],
    ['gzipped', gzipSync(CLEAN)],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with no last line end', CLEAN.trimEnd()],
    ['with blank rows', `\n${CLEAN.replace('\n2', '\n\n  \n,,,\n2')},,,\n\n`],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with spaces after the commas', CLEAN.replaceAll(',', ', ')],
    ['with a delimiter ending each line', CLEAN.replaceAll('\n', ',\n')],
    ['with every field quoted', CLEAN.replace(/(?<=^|[,\n])(?!"|$)[^,\n]*/g, '"$&"')],
    ["with Excel's sep= line", `sep=;\n${SEMICOLONS}`],
    ['with decimal commas', SEMICOLONS.replaceAll('.', ',')],
    ['with thousands points', SEMICOLONS.replace('1234.5', '1.234,5').replace('.25', ',25')],
    ['with thousands commas', CLEAN.replace('1234.5', '"1,234.5"')],
    ['with a title', `Sales in 2024\n\n${CLEAN}`],
    ['with a title padded by a spreadsheet', `Sales,,,\n,,,\n${CLEAN}`],
    ['with export details', `Exported by,Ann\nOn,2024-03-01\n${CLEAN}`],
    ['with the day first', dated('$3/$2/$1')],
    ['with the month first', dated('$2/$3/$1')],
    ['with points in dates', dated('$3.$2.$1')],
    [
      'with month names',
      dated((_, year, month, day) => `${day} ${{ 1: 'Jan', 2: 'Feb', 12: 'December' }[+month]} ${year}`),
    ],
  ])('%s', async (_, contents) => {
    expect(await readFile(contents)).toMatchObject({ schema: SCHEMA, text: ROWS });
  });
});

test.each([
  ['VARCHAR', ['00501', '10115']],
  ['VARCHAR', ['41_10_1', '42']],
  ['VARCHAR', ['0x1F', '7']],
  ['VARCHAR', ['+4915112345678', '5']],
  ['VARCHAR', ['1/2/24', '3/4/24']],
  ['VARCHAR', ['9007199254740993', '0.5']],
  ['VARCHAR', ['1e999', '1']],
  ['VARCHAR', ['yes', 'no']],
  ['VARCHAR', ['2024-01-01 00:00:00.123456789']],
  ['BIGINT', ['1234567890123456789', '-9223372036854775808']],
  ['HUGEINT', ['9999999999999999999', '1']],
  ['DOUBLE', ['0.30000000000000004', '1e+100', 'nan']],
  ['BOOLEAN', ['true', 'false']],
  ['TIME', ['23:59:59.5']],
])('a column is %s when that keeps %j', async (type, values) => {
  const { schema, text } = await readFile(`value\n${values.join('\n')}`);
  expect([schema, text.flat()]).toEqual([`value ${type}`, values]);
});

test('times with an offset become UTC, and those with AM and PM take 24 hours', async () => {
  const { rows } = await readFile('a,b\n2024-01-01 00:30:00+05:30,12/31/2023 7:00 PM\n');
  expect(rows).toEqual([Array(2).fill(BigInt(Date.UTC(2023, 11, 31, 19)) * 1000n)]);
});

test.each([
  ['a,,a,A\n1,2,3,4', 'a BIGINT, column1 BIGINT, a_1 BIGINT, A_2 BIGINT'],
  ['1,x\n2,y', 'column0 BIGINT, column1 VARCHAR'],
  ['land,2019,2020\nx,1.5,2', 'land VARCHAR, 2019 DOUBLE, 2020 BIGINT'],
  ['a,b\n', 'a VARCHAR, b VARCHAR'],
])('the header of %j', async (contents, schema) => {
  expect((await readFile(contents)).schema).toBe(schema);
});

describe('a late value', () => {
  const late = `code,amount,note,day\n${'1.50,7,,01/02/2024\n'.repeat(80_000)}n/a,7.25,5,01/31/2024\n`;

  test.each([
    ['in a Blob', () => late],
    ['in a gzipped stream', () => streamOf(gzipSync(late, { level: 0 }), [70_001])],
  ])(
    '%s widens the types, and no value changes',
    async (_, source) => {
      const { schema, text, warnings, loads } = await readFile(source());
      expect(schema).toBe('code VARCHAR, amount DOUBLE, note BIGINT, day DATE');
      expect([text.length, text[0], text.at(-1)]).toEqual([
        80_001,
        ['1.50', '7.0', null, '2024-01-02'],
        ['n/a', '7.25', '5', '2024-01-31'],
      ]);
      expect(warnings).toEqual([`Column "code" is text, not DOUBLE, because line 80002 has 'n/a'`]);
      expect(loads).toBe(2);
    },
    30_000,
  );
});

test.each([
  ['day\n01/02/2024\n03/04/2024', 'dateFormat', { dateFormat: '%m/%d/%Y' }, '2024-01-02'],
  ['day\n01/02/2024\n03/04/2024', 'dateFormat', { dateFormat: 'DD/MM/YYYY' }, '2024-02-01'],
  ['a;b\n1,234;x', 'decimalMark', { decimalMark: ',' }, '1.234'],
  ['a;b\n1,234;x', 'decimalMark', { decimalMark: '.' }, '1234'],
  [Buffer.from('a\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'), 'encoding', { encoding: 'windows-1251' }, 'Привет'],
])('what is ambiguous in %j names the option %s', async (contents, option, settings, first) => {
  const failure = { message: expect.stringMatching(/^Line 2: /), hint: expect.stringContaining(option) };
  await expect(readFile(contents)).rejects.toMatchObject(failure);
  expect((await readFile(contents, settings)).text[0][0]).toBe(first);
});

describe('into a table', () => {
  test('columns are matched by name, or else by position', async () => {
    expect(await readFile('DAY, Id \n2024-01-31,1', { existing: table })).toMatchObject({
      schema: 'day DATE, id INTEGER',
      text: [['2024-01-31', '1']],
    });
    expect((await readFile('1|2.5|2024-01-31|\n', { existing: table })).text).toEqual([['1', '2.50', '2024-01-31']]);
  });

  test('rounding is reported', async () => {
    const { text, warnings } = await readFile('paid\n1.005', { existing: table });
    expect([text, warnings]).toEqual([[['1.01']], ['Values of column "paid" were rounded to fit DECIMAL(6,2)']]);
  });

  test.each([
    ['x,1,2024-01-01', '22P02', 'Line 4: in column "id"'],
    ['1.5,1,2024-01-01', '22P02', 'Line 4: in column "id"'],
    ['1,10000,2024-01-01', '22003', 'Line 4: in column "paid"'],
    ['1,1,2023-02-29', '22007', 'Line 4: in column "day"'],
    ['1,1', '22P04', 'Line 4: the row has 2 fields, not 3: column "day" is missing'],
    ['1,1,2024-01-01,1', '22P04', 'Line 4: the row has 4 fields'],
    ['1,"1"1,2024-01-01', '22P04', 'Line 4: in column "paid", there is text after the closing quote'],
  ])('the bad row %j is named, or set aside', async (row, code, message) => {
    const contents = `id,paid,day\r\n1,"1\r\n",2024-01-01\r\n${row}\r\n3,3,2024-01-03\r\n`;
    await expect(readFile(contents, { existing: table })).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
    const { text, rejected } = await readFile(contents, { existing: table, errorMax: 1 });
    expect([text.map(([id]) => id), rejected.map(({ line }) => line)]).toEqual([['1', '3'], [4]]);
  });
});

test.each([
  ['', {}, '22P04', 'empty'],
  ['a,b\n1,"x\n2,y\n', { errorMax: 9 }, '22P04', 'Line 2: a quote is opened and never closed'],
  ['id,pad\n1,2', { existing: table }, '42703', '"pad"'],
  ['a\n1', { types: { b: VARCHAR } }, '42703', '"b"'],
  ['a\n1', { delimiter: '::' }, '22023', 'delimiter'],
  ['PK\x03\x04....[Content_Types].xml', {}, '0A000', 'Excel workbook'],
  [gzipSync(CLEAN).subarray(0, 40), {}, '22P04', 'gzip'],
  [Buffer.concat([Buffer.from('a\né\n'), Buffer.of(0xe9, 10)]), {}, '22021', 'Line 3'],
])('%j is refused', async (contents, options, code, message) => {
  await expect(readFile(contents, options)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});

describe('for any text', () => {
  const field = fc.string({ unit: fc.constantFrom(...'a1 ,"\r\né😀'), maxLength: 90, size: 'max' });
  const rows = fc.array(fc.tuple(field, field), { minLength: 1, maxLength: 6 });
  const existing = ['a', 'b'].map((name) => ({ name, type: VARCHAR }));
  const write = (values, lineEnd) =>
    values
      .map((row) => row.map((text) => (/^[a1é]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`)) + lineEnd)
      .join('');
  const lineEnds = fc.constantFrom('\n', '\r\n', '\r');

  test('the rows are the same however the stream is cut', () =>
    fc.assert(
      fc.asyncProperty(
        rows,
        lineEnds,
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
        async (values, lineEnd, sizes) => {
          const source = streamOf(write([['a', 'b'], ...values], lineEnd), sizes);
          expect((await readFile(source, { existing, delimiter: ',' })).rows).toEqual(values);
        },
      ),
      { seed: 6, numRuns: 100 },
    ));

  test('a row can straddle two pieces at any byte', async () => {
    const values = [
      ['é"\r\n😀', 'a'],
      ['1', '"'],
    ];
    const tail = write(values, '\r\n');
    for (let before = 0; before <= Buffer.byteLength(tail); before++) {
      const head = `a,b\n1,1\n1,${'x'.repeat(PIECE_BYTES - before - 11)}\n`;
      const result = await readFile(`${head}${tail}bad`, { existing, delimiter: ',', errorMax: 1 });
      expect([result.rows.slice(2), result.rejected[0].line]).toEqual([values, 7]);
    }
  }, 30_000);

  test('a damaged file gives rows or a clear error', () => {
    const edits = fc.array(
      fc.tuple(fc.nat(CLEAN.length), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r0')))),
      { maxLength: 8 },
    );
    return fc.assert(
      fc.asyncProperty(edits, fc.nat(200), fc.boolean(), async (changes, length, appending) => {
        const bytes = Buffer.from(CLEAN);
        for (const [position, byte] of changes) bytes[position] = byte;
        const options = appending ? { existing: [...table, { name: 'name', type: VARCHAR }], errorMax: 1 } : {};
        await readFile(bytes.subarray(0, length), options).catch((error) =>
          expect(error).toBeInstanceOf(DatabaseError),
        );
      }),
      { seed: 7, numRuns: 150 },
    );
  }, 30_000);
});
