/** Dates as people write them, respelled in ISO 8601 for the parsers of the casts. */
import { DatabaseError } from '../../errors.ts';

/** Gives undefined for text of another shape. Whether the date exists is for the parser to say. */
export type DateSpelling = (text: string) => string | undefined;

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const DIRECTIVES: Readonly<Record<string, string>> = {
  Y: '(?<year>\\d{4})',
  y: '(?<year>\\d\\d)',
  m: '(?<month>\\d\\d?)',
  d: '(?<day>\\d\\d?)',
  b: '(?<month>[a-z]{3,9})\\.?',
  B: '(?<month>[a-z]{3,9})',
  a: '[a-z]{3,9}',
  A: '[a-z]{3,9}',
  H: '(?<hour>\\d\\d?)',
  I: '(?<hour>\\d\\d?)',
  M: '(?<minute>\\d\\d)',
  S: '(?<second>\\d\\d)',
  f: '(?<fraction>\\d+)',
  g: '(?<fraction>\\d+)',
  p: '(?<half>[ap])m',
  z: '(?<zone>Z|[+-]\\d\\d(?::?\\d\\d)?)',
};

/** What may follow a date whose format says nothing of the time. */
const OPTIONAL_TIME =
  '(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?' +
  ' ?(?:(?<half>[ap])m)? ?(?<zone>Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?)?';

/** The other common way to write a format, as in `DD/MM/YYYY`. */
const LETTER_CODES = Object.entries({ YYYY: 'Y', YY: 'y', MMMM: 'B', MMM: 'b', MM: 'm', M: 'm', DD: 'd', D: 'd' });

function withDirectives(format: string): string {
  if (format.includes('%')) return format;
  const timed = format.replace(/h+:mm(:ss)?/i, (_, seconds) => (seconds ? '%H:%M:%S' : '%H:%M'));
  return timed.replace(/%.|y+|m+|d+/gi, (code) => {
    const directive = LETTER_CODES.find(([letters]) => letters === code.toUpperCase())?.[1];
    return directive ? `%${directive}` : code;
  });
}

function respell(parts: Record<string, string | undefined>): string | undefined {
  const { year = '', month = '', day = '1', hour, minute = '00', second = '00', fraction, half, zone = '' } = parts;
  const fullYear = year.length > 2 ? year : Number(year) + (Number(year) < 69 ? 2000 : 1900);
  const monthNumber = Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  const date = `${fullYear}-${monthNumber}-${day}`;
  if (hour === undefined) return date;
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return `${date} ${hours}:${minute}:${second}${fraction ? `.${fraction}` : ''}${zone}`;
}

/** Takes a format with the directives of `strptime`, or with letters as in `DD/MM/YYYY`. */
export function dateSpelling(format: string): DateSpelling {
  const refuse = (reason: string): never => {
    throw new DatabaseError('invalidParameter', `The dateFormat "${format}" ${reason}`, {
      hint: "Write it like '%d/%m/%Y' or 'DD/MM/YYYY'.",
    });
  };
  const source = withDirectives(format).replace(/%-?(.)|[^\w]/g, (text, directive?: string) => {
    if (!directive) return text === ' ' ? ' +' : `\\${text}`;
    return DIRECTIVES[directive] ?? refuse(`has the unknown directive ${text}`);
  });
  const parts = source.match(/<\w+>/g) ?? ([] as string[]);
  if (!parts.includes('<year>') || !parts.includes('<month>')) refuse('needs a year and a month');
  if (new Set(parts).size < parts.length) refuse('has a part twice');
  const timed = parts.some((part) => OPTIONAL_TIME.includes(part));
  const pattern = new RegExp(`^${source}${timed ? '' : OPTIONAL_TIME}$`, 'i');
  return (text) => {
    const groups = pattern.exec(text)?.groups;
    return groups && respell(groups);
  };
}

export function anySpelling(spellings: readonly DateSpelling[]): DateSpelling {
  return (text) => {
    for (const spelling of spellings) {
      const respelled = spelling(text);
      if (respelled) return respelled;
    }
    return undefined;
  };
}

export const ISO_FORMAT = '%Y-%m-%d';

/** The formats that mean the same everywhere. Nobody who writes points puts the month first. */
const CLEAR_FORMATS = [ISO_FORMAT, '%Y/%m/%d', '%d.%m.%Y', '%d %b %Y', '%d-%b-%Y', '%b %d, %Y', '%b %d %Y'];

export const DAY_FIRST_FORMATS = ['%d/%m/%Y', '%d-%m-%Y', ...CLEAR_FORMATS];
export const MONTH_FIRST_FORMATS = ['%m/%d/%Y', '%m-%d-%Y', ...CLEAR_FORMATS];

/** What a date that was read with the day first says about that order: it proves it, or could be another day. */
export function orderEvidence(text: string): 'proof' | 'doubt' | undefined {
  const [, day, month] = /^\s*(\d\d?)[/-](\d\d?)[/-]\d{4}/.exec(text) ?? [];
  if (Number(day) > 12) return 'proof';
  return day && Number(day) !== Number(month) ? 'doubt' : undefined;
}
