import { required } from '../errors.ts';
import type { FunctionDefinition, ValueType } from '../wasm/code.ts';
import { encodeModule, shapeOf } from '../wasm/module.ts';
import type { Routine, Signature } from '../wasm/routine.ts';
import { Heap } from './heap.ts';

/** JavaScript that generated code calls through `callHost`. An exception passes through the kernel to its caller. */
export type Callback = (argument: number) => number;

type Native<T> = T extends 'i64' ? bigint : T extends ValueType ? number : undefined;

/** An `i32` result is signed: an address needs `>>> 0`. */
export type Compiled<P extends Signature, R> = (...inputs: { [K in keyof P]: Native<P[K]> }) => Native<R>;

/** A generated function. It has `run` once it has been compiled, and `definition` until then. */
interface Kernel {
  definition?: FunctionDefinition;
  run?: unknown;
}

const CACHED_KERNELS = 2048;
/** Kernels that wait to be compiled together. More would make one step too long to cancel. */
const MOST_WAITING = 16;

/** A linear memory and the code compiled against it. One serves a database and all its connections. */
export class Runtime {
  readonly heap: Heap;
  /** By shape, least recently used first. */
  private readonly kernels = new Map<string, Kernel>();
  private waiting: Kernel[] = [];
  private readonly routines = new Map<unknown, unknown>();
  private readonly callbacks: (Callback | undefined)[] = [];
  private readonly freeCallbacks: number[] = [];
  private readonly imports: WebAssembly.Imports;

  constructor(memoryLimit: number) {
    this.heap = new Heap(memoryLimit);
    const host = (id: number, argument: number): number => (this.callbacks[id] as Callback)(argument >>> 0);
    this.imports = { env: { memory: this.heap.memory, host } };
  }

  /** Makes a routine callable from JavaScript. */
  load<P extends Signature, R extends ValueType | undefined>(routine: Routine<P, R>): Compiled<P, R> {
    if (!this.routines.has(routine)) this.routines.set(routine, this.instantiate([routine.definition()])[0]);
    return this.routines.get(routine) as Compiled<P, R>;
  }

  /**
   * Returns what gives a generated function, compiled; one of the same shape may have been, and optimized, before.
   * A module costs more than its functions do, so compiling waits for a first use, and takes in all that wait by then.
   */
  compile<P extends Signature, R>(definition: FunctionDefinition): () => Compiled<P, R> {
    const shape = shapeOf(definition);
    const known = this.kernels.get(shape);
    const kernel = known ?? { definition };
    if (known) this.kernels.delete(shape);
    else if (this.waiting.push(kernel) > MOST_WAITING) this.waiting.shift();
    this.kernels.set(shape, kernel);
    if (this.kernels.size > CACHED_KERNELS) this.kernels.delete(this.kernels.keys().next().value as string);
    return () => (kernel.run ?? this.compileWaiting(kernel)) as Compiled<P, R>;
  }

  addCallback(callback: Callback): number {
    const id = this.freeCallbacks.pop() ?? this.callbacks.length;
    this.callbacks[id] = callback;
    return id;
  }

  removeCallback(id: number): void {
    this.callbacks[id] = undefined;
    this.freeCallbacks.push(id);
  }

  private compileWaiting(wanted: Kernel): unknown {
    const kernels = [...new Set([wanted, ...this.waiting])];
    this.waiting = [];
    const exports = this.instantiate(kernels.map(({ definition }) => required(definition, 'code of a kernel')));
    for (const [position, kernel] of kernels.entries())
      Object.assign(kernel, { definition: undefined, run: exports[position] });
    return wanted.run;
  }

  private instantiate(definitions: readonly FunctionDefinition[]): WebAssembly.Exports {
    return new WebAssembly.Instance(new WebAssembly.Module(encodeModule(definitions)), this.imports).exports;
  }
}
