/** The functions and aggregates that make JSON from SQL values. */
import { DatabaseError } from '../errors.ts';
import { formatter } from '../types/format.ts';
import { isJson, isNumericType, type SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import { aggregate, type Description, type Implementation, scalar } from './define.ts';
import type { AggregateFunction, CallTypes } from './function.ts';
import { jsonNumber, minify } from './json-text.ts';
import { signature } from './signature.ts';

type Writer = (value: Value) => string;

function jsonWriter(type: SqlType): Writer {
  const format = formatter(type);
  const write = (value: Value): string => {
    if (isJson(type)) return minify(value as string);
    if (type.kind === 'boolean') return format(value);
    if (!isNumericType(type)) return JSON.stringify(format(value));
    if (type.kind === 'real' || type.kind === 'double') return jsonNumber(value as number);
    return type.kind === 'decimal' && type.precision <= 15 ? jsonNumber(Number(format(value))) : format(value);
  };
  return (value) => (value === null ? 'null' : write(value));
}

/** Writes arguments as the elements of an array or, in pairs, as the members of an object. */
function membersWriter({ parameters }: CallTypes, brackets: string): (values: readonly Value[]) => string {
  const writers = parameters.map(jsonWriter);
  const member = (value: Value, index: number): string => {
    if (brackets === '[]' || index % 2 === 1) return `${writers[index](value)},`;
    if (value === null) throw new DatabaseError('invalidParameter', 'The key of a JSON object cannot be NULL');
    return `${JSON.stringify(formatter(parameters[index])(value))}:`;
  };
  return (values) => values.map(member).join('').slice(0, -1);
}

function enclosing(brackets: string): (types: CallTypes) => Implementation {
  return (types) => {
    const write = membersWriter(types, brackets);
    return (...values) => brackets[0] + write(values) + brackets[1];
  };
}

function collecting(description: Description, brackets: string): AggregateFunction {
  return aggregate({
    ...description,
    nulls: 'custom',
    ordered: true,
    start(types) {
      const write = membersWriter(types, brackets);
      let members: string | null = null;
      const merge = ([more]: readonly Value[]): void => {
        members = members === null ? (more as string) : `${members},${more}`;
      };
      return {
        add: (values) => merge([write(values)]),
        merge,
        state: () => [members],
        result: () => members && brackets[0] + members + brackets[1],
      };
    },
  });
}

export const toJson = scalar({
  name: 'to_json, json_quote',
  signatures: ['ANY → JSON'],
  description: 'A value as JSON.',
  example: ["to_json('a')", '"a"'],
  prepare: ({ parameters: [type] }) => jsonWriter(type),
});

export const JSON_WRITING_FUNCTIONS = [
  toJson,
  scalar({
    name: 'json_array',
    signatures: ['→ JSON', 'ANY... → JSON'],
    description: 'An array of the arguments, NULLs included.',
    example: ["json_array(1, 'a', NULL)", '[1,"a",null]'],
    nulls: 'custom',
    prepare: enclosing('[]'),
  }),
  scalar({
    name: 'json_object',
    signatures: [
      '→ JSON',
      signature('VARCHAR, ANY... → JSON', (types) => (types.parameters.length % 2 === 0 ? types : undefined)),
    ],
    description: 'An object of the arguments, which are keys and values in turn.',
    example: ["json_object('a', 1, 'b', NULL)", '{"a":1,"b":null}'],
    nulls: 'custom',
    prepare: enclosing('{}'),
  }),
  collecting(
    {
      name: 'json_group_array',
      signatures: ['ANY → JSON'],
      description: 'The aggregate that makes an array of the values, NULLs included.',
      example: ['json_array_length(json_group_array(x))', '4'],
    },
    '[]',
  ),
  collecting(
    {
      name: 'json_group_object',
      signatures: ['ANY, ANY → JSON'],
      description: 'The aggregate that makes an object of keys and values.',
      example: ["json_group_object(s, x) ->> 'a'", '1'],
    },
    '{}',
  ),
];
