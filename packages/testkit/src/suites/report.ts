import type { Problem } from './suite.ts';

function clip(text: string, length: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > length ? `${line.slice(0, length)}…` : line;
}

/** Reasons that differ only in names and numbers are one kind of failure. */
function kindOf({ reason }: Problem): string {
  if (reason.startsWith('wrong answer')) return 'wrong answer';
  return reason.replace(/(?<!^\w*)("[^"]*"|'[^']*'|\d+)/g, '_');
}

/** Lists up to `examples` failures of each kind, wrong answers first and the shortest queries first. */
export function listFailures(failures: readonly Problem[], examples: number): string[] {
  const kinds = new Map<string, Problem[]>([['wrong answer', []]]);
  for (const failure of failures) {
    const known = kinds.get(kindOf(failure));
    if (known) known.push(failure);
    else kinds.set(kindOf(failure), [failure]);
  }
  return [...kinds].flatMap(([kind, problems]) => {
    const limit = kind === 'wrong answer' ? examples * 5 : examples;
    const shown = problems.sort((left, right) => (left.sql?.length ?? 0) - (right.sql?.length ?? 0)).slice(0, limit);
    const lines = shown.flatMap(({ place, reason, sql }) => [
      `  ${place}: ${clip(reason, 300)}`,
      ...(sql ? [`      ${clip(sql, 500)}`] : []),
    ]);
    return problems.length > limit ? [...lines, `    and ${problems.length - limit} more like it`] : lines;
  });
}
