/** The records that describe operators, functions and aggregates, built in or registered by an app. */
import type { Operand } from '../types/coercion.ts';
import type { SqlType } from '../types/type.ts';
import type { Value } from '../types/value.ts';
import type { Comparison } from '../vector/compare.ts';
import type { Ranked } from '../vector/ranks.ts';
import type { Scalar } from '../vector/scalar.ts';
import type { F64, FunctionBuilder, I32, Input } from '../wasm/index.ts';

/** What is known of an argument before the query runs. */
export type ArgumentInfo = Operand;

/** The types of one call, after the arguments have been cast. */
export interface CallTypes {
  readonly parameters: readonly SqlType[];
  readonly result: SqlType;
}

/** How some arguments fit a signature: the types to cast them to, and what those casts cost. */
export interface Match {
  readonly types: CallTypes;
  readonly cost: number;
}

export interface Signature {
  /** For error messages, completion and the reference: `(VARCHAR, BIGINT) → VARCHAR`. */
  readonly text: string;
  /** Undefined if the arguments do not fit. The cheapest match wins. */
  match(argumentInfos: readonly ArgumentInfo[]): Match | undefined;
}

interface Described {
  /** Lower case. An operator's name is its symbol or keywords: `+`, `like`, `is null`. */
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly signatures: readonly Signature[];
  readonly description: string;
  /** An expression, and its result cast to VARCHAR. */
  readonly example: readonly [sql: string, result: string];
}

export interface Monotonicity {
  readonly direction: 'increasing' | 'decreasing';
  /** Different arguments give different results. */
  readonly strict: boolean;
}

/** One call, as `emit` sees it. No argument is NULL or a dictionary code, and each can be used many times. */
export interface EmitContext {
  readonly code: FunctionBuilder;
  readonly types: CallTypes;
  readonly arguments: readonly Scalar[];
  /** The value of each argument that is a literal. Shape code by one only where it must be: a pattern, a date part. */
  readonly constants: readonly (Value | undefined)[];
  /** Leaves this row to `evaluate` if the condition holds: for overflow, errors, NULL results and rare cases. */
  deferIf(condition: I32): void;
  /** A value that is passed to the kernel, so that it is no part of the kernel's shape. */
  literal(value: NonNullable<Value>, type: SqlType): Scalar;
  /** Calls a function of one or two floats. It costs a fraction of what leaving the row to `evaluate` does. */
  callOut(compute: (x: number, y: number) => number, values: readonly F64[]): F64;
  /** Room for a text result, valid while the batch is. It may be filled in whole SIMD words. */
  allocate(bytes: Input<'i32'>): I32;
}

export interface ScalarFunction extends Described {
  readonly kind: 'scalar';
  /**
   * - `strict`: NULL exactly when an argument is.
   * - `partial`: NULL when an argument is, and for some other arguments too.
   * - `custom`: `evaluate` sees the NULLs. `emit` still does not: rows with a NULL go to `evaluate`.
   */
  readonly nulls: 'strict' | 'partial' | 'custom';
  /** A `stable` function keeps its value for a statement; a `volatile` one is called for every row. */
  readonly volatility: 'immutable' | 'stable' | 'volatile';
  /** No value of an argument makes it fail, so it may be evaluated for rows that a guard would have left out. */
  readonly total?: true;
  /** Set on the six comparison operators, whose two arguments have one type. */
  readonly comparison?: Comparison;
  /** How the result moves with the one argument that is not constant. */
  monotonicity?(argumentInfos: readonly ArgumentInfo[], result: SqlType): Monotonicity | undefined;
  /** Whether, given the values of the constant arguments, a TIMESTAMP argument counts only by its day. */
  ignoresTime?(constants: readonly (Value | undefined)[], result: SqlType): boolean;
  /** Does the work that depends on the types once, and returns the function of the values. */
  evaluate(types: CallTypes): (values: readonly Value[]) => Value;
  /**
   * Writes the call into a kernel, or returns undefined to leave every row to `evaluate`. The bounds of an integer
   * result must hold for the deferred rows too.
   */
  emit?(call: EmitContext): Scalar | undefined;
}

/** What an accumulator has made of its rows, in a form of its own. */
export type PartialState = readonly unknown[];

/** The state of an aggregate for one group. Without `remove` or `merge`, a moving frame starts over at every row. */
export interface Accumulator {
  add(values: readonly Value[]): void;
  /** Takes back a row that was added, so that a window frame can slide. Only where order does not matter. */
  remove?(values: readonly Value[]): void;
  /** The state after one or more rows, for `merge`. */
  state?(): PartialState;
  /** Adds the rows of another accumulator, which come after those of this one. */
  merge?(state: PartialState): void;
  /** May be called between additions, as a growing window frame does. */
  result(): Value;
}

export interface AggregateFunction extends Described {
  readonly kind: 'aggregate';
  /** With `skip`, a row in which any argument is NULL is not added. */
  readonly nulls: 'skip' | 'custom';
  /** Whether the result depends on the order of the rows. */
  readonly ordered?: boolean;
  /** Whether every call is as if written with DISTINCT. */
  readonly distinct?: boolean;
  /** Returns the maker of an empty accumulator. The executor keeps the hot aggregates in generated code instead. */
  evaluate(types: CallTypes): () => Accumulator;
  /** Where the result follows from the sorted values of the first argument, and the others are constants. */
  fromRanks?(types: CallTypes): (sorted: Ranked, constants: readonly Value[]) => Value;
}

/** A ranking or navigation function, which exists only with OVER. The window operator computes it. */
export interface WindowFunction extends Described {
  readonly kind: 'window';
}

export type SqlFunction = ScalarFunction | AggregateFunction | WindowFunction;
