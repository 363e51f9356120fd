/** The ways in which a column of text can be read as values. */
import type { ImportSettings } from '../../protocol.ts';
import { dateOf, timeOf } from '../../types/calendar.ts';
import { parser } from '../../types/parse.ts';
import {
  BIGINT,
  BLOB,
  BOOLEAN,
  DATE,
  DOUBLE,
  HUGEINT,
  isIntegerType,
  isNumericType,
  isZoned,
  type SqlType,
  scaleOf,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
} from '../../types/type.ts';
import type { Value } from '../../types/value.ts';
import {
  checkedFormat,
  DAY_FIRST_FORMATS,
  type DateSpelling,
  dateSpelling,
  ISO_FORMAT,
  MONTH_FIRST_FORMATS,
  orderEvidence,
} from './dates.ts';
import { type DecimalMark, type Notation, origins } from './field-table.ts';
import { type Kernel, kernelFor, missEverything } from './kernels/index.ts';
import { exceedsScale, fitsEitherMark, isQuantity, keepsDigits, marksOf, plainNumber } from './numbers.ts';

export interface Reading {
  readonly type: SqlType;
  /** The `origins` that the values may have. */
  readonly origins: number;
  /** Set when only those origins, and no text by itself, can suggest this reading. */
  readonly marked?: boolean;
  /** Reads the usual spellings, which `parse` accepts too. Without it, the fields are the values. */
  readonly kernel?: Kernel;
  readonly mark?: DecimalMark;
  /** Gives undefined for text that does not fit. */
  parse(text: string): Value | undefined;
  /** Whether `parse` rounds this text. */
  rounds?(text: string): boolean;
  /** Set when a later reading could take the same text for another value. */
  readonly rival?: Rival;
}

export interface Rival {
  /** `proof` rules the rival out, and `doubt` is text that it reads differently. */
  evidence(text: string): 'proof' | 'doubt' | undefined;
  readonly question: string;
  readonly hint: string;
}

const DATE_ORDER: Rival = {
  evidence: orderEvidence,
  question: 'could have the day or the month first',
  hint: "Set the dateFormat option to '%d/%m/%Y' or '%m/%d/%Y', with the file's separators.",
};

const DECIMAL_MARK: Rival = {
  evidence: (text) => (marksOf(text).length === 1 ? 'proof' : fitsEitherMark(text) ? 'doubt' : undefined),
  question: 'could have a decimal comma or a thousands separator',
  hint: "Set the decimalMark option to ',' or '.'.",
};

const ANY_ORIGIN = -1;

const TEXT: Reading = { type: VARCHAR, origins: ANY_ORIGIN, parse: (text) => text };

const BYTES: Reading = { type: BLOB, origins: ANY_ORIGIN, kernel: missEverything, parse: parser(BLOB) };

/** A column that has had no value yet. */
export const BLANK: Reading = { type: VARCHAR, origins: ANY_ORIGIN, parse: () => undefined };

/** A reading that takes what a cast takes, if `accepts` agrees. */
function castReading(type: SqlType, origin: number, accepts?: RegExp): Reading {
  const cast = parser(type);
  const parse = (text: string) => (accepts?.test(text.trim()) === false ? undefined : cast(text.trim()));
  return { type, origins: origin, kernel: kernelFor(type), parse };
}

function declaredNumber(type: SqlType, mark: DecimalMark): Reading {
  const cast = parser(type);
  const isInexact = (text: string): boolean => exceedsScale(plainNumber(text, mark) ?? '', scaleOf(type));
  return {
    type,
    mark,
    origins: ANY_ORIGIN,
    kernel: kernelFor(type),
    parse: (text) => (isIntegerType(type) && isInexact(text) ? undefined : cast(plainNumber(text, mark) ?? '')),
    rounds: type.kind === 'decimal' ? isInexact : undefined,
  };
}

/** Takes only what it can give back. */
function guessedNumber(type: SqlType, mark: DecimalMark): Reading {
  const cast = parser(type);
  const parse = (written: string): Value | undefined => {
    const text = plainNumber(written, mark);
    if (text === undefined || !isQuantity(text)) return undefined;
    const value = cast(text);
    return (typeof value === 'number' ? keepsDigits(text, value) : /^[+-]?\d+$/.test(text)) ? value : undefined;
  };
  return { type, mark, origins: origins.number, kernel: kernelFor(type), parse };
}

function momentParser(type: SqlType, spelling: DateSpelling, guessed: boolean): Reading['parse'] {
  const parseTimestamp = parser(TIMESTAMPTZ);
  const parseDate = parser(DATE);
  return (written) => {
    const respelled = spelling(written.trim());
    // A cast would take a first number of two digits for the year.
    const text = respelled ?? (guessed || !/^\s*(-?\d{4}|epoch)/i.test(written) ? '' : written);
    if (guessed && /\.\d{6}\d*[1-9]/.test(text)) return undefined;
    if (guessed && !isZoned(type) && /:.*[+-]/.test(text)) return undefined;
    if (type.kind === 'timestamp') return parseTimestamp(text);
    if (!text.includes(':')) return parseDate(text);
    const moment = guessed ? undefined : (parseTimestamp(text) as bigint | undefined);
    return moment !== undefined && timeOf(moment) === 0n ? dateOf(moment) : undefined;
  };
}

/** The readings that the settings and the notation of a file allow. */
export class Readings {
  /** From the narrowest. The last takes anything. */
  readonly guesses: readonly Reading[];
  private readonly dateSpellings: readonly DateSpelling[];

  constructor(
    private readonly notation: Notation,
    private readonly settings: ImportSettings,
  ) {
    const local = notation.localDates ? [DAY_FIRST_FORMATS, MONTH_FIRST_FORMATS] : [[ISO_FORMAT]];
    const formats = settings.dateFormat === undefined ? local : [[checkedFormat(settings.dateFormat), ISO_FORMAT]];
    this.dateSpellings = formats.map(dateSpelling);
    const numbers = this.numbers([BIGINT, HUGEINT, DOUBLE], guessedNumber);
    const moments = [DATE, TIMESTAMP, TIMESTAMPTZ].flatMap((type) => this.moments(type, true));
    this.guesses = [
      BLANK,
      castReading(BOOLEAN, origins.boolean, /^(true|false)$/i),
      // Dates in a format such as %Y%m%d must not be taken for integers.
      ...(settings.dateFormat === undefined ? [...numbers, ...moments] : [...moments, ...numbers]),
      castReading(TIME, origins.string, /^([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,6})?)?$|^24:00:00$/),
      { ...BYTES, origins: origins.bytes, marked: true },
      TEXT,
    ];
  }

  /** The readings for a type that the table or the user has chosen. */
  of(type: SqlType): readonly Reading[] {
    if (isNumericType(type)) return this.numbers([type], declaredNumber);
    if (type.kind === 'date' || type.kind === 'timestamp') return this.moments(type, false);
    return [type.kind === 'varchar' ? TEXT : type.kind === 'blob' ? BYTES : castReading(type, ANY_ORIGIN)];
  }

  private numbers(types: readonly SqlType[], make: (type: SqlType, mark: DecimalMark) => Reading): Reading[] {
    const { marks, markInDoubt } = this.notation;
    return marks.flatMap((mark, rank) =>
      types.map((type) => ({ ...make(type, mark), rival: markInDoubt && rank === 0 ? DECIMAL_MARK : undefined })),
    );
  }

  private moments(type: SqlType, guessed: boolean): Reading[] {
    // A format such as %Y-%d-%m has the shape that the kernel reads, and another meaning.
    const kernel = this.settings.dateFormat === undefined ? kernelFor(type) : missEverything;
    return this.dateSpellings.map((spelling, rank, { length }) => ({
      type,
      origins: guessed ? origins.string : ANY_ORIGIN,
      kernel,
      parse: momentParser(type, spelling, guessed),
      rival: rank + 1 < length ? DATE_ORDER : undefined,
    }));
  }
}
