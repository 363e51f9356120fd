import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileHead } from './file-head.ts';

const head = async (content, size) => (await fileHead(new Blob([content]), size))?.text();

test.each([
  ['a,b\n1,"x\ny"\n2,"long\nfield"\n', 22, 'a,b\n1,"x\ny"\n'],
  ['[{"a":"\\"}"},{"a":{"b":1},"c":2}]', 28, '[{"a":"\\"}"}]'],
  ['{"a":1}\n{"a":2}\n{"a":3}\n', 18, '{"a":1}\n{"a":2}'],
])('%j is cut between records, gzipped or not', async (text, size, expected) => {
  expect(await head(text, size)).toBe(expected);
  expect(await head(gzipSync(text), size)).toBe(expected);
});

test.each([
  ['a small file', 'a\n1\n'],
  ['a binary file', 'PAR1\0\n12345678\n'],
  ['one long record', '{"a":"12345678"}'],
  ['a damaged gzip file', Uint8Array.of(0x1f, 0x8b, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)],
])('%s has no head', async (_name, content) => {
  expect(await head(content, 10)).toBeUndefined();
});
