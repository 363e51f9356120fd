export type { IndexedTable } from './generator.ts';
export { checkIndex } from './integrity.ts';
export type { KeyColumn } from './key.ts';
export type { KeyCondition, Limit } from './key-range.ts';
export { RowIdReader } from './row-reader.ts';
export { countRows, intersect, minus, minusDeleted, type RowSet, rowsBelow, union } from './row-set.ts';
export { findHolders, type Indexed, indexRows, searchIndex, type TableIndex } from './table-index.ts';
