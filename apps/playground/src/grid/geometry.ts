import { isNumeric, valueText } from '@caraway/app-shared/format.ts';
import type { Column } from '@caraway/client';
import type { Table } from '../query/session.ts';
import type { Cell } from './selection.ts';

export const rowHeight = 28;
export const headerHeight = 44;

/** Browsers cap an element's height, some at 17 million pixels. Past this, a pixel of scrolling covers more than one. */
const tallest = 6_000_000;
const spareRows = 6;
const spareWidth = 200;
const characterWidth = 7.6;
const cellPadding = 26;
const widestColumn = 48;
/** In characters. */
const sortMarkWidth = 2;
const sampledRows = 200;

export interface GridColumn extends Column {
  readonly index: number;
  /** From the right edge of the row numbers. */
  readonly left: number;
  readonly width: number;
  readonly isNumeric: boolean;
}

export interface Viewport {
  readonly top: number;
  readonly left: number;
  readonly width: number;
  readonly height: number;
}

/** Where a table's cells are, in pixels, and which of them a viewport shows. */
export class Geometry {
  readonly columns: readonly GridColumn[];
  readonly numberWidth: number;
  readonly width: number;
  readonly height: number;
  readonly #rowCount: number;
  readonly #fullHeight: number;

  constructor({ columns, rows }: Table) {
    const step = Math.max(1, Math.floor(rows.length / sampledRows));
    const sample = Array.from({ length: Math.ceil(rows.length / step) }, (_, index) => rows[index * step]);
    sample.push(...rows.slice(0, 50), ...rows.slice(-1));
    let right = 0;
    this.columns = columns.map((column, index) => {
      const lengths = sample.map((row) => valueText(row[index], column.type).length);
      const width = widthOf(
        Math.min(Math.max(column.name.length + sortMarkWidth, column.type.length * 0.85, ...lengths), widestColumn),
      );
      right += width;
      return { ...column, index, left: right - width, width, isNumeric: isNumeric(column.type) };
    });
    this.numberWidth = widthOf(Math.max(2, String(rows.length).length));
    this.width = this.numberWidth + right;
    this.#rowCount = rows.length;
    this.#fullHeight = headerHeight + rows.length * rowHeight;
    this.height = Math.min(this.#fullHeight, tallest);
  }

  /** The rows to draw, and how far down the table that holds them goes. */
  rowsIn(viewport: Viewport): { indexes: number[]; offset: number } {
    const top = viewport.top * this.#scale(viewport);
    const first = Math.max(0, Math.floor(top / rowHeight) - spareRows);
    const end = Math.min(this.#rowCount, Math.ceil((top + viewport.height) / rowHeight) + spareRows);
    const indexes = Array.from({ length: end - first }, (_, index) => first + index);
    return { indexes, offset: Math.round(viewport.top - top + first * rowHeight) };
  }

  columnsIn({ left, width }: Viewport): GridColumn[] {
    return this.columns.filter(
      (column) => column.left + column.width > left - spareWidth && column.left < left + width + spareWidth,
    );
  }

  /** The nearest scroll position that shows a cell. */
  reveal({ row, column }: Cell, viewport: Viewport): { top: number; left: number } {
    const scale = this.#scale(viewport);
    const highest = Math.floor((row * rowHeight) / scale);
    const lowest = Math.ceil((headerHeight + (row + 1) * rowHeight - viewport.height) / scale);
    const { left, width } = this.columns[column];
    return {
      top: Math.min(highest, Math.max(lowest, viewport.top)),
      left: Math.min(left, Math.max(this.numberWidth + left + width - viewport.width, viewport.left)),
    };
  }

  #scale({ height }: Viewport): number {
    return this.height === this.#fullHeight ? 1 : (this.#fullHeight - height) / (this.height - height);
  }
}

const widthOf = (characters: number) => Math.ceil(characters * characterWidth) + cellPadding;
