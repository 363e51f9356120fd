/** The first rows of a CSV file, as strings, and the dialect that cuts them most evenly. */
import { DatabaseError } from '../../errors.ts';
import { checkWidth, FieldTable, MOST_COLUMNS } from '../fields/field-table.ts';
import type { TextWindow } from '../input/text-window.ts';
import type { ImportJob } from '../job.ts';
import { type Dialect, Tokenizer } from './tokenizer.ts';

export interface SampleRow {
  readonly line: number;
  /** The line after its last. */
  readonly nextLine: number;
  /** Where the next row starts, in bytes from the start of the text. */
  readonly end: number;
  /** None if the row has a stray quote. */
  readonly fields: readonly string[];
  readonly allQuoted: boolean;
}

export interface Sample {
  readonly dialect: Dialect;
  /** Without the rows that are blank. */
  readonly rows: readonly SampleRow[];
  /** The first line, if it is Excel's `sep=;`. */
  readonly directive?: SampleRow;
}

const SAMPLE_ROWS = 100;
const SAMPLE_FIELDS = 20_000;
/** Of those that do equally well, the first wins. */
const DELIMITERS = ['\t', ';', '|', ','];

export function isFilled(field: string): boolean {
  return field.trim() !== '';
}

/** The most frequent number of fields. Of two that are equally so, that of the earlier row. */
export function usualWidth(rows: readonly SampleRow[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { fields } of rows) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return { width, share: count / Math.max(1, rows.length) };
}

/** Each quoted field has two quotes, besides two for each in its text. */
function isAllQuoted(written: Uint8Array, fields: readonly string[]): boolean {
  const inner = fields.join('').split('"').length - 1;
  return written.filter((byte) => byte === 0x22).length === 2 * (fields.length + inner);
}

function readRows(job: ImportJob, window: TextWindow, dialect: Dialect): SampleRow[] {
  const arena = job.arena.child();
  const view = { position: window.position, end: window.end, spareOffset: window.spareOffset };
  const tokenizer = new Tokenizer(arena, view, dialect);
  // The table has more columns than any row has fields, so each row stops the tokenizer as ragged.
  const table = new FieldTable(arena, 1);
  table.addColumns(Array(Math.min(MOST_COLUMNS, window.end - window.position + 1)).fill(''));
  const rows: SampleRow[] = [];
  for (let total = 0; rows.length < SAMPLE_ROWS && total < SAMPLE_FIELDS; ) {
    const start = view.position;
    const stop = tokenizer.fill(table);
    if (stop === 'endOfWindow') break;
    checkWidth(stop === 'full' ? Infinity : tokenizer.fieldCount);
    const length = stop === 'ragged' ? tokenizer.fieldCount : 0;
    const fields = Array.from({ length }, (_, column) => table.text(column, 0) ?? '');
    const allQuoted = isAllQuoted(arena.heap.bytes.subarray(start, view.position), fields);
    const row = {
      line: table.line(0),
      nextLine: tokenizer.line,
      end: view.position - window.position,
      fields,
      allQuoted,
    };
    if (length === 0 || length > 1 || isFilled(fields[0])) rows.push(row);
    total += length;
  }
  arena.release();
  return rows;
}

function chosenDelimiter(written: string): string {
  const delimiter = written === '\\t' ? '\t' : written;
  if (delimiter.length === 1 && delimiter < '\x80' && !'"\r\n'.includes(delimiter)) return delimiter;
  throw new DatabaseError('invalidParameter', `The delimiter ${JSON.stringify(written)} cannot be used`, {
    hint: 'It must be one ASCII character, other than a quote or a line end.',
  });
}

/** Higher for a dialect that cuts more rows into the same number of fields, and then for more fields. */
function evenness({ dialect, rows }: Sample): number {
  const divided = rows.filter(({ fields }) => fields.length > 1);
  const { width, share } = usualWidth(divided);
  const cut = share * divided.length;
  if (cut === 0 || (cut <= rows.length / 2 && rows[0].fields.length === 1 && cut < 2)) return 0;
  // Decimal commas cut a row into one field more than its real delimiter does.
  return cut / rows.length + (width - (dialect.delimiter === ',' ? 1 : 0)) / 1e6;
}

/** Reads the sample in a dialect, or in its padded form if a space follows every delimiter. */
function sampleWith(job: ImportJob, window: TextWindow, delimiter: string): Sample {
  const rows = readRows(job, window, { delimiter, padded: false });
  const later = rows.map(({ fields }) => fields.slice(1));
  const isSpaced = (field: string): boolean => field.startsWith(' ');
  const spacedRows = later.filter((fields) => fields.some(isSpaced));
  const padded =
    ',;'.includes(delimiter) &&
    later[0]?.length > 0 &&
    later[0].every(isSpaced) &&
    spacedRows.length > Math.max(1, 0.9 * rows.length);
  const dialect = { delimiter, padded };
  return { dialect, rows: padded ? readRows(job, window, dialect) : rows };
}

export function readSample(job: ImportJob, window: TextWindow): Sample {
  const start = String.fromCharCode(...job.arena.heap.bytes.subarray(window.position, window.position + 7));
  const declared = /^sep=([^"\r\n])[\r\n]/i.exec(start.slice(0, window.end - window.position))?.[1];
  const known = job.settings.delimiter ?? declared;
  if (known !== undefined) {
    const sample = sampleWith(job, window, chosenDelimiter(known));
    return declared ? { ...sample, directive: sample.rows[0], rows: sample.rows.slice(1) } : sample;
  }
  const samples = DELIMITERS.map((delimiter) => sampleWith(job, window, delimiter));
  const best = samples.reduce((a, b) => (evenness(b) > evenness(a) ? b : a));
  return evenness(best) > 0 ? best : samples[DELIMITERS.indexOf(',')];
}
