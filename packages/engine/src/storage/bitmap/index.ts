export type { IndexedTable } from './generator.ts';
export { checkIndex } from './integrity.ts';
export { isDecodable, type KeyColumn } from './key.ts';
export { type KeyCondition, keyRanges, type Limit } from './key-range.ts';
export type { Members } from './row-list.ts';
export { BLOCK_ROWS, entryCounter, type RowSet, RowWindow, windowSizeFor } from './row-set.ts';
export { Allowance, findEntries, groupEntries, SEARCH_COST } from './search.ts';
export { type Indexed, indexRows, type TableBitmaps, type TableIndex } from './table-index.ts';
