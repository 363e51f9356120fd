/** The functions that take whole JSON documents apart. */
import { scalar } from '../define.ts';
import { elementsOf, entriesOf, type Json, minified, toJson } from '../json-text.ts';

/** Whether `whole` has all the keys or elements of `part`, each with a value that in turn covers the part's. */
function covers(whole: Json | undefined, part: Json): boolean {
  if (part[0] !== '{' && part[0] !== '[') return whole !== undefined && minified(whole) === minified(part);
  if (whole?.[0] !== part[0]) return false;
  if (part[0] === '[') {
    const elements = elementsOf(whole);
    return elementsOf(part).every((wanted) => elements.some((element) => covers(element, wanted)));
  }
  const entries = entriesOf(whole);
  return [...entriesOf(part)].every(([key, wanted]) => covers(entries.get(key), wanted));
}

function contains(whole: Json, part: Json): boolean {
  const values = whole[0] === '[' ? elementsOf(whole) : [...entriesOf(whole).values()];
  return covers(whole, part) || values.some((value) => contains(value, part));
}

/** RFC 7396. As in DuckDB, the keys of the patch come last. */
function patched(target: Json, patch: Json): Json {
  if (patch[0] !== '{') return patch;
  const entries = entriesOf(target);
  for (const [key, value] of entriesOf(patch)) {
    const old = entries.get(key) ?? 'null';
    entries.delete(key);
    if (value !== 'null') entries.set(key, patched(old, value));
  }
  return `{${Array.from(entries, ([key, value]) => `${key}:${value}`).join(',')}}`;
}

export const JSON_DOCUMENT_FUNCTIONS = [
  scalar({
    name: 'json_contains',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description:
      'Whether the second JSON occurs anywhere in the first. An object or array there may have more members.',
    example: [`json_contains('{"a": [1, 2]}', '[2]')`, 'true'],
    apply: (whole: string, part: string) => contains(toJson(whole), toJson(part)),
  }),
  scalar({
    name: 'json_merge_patch',
    signatures: ['VARCHAR, VARCHAR... → JSON'],
    description:
      'The first JSON with the members of the others put in, or removed where they are `null`. Anything but an object replaces all before it.',
    example: [`json_merge_patch('{"a": 1, "b": 2}', '{"a": null, "c": 3}')`, '{"b":2,"c":3}'],
    nulls: 'custom',
    apply(...texts: (string | null)[]) {
      const documents = texts.map((text) => (text === null ? null : toJson(text)));
      const merged = documents.reduce((target, patch) =>
        target?.[0] === '{' && patch ? patched(target, patch) : patch,
      );
      return merged && minified(merged);
    },
  }),
];
