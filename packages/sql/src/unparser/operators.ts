/** Operators, and the parentheses that their operands need. */
import { binaryPrecedence, precedence, unaryPrecedence } from '../precedence.ts';
import type * as sql from '../tree/expression.ts';
import { walk } from '../tree/walk.ts';
import { rewrite } from './rewrite.ts';
import { list, phrase, type Writer } from './writer.ts';

export type Operation =
  sql.Unary | sql.Binary | sql.Logical | sql.Is | sql.Between | sql.InList | sql.Quantified | sql.Like | sql.Collate;

const mysqlSigns: Partial<Record<sql.BinaryOperator, string>> = { '//': 'DIV', 'is not distinct from': '<=>' };

function isMembership({ operator, quantifier }: sql.Quantified): boolean {
  return operator === (quantifier === 'any' ? '=' : '<>');
}

function levelOf(node: sql.Expression): number {
  switch (node.kind) {
    case 'unary':
      return unaryPrecedence(node.operator);
    case 'binary':
      return binaryPrecedence(node.operator);
    case 'logical':
      return precedence[node.operator];
    case 'is':
    case 'collate':
      return precedence[node.kind];
    case 'between':
    case 'inList':
    case 'like':
      return precedence.predicate;
    case 'quantified':
      return isMembership(node) ? precedence.predicate : precedence.comparison;
    default:
      return precedence.primary;
  }
}

/** Databases do not agree on how predicates nest in each other, nor on where signs such as `&` and `->` rank. */
function ranksDifferentlyElsewhere(node: sql.Expression, parent: Operation): boolean {
  const isPredicate = (level: number): boolean => level >= precedence.is && level <= precedence.predicate;
  if (isPredicate(levelOf(node))) return isPredicate(levelOf(parent));
  if (parent.kind === 'unary' && parent.operator === '~') return levelOf(node) < precedence.primary;
  if (levelOf(node) !== precedence.other || (node.kind !== 'binary' && node.kind !== 'unary')) return false;
  if (parent.kind === 'binary' && parent.operator === node.operator) return false;
  return node.operator.startsWith('->') || levelOf(parent) === precedence.other;
}

/** Operators of one level group from the left, so only a `leading` operand may be of its parent's level. */
function operand(written: sql.Expression, parent: Operation, writer: Writer, leading = false): string {
  const node = rewrite(written, writer.dialect);
  const [level, outer] = [levelOf(node), levelOf(parent)];
  const needsParentheses =
    level < outer ||
    (level === outer && (!leading || level === precedence.comparison)) ||
    (writer.allParentheses && level < precedence.primary) ||
    (writer.dialect.name !== 'caraway' && ranksDifferentlyElsewhere(node, parent));
  return needsParentheses ? `(${writer.write(node)})` : writer.write(node);
}

/** For the places that a keyword follows, where the grammar takes no operator that is a word. */
export function writeArithmetic(written: sql.Expression, writer: Writer): string {
  const node = rewrite(written, writer.dialect);
  let isBare = levelOf(node) > (writer.allParentheses ? precedence.suffix : precedence.predicate);
  walk(node, (part) => {
    isBare &&= part.kind !== 'collate';
    return part.kind === 'binary' || part.kind === 'unary';
  });
  return isBare ? writer.write(node) : `(${writer.write(node)})`;
}

function writeUnary(node: sql.Unary, writer: Writer): string {
  const text = operand(node.operand, node, writer, node.operand.kind === 'unary');
  // Two signs together would be one token, or begin a comment.
  return node.operator.toUpperCase() + (node.operator === 'not' || /^[-+~]/.test(text) ? ' ' : '') + text;
}

function writeQuantifier(node: sql.Quantified): string {
  if (isMembership(node)) return node.quantifier === 'any' ? 'IN' : 'NOT IN';
  return `${node.operator} ${node.quantifier.toUpperCase()}`;
}

export function writeOperation(node: Operation, writer: Writer): string {
  const first = (part: sql.Expression): string => operand(part, node, writer, true);
  const later = (part: sql.Expression): string => operand(part, node, writer);
  const not = 'negated' in node && node.negated && 'NOT';
  switch (node.kind) {
    case 'unary':
      return writeUnary(node, writer);
    case 'binary': {
      const sign = (writer.dialect.name === 'mysql' && mysqlSigns[node.operator]) || node.operator.toUpperCase();
      return `${first(node.left)} ${sign} ${later(node.right)}`;
    }
    case 'logical':
      return node.operands.map(later).join(` ${node.operator.toUpperCase()} `);
    case 'is':
      return phrase(first(node.operand), 'IS', not, node.test.toUpperCase());
    case 'between': {
      const head = phrase(first(node.operand), not, 'BETWEEN', node.symmetric && 'SYMMETRIC');
      return `${head} ${writeArithmetic(node.low, writer)} AND ${later(node.high)}`;
    }
    case 'inList':
      return phrase(first(node.operand), not, `IN (${list(node.items, writer)})`);
    case 'quantified':
      return `${first(node.operand)} ${writeQuantifier(node)} (${writer.write(node.query)})`;
    case 'like': {
      const match = phrase(first(node.operand), not, node.operator.toUpperCase(), later(node.pattern));
      return node.escape ? `${match} ESCAPE ${later(node.escape)}` : match;
    }
    case 'collate':
      return `${first(node.operand)} COLLATE ${writer.write(node.collation)}`;
  }
}
