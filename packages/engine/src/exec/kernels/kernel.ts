import { DatabaseError } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { allocateIn, Region } from '../../memory/region.ts';
import { Program } from '../../plan/program.ts';
import { boundsOf, toInteger, typeBounds } from '../../types/bounds.ts';
import type { SqlType } from '../../types/type.ts';
import type { Interval, Value } from '../../types/value.ts';
import { laneFor, type Scalar } from '../../vector/scalar.ts';
import { toBytes } from '../../vector/values.ts';
import { type Expr, FunctionBuilder, f64, type I32, type I64, type Input, i32, i64 } from '../../wasm/index.ts';

/** Where operators and kernels allocate. */
export interface Workspace {
  /** Released when the pipeline ends. */
  readonly arena: Arena;
  /** Released when the query ends. For dictionaries, since a code may be stored and read by a later pipeline. */
  readonly lasting: Arena;
}

/** A 32-bit argument, usually an address, that kernels read anew on every call. */
export interface Register {
  value: number;
}

export function register(value = 0): Register {
  return { value };
}

/** A compiled kernel. It takes the size of the batch. */
export type Run = (count: number) => number;

const SLOT_BYTES = 8;
/** Past this many, arguments are loaded where they are used: a function can have only so many variables. */
const HOISTED_SLOTS = 256;
const MAX_VARIABLES = 49_000;

/** Compiling takes time and memory in proportion to variables times branches, so a longer list shares its variables. */
export const LONG_LIST = 32;

/** The `cost` of a step that may fail, leave WebAssembly or loop over text. Nothing that costs this runs on spec. */
export const HEAVY = 1000;

/**
 * A function over one batch, being generated. Whatever differs between runs of a query (addresses, literals, sizes)
 * reaches it through a block of arguments, so equal shapes give equal code and share one compiled module.
 */
export class Kernel {
  readonly code = new FunctionBuilder(['i32', 'i32'], 'i32');
  readonly count: I32 = this.code.parameter(1, 'i32');
  readonly program = new Program();
  /** A running total of the work that has been written, by which conditional code decides whether to branch. */
  cost = 0;
  private readonly constants: ((view: DataView, address: number) => void)[] = [];
  private readonly registers = new Map<Register, { offset: number; value: I32 }>();
  private scratchRegion: Region | undefined;

  /** `maxRows` is the most rows that the kernel will see over all its calls. */
  constructor(
    readonly workspace: Workspace,
    readonly maxRows: number,
  ) {}

  /** Holds the text that the kernel computes, until its next call. */
  get scratch(): Region {
    this.scratchRegion ??= new Region(this.workspace.arena);
    return this.scratchRegion;
  }

  allocate(bytes: Input<'i32'>): I32 {
    return this.code.let(allocateIn(this.constant(this.scratch.address), bytes));
  }

  read(source: Register): I32 {
    let known = this.registers.get(source);
    if (!known) {
      known = { offset: this.constants.length * SLOT_BYTES, value: this.constant(0) };
      this.registers.set(source, known);
    }
    return known.value;
  }

  constant(value: number): I32 {
    return this.slot(i32.load, (view, address) => view.setInt32(address, value, true));
  }

  constant64(value: bigint): I64 {
    return this.slot(i64.load, (view, address) => view.setBigInt64(address, value, true));
  }

  literal(value: NonNullable<Value>, type: SqlType): Scalar {
    if (typeBounds(type)) return this.integer(toInteger(value));
    if (typeof value === 'number') {
      return { lane: 'f64', value: this.slot(f64.load, (view, address) => view.setFloat64(address, value, true)) };
    }
    if (type.kind === 'interval') {
      const { months, days, micros } = value as Interval;
      return {
        lane: 'interval',
        months: this.constant(months),
        days: this.constant(days),
        micros: this.constant64(micros),
      };
    }
    const bytes = toBytes(value);
    return {
      lane: 'text',
      address: this.constant(this.workspace.arena.copyIn(bytes)),
      length: this.constant(bytes.length),
    };
  }

  integer(value: bigint): Scalar {
    const bounds = boundsOf(value);
    const lane = laneFor(bounds);
    if (lane === 'i32') return { lane, value: this.constant(Number(value)), bounds };
    if (lane === 'i64') return { lane, value: this.constant64(value), bounds };
    return { lane, low: this.constant64(value), high: this.constant64(value >> 64n), bounds };
  }

  /** Ends the function, which returns `result`. */
  compile(result: Input<'i32'> = this.count): Run {
    this.code.return(result);
    const definition = this.code.finish();
    if (definition.locals.length > MAX_VARIABLES) {
      throw new DatabaseError('tooComplex', 'The expressions of one clause are too large to compile');
    }
    const { arena } = this.workspace;
    const { heap } = arena;
    const compiled = arena.runtime.compile<['i32', 'i32'], 'i32'>(definition);
    const block = arena.allocate(this.constants.length * SLOT_BYTES);
    for (const [slot, write] of this.constants.entries()) write(heap.view, block + slot * SLOT_BYTES);
    const registers = Array.from(this.registers, ([source, { offset }]) => ({ source, word: (block + offset) / 4 }));
    const scratch = this.scratchRegion;
    return (count) => {
      scratch?.reset();
      for (const { source, word } of registers) heap.words[word] = source.value;
      return compiled()(block, count) >>> 0;
    };
  }

  private slot<E extends Expr>(load: (block: I32, offset: number) => E, write: Kernel['constants'][number]): E {
    const slot = this.constants.push(write) - 1;
    const value = load(this.code.parameter(0, 'i32'), slot * SLOT_BYTES);
    return slot < HOISTED_SLOTS ? (this.code.hoist(() => this.code.let(value)) as Expr as E) : value;
  }
}
