/** The aggregates that are computed from running moments. */
import { DatabaseError } from '../../errors.ts';
import type { Value } from '../../types/value.ts';
import { aggregate } from '../define.ts';
import type { Accumulator, AggregateFunction } from '../function.ts';

/** The count, the means, and the sums of products of deviations from the means, by Welford's method. */
interface Moments {
  count: number;
  meanX: number;
  meanY: number;
  xx: number;
  yy: number;
  xy: number;
}

/** The arguments are y and then x. One argument is both. */
function moments(finish: (moments: Moments) => Value): Accumulator {
  const state: Moments = { count: 0, meanX: 0, meanY: 0, xx: 0, yy: 0, xy: 0 };
  return {
    add(values) {
      const [y, x = y] = values as readonly number[];
      const [dx, dy] = [x - state.meanX, y - state.meanY];
      state.count++;
      state.meanX += dx / state.count;
      state.meanY += dy / state.count;
      state.xx += dx * (x - state.meanX);
      state.yy += dy * (y - state.meanY);
      state.xy += dx * (y - state.meanY);
    },
    state: () => [state.count, state.meanX, state.meanY, state.xx, state.yy, state.xy],
    merge(other) {
      const [count, meanX, meanY, xx, yy, xy] = other as readonly number[];
      const [dx, dy] = [meanX - state.meanX, meanY - state.meanY];
      const share = count / (state.count + count);
      const weight = state.count * share;
      state.count += count;
      state.meanX += dx * share;
      state.meanY += dy * share;
      state.xx += xx + weight * dx * dx;
      state.yy += yy + weight * dy * dy;
      state.xy += xy + weight * dx * dy;
    },
    result: () => finish(state),
  };
}

/** `lost` is 1 for a sample and 0 for a population. */
function spread(
  name: string,
  description: string,
  result: string,
  lost: number,
  finish: (variance: number, count: number) => number,
): AggregateFunction {
  const [canonicalName] = name.split(',');
  return aggregate({
    name,
    signatures: ['DOUBLE → DOUBLE'],
    description,
    example: [`${canonicalName}(x)`, result],
    start: () =>
      moments(({ count, xx }) => {
        if (count <= lost) return null;
        const value = finish(count > 1 ? xx / (count - lost) : 0, count);
        if (!Number.isFinite(value))
          throw new DatabaseError('outOfRange', `Overflow: ${canonicalName} is out of range for DOUBLE`);
        return value;
      }),
  });
}

function paired(
  name: string,
  description: string,
  result: string,
  finish: (moments: Moments) => Value,
): AggregateFunction {
  return aggregate({
    name,
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description,
    example: [`${name}(2 * x, x)`, result],
    start: () => moments((state) => (state.count === 0 ? null : finish(state))),
  });
}

/** `finish` gets the count and the second, third and fourth central moments. */
function shape(
  name: string,
  description: string,
  result: string,
  fewest: number,
  finish: (count: number, central: readonly number[]) => Value,
): AggregateFunction {
  return aggregate({
    name,
    signatures: ['DOUBLE → DOUBLE'],
    description,
    example: [`round(${name}(x), 3)`, result],
    start() {
      let [count, mean, second, third, fourth] = [0, 0, 0, 0, 0];
      // Pébay's formulas, for the sums of the powers of the deviations in two sets of rows together.
      const merge = (other: readonly Value[]): void => {
        const [rows, center, squares, cubes, fourths] = other as readonly number[];
        const step = (center - mean) / (count + rows);
        const term = count * rows * (count + rows) * step * step;
        fourth +=
          fourths +
          term * step * step * (count * count - count * rows + rows * rows) +
          6 * (count * count * squares + rows * rows * second) * step * step +
          4 * step * (count * cubes - rows * third);
        third += cubes + term * step * (count - rows) + 3 * step * (count * squares - rows * second);
        second += squares + term;
        mean = count === 0 ? center : mean + step * rows;
        count += rows;
      };
      return {
        add: ([value]) => merge([1, value, 0, 0, 0]),
        merge,
        state: () => [count, mean, second, third, fourth],
        result: () => (count < fewest ? null : finish(count, [second / count, third / count, fourth / count])),
      };
    },
  });
}

/** The mean of `term` of the arguments, weighted by the second argument if there is one. */
function mean(term: (value: number) => number, finish: (mean: number) => number): Accumulator {
  let [total, weights, isEmpty] = [0, 0, true];
  return {
    add(values) {
      const [value, weight = 1] = values as readonly number[];
      [total, weights, isEmpty] = [total + term(value) * weight, weights + weight, false];
    },
    state: () => [total, weights],
    merge(other) {
      const [otherTotal, otherWeights] = other as readonly number[];
      [total, weights, isEmpty] = [total + otherTotal, weights + otherWeights, false];
    },
    result: () => (isEmpty ? null : finish(total / weights)),
  };
}

export const STATISTICAL_AGGREGATES = [
  spread('var_samp, variance', 'The variance of a sample.', '7.333333333333333', 1, Number),
  spread('var_pop', 'The variance of a population.', '5.5', 0, Number),
  spread('stddev_samp, stddev', 'The standard deviation of a sample.', '2.70801280154532', 1, Math.sqrt),
  spread('stddev_pop', 'The standard deviation of a population.', '2.345207879911715', 0, Math.sqrt),
  spread(
    'sem',
    'The standard error of the mean.',
    '1.1726039399558574',
    0,
    (variance, count) => Math.sqrt(variance) / Math.sqrt(count),
  ),
  shape(
    'skewness',
    'The skewness of a sample.',
    '1.813',
    3,
    (n, [second, third]) => ((Math.sqrt(n * (n - 1)) / (n - 2)) * third) / second ** 1.5,
  ),
  shape('kurtosis', 'The excess kurtosis of a sample.', '3.483', 4, (n, [second, , fourth]) =>
    second === 0 ? null : ((n - 1) * (((n + 1) * fourth) / second ** 2 - 3 * (n - 1))) / ((n - 2) * (n - 3)),
  ),
  shape('kurtosis_pop', 'The excess kurtosis of a population.', '-0.736', 2, (_, [second, , fourth]) =>
    second === 0 ? null : fourth / second ** 2 - 3,
  ),
  paired('covar_pop', 'The covariance of a population.', '11.0', ({ xy, count }) => xy / count),
  paired('covar_samp', 'The covariance of a sample.', '14.666666666666666', ({ xy, count }) =>
    count < 2 ? null : xy / (count - 1),
  ),
  paired('corr', 'The correlation coefficient.', '1.0', ({ xx, yy, xy }) => xy / Math.sqrt(xx * yy)),
  paired(
    'regr_slope',
    'The slope of the least-squares line of the first argument, y, over the second, x.',
    '2.0',
    ({ xx, xy }) => xy / xx,
  ),
  paired('regr_intercept', 'Where that line has x = 0.', '0.0', ({ xx, xy, meanX, meanY }) =>
    xx === 0 ? null : meanY - (xy / xx) * meanX,
  ),
  paired('regr_r2', 'The share of the variance of y that the line explains.', '1.0', ({ xx, yy, xy }) =>
    xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy),
  ),
  paired('regr_avgx', 'The mean of x.', '3.0', ({ meanX }) => meanX),
  paired('regr_avgy', 'The mean of y.', '6.0', ({ meanY }) => meanY),
  paired('regr_sxx', 'The sum of the squared deviations of x.', '22.0', ({ xx }) => xx),
  paired('regr_syy', 'The sum of the squared deviations of y.', '88.0', ({ yy }) => yy),
  paired('regr_sxy', 'The sum of the products of the deviations.', '44.0', ({ xy }) => xy),
  aggregate({
    name: 'regr_count',
    signatures: ['DOUBLE, DOUBLE → BIGINT'],
    description: 'The number of rows in which neither argument is NULL.',
    example: ['regr_count(2 * x, x)', '4'],
    start: () => moments(({ count }) => BigInt(count)),
  }),
  aggregate({
    name: 'geomean, geometric_mean',
    signatures: ['DOUBLE → DOUBLE'],
    description: 'The geometric mean of positive numbers.',
    example: ['round(geomean(x), 3)', '2.3'],
    start: () =>
      mean((value) => {
        if (value <= 0) throw new DatabaseError('outOfRange', `geomean is not defined for ${value}`);
        return Math.log(value);
      }, Math.exp),
  }),
  aggregate({
    name: 'weighted_avg, wavg',
    signatures: ['DOUBLE, DOUBLE → DOUBLE'],
    description: 'The mean of the first argument, weighted by the second.',
    example: ['weighted_avg(x, 2)', '3.0'],
    start: () => mean(Number, Number),
  }),
];
