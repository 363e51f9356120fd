/** Takes JSON apart as text, so that large integers and the order of keys are kept. */
import { DatabaseError } from '../errors.ts';
import { formatValue } from '../types/format.ts';
import { DOUBLE } from '../types/type.ts';

/** One valid value, with no white space around it. So its first character tells its kind. */
export type Json = string;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\s+|-?\d[^\s,\]}]*/g;
const [QUOTE, BACKSLASH, COMMA, OPEN, CLOSE] = Array.from('"\\,{}', (character) => character.charCodeAt(0));
/** Turns the code of a square bracket into that of a curly one. */
const CURLY = 0x20;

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

export const toJson = (text: string): Json => checkedJson(text).trim();

function closingQuote(json: Json, opening: number): number {
  let at = opening + 1;
  for (let code = json.charCodeAt(at); code !== QUOTE; code = json.charCodeAt(at)) at += code === BACKSLASH ? 2 : 1;
  return at;
}

/** The position of the comma or bracket that ends the member which starts at a position. */
function endOfMember(json: Json, start: number): number {
  for (let at = start, depth = 0; ; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(json, at);
    else if ((code | CURLY) === OPEN) depth++;
    else if ((code | CURLY) === CLOSE ? depth-- === 0 : code === COMMA && depth === 0) return at;
  }
}

/** The first element of an array, or `"key": value` of an object, that passes a test. */
function findMember(json: Json, test: (member: string) => unknown): string | undefined {
  for (let start = 1; start < json.length; ) {
    const end = endOfMember(json, start);
    const member = json.slice(start, end).trim();
    if (member && test(member)) return member;
    start = end + 1;
  }
  return undefined;
}

const keyOf = (member: string): Json => member.slice(0, closingQuote(member, 0) + 1);
const valueIn = (member: string): Json => member.slice(member.indexOf(':', closingQuote(member, 0)) + 1).trim();

export const unquoted = (json: Json): string => (json.includes('\\') ? JSON.parse(json) : json.slice(1, -1));

/** A value that is no array has none. */
export function elementsOf(json: Json): Json[] {
  const elements: Json[] = [];
  if (json[0] === '[') findMember(json, (element) => void elements.push(element));
  return elements;
}

/** An object's values by their keys, which keep their quotes. Any other value has none. */
export function entriesOf(json: Json): Map<Json, Json> {
  const entries = new Map<Json, Json>();
  if (json[0] === '{') findMember(json, (member) => void entries.set(minified(keyOf(member)), valueIn(member)));
  return entries;
}

/** Of equal keys, the first counts. */
export function valueAt(object: Json, key: string | undefined): Json | undefined {
  const member = findMember(object, (each) => unquoted(keyOf(each)) === key);
  return member && valueIn(member);
}

export const isFloat = (json: Json): boolean => /^-?\d+[.e]/i.test(json);

export function jsonNumber(value: number): string {
  if (value === 0) return formatValue(value, DOUBLE);
  return String(value)
    .replace('e+', 'e')
    .replace(/^-?\d+$/, '$&.0');
}

function canonical(token: string): string {
  if (token.startsWith('"')) return token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token;
  if (token === '-0') return '0';
  return isFloat(token) && Number.isFinite(Number(token)) ? jsonNumber(Number(token)) : token.trim();
}

export const minified = (json: Json): Json => json.replace(TOKEN, canonical);

export const minify = (text: string): Json => minified(toJson(text));
