/** A row id in a key takes six bytes, most significant first, so that keys sort as row ids do. */
export const ROW_ID_SIZE = 6;

const LOW_RANGE = 2 ** 24;

export function writeRowId(bytes: Uint8Array, at: number, rowId: number): void {
  const high = Math.floor(rowId / LOW_RANGE);
  const low = rowId - high * LOW_RANGE;
  bytes[at] = high >>> 16;
  bytes[at + 1] = high >>> 8;
  bytes[at + 2] = high;
  bytes[at + 3] = low >>> 16;
  bytes[at + 4] = low >>> 8;
  bytes[at + 5] = low;
}

export function readRowId(bytes: Uint8Array, at = 0): number {
  const high = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
  return high * LOW_RANGE + ((bytes[at + 3] << 16) | (bytes[at + 4] << 8) | bytes[at + 5]);
}

export function rowIdKey(rowId: number): Uint8Array {
  const key = new Uint8Array(ROW_ID_SIZE);
  writeRowId(key, 0, rowId);
  return key;
}
