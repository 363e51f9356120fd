import nearley from 'nearley';
import { type Action, Derivation, type Match } from './derivation.ts';
import { productions } from './grammar.generated.ts';
import { Lookahead, type Production, type RulesByName } from './lookahead.ts';
import { type Category, categories, category, type StartSymbol, type Token } from './token.ts';

/** A terminal as nearley takes it, with its spelling in the grammar. */
export type Terminal = { readonly symbol: string } & ({ literal: string } | { test: (token: Token) => boolean });

/** nearley's Earley item: a rule that has matched up to `dot`, and the items that are waiting for it. */
export interface Item {
  readonly rule: { readonly name: string; readonly symbols: readonly (string | Terminal)[] };
  readonly dot: number;
  readonly wantedBy: readonly Item[];
}

/** nearley's items at one place between tokens. It is never changed once the next token has been taken. */
export interface Column {
  readonly states: readonly Item[];
  readonly scannable: readonly Item[];
  readonly lexerState: nearley.LexerState;
}

/** Each symbol is made once, though hundreds of rules may have it. */
const compiledSymbols = new Map<string, string | Terminal>();

function compileSymbol(symbol: string): string | Terminal {
  let compiled = compiledSymbols.get(symbol);
  if (!compiled) {
    const name = symbol.slice(1);
    if (symbol[0] === "'") compiled = { symbol, literal: name };
    else if (symbol[0] === '%') compiled = { symbol, test: (token) => token.category.classes.includes(name) };
    else compiled = symbol;
    compiledSymbols.set(symbol, compiled);
  }
  return compiled;
}

const passOn = (children: Match[]): Match => children[0];

function compileProduction(text: string, action: Action | undefined): Production<nearley.Rule> {
  const symbols = text.split(' ');
  const name = symbols.shift() ?? '';
  const reduction = { action, length: symbols.length };
  // The copy drops the spare capacity of nearley's array, which would be most of the memory of a long statement.
  const derive = (children: Match[]): Match => new Derivation(reduction, children.slice());
  const postprocess = symbols.length > (action ? 0 : 1) ? derive : passOn;
  return { name, symbols, rule: new nearley.Rule(name, symbols.map(compileSymbol), postprocess) };
}

export const compiled = productions.map((production) => compileProduction(production[0], production[1]));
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
    /** What to predict for, before each token. */
    private readonly expected: readonly Category[],
    private readonly atEnd: RulesByName<nearley.Rule>,
  ) {
    this.narrow();
  }

  next(): Token | undefined {
    const token = this.tokens[this.position++];
    this.narrow();
    return token;
  }

  private narrow(): void {
    grammar.byName =
      this.position < this.tokens.length ? lookahead.rulesBefore(this.expected[this.position]) : this.atEnd;
  }

  reset(): void {}
  save(): nearley.LexerState {
    return {};
  }
  formatError(): string {
    return '';
  }
}

const rejection = new Error('The grammar refused a token');

class Parser extends nearley.Parser {
  declare readonly table: readonly Column[];
  declare readonly lexer: nearley.Lexer & TokenFeed;

  /** Replaces nearley's report, which traces every state back to the start and can take seconds. */
  reportError(): never {
    throw rejection;
  }

  /** Takes the lexer's tokens. If it refuses one, it gives that one's index. */
  run(): number | undefined {
    try {
      this.feed('');
      return undefined;
    } catch (error) {
      if (error === rejection) return this.lexer.position - 1;
      throw error;
    }
  }
}

function createParser(start: StartSymbol, feed: TokenFeed): Parser {
  grammar.start = start;
  return new Parser(grammar, { lexer: feed });
}

const loneName = category('', ['word', 'name', 'alias']);

/** Most words begin neither a call nor a dotted name, which the next token tells. That spares a third of their items. */
function narrowestCategory(token: Token, index: number, tokens: readonly Token[]): Category {
  const next = tokens.at(index + 1)?.text ?? '';
  return token.category === categories.word && next !== '(' && next !== '.' ? loneName : token.category;
}

/** Every parse of the tokens or, if there is none, the index at which they go wrong. */
export function recognize(start: StartSymbol, tokens: readonly Token[]): Match[] | number {
  const parser = createParser(
    start,
    new TokenFeed(tokens, tokens.map(narrowestCategory), lookahead.rulesBefore(undefined)),
  );
  if (parser.run() === undefined && parser.results.length > 0) return parser.results;
  // With a second token of lookahead, the parser may have stopped one token short of the fault.
  const outcome = advance(start, tokens);
  return typeof outcome === 'number' ? outcome : tokens.length;
}

/** The column after more tokens, open to whatever comes next, or the index of the token that is refused. */
export function advance(from: StartSymbol | Column, tokens: readonly Token[]): Column | number {
  const feed = new TokenFeed(
    tokens,
    tokens.map(({ category }) => category),
    everyRule,
  );
  const parser = createParser(typeof from === 'string' ? from : 'statement', feed);
  if (typeof from !== 'string') parser.restore(from);
  return parser.run() ?? parser.table[parser.current];
}

/** The terminals that may come next, as `'keyword` and `%class`. */
export function terminalsOf({ scannable }: Column): Set<string> {
  return new Set(scannable.map(({ rule, dot }) => (rule.symbols[dot] as Terminal).symbol));
}

/** The terminals that may follow the tokens. There are none after an error. */
export function expectedTerminals(start: StartSymbol, tokens: readonly Token[]): Set<string> {
  const column = advance(start, tokens);
  return typeof column === 'number' ? new Set() : terminalsOf(column);
}
