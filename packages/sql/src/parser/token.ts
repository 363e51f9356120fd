import type { Span } from '../tree/common.ts';
import type { Literal } from '../tree/expression.ts';

/** What the grammar can tell about a token. Categories are shared, so that tables can be kept for each. */
export interface Category {
  /** The keyword in lower case, or the sign. It is empty for names, literals and parameters. */
  readonly text: string;
  /** The `%classes` of the grammar that match. */
  readonly classes: readonly string[];
  readonly literal?: Literal['type'];
  readonly quoted?: boolean;
}

export interface Token extends Span {
  readonly category: Category;
  /** The category's text, where nearley looks for it. */
  readonly text: string;
  /** A word as spelt, a literal or quoted name as decoded, a parameter's index, or why the token is invalid. */
  readonly value: string;
}

const nameClasses = ['word', 'name', 'qualifier', 'function', 'alias'];

export const categories = {
  word: { text: '', classes: nameClasses },
  quoted: { text: '', classes: nameClasses, quoted: true },
  integer: { text: '', classes: ['literal', 'number', 'integer'], literal: 'integer' },
  decimal: { text: '', classes: ['literal', 'number'], literal: 'decimal' },
  double: { text: '', classes: ['literal', 'number'], literal: 'double' },
  string: { text: '', classes: ['literal', 'string'], literal: 'string', quoted: true },
  blob: { text: '', classes: ['literal'], literal: 'blob' },
  parameter: { text: '', classes: ['parameter'] },
  rows: { text: '', classes: ['rows'] },
  constants: { text: '', classes: ['constants'] },
  /** The grammar takes neither, but they have a text by which an error can name them. */
  bits: { text: "b'", classes: [] },
  namedParameter: { text: '$', classes: [] },
  comment: { text: '', classes: [] },
  invalid: { text: '', classes: [] },
} as const satisfies Record<string, Category>;

export function token(category: Category, value: string, start: number, end: number): Token {
  return { category, text: category.text, value, start, end };
}

/** What a series of tokens can be parsed as. */
export type StartSymbol = 'statement' | 'expression' | 'typeName';
