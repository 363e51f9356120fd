/**
 * Cuts CSV into fields. A bitmap of the delimiters and line ends in the next 64 bytes is made with SIMD, so a plain field
 * costs one bit. Quotes count only at the start of a field. A line ends with LF, CRLF or CR.
 */
import type { Arena } from '../../memory/arena.ts';
import { copyBytes } from '../../vector/text.ts';
import { WIDTHS } from '../../vector/vector.ts';
import {
  element,
  type FunctionBuilder,
  type I32,
  i8x16,
  i32,
  i64,
  type Local,
  routine,
  type V128,
  v128,
} from '../../wasm/index.ts';
import type { FieldTable } from '../fields/field-table.ts';
import type { TextWindow } from '../input/text-window.ts';

export interface Dialect {
  readonly delimiter: string;
  /** Whether spaces follow each delimiter. */
  readonly padded: boolean;
}

/**
 * Why the tokenizer stopped. It has stepped over a row that is `ragged` or has a `strayQuote`, whose fields and line
 * are in the table, just after its rows.
 */
const STOPS = ['full', 'endOfWindow', 'ragged', 'strayQuote'] as const;
export type Stop = (typeof STOPS)[number];

/** The u32 fields of the control block. */
const CONTROL = [
  'position',
  'end',
  'spareOffset',
  'line',
  'count',
  'capacity',
  'fields',
  'stride',
  'width',
  'lines',
  'delimiter',
  'padded',
  'skipsEmpty',
  'skipped',
  'fieldCount',
] as const;
type Control<T> = Record<(typeof CONTROL)[number], T>;

const [LINE_FEED, RETURN, SPACE, QUOTE] = [10, 13, 32, 34];

const isByte = (address: I32, byte: number): I32 => i32.eq(i32.load8U(address), byte);

/** The loops of the tokenizer, over the variables that they share. */
class TokenizerWriter {
  private readonly state: Control<Local<'i32'>>;
  /** The place reached in the current row, and its line. `state` has those of the row's start. */
  private readonly cursor: Local<'i32'>;
  private readonly line: Local<'i32'>;
  /** The terminators from `base` on that the cursor has not passed. */
  private readonly bitmap: Local<'i64'>;
  private readonly base: Local<'i32'>;
  private readonly splats: Readonly<Record<'delimiter' | 'quote' | 'lineFeed' | 'return', V128>>;

  constructor(
    private readonly code: FunctionBuilder,
    private readonly control: I32,
  ) {
    const entries = CONTROL.map((name, index) => [name, code.let(i32.load(control, 4 * index))]);
    this.state = Object.fromEntries(entries);
    this.cursor = code.let(this.state.position);
    this.line = code.let(this.state.line);
    this.bitmap = code.local('i64');
    this.base = code.local('i32');
    const splat = (byte: I32 | number): V128 => code.let(i8x16.splat(byte));
    this.splats = {
      delimiter: splat(this.state.delimiter),
      quote: splat(QUOTE),
      lineFeed: splat(LINE_FEED),
      return: splat(RETURN),
    };
  }

  write(): void {
    const { code, state } = this;
    this.restartBitmap();
    code.while(i32.ltU(state.count, state.capacity), () => this.row());
    this.stop('full');
  }

  private row(): void {
    const { code, state, cursor } = this;
    const slot = code.let(element(state.fields, state.count, WIDTHS.text));
    const [field, present, surplus, stray] = [0, 0, 0, 0].map((zero) => code.let(i32.const(zero)));
    const [address, length, terminator] = [code.local('i32'), code.local('i32'), code.local('i32')];
    code.loop((nextField) => {
      code.if(state.padded, () => this.skipSpaces());
      code.if(
        isByte(cursor, QUOTE),
        () => {
          this.quotedField(address, length);
          this.skipSpaces();
          this.restartBitmap();
          terminator.set(this.nextTerminator());
          stray.set(i32.select(i32.and(i32.eqz(stray), i32.ne(terminator, cursor)), i32.add(field, 1), stray));
        },
        () => {
          terminator.set(this.nextTerminator());
          length.set(i32.sub(terminator, cursor));
          address.set(i32.select(length, cursor, 0));
        },
      );
      code.if(
        i32.ltU(field, state.width),
        () => {
          code.do(i32.store(slot, address));
          code.do(i32.store(slot, length, 4));
          code.increment(slot, state.stride);
        },
        () => surplus.set(i32.or(surplus, length)),
      );
      present.set(i32.or(present, address));
      code.increment(field);
      cursor.set(i32.add(terminator, 1));
      code.branch(nextField, i32.eq(i32.load8U(terminator), state.delimiter));
    });
    this.endLine(terminator);
    code.if(stray, () => this.stop('strayQuote', stray));
    code.if(
      i32.and(state.skipsEmpty, i32.eqz(present)),
      () => code.increment(state.skipped, i32.gtU(field, 1)),
      () => {
        code.if(i32.or(i32.ltU(field, state.width), surplus), () => this.stop('ragged', field));
        code.increment(state.count);
      },
    );
  }

  /** Consumes the row, unless its end, or the LF after its CR, may still be to come. */
  private endLine(terminator: I32): void {
    const { code, state, cursor, line } = this;
    const isReturn = code.let(isByte(terminator, RETURN));
    code.if(i32.geU(i32.add(terminator, isReturn), state.end), () => this.stop('endOfWindow'));
    code.if(i32.and(isReturn, isByte(cursor, LINE_FEED)), () => cursor.set(i32.add(this.nextTerminator(), 1)));
    code.do(i32.store(element(state.lines, state.count, 4), state.line));
    code.increment(line);
    state.position.set(cursor);
    state.line.set(line);
  }

  /** Leaves the cursor after the closing quote. Text with doubled quotes is copied, without them, to the spare bytes. */
  private quotedField(address: Local<'i32'>, length: Local<'i32'>): void {
    const { code, state, cursor } = this;
    code.increment(cursor);
    address.set(cursor);
    const run = code.let(cursor);
    const copy = code.let(i32.add(cursor, state.spareOffset));
    const copyRun = (): void => {
      code.do(copyBytes(copy, run, i32.sub(cursor, run)));
      code.increment(copy, i32.sub(cursor, run));
    };
    code.loop((search) => {
      code.if(i32.geU(cursor, state.end), () => this.stop('endOfWindow'));
      const found = code.let(this.matches(cursor, 0, this.splats.quote));
      code.increment(cursor, i32.ctz(i32.or(found, 1 << 16)));
      code.branch(search, i32.eqz(found));
      code.increment(cursor);
      code.if(i32.eqz(isByte(i32.sub(cursor, 1), QUOTE)), () => {
        code.increment(this.line, i32.eqz(i32.and(isByte(i32.sub(cursor, 1), RETURN), isByte(cursor, LINE_FEED))));
        code.branch(search);
      });
      code.if(isByte(cursor, QUOTE), () => {
        copyRun();
        code.increment(cursor);
        run.set(cursor);
        code.branch(search);
      });
    });
    length.set(i32.sub(i32.sub(cursor, 1), address));
    code.if(i32.ne(run, address), () => {
      copyRun();
      code.increment(address, state.spareOffset);
      length.set(i32.sub(i32.sub(copy, 1), address));
    });
  }

  private skipSpaces(): void {
    const skipped = i32.and(isByte(this.cursor, SPACE), i32.ne(this.state.delimiter, SPACE));
    this.code.while(skipped, () => this.code.increment(this.cursor));
  }

  /** Makes the next search start at the cursor. */
  private restartBitmap(): void {
    this.base.set(i32.sub(this.cursor, 64));
    this.bitmap.set(0);
  }

  private nextTerminator(): I32 {
    const { code, base, bitmap } = this;
    code.while(i64.eqz(bitmap), () => {
      code.increment(base, 64);
      for (let offset = 0; offset < 64; offset += 16) {
        bitmap.set(i64.or(bitmap, i64.shl(i64.extendU(this.matches(base, offset, this.splats.delimiter)), offset)));
      }
    });
    const terminator = code.let(i32.add(base, i32.wrap(i64.ctz(bitmap))));
    bitmap.set(i64.and(bitmap, i64.sub(bitmap, 1)));
    return terminator;
  }

  /** A bit for each of 16 bytes that ends a line or is the one wanted. */
  private matches(address: I32, offset: number, wanted: V128): I32 {
    const word = this.code.let(v128.load(address, offset));
    const lineEnds = v128.or(i8x16.eq(word, this.splats.lineFeed), i8x16.eq(word, this.splats.return));
    return i8x16.bitmask(v128.or(lineEnds, i8x16.eq(word, wanted)));
  }

  private stop(reason: Stop, fieldCount?: I32): void {
    const { code, state } = this;
    if (fieldCount) state.fieldCount.set(fieldCount);
    for (const name of ['position', 'line', 'count', 'skipped', 'fieldCount'] as const) {
      code.do(i32.store(this.control, state[name], 4 * CONTROL.indexOf(name)));
    }
    code.return(STOPS.indexOf(reason));
  }
}

const tokenize = routine(['i32'], 'i32', (code, control) => new TokenizerWriter(code, control).write());

/** Moves rows from a window into a table. */
export class Tokenizer {
  /** The line on which the next row starts. */
  line = 1;
  /** After a `ragged` row, how many fields it had. After a `strayQuote`, the number of its field, from 1. */
  fieldCount = 0;
  /** Whether rows in which every field is missing are left out, and how many of them had delimiters. */
  skipsEmpty = false;
  skipped = 0;
  private readonly control: number;

  constructor(
    private readonly arena: Arena,
    private readonly window: Pick<TextWindow, 'position' | 'end' | 'spareOffset'>,
    private readonly dialect: Dialect,
  ) {
    this.control = arena.allocate(4 * CONTROL.length);
  }

  /** The table's columns must have been added together. Fields beyond them are ignored if they are empty. */
  fill(table: FieldTable): Stop {
    const { window, dialect, line, skipped, fieldCount } = this;
    const { count, capacity, stride, lines } = table;
    const values: Control<number> = {
      ...{ position: window.position, end: window.end, spareOffset: window.spareOffset },
      ...{ count, capacity, stride, lines, fields: table.columns[0], width: table.columns.length },
      ...{ delimiter: dialect.delimiter.charCodeAt(0), padded: Number(dialect.padded) },
      ...{ line, skipped, fieldCount, skipsEmpty: Number(this.skipsEmpty) },
    };
    const block = this.arena.heap.words.subarray(this.control >>> 2);
    block.set(CONTROL.map((name) => values[name]));
    const stop = STOPS[this.arena.runtime.load(tokenize)(this.control)];
    const read = (name: keyof Control<number>): number => block[CONTROL.indexOf(name)];
    window.position = read('position');
    table.count = read('count');
    this.line = read('line');
    this.skipped = read('skipped');
    this.fieldCount = read('fieldCount');
    return stop;
  }
}
