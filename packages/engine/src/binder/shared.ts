/** Rows that are computed once and read in several places, under a `With` or a `Recursion`. */
import { type Column, newColumn } from '../plan/expression.ts';
import type { Branch } from '../plan/relation.ts';

export function readShared(id: number, sources: readonly Column[]): Branch {
  const columns = sources.map((source) => ({ column: newColumn(source.name, source.type), source }));
  return { relation: { kind: 'read', id, columns }, columns: columns.map(({ column }) => column) };
}
