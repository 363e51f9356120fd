/** Finds the word that is being typed, which the lexer cannot always do: its closing quote may still be missing. */
import { isReserved } from '@caraway/sql';
import { categories, scan, type Token } from '@caraway/sql/editing/index';

export interface Word {
  readonly start: number;
  /** It may go on past the cursor. */
  readonly end: number;
  /** The part before the cursor, without its quotes. */
  readonly prefix: string;
  readonly quoted: boolean;
}

function lastToken(text: string): Token | undefined {
  let last: Token | undefined;
  scan(text, (token) => {
    last = token;
  });
  return last;
}

function letters(text: string): string {
  return /^[\p{L}\p{M}\p{N}_$]*/u.exec(text)?.[0] ?? '';
}

/** The rest of an open quoted name. The next quote on the line closes it if that leaves the others in pairs. */
function restOfQuoted(after: string): string {
  const [line] = after.split(/[\r\n]/, 1);
  return line.split('"').length % 2 === 0 ? (/^(?:[^"]|"")*"/.exec(line)?.[0] ?? '') : letters(after);
}

/** Undefined inside a string or a comment, and straight after a value, where there is nothing to complete. */
export function wordAt(text: string, cursor: number): Word | undefined {
  const last = lastToken(text.slice(0, cursor));
  const after = text.slice(cursor);
  const source = last?.end === cursor ? text.slice(last.start, cursor) : '';
  const start = cursor - source.length;
  if (source.startsWith('"')) {
    const isClosed = last?.category === categories.quoted || source === '""';
    const prefix = source.slice(1, isClosed ? -1 : undefined).replaceAll('""', '"');
    return { start, end: cursor + (isClosed ? 0 : restOfQuoted(after).length), prefix, quoted: true };
  }
  const rest = letters(after);
  if (source && last?.category.classes.includes('word')) {
    return { start, end: cursor + rest.length, prefix: source, quoted: false };
  }
  const endsComment = last?.category === categories.comment && source.startsWith('/*');
  if (source && !last?.text && !endsComment) return undefined;
  // A reserved word that starts at the cursor is not being replaced: something is being put before it.
  const following = after.startsWith('"') ? `"${restOfQuoted(after.slice(1))}` : isReserved(rest) ? '' : rest;
  return { start: cursor, end: cursor + following.length, prefix: '', quoted: false };
}
