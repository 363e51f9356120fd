export { exportFile } from './export.ts';
export type { FileBatch, FileColumn } from './file.ts';
export { importFile } from './import.ts';
