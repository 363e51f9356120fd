import type { Case, Star } from '../tree/expression.ts';
import type { Node } from '../tree/node.ts';
import { writeCall, writeFrame, writeFrameBound, writeOrderItem, writeWindow } from './calls.ts';
import { writeCommand } from './commands.ts';
import { writeAlterAction, writeConstraint, writeDefinition } from './definitions.ts';
import { caraway } from './dialect.ts';
import { writeOperation } from './operators.ts';
import * as queries from './queries.ts';
import { writeCast, writeInterval, writeLiteral, writeParameter, writeType } from './values.ts';
import { clause, enclosed, list, phrase, type Writer, writeName } from './writer.ts';
import { writeMergeAction, writeMergeClause, writeOnConflict, writeRowWrite } from './writes.ts';

/** `unparse` with no options. It leaves the other dialects out of a bundle that needs only this. */
export function toSql(root: Node): string {
  const writer: Writer = {
    dialect: caraway,
    allParentheses: false,
    parameters: 0,
    write: (node) => writeNode(node, writer),
  };
  return writer.write(root);
}

function writeStar({ qualifier, exclude, replace, rename }: Star, writer: Writer): string {
  return phrase(
    [...qualifier.map(writer.write), '*'].join('.'),
    exclude.length > 0 && `EXCLUDE ${enclosed(exclude, writer)}`,
    replace.length > 0 && `REPLACE ${enclosed(replace, writer)}`,
    rename.length > 0 && `RENAME ${enclosed(rename, writer)}`,
  );
}

function writeCase({ operand, branches, otherwise }: Case, writer: Writer): string {
  const head = phrase('CASE', operand && writer.write(operand), branches.map(writer.write).join(' '));
  return phrase(head, clause('ELSE', otherwise, writer), 'END');
}

export function writeNode(node: Node, writer: Writer): string {
  const { write } = writer;
  switch (node.kind) {
    case 'name':
      return writeName(node, writer);
    case 'identifier':
      return node.components.map(write).join('.');
    case 'typeName':
      return writeType(node, writer);
    case 'literal':
      return writeLiteral(node, writer);
    case 'interval':
      return writeInterval(node, writer);
    case 'parameter':
      return writeParameter(node, writer);
    case 'default':
      return 'DEFAULT';
    case 'star':
      return writeStar(node, writer);
    case 'selectItem':
      return phrase(write(node.expression), clause('AS', node.alias, writer));
    case 'unary':
    case 'binary':
    case 'logical':
    case 'is':
    case 'between':
    case 'inList':
    case 'quantified':
    case 'like':
    case 'collate':
      return writeOperation(node, writer);
    case 'case':
      return writeCase(node, writer);
    case 'when':
      return `WHEN ${write(node.condition)} THEN ${write(node.result)}`;
    case 'cast':
      return writeCast(node, writer);
    case 'call':
      return writeCall(node, writer);
    case 'orderItem':
      return writeOrderItem(node, writer);
    case 'window':
      return writeWindow(node, writer);
    case 'frame':
      return writeFrame(node, writer);
    case 'frameBound':
      return writeFrameBound(node, writer);
    case 'subquery':
      return `(${write(node.query)})`;
    case 'exists':
      return `EXISTS (${write(node.query)})`;
    case 'row':
      return `${node.items.length < 2 ? 'ROW' : ''}(${list(node.items, writer)})`;
    case 'query':
      return queries.writeQuery(node, writer);
    case 'with':
      return clause(node.recursive ? 'WITH RECURSIVE' : 'WITH', node.tables, writer);
    case 'commonTable':
      return queries.writeCommonTable(node, writer);
    case 'select':
      return queries.writeSelect(node, writer);
    case 'grouping':
      return `${node.type.toUpperCase()} (${queries.writeGroupingElements(node.items, writer)})`;
    case 'namedWindow':
      return `${write(node.name)} AS ${write(node.window)}`;
    case 'setOperation':
      return queries.writeSetOperation(node, writer);
    case 'values':
      return queries.writeValues(node, writer);
    case 'table':
    case 'derivedTable':
    case 'tableFunction':
    case 'join':
      return queries.writeTableReference(node, writer);
    case 'alias':
      return phrase('AS', write(node.name), enclosed(node.columns, writer));
    case 'sample':
      return queries.writeSample(node, writer);
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return writeRowWrite(node, writer);
    case 'truncate':
      return `TRUNCATE TABLE ${write(node.table)}`;
    case 'onConflict':
      return writeOnConflict(node, writer);
    case 'assignment':
      return `${write(node.column)} = ${write(node.value)}`;
    case 'mergeClause':
      return writeMergeClause(node, writer);
    case 'mergeUpdate':
    case 'mergeInsert':
    case 'mergeDelete':
    case 'mergeNothing':
      return writeMergeAction(node, writer);
    case 'createTable':
    case 'createView':
    case 'createIndex':
    case 'createSchema':
    case 'createLabel':
    case 'drop':
    case 'alter':
      return writeDefinition(node, writer);
    case 'columnDefinition':
      return [node.name, node.type, ...node.constraints].map(write).join(' ');
    case 'keyConstraint':
    case 'nullConstraint':
    case 'expressionConstraint':
    case 'identity':
    case 'foreignKey':
      return writeConstraint(node, writer);
    case 'addColumn':
    case 'dropColumn':
    case 'rename':
    case 'addConstraint':
    case 'dropConstraint':
    case 'setColumnDefault':
    case 'setColumnNullable':
    case 'setColumnType':
    case 'rebuild':
      return writeAlterAction(node, writer);
    default:
      return writeCommand(node, writer);
  }
}
