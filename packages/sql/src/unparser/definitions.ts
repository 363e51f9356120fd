/** Statements that change the schema. */
import type * as sql from '../tree/statement.ts';
import { writeArithmetic } from './operators.ts';
import { clause, enclosed, list, phrase, type Writer } from './writer.ts';

function writeCreate(node: Exclude<sql.Definition, sql.Drop | sql.Alter>, object: string, writer: Writer): string {
  return phrase(
    'CREATE',
    node.ifExists === 'replace' && 'OR REPLACE',
    'temporary' in node && node.temporary && 'TEMPORARY',
    object,
    node.ifExists === 'ignore' && 'IF NOT EXISTS',
    writer.write(node.name),
  );
}

export function writeDefinition(node: sql.Definition, writer: Writer): string {
  switch (node.kind) {
    case 'createTable': {
      const elements = enclosed([...node.columnNames, ...node.columns, ...node.constraints], writer);
      return phrase(writeCreate(node, 'TABLE', writer), elements, clause('AS', node.query, writer));
    }
    case 'createView': {
      const names = enclosed(node.columnNames, writer);
      return phrase(writeCreate(node, 'VIEW', writer), names, clause('AS', node.query, writer));
    }
    case 'createIndex': {
      const head = writeCreate(node, node.unique ? 'UNIQUE INDEX' : 'INDEX', writer);
      return phrase(head, clause('ON', node.table, writer), enclosed(node.keys, writer));
    }
    case 'createSchema':
      return writeCreate(node, 'SCHEMA', writer);
    case 'createLabel':
      return phrase(writeCreate(node, 'LABEL', writer), clause('FROM LABEL', node.parent, writer));
    case 'drop': {
      const head = phrase('DROP', node.object.toUpperCase(), node.ifExists && 'IF EXISTS');
      return phrase(head, list(node.names, writer), node.cascade && 'CASCADE');
    }
    case 'alter': {
      const head = phrase('ALTER', node.object.toUpperCase(), node.ifExists && 'IF EXISTS');
      return phrase(head, writer.write(node.name), writer.write(node.action));
    }
  }
}

function writeRule(node: sql.Constraint, writer: Writer): string {
  switch (node.kind) {
    case 'keyConstraint':
      return phrase(node.type.toUpperCase(), enclosed(node.columns, writer));
    case 'nullConstraint':
      return node.nullable ? 'NULL' : 'NOT NULL';
    case 'expressionConstraint':
      if (node.type === 'default') return `DEFAULT ${writeArithmetic(node.expression, writer)}`;
      return `${node.type === 'check' ? 'CHECK' : 'GENERATED ALWAYS AS'} (${writer.write(node.expression)})`;
    case 'identity': {
      const { always, start, increment } = node;
      const options = phrase(start && `START WITH ${start}`, increment && `INCREMENT BY ${increment}`);
      return phrase('GENERATED', always ? 'ALWAYS' : 'BY DEFAULT', 'AS IDENTITY', options && `(${options})`);
    }
    case 'foreignKey': {
      const key = node.columns.length > 0 && `FOREIGN KEY ${enclosed(node.columns, writer)}`;
      return phrase(key, clause('REFERENCES', node.table, writer), enclosed(node.referenced, writer));
    }
  }
}

export function writeConstraint(node: sql.Constraint, writer: Writer): string {
  return phrase(clause('CONSTRAINT', node.name, writer), writeRule(node, writer));
}

export function writeAlterAction(node: sql.AlterAction, writer: Writer): string {
  switch (node.kind) {
    case 'addColumn':
      return phrase('ADD COLUMN', node.ifNotExists && 'IF NOT EXISTS', writer.write(node.column));
    case 'dropColumn':
      return phrase('DROP COLUMN', node.ifExists && 'IF EXISTS', writer.write(node.column), node.cascade && 'CASCADE');
    case 'rename':
      return phrase('RENAME', clause('COLUMN', node.column, writer), clause('TO', node.to, writer));
    case 'addConstraint':
      return clause('ADD', node.constraint, writer);
    case 'dropConstraint':
      return phrase('DROP CONSTRAINT', node.ifExists && 'IF EXISTS', writer.write(node.name));
    case 'setColumnDefault':
      return `ALTER COLUMN ${writer.write(node.column)} ${clause('SET DEFAULT', node.value, writer) || 'DROP DEFAULT'}`;
    case 'setColumnNullable':
      return `ALTER COLUMN ${writer.write(node.column)} ${node.nullable ? 'DROP' : 'SET'} NOT NULL`;
    case 'setColumnType': {
      const head = `ALTER COLUMN ${writer.write(node.column)} SET DATA TYPE ${writer.write(node.type)}`;
      return phrase(head, clause('USING', node.using, writer));
    }
    case 'rebuild':
      return 'REBUILD';
  }
}
