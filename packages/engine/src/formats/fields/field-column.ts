import { DatabaseError, required } from '../../errors.ts';
import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { parseValue } from '../../types/parse.ts';
import { type SqlType, typeName } from '../../types/type.ts';
import { writeValue } from '../../vector/values.ts';
import { allocateVector, plainFormat, type Vector } from '../../vector/vector.ts';
import { excerpt, type ImportJob } from '../job.ts';
import type { FieldTable } from './field-table.ts';
import { kernelOptions, markMissing, missEverything } from './kernels/index.ts';
import { BLANK, type Reading } from './readings.ts';

/** A value as it was written, and where. */
interface Example {
  readonly text: string;
  readonly line: number;
}

/** The memory of one reading. */
interface Output {
  readonly vector: Vector;
  readonly misses: number;
  readonly options: number;
  readonly region: Region;
}

/** How many values are looked at to explain why a column is text. */
const EXPLAINED_ROWS = 50;

/** Reads one column of fields as values. When a value does not fit, it moves on to the next reading that takes it. */
export class FieldColumn {
  /** The values of the last batch. */
  vector?: Vector;
  /** Whether the reading has changed since this was last cleared. */
  changed = false;
  private readonly arena: Arena;
  private output?: Output;
  /** Values that any later reading has to take as well. */
  private readonly witnesses: string[] = [];
  private doubt?: Example;
  private proven = false;

  constructor(
    private readonly job: ImportJob,
    readonly name: string,
    private readonly position: number,
    /** The current reading, and those to fall back on. */
    private readings: readonly Reading[],
    private readonly guessed: boolean,
    private readonly emptyIsNull: boolean,
  ) {
    this.arena = job.arena.child();
  }

  get type(): SqlType {
    return this.readings[0].type;
  }

  /** After the first batch, gives up the other spellings of a chosen type unless it needs them. Says if any are left. */
  settle(): boolean {
    if (!this.guessed && (this.proven || !this.doubt)) this.readings = [this.readings[0]];
    return this.readings.length > 1;
  }

  /** Sets `vector`, and adds the rows that no reading takes to `failures`. */
  convert(table: FieldTable, failures: Map<number, DatabaseError>): void {
    while (!this.tryReading(table, failures)) this.changed = true;
  }

  /** Fails if the whole column could be read in two ways. */
  checkDoubt(): void {
    const { rival } = this.readings[0];
    if (!rival || !this.doubt || this.proven) return;
    const message = `in column "${this.name}", ${excerpt(this.doubt.text)} ${rival.question}, and no other value shows which`;
    const condition = this.readings[0].mark ? 'invalidText' : 'invalidDatetime';
    throw this.job.failure({
      line: this.doubt.line,
      error: new DatabaseError(condition, message, { hint: rival.hint }),
    });
  }

  private tryReading(table: FieldTable, failures: Map<number, DatabaseError>): boolean {
    const [reading] = this.readings;
    const { runtime, heap } = this.arena;
    const fields = table.columns[this.position];
    if (table.origins[this.position] & ~reading.origins) return !this.widen(table);
    this.output ??= this.allocate(reading, table.capacity);
    const { vector, misses, options, region } = this.output;
    region.reset();
    const kernel = reading === BLANK ? missEverything : reading.kernel;
    const missed = kernel ? runtime.load(kernel)(fields, table.count, vector.values, vector.nulls, misses, options) : 0;
    if (vector.format.storage === 'text')
      runtime.load(markMissing)(fields + (this.emptyIsNull ? 4 : 0), table.count, vector.nulls);
    if (reading.type.kind === 'blob') heap.bytes.copyWithin(vector.values, fields, fields + 8 * table.count);
    this.vector = reading.kernel ? vector : { ...vector, values: fields };
    for (let miss = 0; miss < missed; miss++) {
      const row = heap.words[(misses >>> 2) + miss];
      const text = required(table.text(this.position, row), 'field');
      const value = reading.type.kind !== 'blob' && text.trim() === '' ? null : reading.parse(text);
      if (value === undefined) {
        if (this.widen(table, { text, line: table.line(row) })) return false;
        if (!failures.has(row)) failures.set(row, this.refusal(text));
      } else if (value !== null || reading !== BLANK) {
        writeValue(heap, region, vector, row, value);
        if (value !== null) this.observe(reading, text, table.line(row));
      }
    }
    return true;
  }

  private allocate({ type, mark = '.' }: Reading, capacity: number): Output {
    const { arena } = this;
    return {
      vector: allocateVector(arena, plainFormat(type), capacity),
      misses: arena.allocate(4 * capacity),
      options: kernelOptions(arena, type, mark),
      region: new Region(arena),
    };
  }

  private observe(reading: Reading, text: string, line: number): void {
    const evidence = this.proven ? undefined : reading.rival?.evidence(text);
    if (evidence === 'doubt') this.doubt ??= { text, line };
    if (evidence === 'proof') {
      this.proven = true;
      this.witnesses.push(text);
    }
    if (reading.rounds?.(text)) {
      this.job.warn(`Values of column "${this.name}" were rounded to fit ${typeName(reading.type)}`);
    }
  }

  /** Moves to the first later reading that takes `misfit` and the witnesses, and says whether there is one. */
  private widen(table: FieldTable, misfit?: Example): boolean {
    const origins = table.origins[this.position];
    const texts = misfit ? [...this.witnesses, misfit.text] : this.witnesses;
    const suits = (reading: Reading): boolean => (origins & ~reading.origins) === 0 && !(reading.marked && !origins);
    const next = this.readings.findIndex(
      (reading, index) => index > 0 && suits(reading) && texts.every((text) => reading.parse(text) !== undefined),
    );
    if (next < 0) return false;
    const passed = this.readings.slice(0, next).filter(suits);
    if (this.readings[next].rival !== this.readings[0].rival) this.doubt = undefined;
    this.readings = this.readings.slice(next);
    if (misfit) this.witnesses.push(misfit.text);
    if (misfit && this.guessed && this.readings.length === 1) this.explainText(table, passed, misfit);
    this.arena.release();
    this.output = undefined;
    return true;
  }

  /** Warns when a few odd values, such as `n/a`, make text of a column that looks like numbers or dates. */
  private explainText(table: FieldTable, passed: readonly Reading[], { text, line }: Example): void {
    if (/^\s*0\d+\s*$/.test(text)) return;
    const rows = Array.from({ length: Math.min(table.count, EXPLAINED_ROWS) }, (_, row) =>
      table.text(this.position, row),
    );
    const values = [...this.witnesses, ...rows.filter((value): value is string => Boolean(value?.trim()))];
    const share = (reading: Reading) =>
      values.filter((value) => reading.parse(value) !== undefined).length / values.length;
    const likely =
      passed.find((reading) => share(reading) >= 0.5) ?? (line > table.line(0) + EXPLAINED_ROWS ? passed[0] : BLANK);
    if (!likely || likely === BLANK) return;
    const place = `${this.job.unit.toLowerCase()} ${line}`;
    this.job.warn(`Column "${this.name}" is text, not ${typeName(likely.type)}, because ${place} has ${excerpt(text)}`);
  }

  private refusal(text: string): DatabaseError {
    const { type, rival } = this.readings[0];
    const cause = castFailure(text, type);
    const isMoment = type.kind === 'date' || type.kind === 'timestamp';
    const reason = cause?.message ?? `${excerpt(text)} cannot be read as ${typeName(type)} without changing it`;
    return new DatabaseError(
      cause?.condition ?? (isMoment ? 'invalidDatetime' : 'invalidText'),
      `in column "${this.name}", ${reason}`,
      {
        hint: isMoment
          ? 'If the file spells its dates in another way, set the dateFormat option.'
          : (rival?.hint ?? cause?.hint),
      },
    );
  }
}

function castFailure(text: string, type: SqlType): DatabaseError | undefined {
  try {
    parseValue(text, type);
    return undefined;
  } catch (error) {
    if (error instanceof DatabaseError) return error;
    throw error;
  }
}
