import moo from 'moo';
import { wordCategory } from './keywords.ts';
import { decodeEscapedString, decodeName, decodeString, decodeUnicode } from './literals.ts';
import { type Category, categories, category, type Token, token } from './token.ts';

function signsOf(texts: string, ...classes: string[]): [string, Category][] {
  return texts.split(' ').map((text) => [text, category(text, classes)]);
}

const signs = new Map([
  ...signsOf('( ) [ ] { } , ; . : :: ~~ ~~* !~~ !~~* ! @ #'),
  ...signsOf('= <> < <= > >=', 'operator', 'comparison'),
  ...signsOf('+ - ~', 'operator', 'sign'),
  ...signsOf('* / // % ^ || ^@ & | << >> -> ->> ~* !~ !~*', 'operator'),
]);
for (const [synonym, sign] of Object.entries({ '!=': '<>', '==': '=', '**': '^' })) {
  signs.set(synonym, signs.get(sign) ?? categories.invalid);
}

/** The commonest signs. No longer token starts with one. */
const SEPARATORS = ['(', ')', ','];

const digits = String.raw`\d+(?:_\d+)*`;
const fraction = String.raw`(?:${digits}\.(?:${digits})?|\.${digits})`;
// Everything beyond ASCII is a letter, except for white space.
const letter = String.raw`A-Za-z_\u0080-\u009f\u00a1-\u1fff\u200b-\u2027\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\uffff`;

const spanningLines = (match: RegExp): moo.Rule => ({ match, lineBreaks: true });

const lexer = moo.compile({
  // moo finds a single character without its regular expression, if the rule comes before all that need one.
  blank: ' ',
  separator: SEPARATORS,
  space: spanningLines(/\s+/),
  lineComment: /--[^\r\n]*/,
  blockComment: '/*',
  escapedString: spanningLines(/[eE]'[^'\\]*(?:(?:''|\\[\s\S])[^'\\]*)*'(?!')/),
  unicodeString: spanningLines(/[uU]&(?:'[^']*')+(?!')/),
  unicodeName: spanningLines(/[uU]&(?:"[^"]*")+(?!")/),
  blob: spanningLines(/[xX]'[^']*'/),
  bits: /[bB]'[01]*'/,
  string: spanningLines(/[nN]?'[^']*'(?:(?:[ \t]*[\r\n]\s*)?'[^']*')*(?!')/),
  quoted: spanningLines(/(?:"[^"]*")+(?!")/),
  unclosed: spanningLines(/(?:[eE]?'|")[\s\S]*/),
  word: new RegExp(`[${letter}][${letter}\\d$]*`),
  double: new RegExp(`(?:${fraction}|${digits})[eE][+-]?\\d+`),
  decimal: new RegExp(fraction),
  integer: new RegExp(digits),
  parameter: /\?\d*|\$\d+/,
  dollarQuote: /\$\w*\$/,
  namedParameter: /\$\w+/,
  sign: [...signs.keys()].filter((sign) => !SEPARATORS.includes(sign)),
  other: spanningLines(/[\s\S]/),
});

/**
 * Splits text into tokens, comments included. It never throws: what cannot be read becomes an `invalid` token, so that
 * an editor can work with the rest. `accept` takes each token as it is found.
 */
export function scan(text: string, accept: (token: Token) => void): void {
  let base = 0;
  lexer.reset(text);
  for (let match = lexer.next(); match; match = lexer.next()) {
    if (match.type === 'blank' || match.type === 'space') continue;
    const start = base + match.offset;
    if (match.type === 'blockComment' || match.type === 'dollarQuote') {
      // No regular expression can find where these end, so moo starts again behind them.
      const found = match.type === 'blockComment' ? blockComment(text, start) : dollarString(text, start, match.text);
      accept(found);
      base = found.end;
      lexer.reset(text.slice(base));
    } else {
      accept(convert(match.type, match.text, start, start + match.text.length));
    }
  }
  lexer.reset('');
}

function convert(type: string | undefined, source: string, start: number, end: number): Token {
  switch (type) {
    case 'word':
      return token(wordCategory(source), source, start, end);
    case 'separator':
    case 'sign':
      return token(signs.get(source) ?? categories.invalid, source, start, end);
    case 'integer':
    case 'decimal':
    case 'double':
      return token(categories[type], source.includes('_') ? source.replaceAll('_', '') : source, start, end);
    case 'string':
      return token(categories.string, decodeString(source.slice(source.indexOf("'"))), start, end);
    case 'escapedString':
      return decoded(categories.string, decodeEscapedString(source), start, end);
    case 'unicodeString':
      return decoded(categories.string, decodeUnicode(decodeString(source.slice(2))), start, end);
    case 'unicodeName':
      return decoded(categories.quoted, decodeUnicode(decodeName(source.slice(2))), start, end);
    case 'quoted':
      return decoded(categories.quoted, decodeName(source), start, end);
    case 'blob':
      return /^.'(?:[\da-f]{2})*'$/i.test(source)
        ? token(categories.blob, source.slice(2, -1).toUpperCase(), start, end)
        : invalid('A binary literal takes pairs of hexadecimal digits', start, end);
    case 'parameter':
      return token(categories.parameter, source.slice(1), start, end);
    case 'bits':
    case 'namedParameter':
      return token(categories[type], source, start, end);
    case 'lineComment':
      return token(categories.comment, source, start, end);
    case 'unclosed':
      return invalid(`Unterminated ${source.startsWith('"') ? 'quoted name' : 'string'}`, start, end);
    default:
      return invalid(`Unexpected character ${JSON.stringify(source)}`, start, end);
  }
}

function decoded(category: Category, value: string | undefined, start: number, end: number): Token {
  if (value === undefined) return invalid('Invalid Unicode escape', start, end);
  if (value === '' && category === categories.quoted) return invalid('A quoted name cannot be empty', start, end);
  return token(category, value, start, end);
}

function invalid(reason: string, start: number, end: number): Token {
  return token(categories.invalid, reason, start, end);
}

/** Block comments nest. */
function blockComment(text: string, start: number): Token {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return token(categories.comment, text.slice(start, marks.lastIndex), start, marks.lastIndex);
  }
  return invalid('Unterminated comment', start, text.length);
}

function dollarString(text: string, start: number, tag: string): Token {
  const close = text.indexOf(tag, start + tag.length);
  if (close < 0) return invalid('Unterminated string', start, text.length);
  return token(categories.string, text.slice(start + tag.length, close), start, close + tag.length);
}
