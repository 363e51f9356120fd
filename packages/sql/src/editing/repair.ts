/**
 * Makes a statement of half-written text, by Röhrich's method. At a token that the grammar refuses, it adds as much of
 * the statement's shortest ending as lets the token follow; if no amount does, it drops the token. It knows nothing of
 * SQL beyond the grammar. The tokens that it adds are empty spans, and the names among them are empty too.
 */
import { SqlError } from '../errors.ts';
import { foldConstantLists } from '../parser/constant-lists.ts';
import { advance, type Column, terminalsOf } from '../parser/earley.ts';
import { scan } from '../parser/lexer.ts';
import { parseTokens } from '../parser/parse.ts';
import { categories, type Token, token } from '../parser/token.ts';
import type { Statement } from '../tree/statement.ts';
import { shortestEnding } from './ending.ts';

/** Text with more faults than this is read only that far. */
const MOST_REPAIRS = 100;
const MOST_REPARSES = 5;

const samples: Readonly<Record<string, string>> = {
  '%string': "''",
  '%literal': '1',
  '%number': '1',
  '%integer': '1',
  '%parameter': '$1',
  '%operator': '=',
  '%comparison': '=',
  '%sign': '-',
};

function invent(terminal: string, offset: number): Token {
  let invented = token(categories.word, '', offset, offset);
  scan(terminal.startsWith("'") ? terminal.slice(1) : (samples[terminal] ?? ''), ({ category, value }) => {
    invented = token(category, value, offset, offset);
  });
  return invented;
}

/** For tokens that the grammar is known to take. */
function after(from: Column | 'statement', tokens: readonly Token[]): Column {
  const column = advance(from, tokens);
  if (typeof column === 'number') throw new Error('The grammar refused a token that it had asked for');
  return column;
}

function accepts(column: Column, { text, category }: Token): boolean {
  const terminals = terminalsOf(column);
  return terminals.has(`'${text}`) || category.classes.some((name) => terminals.has(`%${name}`));
}

function nesting({ text }: Token): number {
  return text === '(' ? 1 : text === ')' ? -1 : 0;
}

/** How many of the parentheses that are open before `rest` it never closes. */
function countUnclosed(before: readonly Token[], rest: readonly Token[]): number {
  let depth = before.reduce((sum, each) => sum + nesting(each), 0);
  let lowest = depth;
  for (const each of rest) {
    depth += nesting(each);
    lowest = Math.min(lowest, depth);
  }
  return Math.max(lowest, 0);
}

/** The tokens to add before `next`, if any will do. It closes no parenthesis that the text goes on to close. */
function bridge(from: Column, next: Token, unclosed: number): Token[] | undefined {
  const added: Token[] = [];
  let column = from;
  let depth = unclosed;
  for (const terminal of shortestEnding(from)) {
    const invented = invent(terminal, next.start);
    depth += nesting(invented);
    if (depth < 0) break;
    added.push(invented);
    column = after(column, [invented]);
    if (accepts(column, next)) return added;
  }
  return undefined;
}

/** An opening parenthesis takes its partner with it, which would otherwise close something else. */
function withoutFirst([first, ...rest]: readonly Token[]): Token[] {
  let depth = 1;
  const closes = (each: Token): boolean => {
    depth += nesting(each);
    return depth === 0;
  };
  const partner = first.text === '(' ? rest.findIndex(closes) : -1;
  return rest.filter((_, index) => index !== partner);
}

/** Gives the beginning of a statement, and the column after it. */
function repair(written: readonly Token[]): { tokens: Token[]; column: Column } {
  let tokens: Token[] = [];
  let column: Column | 'statement' = 'statement';
  let rest = foldConstantLists(written);
  for (let repairs = 0; ; repairs++) {
    const outcome = advance(column, rest);
    if (typeof outcome !== 'number') return { tokens: tokens.concat(rest), column: outcome };
    const taken = rest.splice(0, outcome);
    column = after(column, taken);
    tokens = tokens.concat(taken);
    if (repairs === MOST_REPAIRS) return { tokens, column };
    rest = bridge(column, rest[0], countUnclosed(tokens, rest))?.concat(rest) ?? withoutFirst(rest);
  }
}

/** The terminals, as `'keyword` and `%class`, that may follow the beginning of a statement, whatever its faults. */
export function terminalsAfter(tokens: readonly Token[]): Set<string> {
  return terminalsOf(repair(tokens).column);
}

/** The tree of the nearest thing to these tokens that is a statement. */
export function parseRepaired(text: string, written: readonly Token[], reparses = 0): Statement | undefined {
  const { tokens, column } = repair(written);
  const ending = shortestEnding(column).map((terminal) => invent(terminal, tokens.at(-1)?.end ?? 0));
  try {
    return parseTokens(text, 'statement', tokens.concat(ending));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (error.condition === 'tooComplex' || reparses === MOST_REPARSES) return undefined;
    // An action refused what the grammar allows, such as `a < b < c`. AND in that place keeps both sides.
    const { start } = error.span;
    const changed = written.map((each) => (each.start === start ? invent("'and", start) : each));
    return parseRepaired(text, changed, reparses + 1);
  }
}
