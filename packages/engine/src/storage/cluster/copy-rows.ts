import type { Region } from '../../memory/region.ts';
import type { Runtime } from '../../memory/runtime.ts';
import { signedBounds } from '../../types/bounds.ts';
import { asI32, type IntegerScalar, keep, loadScalar, storeScalar } from '../../vector/scalar.ts';
import { copyToRegion } from '../../vector/text.ts';
import { type Storage, type Vector, WIDTHS } from '../../vector/vector.ts';
import { element, type I32, i32, routine } from '../../wasm/index.ts';
import { family } from './family.ts';

/** Some rows of a vector. */
export interface Rows {
  readonly vector: Vector;
  /** The address of their u32 positions. Without it, they are the first rows. */
  readonly positions?: number;
}

/** Integers that become text are codes. */
const copyKernel = family((key: `${Storage} ${Storage}`) => {
  const [from, to] = key.split(' ') as Storage[];
  return routine(
    ['i32', 'i32', 'i32', 'i32', 'i32', 'i32', 'i32', 'i32', 'i32'],
    'i32',
    (code, values, nulls, positions, entries, targetValues, targetNulls, targetPositions, count, region) => {
      const copied = code.let(i32.const(0));
      code.for(0, count, (index) => {
        const rowIn = (list: I32): I32 => code.let(i32.select(list, i32.load(element(list, index, 4)), index));
        const row = rowIn(positions);
        const targetRow = rowIn(targetPositions);
        const isNull = code.let(i32.select(nulls, i32.load8U(i32.add(nulls, row)), 0));
        code.do(i32.store8(i32.add(targetNulls, targetRow), isNull));
        const bounds = signedBounds(8 * WIDTHS[from]);
        let value = keep(code, loadScalar({ storage: from, bounds }, element(values, row, WIDTHS[from])));
        if (to === 'text' && value.lane !== 'text') {
          const entry = i32.select(isNull, 0, asI32(value as IntegerScalar));
          value = loadScalar({ storage: 'text' }, code.let(element(entries, entry, WIDTHS.text)));
        }
        if (value.lane === 'text') {
          const length = code.let(i32.select(isNull, 0, value.length));
          const address = code.let(i32.select(isNull, 0, value.address));
          code.if(region, () => address.set(copyToRegion(region, address, length)));
          code.increment(copied, length);
          value = { lane: 'text', address, length };
        }
        storeScalar(code, to, value, code.let(element(targetValues, targetRow, WIDTHS[to])));
      });
      code.return(copied);
    },
  );
});

/**
 * Copies rows of any format into a plain, nullable vector, and returns the length of their text. That is copied into
 * `region`, or else referred to where it is. The text under a NULL becomes empty.
 */
export function copyRows(runtime: Runtime, source: Rows, target: Rows, count: number, region?: Region): number {
  const { format, values, nulls } = source.vector;
  const copy = runtime.load(copyKernel(`${format.storage} ${target.vector.format.storage}`));
  const textLength = copy(
    values,
    format.nullable ? nulls : 0,
    source.positions ?? 0,
    format.dictionary?.entries.values ?? 0,
    target.vector.values,
    target.vector.nulls,
    target.positions ?? 0,
    count,
    region?.address ?? 0,
  );
  return textLength >>> 0;
}
