/** Rows that are computed once and read many times. */
import { required } from '../../errors.ts';
import type { Read, With } from '../../plan/relation.ts';
import { outputIds } from '../../plan/traverse.ts';
import { Layout } from '../kernels/layout.ts';
import { type Demand, type Query, type SharedRows, type Stream, subpipeline } from '../stream.ts';
import { collect, RowStore, type StoredRows } from '../tables/row-store.ts';
import { filterStream } from './filter.ts';

export function sharing(query: Query, id: number, rows: SharedRows): Query {
  return { ...query, shared: new Map([...query.shared, [id, rows]]) };
}

/** The definition runs when it is first read, and not at all if it never is. */
export function openWith(query: Query, { id, definition, body }: With, demand: Demand): Promise<Stream> {
  async function compute(): Promise<StoredRows> {
    const reading = subpipeline(query);
    const columns = outputIds(definition);
    const input = await reading.open(definition, { columns, filters: [], ordered: true });
    const rows = await collect(reading, input, columns, new RowStore(query.arena));
    reading.arena.release();
    return rows;
  }
  let computed: Promise<StoredRows> | undefined;
  const read: SharedRows = async (reader) => {
    computed ??= compute();
    const { store, layout } = await computed;
    return store.stream(reader, layout);
  };
  return sharing(query, id, read).open(body, demand);
}

export async function openRead(query: Query, { id, columns }: Read, demand: Demand): Promise<Stream> {
  const stream = await required(query.shared.get(id), 'shared rows')(query);
  const layout = new Layout(columns.map(({ column, source }) => [column.id, stream.layout.get(source.id)]));
  return filterStream(query, { ...stream, layout }, [], demand.filters);
}
