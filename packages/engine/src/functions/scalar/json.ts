/** Extraction from JSON text. It works on tokens, so that large integers and the order of keys are kept. */
import { DatabaseError } from '../../errors.ts';
import { formatValue } from '../../types/format.ts';
import { DOUBLE } from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import { type Description, rememberLast, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';

/** A key of an object, a position in an array (negative from its end), or, from a JSON pointer, either. */
interface Step {
  readonly key?: string;
  readonly index?: number;
}

export type Tokens = readonly string[];

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]|[^\s[\]{},:]+/g;
const PATH_STEP = /\.(?:"([^"]*)"|([^.[]+))|\[#?(-?\d+)\]/gy;

export function jsonError(text: string): Error | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

export function checkedJson(text: string): string {
  const cause = jsonError(text);
  if (cause) throw new DatabaseError('invalidText', `The text is not valid JSON: ${cause.message}`, { cause });
  return text;
}

export const tokenize = (text: string): Tokens => checkedJson(text).match(TOKEN) ?? [];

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

/** The tokens of each element of an array, or of each key, colon and value of an object. */
export function membersOf(tokens: Tokens): Tokens[] {
  const members: Tokens[] = [];
  let [depth, start] = [0, 1];
  for (const [position, token] of tokens.entries()) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if ((depth === 0 || (depth === 1 && token === ',')) && position > start) {
      members.push(tokens.slice(start, position));
      start = position + 1;
    }
  }
  return members;
}

function child(tokens: Tokens | undefined, { key, index }: Step): Tokens | undefined {
  if (tokens?.[0] === '[') return index === undefined ? undefined : membersOf(tokens).at(index);
  return tokens?.[0] === '{'
    ? membersOf(tokens)
        .find(([name]) => JSON.parse(name) === key)
        ?.slice(2)
    : undefined;
}

const isFloat = (token: string): boolean => /^-?\d+[.e]/i.test(token);

export function jsonNumber(value: number): string {
  if (value === 0) return formatValue(value, DOUBLE);
  return String(value)
    .replace('e+', 'e')
    .replace(/^-?\d+$/, '$&.0');
}

function canonical(token: string): string {
  if (token.startsWith('"')) return JSON.stringify(JSON.parse(token));
  return isFloat(token) && Number.isFinite(Number(token)) ? jsonNumber(Number(token)) : token;
}

export const minified = (tokens: Tokens): string => tokens.map(canonical).join('');

export const minify = (text: string): string => minified(tokenize(text));

function typeOf([token]: Tokens): string {
  const named = { '{': 'OBJECT', '[': 'ARRAY', '"': 'VARCHAR', t: 'BOOLEAN', f: 'BOOLEAN', n: 'NULL' }[token[0]];
  if (named || isFloat(token)) return named ?? 'DOUBLE';
  return Number(token) >= 2 ** 64 || Number(token) < -(2 ** 63)
    ? 'DOUBLE'
    : token.startsWith('-')
      ? 'BIGINT'
      : 'UBIGINT';
}

/** A function of the value at a path, which gives `absent` where there is none. */
function atPath(description: Description, read: (tokens: Tokens) => Value, absent: Value = null): ScalarFunction {
  return scalar({
    ...description,
    nulls: 'partial',
    prepare() {
      const stepsOf = rememberLast(parsePath);
      return (text: string, path: string | bigint = '$') => {
        const found = stepsOf(path).reduce(child, tokenize(text));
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
    (tokens) => (/^["n]/.test(tokens[0]) ? JSON.parse(tokens[0]) : minified(tokens)),
  ),
  atPath(
    {
      name: 'json_value',
      signatures: extracting('VARCHAR'),
      description: 'The JSON at a path, or NULL if it is an array, an object or `null`.',
      example: [`json_value('{"a": 1}', '$.a')`, '1'],
    },
    (tokens) => (tokens.length > 1 || tokens[0] === 'null' ? null : minified(tokens)),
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
    (tokens) => BigInt(tokens[0] === '[' ? membersOf(tokens).length : 0),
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
