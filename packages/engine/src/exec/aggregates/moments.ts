import type { FloatScalar } from '../../vector/scalar.ts';
import { type F64, f64 } from '../../wasm/index.ts';
import type { Operand } from '../kernels/operand.ts';
import type { Cell, State, StateShape } from './state.ts';
import { FLOAT, float, type Summary } from './summaries.ts';

const floatIn = (state: State, cell: Cell): F64 => (state.get(cell) as FloatScalar).value;

/** Which two of the values each product is of. For y and x, they are xx, yy and xy. */
const PRODUCTS = [
  [],
  [[0, 0]],
  [
    [1, 1],
    [0, 0],
    [1, 0],
  ],
];

/**
 * The count, the means and the sums of products of deviations, of one value or of two. They are updated as Welford
 * does, so that they stay accurate.
 */
export class Moments implements Summary {
  readonly count: Cell;
  readonly means: readonly Cell[];
  readonly products: readonly Cell[];

  constructor(shape: StateShape, arity: number) {
    this.count = shape.cell(FLOAT);
    this.means = Array.from({ length: arity }, () => shape.cell(FLOAT));
    this.products = PRODUCTS[arity].map(() => shape.cell(FLOAT));
  }

  add(state: State, ...operands: Operand[]): void {
    const { code } = state;
    const count = code.let(f64.add(floatIn(state, this.count), 1));
    const values = operands.map(({ scalar }) => (scalar as FloatScalar).value);
    const gaps = this.gapsTo(state, values);
    const means = this.means.map((mean, at) => code.let(f64.add(floatIn(state, mean), f64.div(gaps[at], count))));
    this.store(state, count, means, (a, b) => f64.mul(gaps[a], f64.sub(values[b], means[b])));
  }

  merge(state: State, later: State): void {
    const { code } = state;
    const [own, added] = [floatIn(state, this.count), floatIn(later, this.count)];
    code.if(f64.gt(added, 0), () => {
      const count = code.let(f64.add(own, added));
      const share = code.let(f64.div(added, count));
      const gaps = this.gapsTo(
        state,
        this.means.map((mean) => floatIn(later, mean)),
      );
      const means = this.means.map((mean, at) => f64.add(floatIn(state, mean), f64.mul(gaps[at], share)));
      this.store(state, count, means, (a, b, product) =>
        f64.add(floatIn(later, product), f64.mul(f64.mul(f64.mul(own, share), gaps[a]), gaps[b])),
      );
    });
  }

  private gapsTo(state: State, values: readonly F64[]): F64[] {
    return this.means.map((mean, at) => state.code.let(f64.sub(values[at], floatIn(state, mean))));
  }

  private store(
    state: State,
    count: F64,
    means: readonly F64[],
    more: (a: number, b: number, product: Cell) => F64,
  ): void {
    for (const [at, [a, b]] of PRODUCTS[means.length].entries()) {
      const product = this.products[at];
      state.set(product, float(f64.add(floatIn(state, product), more(a, b, product))));
    }
    for (const [at, mean] of this.means.entries()) state.set(mean, float(means[at]));
    state.set(this.count, float(count));
  }
}
