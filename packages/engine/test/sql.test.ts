import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openCaraway } from '@caraway/testkit/engines/caraway';
import { openDuckDb } from '@caraway/testkit/engines/duckdb';
import { withEngine } from '@caraway/testkit/engines/engine';
import { findFiles, readText } from '@caraway/testkit/files';
import { describeFailure, runTestFile } from '@caraway/testkit/sqllogictest/run';
import { describe, expect, test } from 'vitest';

const folder = fileURLToPath(new URL('sql', import.meta.url));
const files = findFiles(folder, /\.test$/).map((path) => [relative(folder, path), path]);

describe.each([
  ['Caraway', openCaraway],
  ['the oracle', openDuckDb],
])('%s', (_, open) => {
  test.each(files)('%s', async (name, path) => {
    const { failures } = await withEngine(open, (engine) => runTestFile(readText(path), engine));
    expect(failures.map((failure) => describeFailure(name, failure)).join('\n\n')).toBe('');
  });
});
