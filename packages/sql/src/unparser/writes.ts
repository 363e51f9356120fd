/** Statements that change rows. */
import type * as sql from '../tree/statement.ts';
import { writeJoinCondition, writeValues } from './queries.ts';
import { clause, enclosed, phrase, type Writer } from './writer.ts';

function writeInsertSource({ source }: sql.Insert, writer: Writer): string {
  if (!source) return writer.dialect.name === 'mysql' ? 'VALUES ()' : 'DEFAULT VALUES';
  const isBare = !source.with && !source.limit && !source.offset && source.orderBy.length === 0;
  return isBare && source.body.kind === 'values' ? writeValues(source.body, writer, true) : writer.write(source);
}

function writeInsert(node: sql.Insert, writer: Writer): string {
  const { onConflict } = node;
  const replaces = onConflict?.action === 'replace';
  return phrase(
    clause(phrase('INSERT', replaces && writer.write(onConflict), 'INTO'), node.table, writer),
    node.byName && 'BY NAME',
    enclosed(node.columns, writer),
    writeInsertSource(node, writer),
    onConflict && !replaces && writer.write(onConflict),
  );
}

export function writeOnConflict({ columns, action, assignments, where }: sql.OnConflict, writer: Writer): string {
  if (action === 'replace') return 'OR REPLACE';
  const head = phrase('ON CONFLICT', enclosed(columns, writer), 'DO', action.toUpperCase());
  return phrase(head, clause('SET', assignments, writer), clause('WHERE', where, writer));
}

type RowWrite = Exclude<sql.Write, sql.Truncate>;

function writeChange(node: RowWrite, writer: Writer): string {
  switch (node.kind) {
    case 'insert':
      return writeInsert(node, writer);
    case 'update':
      return phrase(
        clause('UPDATE', node.table, writer),
        clause('SET', node.assignments, writer),
        clause('FROM', node.from, writer),
        clause('WHERE', node.where, writer),
      );
    case 'delete':
      return phrase(
        clause('DELETE FROM', node.table, writer),
        clause('USING', node.using, writer),
        clause('WHERE', node.where, writer),
      );
    case 'merge':
      return phrase(
        clause('MERGE INTO', node.table, writer),
        clause('USING', node.source, writer),
        writeJoinCondition(node, writer),
        node.clauses.map((each) => writer.write(each)).join(' '),
      );
  }
}

export function writeRowWrite(node: RowWrite, writer: Writer): string {
  const common = node.with && writer.write(node.with);
  return phrase(common, writeChange(node, writer), clause('RETURNING', node.returning, writer));
}

export function writeMergeClause({ when, condition, action }: sql.MergeClause, writer: Writer): string {
  return phrase('WHEN', when.toUpperCase(), clause('AND', condition, writer), clause('THEN', action, writer));
}

export function writeMergeAction(node: sql.MergeClause['action'], writer: Writer): string {
  switch (node.kind) {
    case 'mergeUpdate':
      return phrase('UPDATE', node.byName && 'BY NAME', clause('SET', node.assignments, writer));
    case 'mergeInsert': {
      const { columns, values, byName } = node;
      const row = values && (values.length > 0 ? `VALUES ${enclosed(values, writer)}` : 'DEFAULT VALUES');
      return phrase('INSERT', byName && 'BY NAME', enclosed(columns, writer), row);
    }
    case 'mergeDelete':
      return 'DELETE';
    case 'mergeNothing':
      return 'DO NOTHING';
  }
}
