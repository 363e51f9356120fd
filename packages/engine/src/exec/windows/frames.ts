/** The rows that a window call sees from one row. */
import { DatabaseError } from '../../errors.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Frame, FrameBound } from '../../plan/relation.ts';
import { asI64, type IntegerScalar } from '../../vector/scalar.ts';
import { type FunctionBuilder, type I32, type I64, i32, i64 } from '../../wasm/index.ts';
import { raise } from '../kernels/host.ts';
import type { Kernel } from '../kernels/kernel.ts';
import { decode, type Operand } from '../kernels/operand.ts';
import { notAfter } from '../tables/sort-keys.ts';
import type { Marks, Range, SortedRows } from './sorted-rows.ts';

/** Writes a row's frame: ranges that ascend, none with its end before its start. Exclusion makes more than one. */
export type Frames = (kernel: Kernel, row: I32) => Range[];

/** Further than any two rows are apart, and safe to add to a row number. */
const FAR = 1n << 40n;

export function within(code: FunctionBuilder, value: I32, { start, end }: Range): I32 {
  return code.let(i32.select(i32.ltU(value, start), start, i32.select(i32.gtU(value, end), end, value)));
}

/** A BIGINT as a distance between rows. */
export function distanceOf(code: FunctionBuilder, { scalar }: Operand): I64 {
  const value = code.let(asI64(scalar as IntegerScalar));
  return code.let(i64.select(i64.gt(value, FAR), FAR, i64.select(i64.lt(value, -FAR), -FAR, value)));
}

function stepFrom(kernel: Kernel, origin: I32, offset: Operand, backwards: boolean, { start, end }: Range): I32 {
  const { code } = kernel;
  const error = (): DatabaseError =>
    new DatabaseError('invalidParameter', 'The offset of a window frame cannot be NULL');
  if (offset.isNull) code.if(offset.isNull, () => raise(kernel, error));
  const target = code.let((backwards ? i64.sub : i64.add)(i64.extendU(origin), distanceOf(code, offset)));
  return code.let(
    i32.select(
      i64.lt(target, i64.extendU(start)),
      start,
      i32.select(i64.gt(target, i64.extendU(end)), end, i32.wrap(target)),
    ),
  );
}

/** By binary search, the first row of a partition that is not before a key value or, for an end, that is after it. */
function searchKey(sorted: SortedRows, kernel: Kernel, limit: Operand, isEnd: boolean, partition: Range): I32 {
  const { code } = kernel;
  const [key] = sorted.orderKeys;
  const low = code.let(partition.start);
  const high = code.let(partition.end);
  code.while(i32.ltU(low, high), () => {
    const middle = code.let(i32.shrU(i32.add(low, high), 1));
    const value = decode(kernel, sorted.row(kernel, middle).column(key.column.id));
    const goesOn = code.let(isEnd ? notAfter(code, key, value, limit) : i32.eqz(notAfter(code, key, limit, value)));
    low.set(i32.select(goesOn, i32.add(middle, 1), low));
    high.set(i32.select(goesOn, high, middle));
  });
  return low;
}

export function frameOffsets({ start, end }: Frame): Expression[] {
  return [start, end].flatMap((bound) => ('offset' in bound ? [bound.offset] : []));
}

export async function framesOf(sorted: SortedRows, frame: Frame): Promise<Frames> {
  const { unit, exclude } = frame;
  const partitions = await sorted.partitions();
  const needsPeers =
    (unit !== 'rows' && (frame.start.kind !== 'unbounded' || frame.end.kind !== 'unbounded')) ||
    exclude === 'group' ||
    exclude === 'ties';
  const peers: Marks = needsPeers ? await sorted.peers() : partitions;

  return (kernel, row) => {
    const { code } = kernel;
    const partition = partitions.rangeOf(kernel, row);
    const own: Range = { start: row, end: code.let(i32.add(row, 1)) };
    const edge = (bound: FrameBound, side: keyof Range): I32 => {
      if (bound.kind === 'unbounded') return partition[side];
      if (!('offset' in bound)) return (unit === 'rows' ? own : peers.rangeOf(kernel, row))[side];
      const offset = sorted.value(kernel, bound.offset, row);
      const backwards = bound.kind === 'preceding';
      if (unit === 'range') return searchKey(sorted, kernel, offset, side === 'end', partition);
      if (unit === 'rows') return stepFrom(kernel, own[side], offset, backwards, partition);
      const groups = {
        start: peers.countBefore(kernel, partition.start),
        end: peers.countBefore(kernel, partition.end),
      };
      const group = i32.add(peers.runOf(kernel, row), side === 'end' ? 1 : 0);
      return peers.marked(kernel, stepFrom(kernel, group, offset, backwards, groups));
    };
    const start = edge(frame.start, 'start');
    const whole = { start, end: within(code, edge(frame.end, 'end'), { start, end: partition.end }) };
    if (exclude === 'none') return [whole];
    const part = (range: Range): Range => ({
      start: within(code, range.start, whole),
      end: within(code, range.end, whole),
    });
    const hole = part(exclude === 'current' ? own : peers.rangeOf(kernel, row));
    return [
      { start, end: hole.start },
      ...(exclude === 'ties' ? [part(own)] : []),
      { start: hole.end, end: whole.end },
    ];
  };
}
