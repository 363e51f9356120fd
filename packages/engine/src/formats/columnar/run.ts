/** The shape in which Parquet pages and Arrow record batches are handed over. */

/** Text or BLOBs end to end. Value `n` lies between offsets `n` and `n + 1`, which never decrease. */
export class PackedBytes {
  constructor(
    readonly bytes: Uint8Array,
    readonly offsets: Int32Array,
  ) {}

  get length(): number {
    return this.offsets.length - 1;
  }

  at(index: number): Uint8Array {
    return this.bytes.subarray(this.offsets[index], this.offsets[index + 1]);
  }
}

/** Typed arrays and packed bytes can be copied without looking at each value. */
export type Values = ArrayLike<unknown> | PackedBytes;

export const NULL_POSITION = -1;

/** Consecutive rows of one column. Runs that share a dictionary have the same `values` object. */
export interface Run {
  readonly values: Values;
  /** For each row, where in `values` it is, or `NULL_POSITION`. */
  readonly positions: Int32Array;
}

/** Rows of all columns. A run is decoded when it is asked for, and those of different columns need not line up. */
export interface RunGroup {
  readonly rowCount: number;
  readonly columns: readonly Iterator<Run>[];
}

export function valueAt(values: Values, position: number): unknown {
  return values instanceof PackedBytes ? values.at(position) : values[position];
}

export function consecutive(start: number, count: number): Int32Array {
  const positions = new Int32Array(count);
  for (let row = 0; row < count; row++) positions[row] = start + row;
  return positions;
}

/** A run of JavaScript values, among which may be nulls. */
export function runOf(values: ArrayLike<unknown>): Run {
  return { values, positions: consecutive(0, values.length) };
}
