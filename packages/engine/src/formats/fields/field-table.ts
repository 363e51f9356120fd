/** CSV, JSON and objects are all first cut into fields of text, and share everything that comes after. */
import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { WIDTHS } from '../../vector/vector.ts';
import type { BadRow } from '../job.ts';

export const MOST_COLUMNS = 10_000;

/** What a source can know about a value besides its text. They are bits, and CSV sets none. */
export const origins = { number: 1, boolean: 2, string: 4, text: 8, bytes: 16 } as const;

export type DecimalMark = '.' | ',';

/** How the values in a file are spelled. */
export interface Notation {
  /** The marks that its numbers may have, the likeliest first. */
  readonly marks: readonly DecimalMark[];
  /** Whether nothing in the file has shown yet which of them it uses. */
  readonly markInDoubt: boolean;
  /** Whether dates may be written as people write them, not only as in ISO 8601. */
  readonly localDates: boolean;
  /** Whether empty text is NULL, as it has to be where every field is quoted. */
  readonly emptyIsNull?: boolean;
}

export interface FieldSource {
  readonly notation: Notation;
  /** Otherwise a later batch may have more columns, which the next reading has from its start. */
  readonly fixedNames: boolean;
  /** Reads from the start, and yields at least once. */
  read(): AsyncGenerator<FieldTable>;
}

export function checkWidth(columns: number): void {
  if (columns > MOST_COLUMNS) {
    throw new DatabaseError('tooComplex', `The file has more than ${MOST_COLUMNS} columns`);
  }
}

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** A batch of fields, column by column, in `text` storage. A missing value has the address 0. */
export class FieldTable {
  count = 0;
  /** The rows that could not be cut into fields. They are not among the others. */
  badRows: BadRow[] = [];
  readonly names: string[] = [];
  /** The address of each column. */
  readonly columns: number[] = [];
  /** For each column, the `origins` of its values so far. */
  readonly origins: number[] = [];
  /** The address of each row's line number, as a u32. */
  readonly lines: number;
  /** The distance between columns that were added together. It is not a power of two, to spare the processor's cache. */
  readonly stride: number;

  constructor(
    readonly arena: Arena,
    readonly capacity: number,
  ) {
    this.lines = arena.allocate(4 * capacity);
    this.stride = capacity * WIDTHS.text + (capacity > 1 ? 64 : 0);
  }

  addColumns(names: readonly string[]): void {
    checkWidth(this.names.length + names.length);
    const start = this.arena.allocateZeroed(names.length * this.stride);
    for (const [index, name] of names.entries()) {
      this.names.push(name);
      this.columns.push(start + index * this.stride);
      this.origins.push(0);
    }
  }

  line(row: number): number {
    return this.arena.heap.words[(this.lines >>> 2) + row];
  }

  text(column: number, row: number): string | undefined {
    const { words, bytes } = this.arena.heap;
    const word = (this.columns[column] >>> 2) + 2 * row;
    return words[word] === 0 ? undefined : decoder.decode(bytes.subarray(words[word], words[word] + words[word + 1]));
  }

  /** Sets a field of the row that `endRow` will add. */
  set(column: number, address: number, length: number, origin: number): void {
    const { words } = this.arena.heap;
    const word = (this.columns[column] >>> 2) + 2 * this.count;
    words[word] = address;
    words[word + 1] = length;
    this.origins[column] |= origin;
  }

  endRow(line: number): void {
    this.arena.heap.words[(this.lines >>> 2) + this.count++] = line;
  }

  clear(): void {
    this.count = 0;
    this.badRows = [];
  }
}
