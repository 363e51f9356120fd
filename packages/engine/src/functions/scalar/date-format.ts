/** The `%` codes of `strftime` and `strptime`. */
import { DatabaseError } from '../../errors.ts';
import {
  type Civil,
  civilFromDays,
  DAY_NAMES,
  dateOf,
  daysFromCivil,
  MICROS_PER_SECOND,
  MONTH_NAMES,
  timeOf,
  timestampOf,
  validDate,
  weekdayOf,
} from '../../types/calendar.ts';
import { padded } from '../../types/format.ts';
import { findTimeZone } from '../../types/time-zone.ts';
import { dayOfYear, isoWeek, isoYear } from './parts.ts';

interface Fields extends Civil {
  readonly days: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micros: number;
}

/** What `strptime` has read so far. `half` is 0 for AM and 1 for PM, and `offset` is minutes ahead of UTC. */
type Reading = Record<Exclude<keyof Fields, 'days'> | 'offset', number> & {
  half?: number;
  dayOfYear?: number;
  zone?: string;
};

interface Code {
  write(fields: Fields): string;
  /** The text that the code reads, and what it learns from it. */
  readonly read?: readonly [pattern: string, learn: (text: string) => Partial<Reading>];
}

type ReadField = Exclude<keyof Reading, 'zone'>;

function numeric(width: number, get: (fields: Fields) => number, field?: ReadField): Code {
  return {
    write: (fields) => padded(get(fields), width),
    read: field && [`\\d{1,${width}}`, (text) => ({ [field]: Number(text) })],
  };
}

function named(
  names: readonly string[],
  length: number | undefined,
  get: (fields: Fields) => number,
  learn: (index: number) => Partial<Reading>,
): Code {
  const spellings = names.map((name) => name.slice(0, length));
  const indexOf = (text: string): number => spellings.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  return { write: (fields) => spellings[get(fields)], read: [spellings.join('|'), (text) => learn(indexOf(text))] };
}

const monthName = (length?: number): Code =>
  named(
    MONTH_NAMES,
    length,
    ({ month }) => month - 1,
    (index) => ({ month: index + 1 }),
  );
const dayName = (length?: number): Code =>
  named(
    DAY_NAMES,
    length,
    ({ days }) => weekdayOf(days),
    () => ({}),
  );

function fraction(digits: number): Code {
  return {
    write: ({ micros }) => `${padded(micros, 6)}000`.slice(0, digits),
    read: [`\\d{1,${digits}}`, (text) => ({ micros: Math.round(Number(`0.${text}`) * 1e6) })],
  };
}

/** Weeks before the year's first Sunday (`shift` 1) or Monday (0) are week 0. */
const weekNumber = (shift: number): Code =>
  numeric(2, ({ days }) => Math.floor((dayOfYear(days) + 6 - weekdayOf(days + shift)) / 7));

function readOffset(text: string): Partial<Reading> {
  const minutes = Number(text.slice(1, 3)) * 60 + Number(text.slice(3).replace(':', ''));
  return { offset: text.startsWith('-') ? -minutes : minutes };
}

const CODES: Readonly<Record<string, Code>> = {
  a: dayName(3),
  A: dayName(),
  b: monthName(3),
  h: monthName(3),
  B: monthName(),
  d: numeric(2, ({ day }) => day, 'day'),
  f: fraction(6),
  g: fraction(3),
  n: fraction(9),
  G: numeric(4, ({ days }) => isoYear(days)),
  H: numeric(2, ({ hour }) => hour, 'hour'),
  I: numeric(2, ({ hour }) => hour % 12 || 12, 'hour'),
  j: numeric(3, ({ days }) => dayOfYear(days), 'dayOfYear'),
  m: numeric(2, ({ month }) => month, 'month'),
  M: numeric(2, ({ minute }) => minute, 'minute'),
  p: named(
    ['AM', 'PM'],
    2,
    ({ hour }) => Number(hour >= 12),
    (half) => ({ half }),
  ),
  S: numeric(2, ({ second }) => second, 'second'),
  u: numeric(1, ({ days }) => weekdayOf(days) + 1),
  U: weekNumber(1),
  V: numeric(2, ({ days }) => isoWeek(days)),
  w: numeric(1, ({ days }) => weekdayOf(days + 1)),
  W: weekNumber(0),
  y: {
    ...numeric(2, ({ year }) => Math.abs(year) % 100),
    read: ['\\d\\d?', (text) => ({ year: Number(text) + (Number(text) < 69 ? 2000 : 1900) })],
  },
  Y: { ...numeric(4, ({ year }) => year, 'year'), write: ({ year }) => (year < 0 ? String(year) : padded(year, 4)) },
  z: { write: () => '+00', read: ['Z|[+-]\\d\\d(?::?\\d\\d)?', readOffset] },
  Z: { write: () => '', read: ['[a-z][\\w/+-]*', (zone) => ({ zone })] },
};

const SHORTHANDS: Readonly<Record<string, string>> = {
  '%c': '%Y-%m-%d %H:%M:%S',
  '%x': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%T': '%H:%M:%S',
};

/** Plain text and codes, in order. `%-d` is `%d` without leading zeros. */
function piecesOf(format: string): (string | Code)[] {
  const pieces = format.replace(/%./gs, (code) => SHORTHANDS[code] ?? code).match(/%-?.?|[^%]+/gs) ?? [];
  return pieces.map((piece) => {
    if (!piece.startsWith('%') || piece === '%%') return piece.replace('%%', '%');
    const code = CODES[piece.replace(/^%-?/, '')];
    if (!code) throw new DatabaseError('invalidParameter', `${piece} in '${format}' is not a code for a date or time`);
    return piece[1] === '-' ? { ...code, write: (fields) => code.write(fields).replace(/^0+(?=\d)/, '') } : code;
  });
}

export function writesOnlyDate(format: string): boolean {
  return /^(?:[^%]|%%|%-?[aAbhBdGjmuUVwWxyY])*$/.test(format);
}

export function timestampWriter(format: string, zoneName: string): (timestamp: bigint) => string {
  const pieces = piecesOf(format).map((piece) => (piece === CODES.Z ? zoneName : piece));
  return (timestamp) => {
    const days = dateOf(timestamp);
    const time = Number(timeOf(timestamp));
    const seconds = Math.floor(time / 1e6);
    const { year, month, day } = civilFromDays(days);
    const [hour, minute] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
    const fields = { year, month, day, days, hour, minute, second: seconds % 60, micros: time % 1e6 };
    return pieces.map((piece) => (typeof piece === 'string' ? piece : piece.write(fields))).join('');
  };
}

function timestampFrom({
  year,
  month,
  day,
  hour,
  minute,
  second,
  micros,
  offset,
  half,
  zone,
  dayOfYear: ordinal,
}: Reading): bigint | undefined {
  const days = ordinal === undefined ? validDate(year, month, day) : daysFromCivil(year, 1, ordinal);
  if (days === undefined || civilFromDays(days).year !== year) return undefined;
  if (hour > (half === undefined ? 23 : 12) || minute > 59 || second > 59) return undefined;
  const hours = half === undefined ? hour : (hour % 12) + 12 * half;
  const seconds = BigInt((hours * 60 + minute - offset) * 60 + second);
  const timestamp = timestampOf(days, seconds * MICROS_PER_SECOND + BigInt(micros));
  return zone === undefined ? timestamp : findTimeZone(zone)?.toInstant(timestamp);
}

/** The returned function gives undefined for text that does not fit the format. */
export function timestampReader(format: string): (text: string) => bigint | undefined {
  const steps = piecesOf(format.trim()).map((piece) => {
    const literal = (text: string): string =>
      text.replace(/\s+|\W/g, (found) => (/\s/.test(found) ? '\\s+' : `\\${found}`));
    const read = typeof piece === 'string' ? ([literal(piece), () => ({})] as const) : piece.read;
    if (!read)
      throw new DatabaseError('notSupported', `strptime cannot read the week or weekday numbers in '${format}'`);
    return { pattern: new RegExp(read[0], typeof piece === 'string' ? 'y' : 'iy'), learn: read[1] };
  });
  return (written) => {
    const text = written.trim();
    const reading: Reading = { year: 1900, month: 1, day: 1, hour: 0, minute: 0, second: 0, micros: 0, offset: 0 };
    let position = 0;
    for (const { pattern, learn } of steps) {
      pattern.lastIndex = position;
      const match = pattern.exec(text);
      if (!match) return undefined;
      Object.assign(reading, learn(match[0]));
      position = pattern.lastIndex;
    }
    return position === text.length ? timestampFrom(reading) : undefined;
  };
}
