import type { FunctionDefinition, ValueType } from '../wasm/code.ts';
import { encodeModule, shapeOf } from '../wasm/module.ts';
import type { Routine, Signature } from '../wasm/routine.ts';
import { Heap } from './heap.ts';

/** JavaScript that generated code calls through `callHost`. An exception passes through the kernel to its caller. */
export type Callback = (argument: number) => number;

type Native<T> = T extends 'i64' ? bigint : T extends ValueType ? number : undefined;

/** An `i32` result is signed: an address needs `>>> 0`. */
export type Compiled<P extends Signature, R> = (...inputs: { [K in keyof P]: Native<P[K]> }) => Native<R>;

const CACHED_KERNELS = 2048;

/** A linear memory and the code compiled against it. One serves a database and all its connections. */
export class Runtime {
  readonly heap: Heap;
  /** By shape, least recently used first. */
  private readonly kernels = new Map<string, unknown>();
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
    if (!this.routines.has(routine)) this.routines.set(routine, this.instantiate(routine.definition()));
    return this.routines.get(routine) as Compiled<P, R>;
  }

  /** Compiles a generated function, or finds the same one compiled, and perhaps optimized, before. */
  compile<P extends Signature, R>(definition: FunctionDefinition): Compiled<P, R> {
    const shape = shapeOf(definition);
    const kernel = this.kernels.get(shape) ?? this.instantiate(definition);
    this.kernels.delete(shape);
    this.kernels.set(shape, kernel);
    if (this.kernels.size > CACHED_KERNELS) this.kernels.delete(this.kernels.keys().next().value as string);
    return kernel as Compiled<P, R>;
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

  private instantiate(definition: FunctionDefinition): unknown {
    return new WebAssembly.Instance(new WebAssembly.Module(encodeModule(definition)), this.imports).exports.run;
  }
}
