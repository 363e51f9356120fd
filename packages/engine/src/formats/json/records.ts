import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { batchRows } from '../batches.ts';
import { FieldTable, type Notation, origins } from '../fields/field-table.ts';

/** That of JSON and of JavaScript. */
export const MACHINE_NOTATION: Notation = { marks: ['.'], markInDoubt: false, localDates: false };

/** The number of columns is not known in advance, so batches are sized for a wide table. */
const ASSUMED_COLUMNS = 256;

const encoder = new TextEncoder();

/** A table of fields whose columns appear as records name them. */
export class RecordTable extends FieldTable {
  private readonly positions = new Map<string, number>();
  private readonly region: Region;
  private readonly originsBeforeRow: number[] = [];

  /** `known` holds the keys of earlier readings, and is given the new ones. */
  constructor(
    arena: Arena,
    private readonly known: string[],
  ) {
    super(arena, batchRows(ASSUMED_COLUMNS));
    this.region = new Region(arena);
    for (const key of known.splice(0)) this.columnOf(key);
  }

  columnOf(key: string): number {
    let column = this.positions.get(key);
    if (column === undefined) {
      column = this.known.push(key) - 1;
      this.positions.set(key, column);
      this.addColumns([key]);
    }
    return column;
  }

  /** Makes every field of the next row missing. */
  beginRow(): void {
    for (let column = 0; column < this.columns.length; column++) {
      this.set(column, 0, 0, 0);
      this.originsBeforeRow[column] = this.origins[column];
    }
  }

  /** Takes back what a record that proved bad has added since `beginRow`: its columns, and its say in their types. */
  abandonRow(): void {
    const count = this.originsBeforeRow.length;
    for (const key of this.known.splice(count)) this.positions.delete(key);
    this.names.length = count;
    this.origins.splice(0, this.origins.length, ...this.originsBeforeRow);
    for (const address of this.columns.splice(count)) this.arena.free(address);
  }

  /** Sets a field to a copy of `text`. */
  setText(column: number, text: string, origin: number): void {
    const room = 3 * text.length + 1;
    const address = this.region.allocate(room);
    const { written } = encoder.encodeInto(text, this.arena.heap.bytes.subarray(address, address + room));
    // A string that is empty or has outer spaces would not come back from a column of dates.
    const isText = origin === origins.string && (text === '' || text !== text.trim());
    this.set(column, address, written, isText ? origins.text : origin);
  }

  override clear(): void {
    super.clear();
    this.region.reset();
  }
}
