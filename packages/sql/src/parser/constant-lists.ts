/**
 * Long statements are long because of VALUES rows and IN lists of constants. Those are read here, many times faster
 * than the chart could, and reach the grammar as one token. The trees are the same as the grammar would build.
 */
import type { Expression } from '../tree/expression.ts';
import { cast, literal, stringOf, typeName } from './actions.ts';
import { categories, type Token, token } from './token.ts';

export interface ListToken extends Token {
  readonly items: Expression[];
}

export function foldConstantLists(tokens: readonly Token[]): Token[] {
  const folded: Token[] = [];
  for (let index = 0; index < tokens.length; ) {
    const { text } = tokens[index];
    const opensList = (text === 'values' || text === 'in') && tokens[index - 1]?.text !== '.';
    folded.push(tokens[index++]);
    if (!opensList) continue;
    const reader = new ConstantReader(tokens, index);
    const items = text === 'values' ? reader.list(() => reader.row()) : reader.enclosedList();
    if (!items || items.length < 2) continue;
    const category = text === 'values' ? categories.rows : categories.constants;
    const list: ListToken = { ...token(category, '', tokens[index].start, tokens[reader.position - 1].end), items };
    folded.push(list);
    index = reader.position;
  }
  return folded;
}

class ConstantReader {
  constructor(
    private readonly tokens: readonly Token[],
    public position: number,
  ) {}

  /** Items between commas, as far as they go. It stops before a comma that no item follows. */
  list(item: () => Expression | undefined): Expression[] {
    const items: Expression[] = [];
    for (;;) {
      const { position } = this;
      const next = items.length === 0 || this.accept(',') ? item() : undefined;
      if (!next) {
        this.position = position;
        return items;
      }
      items.push(next);
    }
  }

  enclosedList(): Expression[] | undefined {
    if (!this.accept('(')) return undefined;
    const items = this.list(() => this.constant());
    return items.length > 0 && this.accept(')') ? items : undefined;
  }

  row(): Expression | undefined {
    const first = this.tokens[this.position];
    const items = this.enclosedList();
    return items && { kind: 'row', span: { start: first.start, end: this.tokens[this.position - 1].end }, items };
  }

  private constant(): Expression | undefined {
    const first = this.tokens[this.position++];
    if (!first) return undefined;
    const { category, text, value, start, end } = first;
    if (category.literal) return literal(category.literal, value, first);
    if (category === categories.parameter) return { kind: 'parameter', span: { start, end }, index: Number(value) };
    if (text === 'null') return literal('null', text, first);
    if (text === 'true' || text === 'false') return literal('boolean', text, first);
    const second = this.tokens[this.position++];
    if (!second?.category.literal) return undefined;
    const span = { start, end: second.end };
    if (text === '-')
      return { kind: 'unary', span, operator: text, operand: literal(second.category.literal, second.value, second) };
    const isTyped = category.classes.includes('name') && second.category === categories.string;
    return isTyped ? cast(stringOf(second), typeName(value.toLowerCase(), first), span) : undefined;
  }

  private accept(text: string): boolean {
    return this.tokens[this.position++]?.text === text;
  }
}
