/** Translates a pattern in RE2's syntax, which is DuckDB's, into JavaScript's, and chooses what matches it. */
import { DatabaseError } from '../../errors.ts';
import { automaton, type Matcher, mayExplode } from './regex-automaton.ts';

const SPACES = '\\t\\n\\f\\r ';

/** The ends of the text, also where `^` and `$` match at every line. */
const START = '^(?<![^])';
const END = '$(?![^])';

const POSIX_CLASSES: Readonly<Record<string, string>> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  ascii: '\\0-\\x7f',
  blank: '\\t ',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@[-`{-~',
  space: `${SPACES}\\v`,
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};

const ESCAPE = String.raw`\\(?:[pPx]\{[^}]*\}|[pP].|x..|0[0-7]{0,2}|[1-7][0-7]{1,2}|.)`;
const TOKEN = new RegExp(
  String.raw`\\Q.*?(?:\\E|$)|${ESCAPE}|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\(\?(?:P?<\w+>|<?[=!]|[-imsU]*[:)])|\{\d+(?:,\d*)?\}|.`,
  'gsu',
);
const CLASS_MEMBER = new RegExp(String.raw`\[:\^?\w+:\]|${ESCAPE}|.`, 'gsu');

/** A character that stands for itself anywhere in a pattern. */
function plain(text: string): string {
  return text.replace(/\W/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

function translateEscape(token: string): string {
  const [letter, rest] = [token[1], token.slice(2).replace(/[{}]/g, '')];
  if (letter === 'p' || letter === 'P')
    return `\\${letter}{${rest.length > 2 && rest !== 'Any' ? 'Script=' : ''}${rest}}`;
  if (letter === 'x') return `\\u{${rest}}`;
  if (/^.(0|\d\d)/.test(token)) return `\\u{${Number.parseInt(token.slice(1), 8).toString(16)}}`;
  if (/[1-9k]/.test(letter)) throw new SyntaxError('back references are not supported');
  return /[a-z\d]/i.test(letter) ? token : plain(token.slice(1));
}

function refuse(token: string, hint: string): never {
  throw new DatabaseError('notSupported', `${token} is not supported here in a regular expression`, { hint });
}

function translateClass(token: string): string {
  const negation = token[1] === '^' ? '^' : '';
  const members = token.slice(1 + negation.length, -1).match(CLASS_MEMBER) ?? [];
  if (members.length === 0) throw new SyntaxError('missing ]');
  const isSet = (member = ''): boolean => /^(\[:|\\[dswp])/i.test(member);
  const translated = members.map((member, index) => {
    if (member.startsWith('[:^')) refuse(member, 'Put the ^ before the class: [^[:alpha:]].');
    if (member.startsWith('[:')) return POSIX_CLASSES[member.slice(2, -2)] ?? `\\p{${member}}`;
    if (member === '\\s') return SPACES;
    if (member === '-' && !isSet(members[index - 1]) && !isSet(members[index + 1])) return member;
    return member.startsWith('\\') ? translateEscape(member) : plain(member);
  });
  return `[${negation}${translated.join('')}]`;
}

const REPLACEMENTS: Readonly<Record<string, string>> = {
  '\\s': `[${SPACES}]`,
  '\\S': `[^${SPACES}]`,
  '\\A': START,
  '\\z': END,
  '(?:': '(?:',
  '{': '\\{',
  '}': '\\}',
  ']': '\\]',
};

function translateToken(token: string, dotMatchesAll: boolean): string {
  if (token in REPLACEMENTS) return REPLACEMENTS[token];
  if (token === '.') return dotMatchesAll ? '[^]' : '[^\\n]';
  if (/^\(\?.*>/.test(token)) return '(';
  if (/^\(\?.*[=!]/.test(token)) throw new SyntaxError('lookahead and lookbehind are not supported');
  if (token.startsWith('(?')) refuse(token, 'The flags i, m and s can be set at the start: (?i).');
  if (token.length === 1) return token;
  return token.startsWith('[') ? translateClass(token) : token.startsWith('\\') ? translateEscape(token) : token;
}

/** The pattern's atoms and operators, each in JavaScript's syntax. */
function translate(pattern: string, dotMatchesAll: boolean): string[] {
  return (pattern.match(TOKEN) ?? []).flatMap((token) =>
    token.startsWith('\\Q')
      ? Array.from(token.slice(2).replace(/\\E$/, ''), plain)
      : translateToken(token, dotMatchesAll),
  );
}

function platformMatcher(source: string, flags: string): Matcher {
  const regex = new RegExp(source, `${flags}g`);
  return (text, from) => {
    regex.lastIndex = from;
    const groups = regex.exec(text);
    return groups ? { index: groups.index, groups } : undefined;
  };
}

/**
 * The options are letters: `i` ignores case and `c` does not, `s` lets `.` match a line feed and `m`, `n` and `p` do
 * not, and `l` takes the pattern as plain text. `g` is for the caller.
 */
export function compileRegex(pattern: string, options = '', extent: 'anywhere' | 'whole' = 'anywhere'): Matcher {
  const unknown = /[^cilmnpsg\s]/.exec(options);
  if (unknown) throw new DatabaseError('invalidParameter', `"${unknown[0]}" is not an option of a regular expression`);
  const isLiteral = options.includes('l');
  const [prefix = '', inline = ''] = (isLiteral ? undefined : /^\(\?([ims]+)\)/.exec(pattern)) ?? [];
  const ignoresCase = inline.includes('i') || /i[^c]*$/.test(options);
  const dotMatchesAll = inline.includes('s') || /s[^mnp]*$/.test(options);
  const flags = `u${ignoresCase ? 'i' : ''}${inline.includes('m') ? 'm' : ''}`;
  try {
    const tokens = isLiteral ? Array.from(pattern, plain) : translate(pattern.slice(prefix.length), dotMatchesAll);
    // This checks the syntax, before parentheses around the pattern could pair with stray ones in it.
    const anywhere = platformMatcher(tokens.join(''), flags);
    const anchored = extent === 'whole' ? [START, '(?:', ...tokens, ')', END] : tokens;
    if (mayExplode(tokens)) return automaton(anchored, flags);
    return extent === 'whole' ? platformMatcher(anchored.join(''), flags) : anywhere;
  } catch (cause) {
    if (cause instanceof DatabaseError) throw cause;
    const reason = (cause as Error).message.split(': ').at(-1)?.toLowerCase();
    throw new DatabaseError('invalidRegex', `'${pattern}' is not a valid regular expression: ${reason}`, { cause });
  }
}

/** The longest run of plain characters that every match of a valid pattern contains; empty if none is known. */
export function requiredText(pattern: string, options: string): string {
  if (/[il]/.test(options) || /^\(\?\w*i|\\Q/.test(pattern)) return '';
  const runs: string[][] = [[]];
  let depth = 0;
  for (const token of pattern.match(TOKEN) ?? []) {
    const run = runs[runs.length - 1];
    if (token === '|' && depth === 0) return '';
    if (token.startsWith('(')) depth++;
    if (token.endsWith(')') && token !== '\\)') depth--;
    const character = /^(?:([^.^$*+?()|[\]{}\\])|\\([!-/:-@[-^{-~]))$/u.exec(token);
    if (character && depth === 0) {
      run.push(character[1] ?? character[2]);
      continue;
    }
    if (/^[*+?{]/.test(token)) run.pop();
    runs.push([]);
  }
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest)).join('');
}
