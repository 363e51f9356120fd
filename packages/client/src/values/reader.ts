import type { ByteStrings, ColumnData, Value } from '@caraway/engine/protocol';
import { formatDecimal, Integers, nearestDecimals } from './numbers.ts';
import { decodeText } from './strings.ts';
import { floorDivide, formatDate, formatInterval, formatTime, formatTimestamp } from './temporal.ts';

/** Gives the JavaScript value of a row that is not NULL. */
export type Reader = (row: number) => Value;

export function createReader(data: ColumnData, exact: boolean): Reader {
  switch (data.kind) {
    case 'boolean':
      return (row) => data.values[row] !== 0;
    case 'integer':
      return (row) => data.values[row];
    case 'double':
      return (row) => data.values[row];
    case 'bigint':
      return readIntegers(new Integers(data.values, data.wide), exact);
    case 'decimal': {
      const integers = new Integers(data.values, data.wide);
      return exact ? (row) => formatDecimal(integers.exact(row), data.scale) : nearestDecimals(integers, data.scale);
    }
    case 'date':
      return readDates(data.values);
    case 'time':
      return (row) => formatTime(data.values[row]);
    case 'timestamp':
      return exact ? (row) => formatTimestamp(data.values[row]) : readTimestamps(data.values);
    case 'interval':
      return readIntervals(data.values);
    case 'text':
    case 'blob':
      return readByteStrings(data);
  }
}

function readIntegers(integers: Integers, exact: boolean): Reader {
  return (row) => {
    const value = exact ? Number.NaN : integers.safe(row);
    return Number.isNaN(value) ? integers.exact(row) : value;
  };
}

/** A column has few distinct dates, and a look-up costs less than formatting. */
function readDates(values: Int32Array): Reader {
  const known = new Map<number, string>();
  return (row) => {
    let text = known.get(values[row]);
    if (text === undefined) {
      text = formatDate(values[row]);
      known.set(values[row], text);
    }
    return text;
  };
}

/** A moment beyond the range of a Date comes as a string. */
function readTimestamps(values: BigInt64Array): Reader {
  const integers = new Integers(values, false);
  return (row) => {
    const microseconds = integers.safe(row);
    if (!Number.isNaN(microseconds)) return new Date(Math.floor(microseconds / 1000));
    const date = new Date(Number(floorDivide(values[row], 1000n)));
    return Number.isNaN(date.getTime()) ? formatTimestamp(values[row]) : date;
  };
}

function readIntervals(values: Int32Array): Reader {
  return (row) => {
    const [months, days, low, high] = values.subarray(row * 4, row * 4 + 4);
    return formatInterval(months, days, (BigInt(high) << 32n) + BigInt(low >>> 0));
  };
}

function readByteStrings(data: ByteStrings): Reader {
  const { bytes, offsets, codes } = data;
  if (data.kind === 'text') {
    const entries = decodeText(data);
    return codes ? (row) => entries[codes[row]] : (row) => entries[row];
  }
  return (row) => {
    const entry = codes ? codes[row] : row;
    return bytes.slice(offsets[entry], offsets[entry + 1]);
  };
}
