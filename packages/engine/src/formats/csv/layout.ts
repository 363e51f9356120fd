/** Works out from a sample where the table in a CSV file starts, what its columns are, and how numbers are written. */
import { DatabaseError } from '../../errors.ts';
import { distinctNames, foldName, matchColumns } from '../columns.ts';
import type { Notation } from '../fields/field-table.ts';
import { fitsEitherMark, marksOf } from '../fields/numbers.ts';
import type { FileColumn } from '../file.ts';
import type { ImportJob } from '../job.ts';
import { isFilled, type Sample, type SampleRow, usualWidth } from './sample.ts';

export interface Layout {
  readonly names: readonly string[];
  /** The last row before the data. */
  readonly skipped?: SampleRow;
  readonly notation: Notation;
  /** Whether a row with no value is no row. In a file of text alone, it is the only way to write a row of NULLs. */
  readonly skipsEmpty: boolean;
}

const MOST_TITLE_ROWS = 30;

/** Whether a field looks like a number, a date, a time or a truth value. */
function isTyped(field: string): boolean {
  return /^\s*([+\-\u2212.]?\d[\d\s.,:/TZe+-]*|\d\d?[ -][a-z]{3}[ -]\d{4}|true|false|nan|-?inf)\s*$/i.test(field);
}

function valuesOf(rows: readonly SampleRow[], column: number): string[] {
  return rows.map(({ fields }) => fields[column] ?? '').filter(isFilled);
}

function isTypedColumn(rows: readonly SampleRow[], column: number): boolean {
  const values = valuesOf(rows, column);
  return values.filter(isTyped).length > values.length / 2;
}

const filledCount = ({ fields }: SampleRow): number => fields.filter(isFilled).length;

/** How many words a row has above columns of numbers or dates. */
function labelCount({ fields }: SampleRow, below: readonly SampleRow[]): number {
  return fields.filter((field, column) => isFilled(field) && !isTyped(field) && isTypedColumn(below, column)).length;
}

/** A wide table often has a column for each year. */
function hasYearsForNames({ fields }: SampleRow, below: readonly SampleRow[]): boolean {
  const isYear = (field = ''): boolean => /^\s*(19|20)\d\d\s*$/.test(field);
  const typed = [...fields.keys()].filter((column) => isTyped(fields[column]));
  const namesYear = (column: number) => isYear(fields[column]) && !valuesOf(below, column).some(isYear);
  return typed.length > 1 && below.length > 0 && typed.every(namesYear);
}

function looksLikeHeader(row: SampleRow, below: readonly SampleRow[]): boolean {
  const typed = row.fields.filter(isTyped).length;
  return typed === 0 || hasYearsForNames(row, below) || labelCount(row, below) >= typed;
}

/** The position of the header, if a title or notes come before it, and otherwise 0. */
function afterTitle(rows: readonly SampleRow[]): number {
  const { width } = usualWidth(rows.slice(-Math.ceil(rows.length / 2)));
  const position = rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex((row) => row.fields.length >= width && filledCount(row) > width / 2);
  if (position <= 0) return 0;
  const [previous, header] = rows.slice(position - 1);
  const below = rows.slice(position + 1);
  const setApart =
    previous.nextLine < header.line || filledCount(previous) === 0 || previous.fields[0]?.startsWith('#');
  const isNarrow = rows.slice(0, position).every((row) => filledCount(row) <= Math.max(2, width / 2));
  const isHeader = looksLikeHeader(header, below);
  const isOnlyTitle = filledCount(previous) === 1 && width > 2;
  return isHeader && (setApart || (isNarrow && (isOnlyTitle || labelCount(header, below) > 0))) ? position : 0;
}

/** A delimiter at the end of every line adds no column. */
function withoutEmptyEnd(header: readonly string[], data: readonly SampleRow[]): string[] {
  const last = header.findLastIndex((name, column) => isFilled(name) || valuesOf(data, column).length > 0);
  return header.slice(0, Math.max(1, last + 1));
}

function namesTable({ fields }: SampleRow, existing: readonly FileColumn[]): boolean {
  const names = new Set(existing.map(({ name }) => foldName(name)));
  const known = fields.filter((field) => names.has(foldName(field))).length;
  return known > 0 && (known > fields.filter(isFilled).length / 2 || !fields.some(isTyped));
}

/** Whether the first row is a header, and the names of the columns. */
function findNames(job: ImportJob, [first, ...below]: readonly SampleRow[]): [boolean, string[]] {
  const { existing } = job.target;
  const { header } = job.settings;
  if (existing) {
    if (first && header !== false && namesTable(first, existing)) return [true, withoutEmptyEnd(first.fields, below)];
    const typed = [...existing.keys()].filter((column) =>
      /int|dec|real|double|date|time/.test(existing[column].type.kind),
    );
    const isWords =
      typed.length > 0 &&
      typed.every((column) => /^\D+$/.test(first?.fields[column] ?? '') && !isTyped(first.fields[column]));
    if (first && (header ?? isWords)) {
      job.warn(`The header on line ${first.line} names none of the table's columns, so they were filled in order`);
    }
    return [header ?? isWords, existing.map(({ name }) => name)];
  }
  if (!first) return [false, []];
  if (header ?? looksLikeHeader(first, below)) return [true, withoutEmptyEnd(first.fields, below)];
  if (header === undefined) job.warn(`Line ${first.line} was read as data. If it is a header, set the header option`);
  const width = header === false ? usualWidth([first, ...below]).width : first.fields.length;
  return [false, Array(width).fill('')];
}

/** Decimal commas are looked for only where the comma is not the delimiter: a quoted `"1,5"` may well be a list. */
function findNotation(job: ImportJob, { dialect }: Sample, columns: readonly string[][]): Notation {
  const { decimalMark } = job.settings;
  if (decimalMark !== undefined && decimalMark !== '.' && decimalMark !== ',') {
    throw new DatabaseError('invalidParameter', "The decimalMark option must be '.' or ','");
  }
  if (decimalMark || dialect.delimiter === ',')
    return { marks: [decimalMark ?? '.'], markInDoubt: false, localDates: true };
  const numeric = columns.filter((values) => values.every((value) => marksOf(value).length > 0));
  const proven = new Set(
    numeric
      .flat()
      .map(marksOf)
      .flatMap((marks) => (marks.length === 1 ? marks : [])),
  );
  const isComma = proven.has(',') && !proven.has('.');
  if (isComma && dialect.delimiter !== ';')
    job.warn("Commas in numbers were read as decimal marks. If they are not, set decimalMark to '.'");
  const unclear = numeric.flat().find((value) => fitsEitherMark(value) && value.includes('.'));
  if (unclear && dialect.delimiter === ';' && proven.size === 0) {
    job.warn(`The point in ${unclear} was read as a decimal mark. If it separates thousands, set decimalMark to ','`);
  }
  return { marks: isComma ? [',', '.'] : ['.', ','], markInDoubt: proven.size !== 1, localDates: true };
}

export function findLayout(job: ImportJob, sample: Sample): Layout {
  const start = job.settings.header === false ? 0 : afterTitle(sample.rows);
  const position = sample.rows.findIndex(
    (row, index) => index >= start && (job.settings.header || row.fields.length === 0 || filledCount(row) > 0),
  );
  const rows = position < 0 ? [] : sample.rows.slice(position);
  if (rows[0]?.fields.length === 0 && !job.target.existing) {
    const error = new DatabaseError('badFileFormat', 'a field has text after its closing quote');
    throw job.failure({ line: rows[0].line, error });
  }
  if (start > 0) job.warn(`The lines above line ${rows[0].line} were taken for a title, and skipped`);
  const [hasHeader, names] = findNames(job, rows);
  const data = rows.slice(hasHeader ? 1 : 0);
  const columns = matchColumns(distinctNames(names), job.target);
  const isText = ({ type }: { type?: FileColumn['type'] }, column: number): boolean =>
    type ? type.kind === 'varchar' || type.kind === 'blob' : !isTypedColumn(data, column);
  const values = columns.map((column, index) => (column.type && isText(column, index) ? [] : valuesOf(data, index)));
  const skipsEmpty = !columns.every(isText);
  const emptyIsNull = skipsEmpty && data.length > 0 && rows.every((row) => row.allQuoted);
  return {
    names,
    skipped: hasHeader ? rows[0] : (sample.rows[start - 1] ?? sample.directive),
    notation: { ...findNotation(job, sample, values), emptyIsNull },
    skipsEmpty,
  };
}
