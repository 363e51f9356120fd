import { parseTokens } from '../parser/parse.ts';
import { splitScript } from '../parser/split.ts';
import { Comments } from './comments.ts';
import { render, sequence } from './document.ts';
import { Layout } from './layout.ts';
import { piecesOf } from './pieces.ts';

export interface FormatOptions {
  /** The length at which lists and conditions are broken into lines. The default is 80. */
  readonly width?: number;
  /** The default is `upper`. */
  readonly keywordCase?: 'upper' | 'lower';
}

/**
 * Lays out a script for reading. Only white space and the case of keywords change: names, literals, parentheses and
 * comments stay as they were written.
 *
 * @throws SqlError if any statement does not parse.
 */
export function format(text: string, { width = 80, keywordCase = 'upper' }: FormatOptions = {}): string {
  const statements = splitScript(text);
  const comments = new Comments(text);
  const layout = new Layout(text, comments, (word) => (keywordCase === 'upper' ? word.toUpperCase() : word));
  const paragraphs = statements.map(({ tokens, end }) => {
    const body = tokens.length > 0 ? layout.statement(piecesOf(parseTokens(text, 'statement', tokens), tokens)) : '';
    const semicolon = end < text.length ? sequence([';', comments.after(end + 1)]) : '';
    return render(sequence([body, comments.before(end), semicolon]), width);
  });
  return paragraphs.filter(Boolean).join('\n\n');
}
