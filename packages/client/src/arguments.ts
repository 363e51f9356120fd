import type { Query, Value } from '@caraway/engine/protocol';
import type { ImportOptions, OpenOptions, Params, QueryOptions, QueryText } from './api.ts';
import { invalidArgument } from './errors.ts';
import { Fragment } from './fragment.ts';

/** Checks a call's arguments and copies them, since the caller may change them while the call waits its turn. */
export function toQuery(text: QueryText, params?: Params, options: QueryOptions = {}): Query {
  checkOptions(options);
  const maxRows = options.maxRows || undefined;
  const parameters = toValues(params ?? []);
  if (!(text instanceof Fragment)) return { text: checkText(text), parameters, maxRows };
  if (parameters.length > 0) throw invalidArgument('A sql`…` fragment has its own parameters, and takes no others');
  return { text: text.text, parameters: toValues(text.parameters), maxRows };
}

export function checkText(text: string, what = 'The SQL text'): string {
  if (typeof text !== 'string') throw invalidArgument(`${what} must be a string`);
  return text;
}

export function checkOptions(options: QueryOptions): void {
  for (const name of ['maxRows', 'maxFieldSize', 'fetchSize'] as const) checkCount(name, options[name]);
  checkChoice('rowMode', options.rowMode, ['object', 'array', 'none']);
}

/** The engine trusts these, and would take a misspelled `ifExists` for leave to replace a table. */
export function checkImport(options: ImportOptions): void {
  checkChoice('ifExists', options.ifExists, ['append', 'replace', 'error']);
  checkChoice('header', options.header, [true, false]);
  checkChoice('decimalMark', options.decimalMark, ['.', ',']);
  if (options.errorMax !== Infinity) checkCount('errorMax', options.errorMax);
  for (const name of ['delimiter', 'encoding', 'dateFormat', 'fileName'] as const) {
    if (options[name] !== undefined) checkText(options[name], name);
  }
  for (const [column, type] of Object.entries(options.types ?? {})) checkText(type, `The type of "${column}"`);
}

export function checkOpen(name: string | undefined, options: OpenOptions): void {
  if (name !== undefined) checkName(name);
  checkCount('memoryLimit', options.memoryLimit);
}

export function checkName(name: string): void {
  if (!checkText(name, 'The database name')) throw invalidArgument('The database name is empty');
}

function checkCount(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= 0)) {
    throw invalidArgument(`${name} must be a whole number that is not negative`);
  }
}

function checkChoice<Choice>(name: string, value: Choice | undefined, choices: readonly Choice[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw invalidArgument(`${name} must be ${choices.map((choice) => JSON.stringify(choice)).join(' or ')}`);
}

export function toValues(params: Params): Value[] {
  if (!Array.isArray(params)) throw invalidArgument('Parameters must be an array', 'Options come after them.');
  return Array.from(params, toValue);
}

function toValue(value: unknown, index: number): Value {
  switch (typeof value) {
    case 'boolean':
    case 'number':
    case 'bigint':
    case 'string':
      return value;
  }
  if (value === null) return null;
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof ArrayBuffer) return new Uint8Array(value.slice(0));
  if (value instanceof Date && !Number.isNaN(value.getTime())) return new Date(value);
  throw invalidArgument(
    `Parameter ${index + 1} is ${describe(value)}`,
    Array.isArray(value)
      ? 'Use sql.join to make a list of parameters.'
      : 'A parameter is null, a boolean, a number, a bigint, a string, a Date or a Uint8Array.',
  );
}

function describe(value: unknown): string {
  if (value === undefined) return 'undefined';
  if (value instanceof Date) return 'an invalid Date';
  return Array.isArray(value) ? 'an array' : `of type ${typeof value}`;
}
