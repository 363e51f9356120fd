import { SqlError } from '../errors.ts';
import { isReserved } from '../parser/keywords.ts';
import type { Name, Spanned } from '../tree/common.ts';
import type { Node } from '../tree/node.ts';
import type { Dialect } from './dialect.ts';

/** The kinds of node hold one another, so the modules that write them recurse through this object. */
export interface Writer {
  readonly dialect: Dialect;
  readonly allParentheses: boolean;
  /** How many `?` have been written. Parts of a node are therefore written in the order of the text. */
  parameters: number;
  write(node: Node): string;
}

type Optional = string | false | undefined;

/** Joins the parts that are there with spaces. */
export function phrase(...parts: Optional[]): string {
  return parts.filter(Boolean).join(' ');
}

export function list(nodes: readonly Node[], writer: Writer): string {
  return nodes.map((node) => writer.write(node)).join(', ');
}

/** A list in parentheses, or nothing if it is empty. */
export function enclosed(nodes: readonly Node[], writer: Writer): string {
  return nodes.length > 0 ? `(${list(nodes, writer)})` : '';
}

/** Keywords and what follows them, or nothing if nothing does. */
export function clause(keywords: string, content: Node | readonly Node[] | undefined, writer: Writer): string {
  const text = content && ('kind' in content ? writer.write(content) : list(content, writer));
  return text ? `${keywords} ${text}` : '';
}

export function refuse(feature: string, { span }: Spanned, { dialect }: Writer): never {
  throw new SqlError('notSupported', `${feature} cannot be written in the dialect "${dialect.name}"`, span);
}

export function isRegular(text: string): boolean {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(text);
}

export function delimit(text: string, quote: string): string {
  return quote + text.replaceAll(quote, quote + quote) + quote;
}

/**
 * A name as it must be written in a statement: in double quotes if it is reserved or irregular.
 *
 * @example
 * quoteName('unit price'); // '"unit price"'
 */
export function quoteName(text: string): string {
  return isRegular(text) && !isReserved(text) ? text : delimit(text, '"');
}

export function writeName({ text, quoted }: Name, { dialect }: Writer): string {
  // Only a string can give an empty name, as in `AS ''`.
  if (text === '') return "''";
  if (quoted) return delimit(text, dialect.quote);
  const isPlain = quoteName(text) === text && !dialect.reserved.has(text.toLowerCase());
  return isPlain ? text : delimit(dialect.fold(text), dialect.quote);
}
