/** The window functions that depend only on where a row is in its partition. */
import { DatabaseError } from '../../errors.ts';
import type { WindowCall } from '../../plan/relation.ts';
import { type F64, f64, type I32, i32, i64 } from '../../wasm/index.ts';
import { raise } from '../kernels/host.ts';
import type { Kernel } from '../kernels/kernel.ts';
import { type Operand, unless } from '../kernels/operand.ts';
import { distanceOf } from './frames.ts';
import type { Range, SortedRows, WindowValue } from './sorted-rows.ts';

/** The first `size % tiles` tiles have one row more than the others. Gives the row's tile, from 0. */
function tileOf(kernel: Kernel, row: I32, { start, end }: Range, wanted: Operand): I32 {
  const { code } = kernel;
  const tile = code.let(i32.const(0));
  unless(code, wanted.isNull, () => {
    const stated = distanceOf(code, wanted);
    code.if(i64.le(stated, 0), () =>
      raise(kernel, () => new DatabaseError('invalidParameter', 'The argument of ntile must be greater than zero')),
    );
    const size = code.let(i32.sub(end, start));
    const tiles = code.let(i32.select(i64.gt(stated, i64.extendU(size)), size, i32.wrap(stated)));
    const small = code.let(i32.divU(size, tiles));
    const large = code.let(i32.remU(size, tiles));
    const position = code.let(i32.sub(row, start));
    const inLarge = i32.ltU(position, i32.mul(large, i32.add(small, 1)));
    tile.set(i32.select(inLarge, i32.divU(position, i32.add(small, 1)), i32.divU(i32.sub(position, large), small)));
  });
  return tile;
}

export async function rankingValue(
  sorted: SortedRows,
  { function: { name }, operands, type }: WindowCall,
): Promise<WindowValue> {
  const partitions = await sorted.partitions();
  const peers = name === 'row_number' || name === 'ntile' ? partitions : await sorted.peers();
  return (kernel, row) => {
    const { code } = kernel;
    const partition = partitions.rangeOf(kernel, row);
    const before = (index: I32): I32 => i32.sub(index, partition.start);
    const bounds = { min: 1n, max: BigInt(Math.max(1, sorted.count)) };
    const ordinal = (fromZero: I32): Operand => ({
      type,
      scalar: { lane: 'i32', value: code.let(i32.add(fromZero, 1)), bounds },
    });
    const share = (rows: I32, total: F64): Operand => ({
      type,
      scalar: { lane: 'f64', value: code.let(f64.div(f64.fromI32(rows), total)) },
    });
    const size = f64.fromI32(before(partition.end));
    switch (name) {
      case 'row_number':
        return ordinal(before(row));
      case 'rank':
        return ordinal(before(peers.rangeOf(kernel, row).start));
      case 'dense_rank':
        return ordinal(i32.sub(peers.runOf(kernel, row), peers.runOf(kernel, partition.start)));
      case 'percent_rank':
        return share(before(peers.rangeOf(kernel, row).start), f64.max(f64.sub(size, 1), 1));
      case 'cume_dist':
        return share(before(peers.rangeOf(kernel, row).end), size);
      case 'ntile': {
        const tiles = sorted.value(kernel, operands[0], row);
        return { ...ordinal(tileOf(kernel, row, partition, tiles)), isNull: tiles.isNull };
      }
      default:
        throw new Error(`No window function ${name}`);
    }
  };
}
