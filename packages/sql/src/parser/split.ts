import { SqlError } from '../errors.ts';
import { limits } from '../limits.ts';
import type { Span } from '../tree/common.ts';
import { unitCategories } from './keywords.ts';
import { scan } from './lexer.ts';
import { categories, type Token, token } from './token.ts';

/** The tokens of one statement, without comments. The span runs from one semicolon to the next, and holds neither. */
export interface StatementTokens extends Span {
  readonly tokens: readonly Token[];
}

/** Splits a script at its semicolons, and enforces the limits that need no parse. Empty statements are included. */
export function splitScript(text: string): StatementTokens[] {
  if (text.length > limits.length) throw tooMany('characters', limits.length, { start: 0, end: 0 });
  const statements: StatementTokens[] = [];
  let current = new Collector(0);
  scan(text, (next) => {
    if (next.text === ';') {
      statements.push(current.finish(next.start));
      current = new Collector(next.end);
    } else if (next.category !== categories.comment) {
      current.add(next);
    }
  });
  statements.push(current.finish(text.length));
  return statements;
}

class Collector {
  private readonly tokens: Token[] = [];
  private brackets = 0;
  private parameters = 0;

  constructor(private readonly start: number) {}

  add(next: Token): void {
    if (next.text === '(' || next.text === '[') this.brackets++;
    else if (next.text === ')' || next.text === ']') this.brackets--;
    if (this.brackets > limits.brackets) throw tooMany('nested brackets', limits.brackets, next);
    if (this.tokens.length === limits.tokens) throw tooMany('tokens', limits.tokens, next);
    this.tokens.push(next.category === categories.parameter ? this.numbered(next) : this.inContext(next));
  }

  finish(end: number): StatementTokens {
    return { start: this.start, end, tokens: this.tokens };
  }

  /** In `SELECT INTERVAL '1' DAY`, the unit must not be read as an alias. */
  private inContext(next: Token): Token {
    const count = this.tokens.length;
    const followsInterval =
      count > 1 &&
      this.tokens[count - 2]?.text === 'interval' &&
      this.tokens[count - 1]?.category === categories.string;
    return followsInterval
      ? token(unitCategories.get(next.text) ?? next.category, next.value, next.start, next.end)
      : next;
  }

  private numbered(parameter: Token): Token {
    const { value, start, end } = parameter;
    const number = value === '' ? this.parameters + 1 : Number(value);
    if (number === 0) return token(categories.invalid, 'Parameters are numbered from 1', start, end);
    if (number > limits.parameters) throw tooMany('parameters', limits.parameters, parameter);
    this.parameters = Math.max(this.parameters, number);
    return token(categories.parameter, String(number - 1), start, end);
  }
}

function tooMany(what: string, limit: number, { start, end }: Span): SqlError {
  return new SqlError('tooComplex', `The statement has more than ${limit} ${what}`, { start, end });
}
