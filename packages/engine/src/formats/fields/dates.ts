/** Dates as people write them, respelled in ISO 8601 for the parsers of the casts. */
import { DatabaseError } from '../../errors.ts';
import { timestampReader } from '../../functions/scalar/date-format.ts';
import { dateOf } from '../../types/calendar.ts';
import { formatDate, formatTimestamp } from '../../types/format.ts';

/** Gives undefined for text that is not a date in this spelling. */
export type DateSpelling = (text: string) => string | undefined;

export const ISO_FORMAT = '%Y-%m-%d';

/** The formats that mean the same everywhere. Nobody who writes points puts the month first. */
const CLEAR_FORMATS = [
  ...[ISO_FORMAT, '%Y/%m/%d', '%d.%m.%Y'],
  ...['%d %b %Y', '%d-%b-%Y', '%b %d, %Y', '%b %d %Y'].flatMap((format) => [format, format.replace('%b', '%B')]),
];

export const DAY_FIRST_FORMATS = ['%d/%m/%Y', '%d-%m-%Y', ...CLEAR_FORMATS];
export const MONTH_FIRST_FORMATS = ['%m/%d/%Y', '%m-%d-%Y', ...CLEAR_FORMATS];

/** What may follow a date whose format says nothing of the time. */
const TIME = /(?:T|,? +)(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?:([ap])m)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const LONGEST_DATE = 80;
const REMEMBERED_DATES = 50_000;

/** The other common way to write a format, as in `DD/MM/YYYY`. */
const LETTER_CODES = new Map(
  Object.entries({ YYYY: '%Y', YY: '%y', MMMM: '%B', MMM: '%b', MM: '%m', M: '%m', DD: '%d', D: '%d' }),
);

/** Takes the codes of `strptime`, or letters as in `DD/MM/YYYY`, and gives the former. */
export function checkedFormat(written: string): string {
  const format = written.includes('%')
    ? written
    : written
        .replace(/h+:mm(:ss)?/i, (_, seconds) => (seconds ? '%H:%M:%S' : '%H:%M'))
        .replace(/%.|y+|m+|d+/gi, (letters) => LETTER_CODES.get(letters.toUpperCase()) ?? letters);
  if (/%-?[Yycx]/.test(format)) return format;
  throw new DatabaseError('invalidParameter', `The dateFormat "${written}" has no year`, {
    hint: "Write it like '%d/%m/%Y' or 'DD/MM/YYYY'.",
  });
}

/** The first of some formats that fits. `%Y` has to have four digits, or `1/2/24` would be in the year 24. */
function firstReader(formats: readonly string[]): (text: string) => bigint | undefined {
  const readers = formats.map((format) => ({ read: timestampReader(format), fullYear: format.includes('%Y') }));
  return (text) => {
    for (const { read, fullYear } of readers) {
      const timestamp = fullYear && !/\d{4}/.test(text) ? undefined : read(text);
      if (timestamp !== undefined) return timestamp;
    }
    return undefined;
  };
}

function withTime(date: string, [, hour, rest, half, zone = '']: RegExpExecArray): string | undefined {
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return `${date} ${hours}${rest.replace(',', '.')}${zone}`;
}

export function dateSpelling(formats: readonly string[]): DateSpelling {
  const isTimed = (format: string): boolean => /%-?[HIXTc]/.test(format);
  const readMoment = firstReader(formats.filter(isTimed));
  const readDate = firstReader(formats.filter((format) => !isTimed(format)));
  // Dates repeat, even where their times do not.
  const known = new Map<string, string | undefined>();
  const isoDate = (text: string): string | undefined => {
    if (!known.has(text)) {
      if (known.size >= REMEMBERED_DATES) known.clear();
      const midnight = readDate(text);
      known.set(text, midnight === undefined ? undefined : formatDate(dateOf(midnight)));
    }
    return known.get(text);
  };
  return (text) => {
    if (text.length > LONGEST_DATE) return undefined;
    const moment = readMoment(text);
    if (moment !== undefined) return formatTimestamp(moment);
    const time = TIME.exec(text);
    const date = isoDate(text.slice(0, time?.index));
    return date && time ? withTime(date, time) : date;
  };
}

/** What a date that was read with the day first says about that order: it proves it, or could be another day. */
export function orderEvidence(text: string): 'proof' | 'doubt' | undefined {
  const [, day, month] = /^\s*(\d\d?)[/-](\d\d?)[/-]\d{4}/.exec(text) ?? [];
  if (Number(day) > 12) return 'proof';
  return day && Number(day) !== Number(month) ? 'doubt' : undefined;
}
