/** The functions that take whole JSON documents apart. */
import { scalar } from '../define.ts';
import { membersOf, minified, type Tokens, tokenize } from './json.ts';

/** An object's values by their keys, which keep their quotes. Any other value has none. */
function entriesOf(tokens: Tokens): Map<string, Tokens> {
  const members = tokens[0] === '{' ? membersOf(tokens) : [];
  return new Map(members.map((member) => [minified(member.slice(0, 1)), member.slice(2)]));
}

/** Whether `whole` has all the keys or elements of `part`, each with a value that in turn covers the part's. */
function covers(whole: Tokens | undefined, part: Tokens): boolean {
  if (part[0] !== '{' && part[0] !== '[') return whole?.length === 1 && minified(whole) === minified(part);
  if (whole?.[0] !== part[0]) return false;
  if (part[0] === '[') {
    const elements = membersOf(whole);
    return membersOf(part).every((wanted) => elements.some((element) => covers(element, wanted)));
  }
  const entries = entriesOf(whole);
  return [...entriesOf(part)].every(([key, wanted]) => covers(entries.get(key), wanted));
}

function contains(whole: Tokens, part: Tokens): boolean {
  const values = whole[0] === '[' ? membersOf(whole) : [...entriesOf(whole).values()];
  return covers(whole, part) || values.some((value) => contains(value, part));
}

/** RFC 7396. As in DuckDB, the keys of the patch come last. */
function patched(target: Tokens, patch: Tokens): Tokens {
  if (patch[0] !== '{') return patch;
  const entries = entriesOf(target);
  for (const [key, value] of entriesOf(patch)) {
    const old = entries.get(key) ?? [];
    entries.delete(key);
    if (value[0] !== 'null') entries.set(key, patched(old, value));
  }
  return ['{', ...[...entries].flatMap(([key, value]) => [',', key, ':', ...value]).slice(1), '}'];
}

export const JSON_DOCUMENT_FUNCTIONS = [
  scalar({
    name: 'json_contains',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description:
      'Whether the second JSON occurs anywhere in the first. An object or array there may have more members.',
    example: [`json_contains('{"a": [1, 2]}', '[2]')`, 'true'],
    apply: (whole: string, part: string) => contains(tokenize(whole), tokenize(part)),
  }),
  scalar({
    name: 'json_merge_patch',
    signatures: ['VARCHAR, VARCHAR... → JSON'],
    description:
      'The first JSON with the members of the others put in, or removed where they are `null`. Anything but an object replaces all before it.',
    example: [`json_merge_patch('{"a": 1, "b": 2}', '{"a": null, "c": 3}')`, '{"b":2,"c":3}'],
    nulls: 'custom',
    apply(...texts: (string | null)[]) {
      const documents = texts.map((text) => (text === null ? null : tokenize(text)));
      const merged = documents.reduce((target, patch) =>
        target?.[0] === '{' && patch ? patched(target, patch) : patch,
      );
      return merged && minified(merged);
    },
  }),
];
