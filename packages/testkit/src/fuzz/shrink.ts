import type { FuzzTable } from './data.ts';
import { type Piece, render, simplifications } from './syntax.ts';

/** Simplifies a query for as long as it goes on failing. A simplification that is not valid SQL just does not fail. */
export async function shrinkQuery(query: Piece, fails: (text: string) => Promise<boolean>): Promise<string> {
  const tried = new Set([render(query)]);
  const firstFailing = async (tree: Piece) => {
    for (const candidate of simplifications(tree)) {
      const text = render(candidate);
      if (tried.has(text)) continue;
      tried.add(text);
      if (await fails(text)) return candidate;
    }
    return undefined;
  };
  let smallest = query;
  for (let next: Piece | undefined = query; next; next = await firstFailing(next)) smallest = next;
  return render(smallest);
}

/** Drops the tables and columns that a query does not name, and then the rows that its failure does not need. */
export async function shrinkTables(
  tables: readonly FuzzTable[],
  query: string,
  fails: (tables: readonly FuzzTable[]) => Promise<boolean>,
): Promise<readonly FuzzTable[]> {
  const words = new Set(query.match(/\w+/g));
  const named = tables.filter(({ name }) => words.has(name));
  const narrowed = named.map((table) => withColumns(table, words));
  let smallest: readonly FuzzTable[] = (await fails(narrowed)) ? narrowed : named;
  for (const index of smallest.keys()) {
    // A failure that needs many rows is not worth trying row by row.
    const rowCount = () => smallest[index].rows.length;
    for (let size = rowCount(); size >= 1 && size * 64 >= rowCount(); size >>= 1) {
      for (let start = 0; start < rowCount(); ) {
        const table = smallest[index];
        const candidate = smallest.with(index, { ...table, rows: table.rows.toSpliced(start, size) });
        if (await fails(candidate)) smallest = candidate;
        else start += size;
      }
    }
  }
  return smallest;
}

function withColumns({ name, columns, rows }: FuzzTable, wanted: ReadonlySet<string>): FuzzTable {
  const kept = (_: unknown, index: number) => index === 0 || wanted.has(columns[index][0]);
  return { name, columns: columns.filter(kept), rows: rows.map((row) => row.filter(kept)) };
}
