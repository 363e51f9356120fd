/** Time zones, from the platform's own database. */
import { DatabaseError } from '../../errors.ts';
import { MICROS_PER_DAY, MICROS_PER_SECOND, timestampOf } from '../../types/calendar.ts';
import { floorDivide } from '../../types/integer.ts';

const MAX_DATE_MILLISECONDS = 8.64e15;

export class TimeZone {
  private readonly format: Intl.DateTimeFormat;
  /** The offset at the start of each UTC day. Asking the platform takes microseconds. */
  private readonly dailyOffsets = new Map<bigint, bigint>();

  constructor(name: string) {
    try {
      this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    } catch (cause) {
      throw new DatabaseError('invalidParameter', `'${name}' is not a time zone`, {
        cause,
        hint: "Use a name such as 'Europe/Oslo'.",
      });
    }
  }

  toLocal(instant: bigint): bigint {
    return timestampOf(0, instant + this.offsetAt(instant));
  }

  /** A time that the clocks show twice is the later instant. One that they skip is read with the earlier offset. */
  toInstant(local: bigint): bigint {
    const after = this.offsetAt(local + MICROS_PER_DAY);
    return timestampOf(
      0,
      local - (this.offsetAt(local - after) === after ? after : this.offsetAt(local - MICROS_PER_DAY)),
    );
  }

  private offsetAt(instant: bigint): bigint {
    const day = floorDivide(instant, MICROS_PER_DAY);
    const [start, end] = [day, day + 1n].map((each) => {
      const offset = this.dailyOffsets.get(each) ?? this.lookUp(each * MICROS_PER_DAY);
      this.dailyOffsets.set(each, offset);
      return offset;
    });
    return start === end ? start : this.lookUp(instant);
  }

  private lookUp(instant: bigint): bigint {
    const milliseconds = Math.max(
      -MAX_DATE_MILLISECONDS,
      Math.min(Number(floorDivide(instant, 1000n)), MAX_DATE_MILLISECONDS),
    );
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(this.format.format(milliseconds)) ?? [];
    return (
      BigInt(Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) *
      (sign === '+' ? MICROS_PER_SECOND : -MICROS_PER_SECOND)
    );
  }
}
