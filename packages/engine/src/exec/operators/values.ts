import type { Expression } from '../../plan/expression.ts';
import type { Values } from '../../plan/relation.ts';
import { boundsOf, toInteger, unite } from '../../types/bounds.ts';
import type { Value } from '../../types/value.ts';
import { batchOf, readValue } from '../../vector/values.ts';
import { BATCH_ROWS, type Format, plainFormat } from '../../vector/vector.ts';
import { Layout, pointAt, vectorField } from '../kernels/layout.ts';
import { type Demand, type Query, type Stream, subpipeline } from '../stream.ts';
import { compilePlain } from './project.ts';

const ONE_ROW: Stream = { layout: new Layout(), maxRows: 1, batches: [1] };

function evaluateRow(query: Query, expressions: readonly Expression[]): Value[] {
  if (expressions.every((expression) => expression.kind === 'literal')) return expressions.map(({ value }) => value);
  const evaluating = subpipeline(query);
  const { vectors, run } = compilePlain(evaluating, ONE_ROW, expressions);
  run(1);
  const values = vectors.map((vector) => readValue(query.arena.heap, vector, 0));
  evaluating.arena.release();
  return values;
}

/** The plain format, with what the values show about NULLs and bounds. */
function formatFor(type: Format['type'], values: readonly Value[]): Format {
  const present = values.filter((value) => value !== null);
  const format = plainFormat(type, present.length < values.length);
  if (!format.bounds || present.length === 0) return format;
  return { ...format, bounds: present.map((value) => boundsOf(toInteger(value))).reduce(unite) };
}

export function openValues(query: Query, values: Values, demand: Demand): Stream {
  const isWanted = (_: unknown, index: number): boolean => demand.columns.has(values.columns[index].id);
  const columns = values.columns.filter(isWanted);
  const rows = values.rows.map((row) => evaluateRow(query, row.filter(isWanted)));
  const types = columns.map(({ type }) => type);
  const fields = types.map((type, index) =>
    vectorField(
      formatFor(
        type,
        rows.map((row) => row[index]),
      ),
    ),
  );
  const arena = query.arena.child();
  function* batches(): Generator<number> {
    for (let start = 0; start < rows.length; start += BATCH_ROWS) {
      const { count, vectors } = batchOf(arena, types, rows.slice(start, start + BATCH_ROWS));
      for (const [index, field] of fields.entries()) pointAt(field, vectors[index]);
      yield count;
      arena.release();
    }
  }
  return { layout: Layout.of(columns, fields), maxRows: rows.length, batches: batches() };
}
