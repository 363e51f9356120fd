import type { Span } from '../tree/common.ts';
import type { Literal } from '../tree/expression.ts';

/** What the grammar can tell about a token. Categories are shared, so that tables can be kept for each. */
export interface Category {
  /** The keyword in lower case, or the sign. It is empty for names, literals and parameters. */
  readonly text: string;
  /** The `%classes` of the grammar that match. */
  readonly classes: readonly string[];
  readonly literal?: Literal['type'];
  readonly quoted: boolean;
}

export interface Token extends Span {
  readonly category: Category;
  /** The category's text, where nearley looks for it. */
  readonly text: string;
  /** A word as spelt, a literal or quoted name as decoded, a parameter's index, or why the token is invalid. */
  readonly value: string;
}

/** All categories have one shape, which keeps the parser's loops from being compiled again for each. */
export function category(
  text: string,
  classes: readonly string[],
  literal?: Literal['type'],
  quoted = false,
): Category {
  return { text, classes, literal, quoted };
}

const nameClasses = ['word', 'name', 'qualifier', 'function', 'alias'];

export const categories = {
  word: category('', nameClasses),
  quoted: category('', nameClasses, undefined, true),
  integer: category('', ['literal', 'number', 'integer'], 'integer'),
  decimal: category('', ['literal', 'number'], 'decimal'),
  double: category('', ['literal', 'number'], 'double'),
  string: category('', ['literal', 'string'], 'string', true),
  blob: category('', ['literal'], 'blob'),
  parameter: category('', ['parameter']),
  rows: category('', ['rows']),
  constants: category('', ['constants']),
  /** The grammar takes neither, but they have a text by which an error can name them. */
  bits: category("b'", []),
  namedParameter: category('$', []),
  comment: category('', []),
  invalid: category('', []),
} as const;

export function token(category: Category, value: string, start: number, end: number): Token {
  return { category, text: category.text, value, start, end };
}

/** What a series of tokens can be parsed as. */
export type StartSymbol = 'statement' | 'expression' | 'typeName';
