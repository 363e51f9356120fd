/** Reads one array of records, or records one after another as in NDJSON. */
import { DatabaseError } from '../../errors.ts';
import type { FieldSource, FieldTable } from '../fields/field-table.ts';
import type { ByteSource } from '../input/byte-source.ts';
import { TextWindow } from '../input/text-window.ts';
import type { ImportJob } from '../job.ts';
import { MACHINE_NOTATION, RecordTable } from './records.ts';
import { CLOSE_ARRAY, COMMA, END, JsonScanner, Malformed, OPEN_ARRAY } from './scanner.ts';

/** What comes next in the file. */
type Expected = 'start' | 'firstElement' | 'nextElement' | 'line' | 'nothing';

const LINE_FEED = 10;

class JsonReader {
  private readonly scanner: JsonScanner;
  private expected: Expected;
  /** The line at the window's position. */
  line = 1;

  constructor(
    private readonly job: ImportJob,
    private readonly window: TextWindow,
    private readonly table: RecordTable,
  ) {
    this.scanner = new JsonScanner(job.arena.heap, window, table);
    this.expected = job.settings.format === 'ndjson' ? 'line' : 'start';
  }

  /** Adds rows until the table is full, and says so, or until the window has no whole record left. */
  fill(): boolean {
    const { scanner, window, table } = this;
    while (table.count < table.capacity && table.badRows.length < table.capacity) {
      scanner.position = window.position;
      scanner.line = this.line;
      const atEnd = scanner.peek() === END;
      this.consume();
      if (atEnd && !(window.done && this.expected.endsWith('Element'))) return false;
      try {
        this.step();
      } catch (error) {
        if (!(error instanceof Malformed)) throw error;
        if (!this.recover(error)) return false;
      }
      this.consume();
    }
    return true;
  }

  private consume(): void {
    this.window.position = this.scanner.position;
    this.line = this.scanner.line;
  }

  private step(): void {
    const { scanner, expected } = this;
    if (expected === 'nothing') scanner.fail('nothing after the array');
    if (expected === 'start') {
      this.expected = scanner.accept(OPEN_ARRAY) ? 'firstElement' : 'line';
    } else if (expected !== 'line' && scanner.accept(CLOSE_ARRAY)) {
      this.expected = 'nothing';
    } else {
      if (expected === 'nextElement' && !scanner.accept(COMMA)) scanner.fail('a comma or ]');
      scanner.peek();
      const { line } = scanner;
      scanner.record();
      this.table.endRow(line);
      if (expected === 'firstElement') this.expected = 'nextElement';
    }
  }

  /** Sets a bad line aside, or says that more text is needed first. Nothing can be trusted after an error in an array. */
  private recover({ message }: Malformed): boolean {
    const { scanner, window } = this;
    const lineEnd = this.job.arena.heap.bytes.indexOf(LINE_FEED, window.position);
    if (!window.done && (scanner.position >= window.end || lineEnd >= window.end)) return false;
    const error = new DatabaseError('badFileFormat', `the JSON is not valid: ${message}`);
    if (this.expected !== 'line') throw this.job.failure({ line: scanner.line, error });
    this.table.badRows.push({ line: this.line, error });
    scanner.position = lineEnd;
    scanner.line = this.line;
    return true;
  }
}

export function jsonFields(job: ImportJob, bytes: ByteSource): FieldSource {
  const keys: string[] = [];
  async function* read(): AsyncGenerator<FieldTable> {
    const arena = job.arena.child();
    const window = new TextWindow(arena, job, bytes.pieces());
    try {
      const table = new RecordTable(arena, keys);
      const reader = new JsonReader(job, window, table);
      while (!window.done) {
        await window.refill(reader.line);
        for (let full = true; full; table.clear()) {
          full = reader.fill();
          if (table.count + table.badRows.length > 0 || window.done) yield table;
        }
      }
    } finally {
      await window.close();
      arena.release();
    }
  }
  return { notation: MACHINE_NOTATION, fixedNames: false, read };
}
