import type { Table } from '../query/session.ts';

export interface Cell {
  readonly row: number;
  readonly column: number;
}

/** The rectangle between two cells. The keys move `focus`. */
export interface Selection {
  readonly anchor: Cell;
  readonly focus: Cell;
}

const range = ({ anchor, focus }: Selection, axis: keyof Cell): [number, number] => [
  Math.min(anchor[axis], focus[axis]),
  Math.max(anchor[axis], focus[axis]) + 1,
];

export function contains(selection: Selection, cell: Cell): boolean {
  return (['row', 'column'] as const).every((axis) => {
    const [start, end] = range(selection, axis);
    return start <= cell[axis] && cell[axis] < end;
  });
}

export function selectedPart({ columns, rows }: Table, selection: Selection): Table {
  const across = range(selection, 'column');
  return {
    columns: columns.slice(...across),
    rows: rows.slice(...range(selection, 'row')).map((row) => row.slice(...across)),
  };
}

/** Where a key takes the focus, as in a spreadsheet. With `isFar`, it goes to the edge. */
export function moved(
  { row, column }: Cell,
  key: string,
  isFar: boolean,
  last: Cell,
  pageRows: number,
): Cell | undefined {
  const step = isFar ? Infinity : 1;
  const moves: Record<string, [down: number, right: number]> = {
    ArrowUp: [-step, 0],
    ArrowDown: [step, 0],
    ArrowLeft: [0, -step],
    ArrowRight: [0, step],
    PageUp: [-pageRows, 0],
    PageDown: [pageRows, 0],
    Home: [isFar ? -Infinity : 0, -Infinity],
    End: [isFar ? Infinity : 0, Infinity],
  };
  if (!(key in moves)) return undefined;
  const [down, right] = moves[key];
  const within = (value: number, most: number) => Math.max(0, Math.min(most, value));
  return { row: within(row + down, last.row), column: within(column + right, last.column) };
}
