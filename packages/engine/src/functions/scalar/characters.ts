/** Text as code points, which is how SQL counts it. */
import { DatabaseError } from '../../errors.ts';

const MAX_TEXT_LENGTH = 2 ** 28;
const SURROGATE = /[\ud800-\udfff]/;

/** The text itself where each UTF-16 unit is a character, and otherwise an array of its characters. */
export function charactersOf(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

/** Negative positions count from the end. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  const slice = charactersOf(text).slice(start, end);
  return typeof slice === 'string' ? slice : slice.join('');
}

export function checkLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) {
    throw new DatabaseError('outOfRange', `Cannot make a text of more than ${MAX_TEXT_LENGTH} characters`);
  }
}

/** Each character maps to one character, whatever its neighbours: there is no final sigma, and ß does not become SS. */
function mapCase(text: string, map: (text: string) => string, exceptions: Readonly<Record<string, string>>): string {
  if (!/\P{ASCII}/u.test(text)) return map(text);
  return Array.from(text, (character) => {
    const mapped = map(character);
    return mapped.length === character.length ? mapped : (exceptions[character] ?? character);
  }).join('');
}

export function lowerCase(text: string): string {
  return mapCase(text, (part) => part.toLowerCase(), { İ: 'i' });
}

export function upperCase(text: string): string {
  return mapCase(text, (part) => part.toUpperCase(), { ß: 'ẞ' });
}
