/** A name for a file's table that is easy to type, and that no table in `taken` has. */
export function tableNameFor(fileName: string, taken: readonly string[]): string {
  const words = fileName
    .replace(/(\.[a-z]+)?(\.gz)?$/i, '')
    .normalize()
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  const stem = (words?.join('_') ?? 'data').replace(/^(?=\p{N})/u, 't_');
  const used = new Set(taken.map((name) => name.toLowerCase()));
  let name = stem;
  for (let copy = 2; used.has(name); copy++) name = `${stem}_${copy}`;
  return name;
}
