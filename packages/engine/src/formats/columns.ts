/** Names the columns of a file, and finds the types that the table or the user has for them. */
import { DatabaseError } from '../errors.ts';
import { didYouMean } from '../functions/suggest.ts';
import type { SqlType } from '../types/type.ts';
import type { ImportTarget } from './file.ts';

export interface NamedColumn {
  readonly name: string;
  /** Absent when it is to be detected. */
  readonly type?: SqlType;
}

export function foldName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/** Gives an empty name its position, and a repeated one a number. Adding names changes none of those before. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((written, position) => {
    const base = written.trim() || `column${position}`;
    let name = base;
    for (let copy = 1; taken.has(foldName(name)); copy++) name = `${base}_${copy}`;
    taken.add(foldName(name));
    return name;
  });
}

/** The names must be distinct. */
export function matchColumns(names: readonly string[], { existing, types }: ImportTarget): NamedColumn[] {
  const chosen = Array.from(types ?? [], ([name, type]) => ({ name, type }));
  const known = new Map((existing ?? chosen).map((column) => [foldName(column.name), column]));
  return names.map((name) => {
    const column = known.get(foldName(name));
    if (!existing) return { name, type: column?.type };
    if (column) return { name: column.name, type: column.type };
    throw unknownColumn(
      `The file has a column "${name}" that the table does not have`,
      name,
      existing.map((other) => other.name),
    );
  });
}

/** Fails unless the file has a column, and every column that the `types` option names. */
export function checkColumns(names: readonly string[], { existing, types }: ImportTarget): void {
  if (names.length === 0 && !existing) {
    throw new DatabaseError('badFileFormat', 'The source is empty, so it has no columns to make a table of');
  }
  const present = new Set(names.map(foldName));
  for (const name of types?.keys() ?? []) {
    if (!present.has(foldName(name))) {
      throw unknownColumn(`The types option names a column "${name}" that the file does not have`, name, names);
    }
  }
}

function unknownColumn(message: string, name: string, candidates: readonly string[]): DatabaseError {
  const hint = didYouMean(name, candidates) ?? `The columns are ${candidates.slice(0, 20).join(', ')}.`;
  return new DatabaseError('undefinedColumn', message, { hint });
}
