/**
 * A formula of one column with few possible values (dictionary codes, days, small numbers) is computed once for each
 * value, and rows look their result up.
 */
import { DatabaseError } from '../../errors.ts';
import type { Expression } from '../../plan/expression.ts';
import { isVolatile, someExpression } from '../../plan/traverse.ts';
import { type Bounds, spanOf, typeBounds } from '../../types/bounds.ts';
import type { Value } from '../../types/value.ts';
import { keep, withBounds } from '../../vector/scalar.ts';
import { batchOf, readValue } from '../../vector/values.ts';
import { allocateVector, codedFormat, type Format, type Vector } from '../../vector/vector.ts';
import { type I32, i32, i64 } from '../../wasm/index.ts';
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

/** The results of a formula, by `domainIndex` of one stored column. */
export interface LookupTable {
  readonly column: number;
  readonly domain: Bounds;
  /** One more than the span of the domain, if the column may be NULL. */
  readonly size: number;
  readonly results: Vector;
}

/** The rows that a table would serve. */
export interface Rows {
  readonly workspace: Workspace;
  readonly layout: Layout;
  readonly maxRows: number;
}

function soleColumn(
  { layout, maxRows }: Rows,
  columns: Iterable<number>,
): { column: number; format: Format; domain: Bounds } | undefined {
  const fields = layout.restrict(columns).fields();
  if (fields.length !== 1) return undefined;
  const [[column, field]] = fields;
  const format = visibleFormat(field);
  const domain = format.bounds;
  if (!domain || format.storage === 'i128' || format.dictionary?.size === 0) return undefined;
  const size = spanOf(domain);
  return size <= LARGEST_DOMAIN && size * (format.dictionary ? 1 : ROWS_PER_VALUE) <= maxRows
    ? { column, format, domain }
    : undefined;
}

/** Returns undefined if there is no small domain, or if the formula fails for a value, which no row need have. */
export function tabulate(rows: Rows, { columns, emit }: Formula): LookupTable | undefined {
  const found = soleColumn(rows, columns);
  if (!found) return undefined;
  const { column, format, domain } = found;
  const { lasting } = rows.workspace;
  const span = spanOf(domain);
  const size = span + (format.nullable ? 1 : 0);
  const kernel = new Kernel({ arena: lasting, lasting }, size);
  const { code } = kernel;
  let results: Vector | undefined;
  code.for(0, kernel.count, (index) => {
    const value = i64.add(i64.extendU(index), kernel.constant64(domain.min));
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
  return { column, domain, size, results: results as Vector };
}

export function lookUp(row: Row, { column, results }: LookupTable): Operand {
  row.kernel.cost += 1;
  return loadElement(
    row.code,
    passVector(row.kernel, results),
    row.code.let(domainIndex(row.kernel, row.column(column))),
  );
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
  return computed && isCostly(expression) && !isVolatile(expression) ? tabulate(rows, formula(expression)) : undefined;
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
