/** Statements that neither read nor change tables. */
import type { Command, Transaction } from '../tree/statement.ts';
import { clause, phrase, type Writer } from './writer.ts';

function writeTransaction({ action, mode }: Transaction, { dialect }: Writer): string {
  const isStandard = dialect.name === 'ansi' || dialect.name === 'mysql';
  return phrase(action === 'begin' && isStandard ? 'start transaction' : action, mode).toUpperCase();
}

export function writeCommand(node: Command, writer: Writer): string {
  switch (node.kind) {
    case 'transaction':
      return writeTransaction(node, writer);
    case 'set':
      return phrase(clause(node.value ? 'SET' : 'RESET', node.name, writer), clause('=', node.value, writer));
    case 'explain':
      return clause(node.analyze ? 'EXPLAIN ANALYZE' : 'EXPLAIN', node.statement, writer);
    case 'describe':
      return clause('DESCRIBE', node.target, writer);
    case 'show':
      if (node.subject === 'name') return clause('SHOW', node.name, writer);
      return phrase('SHOW', node.subject.toUpperCase(), clause('FROM', node.name, writer));
    case 'vacuum':
      return phrase('VACUUM', node.analyze && 'ANALYZE', node.table && writer.write(node.table));
    case 'analyze':
      return phrase('ANALYZE', node.table && writer.write(node.table));
    case 'checkDatabase':
      return 'CHECK DATABASE';
  }
}
