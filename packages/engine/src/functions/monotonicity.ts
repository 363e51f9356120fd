import type { ArgumentInfo, Monotonicity } from './function.ts';

export function increasing(strict: boolean): Monotonicity {
  return { direction: 'increasing', strict };
}

export function decreasing(strict: boolean): Monotonicity {
  return { direction: 'decreasing', strict };
}

/** The position of the only argument that is not constant. Undefined if there is no such one, or a constant is NULL. */
export function varyingArgument(argumentInfos: readonly ArgumentInfo[]): number | undefined {
  const varying = argumentInfos.flatMap(({ constant }, index) => (constant === undefined ? [index] : []));
  return varying.length === 1 && argumentInfos.every(({ constant }) => constant !== null) ? varying[0] : undefined;
}

/** For a function that rounds the argument at `position` in some way. */
export function stepwiseIn(position: number): (argumentInfos: readonly ArgumentInfo[]) => Monotonicity | undefined {
  return (argumentInfos) =>
    varyingArgument(argumentInfos) === position && !['interval', 'time'].includes(argumentInfos[position].type.kind)
      ? increasing(false)
      : undefined;
}
