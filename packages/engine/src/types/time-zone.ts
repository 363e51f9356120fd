/** Time zones, from the platform's own database. */
import { DatabaseError } from '../errors.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND, timestampOf } from './calendar.ts';
import { floorDivide } from './integer.ts';

const MAX_DATE_MILLISECONDS = 8.64e15;
const MAX_REMEMBERED_DAYS = 50_000;

/** How far a zone such as `GMT+05:30` is ahead of UTC. Undefined for a zone with any other name. */
function fixedOffset(name: string): bigint | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] =
    /^(?:GMT|UTC)?([-+−])([01]?\d)(?::?([0-5]\d))?(?::(\d\d))?$/i.exec(name) ?? [];
  if (!sign) return undefined;
  const size = BigInt(Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * MICROS_PER_SECOND;
  return sign === '+' ? size : -size;
}

export class TimeZone {
  /** The offset at the start of each UTC day. Asking the platform takes microseconds. */
  private readonly dailyOffsets = new Map<bigint, bigint>();

  constructor(private readonly lookUp: (instant: bigint) => bigint) {}

  toLocal(instant: bigint): bigint {
    return timestampOf(0, instant + this.offsetAt(instant));
  }

  /** A time that the clocks show twice is the later instant. One that they skip is read with the earlier offset. */
  offsetOfLocal(local: bigint): bigint {
    const after = this.offsetAt(local + MICROS_PER_DAY);
    return this.offsetAt(local - after) === after ? after : this.offsetAt(local - MICROS_PER_DAY);
  }

  toInstant(local: bigint): bigint {
    return timestampOf(0, local - this.offsetOfLocal(local));
  }

  private offsetAt(instant: bigint): bigint {
    if (this.dailyOffsets.size > MAX_REMEMBERED_DAYS) this.dailyOffsets.clear();
    const day = floorDivide(instant, MICROS_PER_DAY);
    const [start, end] = [day, day + 1n].map((each) => {
      const offset = this.dailyOffsets.get(each) ?? this.lookUp(each * MICROS_PER_DAY);
      this.dailyOffsets.set(each, offset);
      return offset;
    });
    return start === end ? start : this.lookUp(instant);
  }
}

function platformZone(name: string): TimeZone | undefined {
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    return new TimeZone((instant) => {
      const milliseconds = Number(floorDivide(instant, 1000n));
      const text = format.format(Math.max(-MAX_DATE_MILLISECONDS, Math.min(milliseconds, MAX_DATE_MILLISECONDS)));
      return fixedOffset(text.slice(text.indexOf('GMT'))) ?? 0n;
    });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const zones = new Map<string, TimeZone>();

/** Platforms differ in whether they take an offset for a zone, so those are read here. */
export function findTimeZone(name: string): TimeZone | undefined {
  const key = name.toLowerCase();
  if (zones.has(key)) return zones.get(key);
  const offset = fixedOffset(name);
  const zone = offset === undefined ? platformZone(name) : new TimeZone(() => offset);
  if (zone) zones.set(key, zone);
  return zone;
}

export function timeZone(name: string): TimeZone {
  const zone = findTimeZone(name);
  if (zone) return zone;
  throw new DatabaseError('invalidParameter', `'${name}' is not a time zone`, {
    hint: "Use a name such as 'Europe/Oslo'.",
  });
}
