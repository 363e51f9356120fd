import { type Insert, type Row, type Statement, type Values, walk } from '@caraway/sql';
import { DatabaseError } from '../errors.ts';
import type { Literal } from '../plan/expression.ts';
import type { Value } from '../protocol.ts';
import { parameterLiteral } from './app-values.ts';
import type { Context } from './context.ts';
import { type Command, parameterCount, parseCommand } from './parse.ts';
import type { Request } from './request.ts';
import type { Session } from './session.ts';
import { isReading, runInContext } from './statements.ts';

/** Binding cannot pause, so this bounds how long a cancel can wait. */
const SETS_PER_INSERT = 8192;

/** Runs a statement once for each set of parameters, all or nothing. */
export function runBatch(
  session: Session,
  request: Request,
  text: string,
  sets: readonly (readonly Value[])[],
): Promise<number[]> {
  const command = parseCommand({ text });
  const { statement } = command;
  const width = parameterCount(statement);
  const literals = sets.map((set, position) => {
    if (set.length === width) return set.map(parameterLiteral);
    throw new DatabaseError(
      'undefinedParameter',
      `Set ${position + 1} has ${set.length} values for ${width} parameters`,
    );
  });
  async function work(context: Context): Promise<number[]> {
    const counts: number[] = [];
    const isJoined = isPlainInsert(statement) && context.settings.error_max === 0;
    const step = isJoined ? SETS_PER_INSERT : 1;
    for (let start = 0; start < literals.length; start += step) {
      await request.pause();
      const group = literals.slice(start, start + step);
      const run = isJoined ? joinedInsert(statement, text, group) : { ...command, parameters: group[0] };
      const { rowCount } = await runInContext(context, run);
      counts.push(...group.map(() => rowCount / group.length));
    }
    return counts;
  }
  return isReading(command) ? session.read(request, work) : session.write(request, work);
}

type PlainInsert = Insert & { readonly source: { readonly body: Values } };

/** Such an insert adds the same number of rows each time, and no run can see the rows of another. */
function isPlainInsert(statement: Statement): statement is PlainInsert {
  if (statement.kind !== 'insert' || statement.with || statement.onConflict || !statement.source) return false;
  const { body, limit, offset, orderBy } = statement.source;
  let queries = 0;
  walk(statement.source, ({ kind }) => (kind === 'query' ? queries++ : true));
  return body.kind === 'values' && queries === 1 && !limit && !offset && orderBy.length === 0;
}

/** One INSERT with the rows of all the sets. */
function joinedInsert(statement: PlainInsert, text: string, sets: readonly Literal[][]): Command {
  const { source } = statement;
  const rows = sets.flatMap((set, position) => shifted(source.body.rows, position * set.length) as Row[]);
  const insert = { ...statement, source: { ...source, body: { ...source.body, rows } }, returning: [] };
  return { statement: insert, text, parameters: sets.flat() };
}

/** A copy of part of a tree, with its parameters numbered higher. */
function shifted(part: unknown, by: number): unknown {
  if (Array.isArray(part)) return part.map((item) => shifted(item, by));
  if (typeof part !== 'object' || part === null || !('kind' in part)) return part;
  if (part.kind === 'parameter' && 'index' in part) return { ...part, index: Number(part.index) + by };
  return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, shifted(value, by)]));
}
