/** The functions that make an interval of a number of units. `INTERVAL (n) DAY` calls `to_days`. */
import { DatabaseError } from '../../errors.ts';
import { BOUNDS_32, BOUNDS_64 } from '../../types/bounds.ts';
import { roundHalfEven } from '../../types/integer.ts';
import { checkedInterval, multiplyInterval, UNITS, type Unit } from '../../types/interval.ts';
import type { Interval } from '../../types/value.ts';
import { asI32, asI64, type FloatScalar, isInteger } from '../../vector/scalar.ts';
import { f64, i32 } from '../../wasm/index.ts';
import { scalar } from '../define.ts';
import { nearestInteger } from '../emit/floats.ts';
import { Integers } from '../emit/integers.ts';
import type { ScalarFunction } from '../function.ts';

/** The nearest whole number of microseconds. */
export function wholeMicros(micros: number): bigint {
  if (!Number.isFinite(micros)) throw new DatabaseError('outOfRange', 'The number of seconds is not finite');
  return BigInt(roundHalfEven(micros));
}

function constructorOf(unit: Unit, result: string, plural = `${unit}s`): ScalarFunction {
  const one = UNITS[unit];
  return scalar({
    name: `to_${plural}`,
    signatures: [`${unit === 'second' || unit === 'millisecond' ? 'DOUBLE' : 'BIGINT'} → INTERVAL`],
    description: `An interval of that many ${plural}.`,
    example: [`to_${plural}(2)`, result],
    apply: (count: number | bigint): Interval =>
      typeof count === 'bigint'
        ? multiplyInterval(one, count)
        : checkedInterval(0, 0, wholeMicros(count * Number(one.micros))),
    emit(call) {
      const [count] = call.arguments;
      if (!isInteger(count)) {
        const micros = nearestInteger(call, f64.mul((count as FloatScalar).value, Number(one.micros)), BOUNDS_64);
        return { lane: 'interval', months: i32.const(0), days: i32.const(0), micros: asI64(micros) };
      }
      const integers = new Integers(call);
      const [months, days] = [one.months, one.days].map((factor) => asI32(integers.multiply(count, factor, BOUNDS_32)));
      return { lane: 'interval', months, days, micros: asI64(integers.multiply(count, one.micros, BOUNDS_64)) };
    },
  });
}

export const INTERVAL_FUNCTIONS = [
  constructorOf('millennium', '2000 years', 'millennia'),
  constructorOf('century', '200 years', 'centuries'),
  constructorOf('decade', '20 years'),
  constructorOf('year', '2 years'),
  constructorOf('quarter', '6 months'),
  constructorOf('month', '2 months'),
  constructorOf('week', '14 days'),
  constructorOf('day', '2 days'),
  constructorOf('hour', '02:00:00'),
  constructorOf('minute', '00:02:00'),
  constructorOf('second', '00:00:02'),
  constructorOf('millisecond', '00:00:00.002'),
  constructorOf('microsecond', '00:00:00.000002'),
];
