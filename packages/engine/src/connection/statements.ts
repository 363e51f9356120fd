/** Sends each kind of statement to the code that runs it. */
import type { Definition, Describe, Explain, Query, Show, Statement, Vacuum } from '@caraway/sql';
import { DatabaseError } from '../errors.ts';
import type { Description, ResultSet } from '../protocol.ts';
import { VARCHAR } from '../types/type.ts';
import type { Context } from './context.ts';
import { findProblems } from './integrity.ts';
import type { Command } from './parse.ts';
import {
  bindSelect,
  cannotExplain,
  describe,
  explainQuery,
  outputColumns,
  planOutput,
  select,
  show,
} from './queries.ts';
import type { Request } from './request.ts';
import { changed, describeColumns, type Output, outputOf, readerOf, type Signature } from './results.ts';
import { alter } from './schema/alter.ts';
import { analyze } from './schema/analyze.ts';
import { createTable } from './schema/create-table.ts';
import { createLabel } from './schema/labels.ts';
import { truncate } from './schema/maintenance.ts';
import { findRecord } from './schema/names.ts';
import { createIndex, createSchema, createView, drop } from './schema/objects.ts';
import type { Session } from './session.ts';
import { describeWrite, explainWrite, isRowWrite, runWrite } from './write/write.ts';

type Reading = Query | Describe | Show | Explain;

/** Whether the statement gives rows and changes nothing. */
export function isReading(command: Command): command is Command<Reading> {
  const { statement } = command;
  if (statement.kind === 'explain') return !statement.analyze || !isRowWrite(statement.statement);
  return statement.kind === 'query' || statement.kind === 'describe' || statement.kind === 'show';
}

export function requireReading(command: Command, purpose: string): Command<Reading> {
  if (isReading(command)) return command;
  throw new DatabaseError('readOnly', `${purpose} takes a statement that only reads`, { span: command.statement.span });
}

export async function openOutput(context: Context, command: Command<Reading>): Promise<Output> {
  const { statement } = command;
  switch (statement.kind) {
    case 'query':
      return select(context, { ...command, statement });
    case 'describe':
      return describe(context, { ...command, statement });
    case 'show':
      return show(context, statement);
    case 'explain':
      return planOutput(context, () => {
        const inner = statement.statement;
        if (inner.kind === 'query') return explainQuery(context, { ...command, statement: inner }, statement.analyze);
        if (isRowWrite(inner)) return explainWrite(context, { ...command, statement: inner }, statement.analyze);
        throw cannotExplain(inner);
      });
  }
}

export async function runCommand(
  session: Session,
  request: Request,
  command: Command,
  maxRows?: number,
): Promise<ResultSet> {
  const { statement } = command;
  const run = (context: Context) => runInContext(context, command, maxRows);
  switch (statement.kind) {
    case 'transaction':
      await session.control(request, statement);
      return changed();
    case 'set':
      await session.set(request, { ...command, statement });
      return changed();
    case 'vacuum':
      await vacuum(session, request, statement);
      return changed();
    default:
      if (isReading(command)) return session.readEagerly(request, run);
      return insertsValues(statement) ? session.writeEagerly(request, run) : session.write(request, run);
  }
}

/** Such a statement is about as much work as it is text, so little is lost if it has to be run twice. */
function insertsValues(statement: Statement): boolean {
  return statement.kind === 'insert' && statement.source?.body.kind === 'values';
}

/** Pages belong to the whole database, so a table that is named only has to exist. */
async function vacuum(session: Session, request: Request, { analyze: isAnalyzing, table }: Vacuum): Promise<void> {
  if (isAnalyzing) await session.write(request, (context) => analyze(context, table));
  else if (table) await session.read(request, async (context) => findRecord(context, table, 'table'));
  await session.database.store.vacuum();
}

/** Runs any statement other than those that act on the session itself. */
export async function runInContext(context: Context, command: Command, maxRows?: number): Promise<ResultSet> {
  const { statement } = command;
  switch (statement.kind) {
    case 'query':
    case 'describe':
    case 'show':
    case 'explain':
      return readerOf(context, await openOutput(context, { ...command, statement }), maxRows).take();
    case 'checkDatabase':
      return readerOf(context, problemOutput(context), maxRows).take();
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return runWrite(context, { ...command, statement }, maxRows);
    case 'truncate':
      return changed(await truncate(context, statement.table));
    case 'analyze':
      await analyze(context, statement.table);
      return changed();
    case 'transaction':
    case 'set':
    case 'vacuum':
      throw new DatabaseError('notSupported', 'This statement cannot be run as a batch', { span: statement.span });
    default:
      return changed((await define(context, { ...command, statement })) ?? 0);
  }
}

/** Gives the number of rows, for CREATE TABLE AS. */
async function define(context: Context, command: Command<Definition>): Promise<number | undefined> {
  const { statement, text } = command;
  switch (statement.kind) {
    case 'createTable':
      return createTable(context, { ...command, statement });
    case 'createView':
      return void createView(context, statement, text);
    case 'createIndex':
      return void (await createIndex(context, statement));
    case 'createSchema':
      return void createSchema(context, statement);
    case 'createLabel':
      return void createLabel(context, statement);
    case 'drop':
      return void (await drop(context, statement));
    case 'alter':
      return void (await alter(context, statement, text));
  }
}

function problemOutput(context: Context): Output {
  return outputOf(context, { problem: VARCHAR }, async () => (await findProblems(context)).map((problem) => [problem]));
}

/** The types of a statement's parameters and columns. Nothing is run. */
export async function describeCommand(context: Context, command: Command): Promise<Description> {
  const { parameterTypes, columns } = await signatureOf(context, command);
  const parameters = parameterTypes.map((type, index) => ({ name: `$${index + 1}`, type, nullable: true }));
  return { parameters: describeColumns(parameters), columns: describeColumns(columns) };
}

async function signatureOf(context: Context, command: Command): Promise<Signature> {
  const { statement } = command;
  const inner = (nested: Statement) => signatureOf(context, { ...command, statement: nested });
  if (isRowWrite(statement)) return describeWrite(context, { ...command, statement });
  if (statement.kind === 'query') {
    const bound = await bindSelect(context, { ...command, statement });
    return { parameterTypes: bound.parameterTypes, columns: outputColumns(bound) };
  }
  if (statement.kind === 'createTable' && statement.query) return { ...(await inner(statement.query)), columns: [] };
  if (statement.kind === 'checkDatabase') return { parameterTypes: [], columns: problemOutput(context).columns };
  if (statement.kind !== 'explain' && statement.kind !== 'describe' && statement.kind !== 'show') {
    return { parameterTypes: [], columns: [] };
  }
  const { columns } = await openOutput(context, { ...command, statement });
  return {
    parameterTypes: statement.kind === 'explain' ? (await inner(statement.statement)).parameterTypes : [],
    columns,
  };
}
