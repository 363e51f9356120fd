import { DatabaseError } from '../../errors.ts';
import { type Implementation, rememberLast, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { exactly } from './exact.ts';
import { type Matcher, nextOffset } from './regex-automaton.ts';
import { compileRegex } from './regex-syntax.ts';

function tester(extent: 'anywhere' | 'whole', fixedOptions = '', wanted = true): Implementation {
  const compile = rememberLast(compileRegex);
  return (text: string, pattern: string, options = fixedOptions) =>
    (compile(pattern, options, extent)(text, 0) !== undefined) === wanted;
}

function posixOperator(name: string, description: string, result: string): ScalarFunction {
  return scalar({
    name,
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description,
    example: [`'Seed' ${name} 's.*'`, result],
    prepare: () => tester('anywhere', name.endsWith('*') ? 'i' : '', !name.startsWith('!')),
  });
}

/** As in RE2, an empty match right after another is passed over, and a bad reference leaves the text as it is. */
function replaceMatches(text: string, find: Matcher, replacement: string, every: boolean): string {
  let [result, end] = ['', -1];
  for (let found = find(text, 0); found; ) {
    const { index, groups } = found;
    const length = groups[0]?.length ?? 0;
    if (length > 0 || index !== end) {
      let isValid = true;
      const expanded = replacement.replace(/\\(.?)/gs, (_, character: string) => {
        isValid &&= character === '\\' || (/\d/.test(character) && Number(character) < groups.length);
        return character === '\\' ? character : (groups[Number(character)] ?? '');
      });
      if (!isValid) return text;
      result += text.slice(Math.max(end, 0), index) + expanded;
      end = index + length;
    }
    found = every ? find(text, length > 0 ? end : nextOffset(text, index)) : undefined;
  }
  return result + text.slice(Math.max(end, 0));
}

export const REGEX_FUNCTIONS = [
  scalar({
    name: '~',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN', 'INT → INT'],
    description: 'Whether a regular expression matches anywhere in a text. Before an integer, the bitwise NOT.',
    example: ["'seed' ~ 's.*'", 'true'],
    prepare: (types) => (types.parameters.length === 1 ? exactly('~', types, (value) => ~value) : tester('anywhere')),
  }),
  posixOperator('~*', 'Whether a regular expression matches anywhere, ignoring case.', 'true'),
  posixOperator('!~', 'Whether a regular expression matches nowhere.', 'true'),
  posixOperator('!~*', 'Whether a regular expression matches nowhere, ignoring case.', 'false'),
  scalar({
    name: 'regexp_matches, regexp_like',
    signatures: ['VARCHAR, VARCHAR, VARCHAR? → BOOLEAN'],
    description: 'Whether a regular expression matches anywhere in a text. The last argument is options.',
    example: ["regexp_matches('Caraway', '^c', 'i')", 'true'],
    prepare: () => tester('anywhere'),
  }),
  scalar({
    name: 'regexp_full_match, similar to',
    signatures: ['VARCHAR, VARCHAR, VARCHAR? → BOOLEAN'],
    description: 'Whether a regular expression matches all of a text.',
    example: ["'caraway' SIMILAR TO 'c.*y'", 'true'],
    prepare: () => tester('whole'),
  }),
  scalar({
    name: 'regexp_extract',
    signatures: ['VARCHAR, VARCHAR, INTEGER?, VARCHAR? → VARCHAR'],
    description: 'The first match, or one of its groups. An empty text if there is none.',
    example: ["regexp_extract('order 66', '(\\d)(\\d)', 1)", '6'],
    prepare() {
      const compile = rememberLast(compileRegex);
      return (text: string, pattern: string, group = 0, options = '') => {
        if (group < 0 || group > 9)
          throw new DatabaseError('invalidParameter', `The group must be from 0 to 9, not ${group}`);
        return compile(pattern, options)(text, 0)?.groups[group] ?? '';
      };
    },
  }),
  scalar({
    name: 'regexp_replace',
    signatures: ['VARCHAR, VARCHAR, VARCHAR, VARCHAR? → VARCHAR'],
    description: 'Replaces the first match, or with the option `g` every match. `\\1` in the replacement is a group.',
    example: ["regexp_replace('a1b2', '(\\d)', '(\\1)', 'g')", 'a(1)b(2)'],
    prepare() {
      const compile = rememberLast(compileRegex);
      return (text: string, pattern: string, replacement: string, options = '') =>
        replaceMatches(text, compile(pattern, options), replacement, options.includes('g'));
    },
  }),
  scalar({
    name: 'regexp_escape',
    signatures: ['VARCHAR → VARCHAR'],
    description: 'A regular expression that matches exactly this text.',
    example: ["regexp_escape('a.b')", 'a\\.b'],
    total: true,
    apply: (text: string) => text.replace(/[^\w\P{ASCII}]/gu, '\\$&'),
  }),
];
