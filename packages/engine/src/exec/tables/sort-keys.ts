/**
 * Normalised sort keys: the keys of a row as a series of 64-bit words whose unsigned order is the rows' order.
 * Numbers are packed several to a word, in the bits that their bounds need. Text takes a word for every 7 bytes.
 */
import type { Column } from '../../plan/expression.ts';
import { BOUNDS_64, type Bounds, contains } from '../../types/bounds.ts';
import { compare, floatOrder, intervalOrder } from '../../vector/compare.ts';
import {
  asI64,
  asI128,
  type FloatScalar,
  type IntegerScalar,
  type IntervalScalar,
  type TextScalar,
} from '../../vector/scalar.ts';
import { type FunctionBuilder, type I32, type I64, i32, i64, i64x2, shuffle, v128 } from '../../wasm/index.ts';
import { type Field, type Layout, visibleFormat } from '../kernels/layout.ts';
import { anyOf, decode, type Operand, unless } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';

export interface SortColumn {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** One word of the key or, for text, as many as it takes: `offset` is then the first byte of the word wanted. */
export interface KeyStep {
  word(row: Row, offset: I32): I64;
  /** For text, the low byte of a word that more bytes follow. */
  readonly continued?: number;
}

interface Bits {
  readonly width: number;
  /** An unsigned number below 2^width. */
  value(row: Row): I64;
}

export const TEXT_BYTES_PER_WORD = 7;
const SIGN = 1n << 63n;
const REVERSED_BYTES = [7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0];

function read(row: Row, { column }: SortColumn): Operand {
  return decode(row.kernel, row.column(column.id));
}

/** Whether a value sorts before another, or ties with it. */
export function notAfter(code: FunctionBuilder, { descending, nullsFirst }: SortColumn, a: Operand, b: Operand): I32 {
  const anyNull = anyOf([a.isNull, b.isNull]);
  const outcome = code.let((nullsFirst ? a.isNull : b.isNull) ?? i32.const(0));
  unless(code, anyNull, () => outcome.set(compare(code, descending ? 'ge' : 'le', a.scalar, b.scalar)));
  return outcome;
}

/** The big-endian bytes, zero-padded, above their number; 8 in place of it says that more follow. */
function textStep(key: SortColumn): KeyStep {
  return {
    continued: key.descending ? 0xff - 8 : 8,
    word: (row, offset) => {
      const { code } = row;
      const { scalar, isNull } = read(row, key);
      const { address, length } = scalar as TextScalar;
      const left = code.let(i32.sub(isNull ? i32.select(isNull, 0, length) : length, offset));
      const taken = code.let(i32.select(i32.gtU(left, TEXT_BYTES_PER_WORD), TEXT_BYTES_PER_WORD, left));
      const loaded = code.let(v128.load(i32.add(address, offset)));
      const unused = i64.shrU(-1, i64.extendU(i32.shl(taken, 3)));
      const bytes = i64.and(i64x2.extractLane(shuffle(loaded, loaded, REVERSED_BYTES), 0), i64.xor(unused, -1));
      const word = i64.or(bytes, i64.extendU(i32.add(taken, i32.gtU(left, TEXT_BYTES_PER_WORD))));
      return key.descending ? i64.xor(word, -1) : word;
    },
  };
}

/** Widths are whole bytes, so that slightly different bounds give the same kernel. */
function widthOf({ min, max }: Bounds): number {
  return Math.ceil((max - min).toString(2).length / 8) * 8;
}

function valueBits(key: SortColumn, bounds: Bounds | undefined): Bits[] {
  const bits = (width: number, ascending: (row: Row, scalar: Operand['scalar']) => I64): Bits => ({
    width,
    value: (row) => {
      const { scalar, isNull } = read(row, key);
      const value = i64.xor(ascending(row, scalar), key.descending ? (1n << BigInt(width)) - 1n : 0);
      return isNull ? i64.select(isNull, 0, value) : value;
    },
  });
  if (bounds && contains(BOUNDS_64, bounds)) {
    return [
      bits(widthOf(bounds), ({ kernel }, scalar) =>
        i64.sub(asI64(scalar as IntegerScalar), kernel.constant64(bounds.min)),
      ),
    ];
  }
  if (!bounds && key.column.type.kind !== 'interval') {
    return [bits(64, ({ code }, scalar) => i64.xor(floatOrder(code, scalar as FloatScalar), SIGN))];
  }
  const wide = ({ code }: Row, scalar: Operand['scalar']) =>
    asI128(bounds ? (scalar as IntegerScalar) : intervalOrder(code, scalar as IntervalScalar));
  return [
    bits(64, (row, scalar) => i64.xor(wide(row, scalar).high, SIGN)),
    bits(64, (row, scalar) => wide(row, scalar).low),
  ];
}

function packedStep(parts: readonly Bits[]): KeyStep {
  return {
    word: (row) =>
      parts.reduce((word, { width, value }) => i64.or(i64.shl(word, width), row.code.let(value(row))), i64.const(0)),
  };
}

/** The steps of the key, for stored rows. */
export function keySteps(layout: Layout, keys: readonly SortColumn[]): KeyStep[] {
  const steps: KeyStep[] = [];
  let parts: Bits[] = [];
  const endWord = (): void => {
    if (parts.length > 0) steps.push(packedStep(parts));
    parts = [];
  };
  const add = (bits: Bits): void => {
    if (parts.reduce((sum, { width }) => sum + width, bits.width) > 64) endWord();
    parts.push(bits);
  };
  for (const key of keys) {
    const format = visibleFormat(layout.get(key.column.id) as Field);
    const { bounds, storage } = format.dictionary?.entries.format ?? format;
    if (format.nullable)
      add({ width: 1, value: (row) => i64.extendU(i32.xor(read(row, key).isNull ?? 0, key.nullsFirst ? 1 : 0)) });
    if (storage === 'text' || storage === 'offsets') {
      endWord();
      steps.push(textStep(key));
    } else {
      for (const bits of valueBits(key, bounds)) add(bits);
    }
  }
  endWord();
  return steps;
}
