import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { open } from '@caraway/client';
import { runScenario } from '@caraway/testkit/concurrency/run';
import { begin, CommandGenerator, commit, explain, rollback, statement } from '@caraway/testkit/concurrency/scenario';
import { parseScript } from '@caraway/testkit/concurrency/script';
import { localSession } from '@caraway/testkit/concurrency/session';
import { findFiles, readText } from '@caraway/testkit/files';
import { Random, range } from '@caraway/testkit/random';
import { expect, test } from 'vitest';

async function failuresOf(scenario) {
  const database = await open();
  try {
    return await runScenario(scenario, async () => localSession(await database.connect()));
  } finally {
    await database.close();
  }
}

const scripts = findFiles(fileURLToPath(new URL('concurrency', import.meta.url)), /\.script$/);

test.each(scripts.map((path) => [basename(path), path]))('%s holds across connections', async (_, path) => {
  expect(await failuresOf(parseScript(readText(path)))).toEqual([]);
});

test.each([1, 2, 3])('racing transactions keep exactly what was committed, seed %i', async (seed) => {
  const random = new Random(seed);
  const generator = new CommandGenerator([statement('CREATE TABLE counter AS SELECT 0 AS total')]);
  let total = 0;
  for (const round of range(1, 8)) {
    for (const thread of ['a', 'b', 'c']) {
      const [amount, end] = [random.integer(1, 1000), random.pick([commit, rollback])];
      generator.add(thread, 2 * round, begin, statement(`UPDATE counter SET total = total + ${amount}`), end);
      if (end === commit) total += amount;
    }
    generator.add('reader', 2 * round, explain('SELECT total FROM counter'));
    generator.add('reader', 2 * round + 1, statement('SELECT total FROM counter', { rows: [[String(total)]] }));
  }
  expect(await failuresOf(generator.build())).toEqual([]);
});
