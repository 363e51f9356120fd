const microsecondsPerDay = 86_400_000_000n;
/** The Gregorian calendar repeats every 400 years. */
const daysPerCycle = 146_097;

const pad = (value: number | bigint, width = 2) => String(value).padStart(width, '0');

export function formatDate(days: number): string {
  // Whole cycles are set aside, since a DATE reaches further than a Date.
  const cycles = Math.floor(days / daysPerCycle);
  const date = new Date((days - cycles * daysPerCycle) * 86_400_000);
  const year = date.getUTCFullYear() + cycles * 400;
  const rest = `-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
  return year > 0 ? pad(year, 4) + rest : `${pad(1 - year, 4)}${rest} (BC)`;
}

/** Hours go past 24 in an interval. */
export function formatTime(microseconds: bigint): string {
  const seconds = Number(microseconds / 1_000_000n);
  const fraction = microseconds % 1_000_000n;
  const clock = `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;
  return fraction ? `${clock}.${pad(fraction, 6).replace(/0+$/, '')}` : clock;
}

export function formatTimestamp(microseconds: bigint): string {
  const days = floorDivide(microseconds, microsecondsPerDay);
  return `${formatDate(Number(days))} ${formatTime(microseconds - days * microsecondsPerDay)}`;
}

export function formatInterval(months: number, days: number, microseconds: bigint): string {
  const counts = { year: Math.trunc(months / 12), month: months % 12, day: days };
  const parts = Object.entries(counts)
    .filter(([, count]) => count !== 0)
    .map(([unit, count]) => `${count} ${unit}${Math.abs(count) === 1 ? '' : 's'}`);
  if (microseconds < 0n) parts.push(`-${formatTime(-microseconds)}`);
  else if (microseconds > 0n || parts.length === 0) parts.push(formatTime(microseconds));
  return parts.join(' ');
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}
