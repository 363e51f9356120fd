import { DatabaseError } from '../../errors.ts';
import { batchRows } from '../batches.ts';
import { checkColumns, distinctNames } from '../columns.ts';
import { type FieldSource, FieldTable } from '../fields/field-table.ts';
import { type ByteSource, PIECE_BYTES } from '../input/byte-source.ts';
import { TextWindow } from '../input/text-window.ts';
import type { BadRow, ImportJob } from '../job.ts';
import { findLayout, type Layout } from './layout.ts';
import { readSample, type Sample } from './sample.ts';
import { type Dialect, type Stop, Tokenizer } from './tokenizer.ts';

export async function csvFields(job: ImportJob, bytes: ByteSource): Promise<FieldSource> {
  const sample = await sampleOf(job, bytes);
  const layout = findLayout(job, sample);
  checkColumns(distinctNames(layout.names), job.target);
  return { notation: layout.notation, fixedNames: true, read: () => readRows(job, bytes, sample.dialect, layout) };
}

function quoteError(message: string): DatabaseError {
  return new DatabaseError('badFileFormat', message, { hint: 'A quote inside a quoted field is written twice.' });
}

function unclosedQuote(line: number): BadRow {
  return { line, error: quoteError('a quote is opened and never closed') };
}

async function sampleOf(job: ImportJob, bytes: ByteSource): Promise<Sample> {
  const arena = job.arena.child();
  const window = new TextWindow(arena, job, bytes.pieces());
  try {
    do await window.refill(1);
    while (!window.done && window.end - window.position < PIECE_BYTES / 4);
    for (;;) {
      const sample = readSample(job, window);
      if (sample.rows.length > 1 || window.done) {
        const rest = arena.heap.bytes.subarray(window.position, window.end);
        if (sample.rows.length === 0 && rest.includes(0x22) && !sample.directive) throw job.failure(unclosedQuote(1));
        return sample;
      }
      await window.refill(1);
    }
  } finally {
    await window.close();
    arena.release();
  }
}

/** What is wrong with the row that the tokenizer stepped over. */
function rowError(stop: Stop, { fieldCount }: Tokenizer, table: FieldTable): DatabaseError {
  const names = distinctNames(table.names);
  if (stop === 'strayQuote') {
    const place = fieldCount > names.length ? `field ${fieldCount}` : `column "${names[fieldCount - 1]}"`;
    return quoteError(`in ${place}, there is text after the closing quote`);
  }
  const counted = `the row has ${fieldCount} ${fieldCount === 1 ? 'field' : 'fields'}, not ${names.length}`;
  if (fieldCount > names.length) {
    return new DatabaseError('badFileFormat', `${counted}: there are values after column "${names.at(-1)}"`, {
      hint: 'A field that holds the delimiter must be in quotes.',
    });
  }
  return new DatabaseError('badFileFormat', `${counted}: column "${names[fieldCount]}" is missing`, {
    hint: 'Check the delimiter option, or set errorMax to leave such rows out.',
  });
}

/** A line of spaces, or of the end-of-file mark that DOS programs leave. */
function isBlankLine({ fieldCount }: Tokenizer, table: FieldTable): boolean {
  return fieldCount === 1 && ['', '\x1a'].includes(table.text(0, table.count)?.trim() ?? '');
}

function totalsLine(table: FieldTable): number | undefined {
  const row = table.count - 1;
  const fields = table.columns.slice(0, 3).map((_, column) => table.text(column, row) ?? '');
  return fields.some((field) => /^\s*((grand )?totals?|sum)\s*:?\s*$/i.test(field)) ? table.line(row) : undefined;
}

async function* readRows(
  job: ImportJob,
  bytes: ByteSource,
  dialect: Dialect,
  layout: Layout,
): AsyncGenerator<FieldTable> {
  const arena = job.arena.child();
  const window = new TextWindow(arena, job, bytes.pieces());
  try {
    const table = new FieldTable(arena, batchRows(layout.names.length));
    table.addColumns(layout.names);
    const tokenizer = new Tokenizer(arena, window, dialect);
    const { end: skippedBytes = 0, nextLine = 1 } = layout.skipped ?? {};
    do await window.refill(1);
    while (!window.done && window.end - window.position <= skippedBytes);
    window.position += skippedBytes;
    tokenizer.line = nextLine;
    tokenizer.skipsEmpty = layout.skipsEmpty;
    let totals: number | undefined;
    for (let finished = false; !finished; ) {
      const stop = window.position < window.end ? tokenizer.fill(table) : 'endOfWindow';
      if (stop === 'ragged' && isBlankLine(tokenizer, table)) continue;
      if (stop === 'ragged' || stop === 'strayQuote') {
        table.badRows.push({ line: table.line(table.count), error: rowError(stop, tokenizer, table) });
        if (table.badRows.length < table.capacity) continue;
      }
      finished = stop === 'endOfWindow' && window.done;
      if (table.count > 0) totals = totalsLine(table);
      yield table;
      table.clear();
      if (stop === 'endOfWindow' && !finished) await window.refill(tokenizer.line);
    }
    // Such a quote may have swallowed any number of rows, so it is not one bad row that could be set aside.
    if (window.position < window.end) throw job.failure(unclosedQuote(tokenizer.line));
    if (tokenizer.skipped > 0) job.warn(`Rows with no values were skipped: ${tokenizer.skipped}`);
    if (totals && layout.skipsEmpty) job.warn(`Line ${totals} looks like a row of totals, and was imported as data`);
  } finally {
    await window.close();
    arena.release();
  }
}
