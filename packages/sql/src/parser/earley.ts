import nearley from 'nearley';
import { type Action, derive, type Match } from './derivation.ts';
import { productions } from './grammar.generated.ts';
import { Lookahead, type Production, type RulesByName } from './lookahead.ts';
import type { Token } from './token.ts';

export type StartSymbol = 'statement' | 'expression' | 'typeName';

/** A terminal as nearley takes it, with its spelling in the grammar. */
type Terminal = { readonly symbol: string } & ({ literal: string } | { test: (token: Token) => boolean });

function compileSymbol(symbol: string): string | Terminal {
  const name = symbol.slice(1);
  if (symbol.startsWith("'")) return { symbol, literal: name };
  return symbol.startsWith('%') ? { symbol, test: (token) => token.category.classes.includes(name) } : symbol;
}

function compileProduction(text: string, action: Action | undefined): Production<nearley.Rule> {
  const [name = '', ...symbols] = text.split(' ');
  const postprocess =
    action || symbols.length > 1 ? (children: Match[]) => derive(action, children) : (children: Match[]) => children[0];
  return { name, symbols, rule: new nearley.Rule(name, symbols.map(compileSymbol), postprocess) };
}

const compiled = productions.map(([text, action]) => compileProduction(text, action));
const lookahead = new Lookahead(compiled);
const grammar = new nearley.Grammar(compiled.map(({ rule }) => rule));
const everyRule = grammar.byName;

/**
 * Feeds tokens to nearley. It predicts from `grammar.byName` just after it takes a token, so that is the moment to
 * narrow the table to the rules that suit the token after it.
 */
class TokenFeed {
  /** How many tokens have been taken. */
  position = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly rulesAtEnd: RulesByName<nearley.Rule>,
  ) {
    this.narrow();
  }

  next(): Token | undefined {
    const token = this.tokens[this.position++];
    this.narrow();
    return token;
  }

  private narrow(): void {
    const upcoming = this.tokens[this.position];
    grammar.byName = upcoming ? lookahead.rulesBefore(upcoming.category) : this.rulesAtEnd;
  }

  reset(): void {}
  save(): nearley.LexerState {
    return {};
  }
  formatError(): string {
    return '';
  }
}

class Rejection extends Error {}

class Parser extends nearley.Parser {
  declare readonly table: readonly { scannable: readonly { rule: nearley.Rule; dot: number }[] }[];

  /** Replaces nearley's report, which traces every state back to the start and can take seconds. */
  reportError(): never {
    throw new Rejection();
  }
}

/** Returns the parser after the last token, or the index of the token that it refused. */
function run(start: StartSymbol, tokens: readonly Token[], rulesAtEnd: RulesByName<nearley.Rule>): Parser | number {
  const lexer = new TokenFeed(tokens, rulesAtEnd);
  grammar.start = start;
  try {
    return new Parser(grammar, { lexer }).feed('');
  } catch (error) {
    if (error instanceof Rejection) return lexer.position - 1;
    throw error;
  }
}

/** Every parse of the tokens or, if there is none, the index at which they go wrong. */
export function recognize(start: StartSymbol, tokens: readonly Token[]): Match[] | number {
  const parser = run(start, tokens, lookahead.rulesBefore(undefined));
  if (typeof parser === 'number') return parser;
  return parser.results.length > 0 ? parser.results : tokens.length;
}

/** The terminals that may follow the tokens, as `'keyword` and `%class`. There are none after an error. */
export function expectedTerminals(start: StartSymbol, tokens: readonly Token[]): Set<string> {
  const parser = run(start, tokens, everyRule);
  const states = typeof parser === 'number' ? [] : (parser.table.at(-1)?.scannable ?? []);
  return new Set(states.map(({ rule, dot }): string => rule.symbols[dot].symbol));
}
