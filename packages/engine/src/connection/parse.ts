import { parseScript, parseStatement, SqlError, type Statement, walk } from '@caraway/sql';
import { DatabaseError } from '../errors.ts';
import type { Literal } from '../plan/expression.ts';
import type { Query } from '../protocol.ts';
import { parameterLiteral } from './app-values.ts';

/** A statement, with the text that its spans point into and the values of its parameters. */
export interface Command<Kind extends Statement = Statement> {
  readonly statement: Kind;
  readonly text: string;
  /** Absent when the statement is only being described. */
  readonly parameters?: readonly Literal[];
}

export function translateSyntaxErrors<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    throw new DatabaseError(error.condition, error.message, { span: error.span, hint: error.hint });
  }
}

export function parseCommand({ text, parameters }: Pick<Query, 'text'> & Partial<Query>): Command {
  const statement = translateSyntaxErrors(() => parseStatement(text));
  if (parameters?.length) checkAllUsed(statement, parameters.length);
  return { statement, text, parameters: parameters?.map(parameterLiteral) };
}

export function parseCommands(text: string): Command[] {
  return translateSyntaxErrors(() => parseScript(text)).map((statement) => ({ statement, text, parameters: [] }));
}

export function parameterCount(statement: Statement): number {
  let count = 0;
  walk(statement, (node) => {
    if (node.kind === 'parameter') count = Math.max(count, node.index + 1);
  });
  return count;
}

function checkAllUsed(statement: Statement, given: number): void {
  const expected = parameterCount(statement);
  if (given <= expected) return;
  const message = `The statement has ${expected} parameter${expected === 1 ? '' : 's'}, but was given ${given}`;
  throw new DatabaseError('undefinedParameter', message);
}
