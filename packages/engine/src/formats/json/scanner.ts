/** Cuts JSON records into fields where they lie, so that a number keeps every digit and no object is made of a row. */
import type { Heap } from '../../memory/heap.ts';
import { origins } from '../fields/field-table.ts';
import type { TextWindow } from '../input/text-window.ts';
import type { RecordTable } from './records.ts';

const byteOf = (character: string): number => character.charCodeAt(0);
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, COMMA] = Array.from('[]{},', byteOf);
const [QUOTE, BACKSLASH, COLON, SPACE, LINE_FEED, RETURN, TAB] = Array.from('"\\: \n\r\t', byteOf);
const [MINUS, POINT, ZERO, NINE] = Array.from('-.09', byteOf);

/** What `peek` gives at the end of the window. */
export const END = -1;
/** The column of records that are not objects. */
const SOLE_COLUMN = 'json';
/** NaN and the infinities are not JSON, but Python and DuckDB write them. */
const NUMBER = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|NaN|-?Infinity)$/;
const WORDS = new Map([
  ['null', 0],
  ['true', origins.boolean],
  ['false', origins.boolean],
]);

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The record is not JSON, or, if the scanner is at the end of the window, not all there yet. */
export class Malformed extends Error {}

export class JsonScanner {
  position = 0;
  line = 1;
  /** For each place in a record, the key that was last seen there. */
  private readonly keys: { readonly bytes: Uint8Array; readonly column: number }[] = [];

  constructor(
    private readonly heap: Heap,
    private readonly window: TextWindow,
    private readonly table: RecordTable,
  ) {}

  /** Steps over white space, and gives the next byte. */
  peek(): number {
    const { bytes } = this.heap;
    for (; this.position < this.window.end; this.position++) {
      const byte = bytes[this.position];
      if (byte === LINE_FEED) this.line++;
      else if (byte !== SPACE && byte !== RETURN && byte !== TAB) return byte;
    }
    return END;
  }

  /** Steps over the next byte if it is this one. */
  accept(byte: number): boolean {
    const found = this.peek() === byte;
    if (found) this.position++;
    return found;
  }

  /** Sets the fields of the table's next row. */
  record(): void {
    const { table } = this;
    table.beginRow();
    try {
      this.members();
    } catch (error) {
      table.abandonRow();
      this.keys.length = 0;
      throw error;
    }
  }

  private members(): void {
    if (!this.accept(OPEN_OBJECT)) {
      this.value(this.table.columnOf(SOLE_COLUMN));
      return;
    }
    if (this.accept(CLOSE_OBJECT)) return;
    let place = 0;
    do {
      const column = this.key(place++);
      if (!this.accept(COLON)) this.fail('a colon');
      this.value(column);
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE_OBJECT)) this.fail('a comma or }');
  }

  fail(expected: string): never {
    const found = this.text(this.position, Math.min(this.position + 20, this.window.end)).split(/[\r\n]/)[0];
    throw new Malformed(`expected ${expected}, but found ${found ? `'${found}'` : 'the end of the text'}`);
  }

  private key(place: number): number {
    if (this.peek() !== QUOTE) this.fail('a key in quotes');
    const start = this.position;
    const { bytes } = this.heap;
    const last = this.keys[place];
    this.skipString();
    let same = last?.bytes.length === this.position - start;
    for (let index = 0; same && index < last.bytes.length; index++) same = last.bytes[index] === bytes[start + index];
    if (!same) {
      this.keys[place] = {
        bytes: bytes.slice(start, this.position),
        column: this.table.columnOf(this.parse(start) as string),
      };
    }
    return this.keys[place].column;
  }

  private value(column: number): void {
    const { table } = this;
    const first = this.peek();
    const start = this.position;
    const nested = first === OPEN_OBJECT || first === OPEN_ARRAY;
    const origin = first === QUOTE ? this.skipString() : nested ? this.skipNested() : this.skipWord();
    const parsed = nested || (first === QUOTE && origin !== origins.string) ? this.parse(start) : undefined;
    if (nested) {
      const compact = this.text(start, this.position).replace(/("[^"\\]*(?:\\.[^"\\]*)*")|\s+/g, '$1');
      table.setText(column, compact, origins.text);
    } else if (parsed !== undefined) {
      table.setText(column, parsed as string, origins.string);
    } else if (first === QUOTE) {
      table.set(column, start + 1, this.position - start - 2, origin);
    } else {
      table.set(column, origin ? start : 0, origin ? this.position - start : 0, origin);
    }
  }

  /** Gives the origin `string` if the bytes between the quotes can be used as they are. */
  private skipString(): number {
    const { bytes } = this.heap;
    const start = this.position + 1;
    let escaped = false;
    let position = start;
    for (let byte = bytes[position]; byte !== QUOTE; byte = bytes[++position]) {
      if (byte === BACKSLASH) {
        escaped = true;
        if (bytes[position + 1] >= SPACE) position++;
      } else if (byte < SPACE) {
        this.position = position;
        this.fail('a closing quote');
      }
    }
    this.position = position + 1;
    return escaped || position === start || bytes[start] === SPACE || bytes[position - 1] === SPACE
      ? origins.text
      : origins.string;
  }

  private skipNested(): number {
    for (let depth = 0; ; ) {
      const byte = this.peek();
      if (byte === END) this.fail('a closing bracket');
      if (byte === QUOTE) this.skipString();
      else this.position++;
      if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) return origins.text;
    }
  }

  /** Steps over a number, a truth value or null, whose origin is 0. */
  private skipWord(): number {
    const { bytes } = this.heap;
    const start = this.position;
    const skipDigits = (from: number): number => {
      let position = from;
      while (bytes[position] >= ZERO && bytes[position] <= NINE) position++;
      return position;
    };
    const whole = bytes[start] === MINUS ? start + 1 : start;
    const point = skipDigits(whole);
    const plainEnd = bytes[point] === POINT ? skipDigits(point + 1) : point;
    let end = plainEnd;
    while (bytes[end] > SPACE && bytes[end] !== COMMA && bytes[end] !== CLOSE_OBJECT && bytes[end] !== CLOSE_ARRAY)
      end++;
    if (end >= this.window.end) {
      this.position = this.window.end;
      this.fail('a value');
    }
    const isPlain =
      end === plainEnd && point > whole && end !== point + 1 && (bytes[whole] !== ZERO || point === whole + 1);
    const word = isPlain ? '0' : this.text(start, end);
    const origin = WORDS.get(word) ?? (isPlain || NUMBER.test(word) ? origins.number : this.fail('a value'));
    this.position = end;
    return origin;
  }

  /** Parses what was just stepped over. */
  private parse(start: number): unknown {
    const text = this.text(start, this.position);
    try {
      return JSON.parse(text);
    } catch {
      this.position = start;
      return this.fail('valid JSON');
    }
  }

  private text(start: number, end: number): string {
    return decoder.decode(this.heap.bytes.subarray(start, end));
  }
}
