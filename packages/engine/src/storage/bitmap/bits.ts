/** Bit `i` of a byte array is bit `i % 8`, from the least significant, of byte `i / 8`. */

export function hasBit(bits: Uint8Array, index: number): boolean {
  return (bits[index >>> 3] & (1 << (index & 7))) !== 0;
}

/** The position of the lowest bit that is set in a word. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

/** The bits of the rows from `start` up to `start + count`, gathered from segments that may reach beyond them. */
export class BitRange {
  private bits?: Uint8Array;

  constructor(
    private readonly start: number,
    private readonly count: number,
  ) {}

  addRow(rowId: number): void {
    const index = rowId - this.start;
    if (index >= 0 && index < this.count) this.target()[index >>> 3] |= 1 << (index & 7);
  }

  addSegment(firstRowId: number, bytes: Uint8Array, from: number, to: number): void {
    const offset = firstRowId - this.start;
    if (offset >= this.count || offset + 8 * (to - from) <= 0) return;
    const bits = this.target();
    const shift = offset & 7;
    // Source byte `at` lands in bytes `at + delta` and `at + delta + 1`.
    const delta = (offset >> 3) - from;
    const end = Math.min(to, bits.length - delta);
    for (let at = Math.max(from, -delta - 1); at < end; at++) {
      const shifted = bytes[at] << shift;
      if (at + delta >= 0) bits[at + delta] |= shifted;
      if (at + delta + 1 < bits.length) bits[at + delta + 1] |= shifted >>> 8;
    }
  }

  /** The bits, or `undefined` if none is set. */
  finish(): Uint8Array | undefined {
    const { bits, count } = this;
    if (bits && count % 8 !== 0) bits[bits.length - 1] &= (1 << (count % 8)) - 1;
    return bits?.some((byte) => byte !== 0) ? bits : undefined;
  }

  private target(): Uint8Array {
    this.bits ??= new Uint8Array(Math.ceil(this.count / 8));
    return this.bits;
  }
}
