import { type Statement, walk } from '@caraway/sql';
import type { Value } from '../protocol.ts';
import { parameterLiteral } from './app-values.ts';
import type { Context } from './context.ts';
import { type Command, parseCommand } from './parse.ts';
import type { Request } from './request.ts';
import type { Session } from './session.ts';
import { isReading, runInContext } from './statements.ts';
import { insertEach } from './write/write.ts';

/** Runs a statement once for each set of parameters, all or nothing. */
export function runBatch(
  session: Session,
  request: Request,
  text: string,
  sets: readonly (readonly Value[])[],
): Promise<number[]> {
  const longest = sets.reduce((a, b) => (b.length > a.length ? b : a), []);
  const command = parseCommand({ text, parameters: longest });
  const { statement } = command;
  const parameterSets = sets.map((set) => set.map(parameterLiteral));
  const work = (context: Context): Promise<number[]> =>
    statement.kind === 'insert' && readsNothing(statement) && context.settings.error_max === 0
      ? insertEach(context, statement, parameterSets)
      : runEach(
          context,
          parameterSets.map((parameters) => ({ ...command, parameters })),
        );
  return isReading(command) ? session.read(request, work) : session.write(request, work);
}

/** Then no run can see the rows of the runs before it, and they can all be stored together. */
function readsNothing(statement: Statement): boolean {
  let tables = 0;
  walk(statement, ({ kind }) => {
    if (kind === 'table' || kind === 'onConflict') tables++;
  });
  return tables === 1;
}

async function runEach(context: Context, commands: readonly Command[]): Promise<number[]> {
  const counts: number[] = [];
  for (const command of commands) {
    await context.request.pause();
    counts.push((await runInContext(context, command)).rowCount);
  }
  return counts;
}
