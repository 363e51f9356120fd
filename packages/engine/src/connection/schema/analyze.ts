import type { Identifier } from '@caraway/sql';
import { makeHistogram } from '../../catalog/histogram.ts';
import type { TableRecord } from '../../catalog/records.ts';
import { tableOf } from '../../catalog/statement-catalog.ts';
import { filter } from '../../plan/builder.ts';
import { call, compare } from '../../plan/calls.ts';
import { type Expression, literal, newColumn, reference } from '../../plan/expression.ts';
import type { Scan } from '../../plan/relation.ts';
import { BIGINT } from '../../types/type.ts';
import type { Context } from '../context.ts';
import { rebuildTable } from '../write/indexes.ts';
import { findRecord } from './names.ts';

const SAMPLE_ROWS = 4096;
/** Multiplying by the golden ratio spreads the sample evenly without falling into step with periodic data. */
const SCRAMBLE = { modulus: 2n ** 31n - 1n, multiplier: 1_327_217_885n };

/** Makes histograms. The other statistics are gathered as rows are stored, and need redoing only after deletes. */
export async function analyze(context: Context, name?: Identifier): Promise<void> {
  for (const table of name ? [findRecord(context, name, 'table')] : context.directory.tables()) {
    context.put(
      await withHistograms(context, table.storage.deletedCount > 0 ? await rebuildTable(context, table) : table),
    );
  }
}

async function withHistograms(context: Context, record: TableRecord): Promise<TableRecord> {
  const table = tableOf(record);
  const rowId = newColumn('rowid', BIGINT);
  const read = record.columns.map(({ id, name, type }) => ({ column: newColumn(name, type), source: id }));
  const scan: Scan = { kind: 'scan', table, columns: [...read, { column: rowId, source: 'rowId' }] };
  const sample = await context.rows(
    filter(scan, isSampled(reference(rowId), table.rowCount)),
    read.map(({ column }) => column),
  );
  const columns = record.columns.map((column, index) => ({
    ...column,
    histogram: makeHistogram(
      sample.map((row) => row[index]),
      column.type,
      table.rowCount,
    ),
  }));
  return { ...record, columns };
}

function isSampled(rowId: Expression, rowCount: number): Expression {
  const { modulus, multiplier } = SCRAMBLE;
  const scrambled = call('%', call('*', rowId, literal(multiplier, BIGINT)), literal(modulus, BIGINT));
  return compare('lt', scrambled, literal((modulus * BigInt(SAMPLE_ROWS)) / BigInt(Math.max(1, rowCount)), BIGINT));
}
