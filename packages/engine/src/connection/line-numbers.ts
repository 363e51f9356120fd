import type { FileBatch } from '../formats/file.ts';

/** The line that each stored row came from, as runs in which both go up by one. */
export class LineNumbers {
  private readonly firstRows: number[] = [];
  private readonly firstLines: number[] = [];

  add(firstRow: number, batch: FileBatch): void {
    const isOneRun = batch.count > 0 && batch.line(batch.count - 1) - batch.line(0) === batch.count - 1;
    for (let row = 0, expected = -1; row < (isOneRun ? 1 : batch.count); row++) {
      const line = batch.line(row);
      if (line !== expected) {
        this.firstRows.push(firstRow + row);
        this.firstLines.push(line);
      }
      expected = line + 1;
    }
  }

  of(rowId: number): number {
    const run = this.firstRows.findLastIndex((first) => first <= rowId);
    return this.firstLines[run] + rowId - this.firstRows[run];
  }
}
