import { expect, test } from 'vitest';
import { runScenario } from './run.ts';
import { CommandGenerator, commit, statement } from './scenario.ts';
import { parseScript } from './script.ts';

/** Runs against sessions that record their statements and answer with one row. `slow` waits, and `fail` fails. */
async function run(scenario) {
  const log = [];
  const query = async (sql) => {
    if (sql === 'slow') await new Promise((resolve) => setTimeout(resolve, 20));
    log.push(sql);
    if (sql === 'fail') throw Object.assign(new Error('refused'), { code: '55P03' });
    const columns = ['VARCHAR', 'DECIMAL(4,3)', 'INTEGER'].map((type) => ({ name: 'c', type }));
    return { columns, rows: [["it's; }", '3.140', null]] };
  };
  const connect = async () => ({ query, close: async () => {} });
  return { failures: await runScenario(typeof scenario === 'string' ? parseScript(scenario) : scenario, connect), log };
}

test('a barrier holds a thread until the others arrive', async () => {
  const { log } = await run('@thread a slow; @sync @end @thread b first; @sync last; @end');
  expect(log).toEqual(['first', 'slow', 'last']);
});

test('lockstep puts a barrier before every command', async () => {
  const { log } = await run('@lockstep @thread a slow; a2; @end @thread b b1; b2; @end');
  expect(log.slice(0, 2)).toEqual(['b1', 'slow']);
});

test('a block repeats, for each thread that it names', async () => {
  const { log } = await run('@thread a, b @repeat 2 @repeat 3 x; @end @end @end');
  expect(log).toHaveLength(12);
});

test('unequal barrier counts are refused', async () => {
  await expect(run('@thread a @sync @end @thread b x; @end')).rejects.toThrow('barriers: a 1, b 0');
});

test('a failed thread leaves the barrier, and cleanup still runs', async () => {
  expect(await run('@thread a fail; @sync never; @end @thread b @sync after; @end @cleanup tidy; @end')).toEqual({
    failures: ['a: command 1, fail: 55P03 refused'],
    log: ['fail', 'after', 'tidy'],
  });
});

test('a failed setup skips the threads, but not the cleanup', async () => {
  expect((await run('@setup fail; @end @thread a never; @end @cleanup tidy; @end')).log).toEqual(['fail', 'tidy']);
});

test.each([
  ["x; { 'it''s; }', 3.14, null }", 0],
  ["x; { 'it''s; }', 3.15, null }", 1],
  ["x; { 'it''s; }', 3.14, null, 1 }", 1],
  ['x; {}', 1],
  ['@err fail;', 0],
  ['@err 55P03 @timeout 10 fail;', 0],
  ['@err 57014 fail;', 1],
  ['@err x;', 1],
])('%s has %i failures', async (commands, count) => {
  expect((await run(`@thread a ${commands} @end`)).failures).toHaveLength(count);
});

test('a script that cannot be read is refused with its line', () => {
  expect(() => parseScript('@thread a\n  -- a comment\n  @snyc\n@end')).toThrow('Line 3');
});

test('generated commands run by order', async () => {
  const generator = new CommandGenerator().add('b', 30, commit).add('a', 10, statement('slow'));
  expect((await run(generator.add('b', 20, statement('x')).build())).log).toEqual(['slow', 'x', 'COMMIT']);
});
