/**
 * A formula of one column with few possible values (dictionary codes, days, small numbers) is computed once for each
 * value, and rows look their result up. The timestamps of one day count as one value if the formula cannot tell them apart.
 */
import { DatabaseError } from '../../errors.ts';
import type { Expression } from '../../plan/expression.ts';
import { isVolatile, someExpression } from '../../plan/traverse.ts';
import { BOUNDS_64, type Bounds, contains, typeBounds } from '../../types/bounds.ts';
import { MICROS_PER_DAY } from '../../types/calendar.ts';
import { floorModulo } from '../../types/integer.ts';
import type { Value } from '../../types/value.ts';
import { asI64, type IntegerScalar, keep, withBounds } from '../../vector/scalar.ts';
import { batchOf, readValue } from '../../vector/values.ts';
import { allocateVector, codedFormat, type Format, type Vector } from '../../vector/vector.ts';
import { type I32, i32, i64 } from '../../wasm/index.ts';
import { ignoresTimeOfDay } from './days.ts';
import { Kernel, type Workspace } from './kernel.ts';
import { domainIndex } from './keys.ts';
import { type Formula, formula, type Layout, visibleFormat } from './layout.ts';
import { formatOf, loadElement, type Operand, passVector, storeElement } from './operand.ts';
import { Row } from './row.ts';

const LARGEST_DOMAIN = 65_536;
/** How many rows must share each integer, on average, to repay a table. A dictionary entry needs only one. */
const ROWS_PER_VALUE = 16;
/** Finding the distinct results runs in JavaScript, so it needs more. */
const ROWS_PER_CODED_VALUE = 256;
const CHEAP_OPERATORS = new Set(['+', '-', '*', 'cast']);

/** The results of a formula for the values of one stored column, in their order. */
export interface LookupTable {
  readonly column: number;
  readonly domain: Bounds;
  /** How many neighbouring values of the domain share an entry. */
  readonly step: bigint;
  /** The number of entries, not counting the last one, for NULL, that a nullable column has. */
  readonly span: number;
  readonly size: number;
  readonly results: Vector;
}

/** The rows that a table would serve. */
export interface Rows {
  readonly workspace: Workspace;
  readonly layout: Layout;
  readonly maxRows: number;
}

/** Returns undefined if there is no small domain, or if the formula fails for a value, which no row need have. */
export function tabulate(rows: Rows, { columns, emit }: Formula, isByDay?: () => boolean): LookupTable | undefined {
  const fields = rows.layout.restrict(columns).fields();
  if (fields.length !== 1) return undefined;
  const [[column, field]] = fields;
  const format = visibleFormat(field);
  const { bounds, dictionary } = format;
  if (!bounds || format.storage === 'i128' || dictionary?.size === 0) return undefined;
  const step = format.type.kind === 'timestamp' && !dictionary && isByDay?.() ? MICROS_PER_DAY : 1n;
  const domain = { min: bounds.min - floorModulo(bounds.min, step), max: bounds.max };
  const span = Number((domain.max - domain.min) / step) + 1;
  const isRepaid = span <= LARGEST_DOMAIN && span * (dictionary ? 1 : ROWS_PER_VALUE) <= rows.maxRows;
  if (!isRepaid || !contains(BOUNDS_64, domain)) return undefined;

  const { lasting } = rows.workspace;
  const size = span + (format.nullable ? 1 : 0);
  const kernel = new Kernel({ arena: lasting, lasting }, size);
  const { code } = kernel;
  let results: Vector | undefined;
  code.for(0, kernel.count, (index) => {
    const value = i64.add(i64.mul(i64.extendU(index), step), kernel.constant64(domain.min));
    const operand: Operand = {
      type: format.type,
      dictionary: format.dictionary,
      scalar: keep(code, withBounds({ lane: 'i64', value, bounds: domain }, domain)),
      isNull: format.nullable ? i32.eq(index, kernel.constant(span)) : undefined,
    };
    const result = emit(new Row(kernel, rows.layout, index).given(column, operand));
    results = allocateVector(lasting, formatOf(result), size);
    storeElement(code, passVector(kernel, results), index, result);
  });
  try {
    kernel.compile()(size);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
  return { column, domain, step, span, size, results: results as Vector };
}

function entryOf({ kernel }: Row, { domain, step, span }: LookupTable, operand: Operand): I32 {
  if (step === 1n) return domainIndex(kernel, operand);
  const entry = i32.wrap(
    i64.divU(i64.sub(asI64(operand.scalar as IntegerScalar), kernel.constant64(domain.min)), step),
  );
  return operand.isNull ? i32.select(operand.isNull, kernel.constant(span), entry) : entry;
}

export function lookUp(row: Row, table: LookupTable): Operand {
  const { code, kernel } = row;
  kernel.cost += 1;
  return loadElement(code, passVector(kernel, table.results), code.let(entryOf(row, table, row.column(table.column))));
}

function rowsOf({ kernel, layout }: Row): Rows {
  return { workspace: kernel.workspace, layout, maxRows: kernel.maxRows };
}

/** Whether computing an expression costs more than a lookup: it handles text, or does more than integer arithmetic. */
export function isCostly(expression: Expression): boolean {
  return someExpression(
    expression,
    (part) =>
      (part.kind === 'column' && !typeBounds(part.type) && part.type.kind !== 'double') ||
      (part.kind === 'case' && part.type.kind === 'varchar') ||
      (part.kind === 'in' && part.operands.length > 4) ||
      (part.kind === 'call' &&
        !part.function.comparison &&
        !(CHEAP_OPERATORS.has(part.function.name) && typeBounds(part.type))),
  );
}

export function tabulateExpression(rows: Rows, expression: Expression): LookupTable | undefined {
  const computed = expression.kind !== 'column' && expression.kind !== 'literal';
  return computed && isCostly(expression) && !isVolatile(expression)
    ? tabulate(rows, formula(expression), () => ignoresTimeOfDay(rows.layout, expression))
    : undefined;
}

function lookUpExpression(row: Row, expression: Expression): Operand | undefined {
  const table = tabulateExpression(rowsOf(row), expression);
  return table && lookUp(row, table);
}

/** Row `index` of a batch, with lookup tables for the expressions that repay one. */
export function rowAt(kernel: Kernel, layout: Layout, index: I32): Row {
  return new Row(kernel, layout, index, lookUpExpression);
}

/** Writes the loop over a batch. */
export function forEachRow<R>(kernel: Kernel, layout: Layout, body: (row: Row) => R): R {
  let result: R | undefined;
  kernel.code.for(0, kernel.count, (index) => {
    result = body(rowAt(kernel, layout, index));
  });
  return result as R;
}

/** Replaces the results of a table by codes into a dictionary of the distinct ones. */
function encodeResults({ lasting }: Workspace, table: LookupTable): LookupTable {
  const { heap } = lasting;
  const { type, nullable } = table.results.format;
  const codes = new Map<Value, number>();
  const values = lasting.allocate(table.size * 4);
  for (let index = 0; index < table.size; index++) {
    const value = readValue(heap, table.results, index);
    if (value !== null && !codes.has(value)) codes.set(value, codes.size);
    heap.words[values / 4 + index] = codes.get(value) ?? 0;
  }
  const [distinct] = batchOf(
    lasting,
    [type],
    Array.from(codes.keys(), (value) => [value]),
  ).vectors;
  const entries = { ...distinct, format: { ...distinct.format, nullable: false } };
  const format: Format = { ...codedFormat({ size: codes.size, entries }, nullable), storage: 'i32' };
  return { ...table, results: { format, values, nulls: table.results.nulls } };
}

/** Evaluates a grouping key. Where a table gives few distinct results, the key is a code, which needs no hashing. */
export function evaluateKey(row: Row, key: Expression): Operand {
  const expression = row.layout.resolve(key);
  const rows = rowsOf(row);
  const comparesByIdentity = key.type.kind !== 'blob' && key.type.kind !== 'interval';
  const table =
    comparesByIdentity &&
    tabulateExpression({ ...rows, maxRows: (rows.maxRows * ROWS_PER_VALUE) / ROWS_PER_CODED_VALUE }, expression);
  return table ? lookUp(row, encodeResults(rows.workspace, table)) : row.evaluate(key);
}
