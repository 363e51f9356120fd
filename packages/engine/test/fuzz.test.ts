import { describeFinding, runSeed } from '@caraway/testkit/fuzz/campaign';
import { carawaySubjects } from '@caraway/testkit/fuzz/subjects';
import { expect, test } from 'vitest';

test.each([1, 2, 3, 4])('the random queries of seed %i agree with DuckDB', { timeout: 180_000 }, async (seed) => {
  const { findings } = await runSeed(seed, carawaySubjects, 1);
  expect(findings.map(describeFinding).join('\n\n')).toBe('');
});
