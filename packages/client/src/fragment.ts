import { invalidArgument } from './errors.ts';

/** SQL text with its parameters. Only `sql` makes one, so data can never pass for one. */
export class Fragment {
  constructor(
    /** Has a `?` for each parameter. */
    readonly text: string,
    readonly parameters: readonly unknown[],
  ) {}
}

function interleave(before: (index: number) => string, values: readonly unknown[], after: string): Fragment {
  let text = '';
  const parameters: unknown[] = [];
  for (const [index, value] of values.entries()) {
    const part = value instanceof Fragment ? value : new Fragment('?', [value]);
    text += before(index) + part.text;
    for (const parameter of part.parameters) parameters.push(parameter);
  }
  return new Fragment(text + after, parameters);
}

/**
 * Builds a statement in which each value is a parameter and each nested fragment is SQL.
 * @example
 * sql`SELECT * FROM ${sql.identifier(table)} WHERE id IN (${sql.join(ids)})`
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Fragment {
  if (!strings.raw) throw invalidArgument('sql is a template tag', 'Write sql`SELECT …`, with no parentheses.');
  // A piece with an escape that JavaScript does not know, such as a regular expression's \1, exists only raw.
  const piece = (index: number) => strings[index] ?? strings.raw[index];
  return interleave(piece, values, piece(values.length));
}

/** A quoted name. Several parts make a qualified one: `sql.identifier('main', 'sales')`. */
sql.identifier = (...parts: string[]): Fragment =>
  new Fragment(parts.map((part) => `"${part.replaceAll('"', '""')}"`).join('.'), []);

/** Values or fragments with `separator`, which is SQL, between them. */
sql.join = (items: readonly unknown[], separator = ', '): Fragment =>
  interleave((index) => (index > 0 ? separator : ''), items, '');

/** Text taken as SQL. Never give it what a user typed. */
sql.raw = (text: string): Fragment => new Fragment(text, []);
