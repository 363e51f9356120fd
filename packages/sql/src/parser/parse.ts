import { SqlError } from '../errors.ts';
import { limits } from '../limits.ts';
import type { TypeName } from '../tree/common.ts';
import type { Expression } from '../tree/expression.ts';
import type { Node } from '../tree/node.ts';
import type { Statement } from '../tree/statement.ts';
import { children } from '../tree/walk.ts';
import { foldConstantLists } from './constant-lists.ts';
import { evaluate, type Recipe, recipeOf } from './derivation.ts';
import { recognize } from './earley.ts';
import { Recent } from './recent.ts';
import { splitScript } from './split.ts';
import { syntaxError } from './syntax-error.ts';
import type { Category, StartSymbol, Token } from './token.ts';

interface Parsed {
  statement: Statement;
  expression: Expression;
  typeName: TypeName;
}

const statements = new Recent<Statement>(200, 10_000);
/** The grammar sees only categories, so texts that differ only in names and constants are recognised once. */
const recipes = new Recent<Recipe>(200, 2000);
const categoryCodes = new Map<Category, string>();

/**
 * Parses one statement, with or without its semicolon. A text that was parsed recently gives the same tree again.
 *
 * @throws SqlError with the span of what is wrong.
 */
export function parseStatement(text: string): Statement {
  return statements.get(text, () => parseOnly(text, 'statement'));
}

/** Parses statements between semicolons. Spans are offsets into the whole script. */
export function parseScript(text: string): Statement[] {
  return tokensOfStatements(text).map((tokens) => parseTokens(text, 'statement', tokens));
}

export function parseExpression(text: string): Expression {
  return parseOnly(text, 'expression');
}

export function parseTypeName(text: string): TypeName {
  return parseOnly(text, 'typeName');
}

/** How many ways the grammar can read a statement. Anything but one, for valid text, is a fault in the grammar. */
export function countParses(text: string): number {
  const parses = recognize('statement', tokensOfStatements(text)[0] ?? []);
  return typeof parses === 'number' ? 0 : parses.length;
}

function tokensOfStatements(text: string): (readonly Token[])[] {
  return splitScript(text)
    .map(({ tokens }) => tokens)
    .filter((tokens) => tokens.length > 0);
}

function parseOnly<Start extends StartSymbol>(text: string, start: Start): Parsed[Start] {
  const [tokens = [], others] = tokensOfStatements(text);
  const node = parseTokens(text, start, tokens);
  const extra = others?.[0];
  if (!extra) return node;
  const span = { start: extra.start, end: extra.end };
  throw new SqlError('syntax', 'Expected one statement, but found several', span, 'Run a script with exec().');
}

/** `text` is what the spans of the tokens point into. */
export function parseTokens<Start extends StartSymbol>(
  text: string,
  start: Start,
  tokens: readonly Token[],
): Parsed[Start] {
  const folded = foldConstantLists(tokens);
  const recipe = recipes.get(start + shapeOf(folded), () => {
    const parses = recognize(start, folded);
    if (typeof parses === 'number') throw syntaxError(text, start, folded, parses);
    return recipeOf(parses[0]);
  });
  const node = evaluate(recipe, folded) as Parsed[Start];
  // No token or folded list adds more than four levels, so a short statement needs no check.
  if (folded.length * 4 > limits.depth) checkDepth(node, 1);
  return node;
}

/** One character for each token. */
function shapeOf(tokens: readonly Token[]): string {
  return tokens.map(({ category }) => categoryCodes.get(category) ?? newCode(category)).join('');
}

function newCode(category: Category): string {
  const code = String.fromCharCode(0x80 + categoryCodes.size);
  categoryCodes.set(category, code);
  return code;
}

function checkDepth(node: Node, depth: number): void {
  if (depth > limits.depth) {
    throw new SqlError('tooComplex', `The statement is nested more than ${limits.depth} levels deep`, node.span);
  }
  if (node.kind === 'identifier' || node.kind === 'literal') return;
  for (const child of children(node)) checkDepth(child, depth + 1);
}
