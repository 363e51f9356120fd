import { precisionOf, sameRow, showRow } from '../compare/cells.ts';
import { describeError, errorCode, type Row, type Table } from '../engines/engine.ts';
import { Barrier } from './barrier.ts';
import type { Command, Expectation, Scenario } from './scenario.ts';
import type { Session } from './session.ts';

type Connect = () => Promise<Session>;

/** Runs a scenario, and gives a line for each thread that failed. A thread stops at its first failure. */
export async function runScenario({ setup, threads, cleanup }: Scenario, connect: Connect): Promise<string[]> {
  checkBarriers(threads);
  const failures = await runTogether(new Map([['setup', setup]]), connect);
  if (failures.length === 0) failures.push(...(await runTogether(threads, connect)));
  return [...failures, ...(await runTogether(new Map([['cleanup', cleanup]]), connect))];
}

function checkBarriers(threads: Scenario['threads']): void {
  const counts = [...threads].map(([name, commands]) => [name, commands.filter(({ kind }) => kind === 'sync').length]);
  if (new Set(counts.map(([, count]) => count)).size > 1) {
    throw new Error(`The threads have unequal numbers of barriers: ${counts.map((pair) => pair.join(' ')).join(', ')}`);
  }
}

async function runTogether(threads: Scenario['threads'], connect: Connect): Promise<string[]> {
  const barrier = new Barrier(threads.size);
  const outcomes = [...threads].map(async ([name, commands]) => {
    try {
      await runThread(commands, await connect(), barrier);
      return [];
    } catch (error) {
      return [`${name}: ${describeError(error)}`];
    } finally {
      barrier.leave();
    }
  });
  return (await Promise.all(outcomes)).flat();
}

async function runThread(commands: readonly Command[], session: Session, barrier: Barrier): Promise<void> {
  try {
    for (const [index, command] of commands.entries()) {
      await runCommand(command, session, barrier).catch((cause) => {
        const label = 'sql' in command ? command.sql.replace(/\s+/g, ' ') : `@${command.kind}`;
        throw new Error(`command ${index + 1}, ${label}: ${describeError(cause)}`, { cause });
      });
    }
  } finally {
    await session.close();
  }
}

function runCommand(command: Command, session: Session, barrier: Barrier): Promise<void> {
  switch (command.kind) {
    case 'sql':
      return meet(command, session.query(command.sql, command.timeout));
    case 'fetch':
      return meet(command, session.fetch());
    case 'prepare':
      return session.prepare(command.sql);
    case 'close':
      return session.closeStatement();
    case 'sync':
      return barrier.arrive();
    case 'sleep':
      return new Promise((resolve) => setTimeout(resolve, command.milliseconds));
  }
}

async function meet({ rows, error }: Expectation, outcome: Promise<Table>): Promise<void> {
  const answer = await outcome.catch((thrown) => {
    if (error === undefined || (error !== 'any' && error !== errorCode(thrown))) throw thrown;
  });
  if (!answer) return;
  if (error) throw new Error(`expected the error ${error}, but it succeeded`);
  const precisions = answer.columns.map(({ type }) => precisionOf(type));
  const matches = (row: Row, index: number) =>
    row.length === precisions.length && sameRow(row, answer.rows[index], precisions);
  if (rows && (rows.length !== answer.rows.length || !rows.every(matches))) {
    const show = (list: readonly Row[]) => list.map(showRow).join(', ') || 'no rows';
    throw new Error(`expected ${show(rows)}, got ${show(answer.rows)}`);
  }
}
