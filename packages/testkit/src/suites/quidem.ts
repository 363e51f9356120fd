/** A query of a Quidem script, with the rows that the script expects. A NULL is an empty cell. */
export interface QuidemCase {
  readonly line: number;
  readonly database: string;
  readonly sql: string;
  readonly rows: readonly (readonly string[])[];
}

/** Finds the `!ok` results of a script. Each stands between its query, or an earlier command on it, and the `!ok`. */
export function parseQuidem(script: string): QuidemCase[] {
  const cases: QuidemCase[] = [];
  let database = '';
  let query = { line: 0, sql: '' };
  let pending: string[] = [];
  for (const [index, text] of script.split('\n').entries()) {
    if (text.startsWith('!')) {
      if (text.startsWith('!use ')) database = text.slice(5).trim();
      if (text.trim() === '!ok') cases.push({ ...query, database, rows: parseRows(pending) });
      pending = [];
    } else if (pending.length > 0 || !/^(#|\s*$)/.test(text)) {
      pending.push(text);
      if (text.trimEnd().endsWith(';')) {
        query = { line: index + 2 - pending.length, sql: pending.join('\n') };
        pending = [];
      }
    }
  }
  return cases;
}

/** Reads a table drawn in the style of mysql or psql, or written with commas. */
function parseRows(output: readonly string[]): string[][] {
  const lines = output.filter((line) => line !== '' && !/^\(\d+ rows?\)$/.test(line));
  const split = (line: string, separator: string) => line.split(separator).map((cell) => cell.trim());
  if (lines[0]?.startsWith('+-')) {
    const drawn = lines.filter((line) => line.startsWith('|'));
    return drawn.slice(1).map((line) => split(line, '|').slice(1, -1));
  }
  if (/^-[-+]*$/.test(lines[1] ?? '')) return lines.slice(2).map((line) => split(line, '|'));
  return lines.slice(1).map((line) => split(line, ',').map((cell) => (cell === 'null' ? '' : cell)));
}
