import { DatabaseError } from '../../errors.ts';
import { VARCHAR } from '../../types/type.ts';
import { booleanScalar, type Scalar, type TextScalar } from '../../vector/scalar.ts';
import { rememberLast, scalar } from '../define.ts';
import { matchesLike, matchesPieces } from '../emit/like.ts';
import { changeCase } from '../emit/text.ts';
import type { EmitContext, ScalarFunction } from '../function.ts';
import { charactersOf, lowerCase } from './characters.ts';

/** One place of a pattern: a character, or a test of one. */
type Place = string | ((character: string) => boolean);
/** The runs of places between the wildcards that match any text. */
type Pattern = readonly (readonly Place[])[];

const anyCharacter: Place = () => true;

/** Undefined if the pattern ends in its escape character. */
function parseLike(pattern: string, escapeCharacter = ''): Pattern | undefined {
  const runs: Place[][] = [[]];
  let escaped = false;
  for (const character of pattern) {
    const run = runs[runs.length - 1];
    if (escaped) run.push(character);
    else if (character === '%' && escapeCharacter !== '%') runs.push([]);
    else if (character !== escapeCharacter) run.push(character === '_' ? anyCharacter : character);
    escaped = !escaped && character === escapeCharacter;
  }
  return escaped ? undefined : runs;
}

function characterClass(members: string, negated: boolean): Place {
  const point = (character: string): number => Number(character.codePointAt(0));
  const ranges = [...members.matchAll(/(.)(?:-(.))?/gsu)].map(([, low, high = low]) => [point(low), point(high)]);
  return (character) => ranges.some(([low, high]) => low <= point(character) && point(character) <= high) !== negated;
}

function parseGlob(pattern: string): Pattern {
  const runs: Place[][] = [[]];
  for (const [token, negation, members, escaped] of pattern.matchAll(/\[(!?)(.[^\]]*)\]|\\(.)|./gsu)) {
    const run = runs[runs.length - 1];
    if (token === '*') runs.push([]);
    else if (token === '[' || token === '\\') run.push(() => false);
    else
      run.push(members ? characterClass(members, negation === '!') : token === '?' ? anyCharacter : (escaped ?? token));
  }
  return runs;
}

/** Each run between the first and the last takes the earliest place where it fits, so nothing is tried twice. */
function matches(text: string, runs: Pattern): boolean {
  const characters = charactersOf(text);
  const fits = (run: readonly Place[], start: number): boolean =>
    run.every((place, index) =>
      typeof place === 'string' ? place === characters[start + index] : place(characters[start + index]),
    );
  const last = runs[runs.length - 1];
  const end = characters.length - last.length;
  if (runs.length === 1) return end === 0 && fits(last, 0);
  let position = runs[0].length;
  if (position > end || !fits(runs[0], 0) || !fits(last, end)) return false;
  for (const run of runs.slice(1, -1)) {
    while (position + run.length <= end && !fits(run, position)) position++;
    position += run.length;
  }
  return position <= end;
}

function checkedLike(pattern: string, escapeCharacter = ''): Pattern {
  if (charactersOf(escapeCharacter).length > 1) {
    throw new DatabaseError('invalidEscape', `The escape of LIKE must be one character, not '${escapeCharacter}'`);
  }
  const parsed = parseLike(pattern, escapeCharacter);
  if (!parsed) throw new DatabaseError('invalidEscape', `The LIKE pattern '${pattern}' ends with its escape character`);
  return parsed;
}

function emitLike(call: EmitContext, ignoreCase: boolean): Scalar | undefined {
  const [text, patternScalar, escapeScalar] = call.arguments as readonly TextScalar[];
  const [, written, escapeCharacter] = call.constants as readonly (string | undefined)[];
  if (escapeScalar && escapeCharacter?.length !== 1) return undefined;
  const pattern = ignoreCase && written !== undefined ? lowerCase(written) : written;
  const runs = pattern === undefined ? undefined : parseLike(pattern, escapeCharacter);
  const fold = (x: TextScalar): TextScalar => (ignoreCase ? changeCase(call, x, 'lower') : x);
  if (runs?.every((run) => !run.includes(anyCharacter))) {
    return booleanScalar(
      matchesPieces(
        call,
        fold(text),
        runs.map((run) => run.join('')),
      ),
    );
  }
  if (escapeScalar) return undefined;
  const subject = fold(text);
  const wanted = pattern === undefined ? fold(patternScalar) : (call.literal(pattern, VARCHAR) as TextScalar);
  return booleanScalar(matchesLike(subject.address, subject.length, wanted.address, wanted.length));
}

function like(ignoreCase: boolean): Pick<ScalarFunction, 'emit'> & {
  readonly signatures: string[];
  prepare(): (text: string, pattern: string, escapeCharacter?: string) => boolean;
} {
  const fold = ignoreCase ? lowerCase : String;
  return {
    signatures: ['VARCHAR, VARCHAR, VARCHAR? → BOOLEAN'],
    prepare() {
      const parse = rememberLast((pattern: string, escapeCharacter?: string) =>
        checkedLike(fold(pattern), escapeCharacter),
      );
      return (text, pattern, escapeCharacter) => matches(fold(text), parse(pattern, escapeCharacter));
    },
    emit: (call) => emitLike(call, ignoreCase),
  };
}

export const LIKE_FUNCTIONS = [
  scalar({
    name: 'like, like_escape',
    description:
      'Whether all of a text fits a pattern, in which `%` is any text and `_` any character. ESCAPE names a character that makes the next one plain.',
    example: ["'caraway' LIKE 'c_r%'", 'true'],
    ...like(false),
  }),
  scalar({
    name: 'ilike, ilike_escape',
    description: 'LIKE, ignoring case.',
    example: ["'Caraway' ILIKE 'CAR%'", 'true'],
    ...like(true),
  }),
  scalar({
    name: 'glob',
    signatures: ['VARCHAR, VARCHAR → BOOLEAN'],
    description: 'Whether all of a text fits a pattern with `*`, `?`, `[a-z]` and `[!a-z]`.',
    example: ["'seed.csv' GLOB '*.[ct]sv'", 'true'],
    total: true,
    prepare() {
      const parse = rememberLast(parseGlob);
      return (text: string, pattern: string) => matches(text, parse(pattern));
    },
  }),
];
