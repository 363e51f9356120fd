export { fetchRows, liveBatches } from './rows.ts';
export { type ColumnSize, columnSizes, tablePages } from './table-pages.ts';
export { type ColumnSource, GROUP_ROWS, type RowGroup, type TableSource, type Zone } from './table-source.ts';
export {
  addColumn,
  type ColumnDefinition,
  columnStatistics,
  deleteRows,
  emptyTable,
  liveRows,
  type TableState,
} from './table-state.ts';
export { TableStorage } from './table-storage.ts';
export type { TableWriter } from './table-writer.ts';
