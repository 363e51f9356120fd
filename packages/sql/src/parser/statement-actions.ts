/** The grammar's actions for statements other than queries. */
import { SqlError } from '../errors.ts';
import type { Identifier, Name, Span } from '../tree/common.ts';
import type { Expression } from '../tree/expression.ts';
import type { Table } from '../tree/query.ts';
import type { Assignment, IfExists, OnConflict, Show } from '../tree/statement.ts';
import { isWord, literal } from './actions.ts';
import type { Token } from './token.ts';

export function target([name, alias]: readonly [Identifier, Name?], span: Span): Table {
  return { kind: 'table', span, name, alias: alias && { kind: 'alias', span: alias.span, name: alias, columns: [] } };
}

/** `shorthand` is the last word of OR REPLACE or OR IGNORE. */
export function onConflict(shorthand?: Token, clause?: OnConflict): OnConflict | undefined {
  if (!shorthand) return clause;
  if (clause) {
    throw new SqlError('syntax', `ON CONFLICT cannot be combined with OR ${shorthand.text.toUpperCase()}`, clause.span);
  }
  const span = { start: shorthand.start, end: shorthand.end };
  const action = shorthand.text === 'replace' ? 'replace' : 'nothing';
  return { kind: 'onConflict', span, columns: [], action, assignments: [] };
}

export function assignRow(columns: readonly Name[], row: Expression, span: Span): Assignment[] {
  if (row.kind === 'subquery' && columns.length > 1) {
    throw new SqlError('notSupported', 'Assigning several columns from one subquery is not supported', span);
  }
  const values = row.kind === 'row' ? row.items : [row];
  return columns.map((column, index) => {
    const value = values[index];
    if (value && values.length === columns.length) return { kind: 'assignment', span, column, value };
    throw new SqlError('syntax', `Expected ${columns.length} values to assign, but found ${values.length}`, row.span);
  });
}

export function ifExists(orReplace: boolean, ifNotExists?: Span): IfExists {
  if (!ifNotExists) return orReplace ? 'replace' : 'error';
  if (orReplace) throw new SqlError('syntax', 'IF NOT EXISTS cannot be combined with OR REPLACE', ifNotExists);
  return 'ignore';
}

export function settingValue(value: Expression): Expression | undefined {
  if (value.kind === 'default') return undefined;
  if (value.kind !== 'identifier') return value;
  return literal('string', value.components.map(({ text }) => text).join('.'), value.span);
}

export function show(name: Identifier, span: Span): Show {
  return isWord(name, 'tables')
    ? { kind: 'show', span, subject: 'tables' }
    : { kind: 'show', span, subject: 'name', name };
}
