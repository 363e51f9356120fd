import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '../../..');
const importLine = /^import .*\n/gm;
const claim = /^(.+); \/\/ → (.+)$/gm;

test('the examples in the SDK guide give the values that it shows', async () => {
  const guide = readFileSync(join(root, 'docs/sdk.md'), 'utf8');
  const [first, ...rest] = [...guide.matchAll(/```js\n(.*?)```/gs)].map((match) => match[1]);
  // The first example's names are in scope for the others.
  const program = [first, ...rest.map((example) => `{\n${example}}\n`)].join('');
  const imports = program.match(importLine).join('').replaceAll("'caraway", "'@caraway/client");
  const body = program.replace(importLine, '').replace(claim, 'expect($1).toEqual($2);');
  mkdirSync(join(root, '.cache'), { recursive: true });
  writeFileSync(join(root, '.cache/sdk-guide.js'), `${imports}export async function run(expect) {\n${body}}`);
  expect.assertions(guide.match(/\/\/ → /g).length);
  await (await import(join(root, '.cache/sdk-guide.js'))).run(expect);
});
