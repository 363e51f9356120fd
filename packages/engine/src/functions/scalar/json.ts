/** The functions that extract from JSON text by a path. */
import { DatabaseError } from '../../errors.ts';
import type { Value } from '../../types/value.ts';
import { type Description, rememberLast, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { elementsOf, isFloat, type Json, jsonError, minified, toJson, unquoted, valueAt } from '../json-text.ts';

/** A key of an object, a position in an array (negative from its end), or, from a JSON pointer, either. */
interface Step {
  readonly key?: string;
  readonly index?: number;
}

const PATH_STEP = /\.(?:"([^"]*)"|([^.[]+))|\[#?(-?\d+)\]/gy;

function parsePath(path: string | bigint): Step[] {
  if (typeof path === 'bigint') return [{ index: Number(path) }];
  if (path.startsWith('/')) {
    const keys = path.slice(1).split('/');
    return keys.map((key) => ({
      key: key.replaceAll('~1', '/').replaceAll('~0', '~'),
      index: /^\d+$/.test(key) ? Number(key) : undefined,
    }));
  }
  if (!path.startsWith('$')) return path === '' ? [] : [{ key: path }];
  if (/[.[]\*/.test(path))
    throw new DatabaseError('notSupported', `The wildcard in '${path}' needs lists, which are not supported`);
  const steps = [...path.slice(1).matchAll(PATH_STEP)];
  if (steps.map(([step]) => step).join('') !== path.slice(1))
    throw new DatabaseError('invalidParameter', `'${path}' is not a JSON path`);
  return steps.map(([, quoted, key, index]) => (index ? { index: Number(index) } : { key: quoted ?? key }));
}

function child(json: Json | undefined, { key, index }: Step): Json | undefined {
  if (json?.[0] === '{') return valueAt(json, key);
  return json === undefined || index === undefined ? undefined : elementsOf(json).at(index);
}

function typeOf(json: Json): string {
  const named = { '{': 'OBJECT', '[': 'ARRAY', '"': 'VARCHAR', t: 'BOOLEAN', f: 'BOOLEAN', n: 'NULL' }[json[0]];
  if (named || isFloat(json)) return named ?? 'DOUBLE';
  return Number(json) >= 2 ** 64 || Number(json) < -(2 ** 63) ? 'DOUBLE' : json.startsWith('-') ? 'BIGINT' : 'UBIGINT';
}

/** A function of the value at a path, which gives `absent` where there is none. */
function atPath(description: Description, read: (json: Json) => Value, absent: Value = null): ScalarFunction {
  return scalar({
    ...description,
    nulls: 'partial',
    prepare() {
      const stepsOf = rememberLast(parsePath);
      return (text: string, path: string | bigint = '$') => {
        const found = stepsOf(path).reduce(child, toJson(text));
        return found ? read(found) : absent;
      };
    },
  });
}

const extracting = (result: string): string[] => ['VARCHAR', 'BIGINT'].map((path) => `VARCHAR, ${path} → ${result}`);

export const JSON_FUNCTIONS = [
  atPath(
    {
      name: 'json_extract, json_extract_path, ->',
      signatures: extracting('JSON'),
      description: 'The JSON at a path, which is a key, a position from 0, `$.a[0]` or `/a/0`.',
      example: [`json_extract('{"a": [1, 2]}', '$.a')`, '[1,2]'],
    },
    minified,
  ),
  atPath(
    {
      name: 'json_extract_string, json_extract_path_text, ->>',
      signatures: extracting('VARCHAR'),
      description: 'The value at a path as text: a string has no quotes, and `null` is NULL.',
      example: [`'{"a": "x"}' ->> 'a'`, 'x'],
    },
    (json) => (json === 'null' ? null : json[0] === '"' ? unquoted(json) : minified(json)),
  ),
  atPath(
    {
      name: 'json_value',
      signatures: extracting('VARCHAR'),
      description: 'The JSON at a path, or NULL if it is an array, an object or `null`.',
      example: [`json_value('{"a": 1}', '$.a')`, '1'],
    },
    (json) => (/^[[{n]/.test(json) ? null : minified(json)),
  ),
  atPath(
    {
      name: 'json_exists',
      signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
      description: 'Whether there is a value at a path.',
      example: [`json_exists('{"a": 1}', '$.b')`, 'false'],
    },
    () => true,
    false,
  ),
  atPath(
    {
      name: 'json_type',
      signatures: ['VARCHAR, VARCHAR? → VARCHAR'],
      description: 'The type of the JSON, or of the value at a path.',
      example: ["json_type('[1]')", 'ARRAY'],
    },
    typeOf,
  ),
  atPath(
    {
      name: 'json_array_length',
      signatures: ['VARCHAR, VARCHAR? → BIGINT'],
      description: 'The number of elements of the array, or of that at a path. 0 for other values.',
      example: ["json_array_length('[1, 2]')", '2'],
    },
    (json) => BigInt(elementsOf(json).length),
  ),
  atPath(
    {
      name: 'json',
      signatures: ['VARCHAR → JSON'],
      description: 'The JSON without white space.',
      example: ["json('[1, 2]')", '[1,2]'],
    },
    minified,
  ),
  scalar({
    name: 'json_valid',
    signatures: ['VARCHAR → BOOLEAN'],
    description: 'Whether a text is JSON.',
    example: ["json_valid('{')", 'false'],
    total: true,
    apply: (text: string) => !jsonError(text),
  }),
];
