import { DatabaseError } from '../../errors.ts';
import { VARCHAR } from '../../types/type.ts';
import { booleanScalar, type Scalar, type TextScalar } from '../../vector/scalar.ts';
import { i32 } from '../../wasm/index.ts';
import { type Implementation, rememberLast, scalar } from '../define.ts';
import { findBytes } from '../emit/text.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { exactly } from './exact.ts';
import { type Matcher, nextOffset } from './regex-automaton.ts';
import { compileRegex, requiredText } from './regex-syntax.ts';

function tester(extent: 'anywhere' | 'whole', fixedOptions = '', wanted = true): Implementation {
  const compile = rememberLast(compileRegex);
  return (text: string, pattern: string, options = fixedOptions) =>
    (compile(pattern, options, extent)(text, 0) !== undefined) === wanted;
}

/**
 * Emits `result` for a text that lacks something that every match contains, and defers the others. The options, if the
 * call has any, are the argument at `optionsAt`.
 */
function unlessPossible(call: EmitContext, optionsAt: number, result: Scalar): Scalar | undefined {
  const [, pattern] = call.constants;
  const options = optionsAt < call.constants.length ? call.constants[optionsAt] : '';
  if (typeof pattern !== 'string' || typeof options !== 'string') return undefined;
  try {
    compileRegex(pattern, options);
  } catch {
    // The first row that reaches `evaluate` reports it.
    return undefined;
  }
  const required = requiredText(pattern, options);
  if (!required) return undefined;
  const [text, part] = [call.arguments[0], call.literal(required, VARCHAR)] as TextScalar[];
  call.deferIf(i32.ge(findBytes(text.address, text.length, part.address, part.length), 0));
  return result;
}

const emitTest = (call: EmitContext, wanted = true): Scalar | undefined =>
  unlessPossible(call, 2, booleanScalar(i32.const(wanted ? 0 : 1)));

function posixOperator(name: string, description: string, result: string): ScalarFunction {
  return scalar({
    name,
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description,
    example: [`'Seed' ${name} 's.*'`, result],
    prepare: () => tester('anywhere', name.endsWith('*') ? 'i' : '', !name.startsWith('!')),
    emit: name.endsWith('*') ? undefined : (call) => emitTest(call, !name.startsWith('!')),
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
    emit: emitTest,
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
    emit: emitTest,
  }),
  scalar({
    name: 'regexp_full_match, similar to',
    signatures: ['VARCHAR, VARCHAR, VARCHAR? → BOOLEAN'],
    description: 'Whether a regular expression matches all of a text.',
    example: ["'caraway' SIMILAR TO 'c.*y'", 'true'],
    prepare: () => tester('whole'),
    emit: emitTest,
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
    emit: (call) => unlessPossible(call, 3, call.arguments[0]),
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
