import type { Column, Expression } from '../../plan/expression.ts';
import type { Project, Projection } from '../../plan/relation.ts';
import { canFail, isVolatile, substitute, usesOnly } from '../../plan/traverse.ts';
import { allocateVector, BATCH_ROWS, plainFormat, type Vector } from '../../vector/vector.ts';
import { Kernel, type Run, type Workspace } from '../kernels/kernel.ts';
import { type Binding, isField, Layout, vectorField } from '../kernels/layout.ts';
import { decode, formatOf, type Operand, passVector, storeElement } from '../kernels/operand.ts';
import type { Row } from '../kernels/row.ts';
import { forEachRow } from '../kernels/tabulate.ts';
import { columnsOf, type Demand, type KeyFilter, mapBatches, type Query, type Stream } from '../stream.ts';

/** Compiles the kernel that writes values into vectors, of the narrowest formats or else of the plain ones. */
function compileVectors(
  workspace: Workspace,
  input: Stream,
  values: readonly ((row: Row) => Operand)[],
  plainTypes?: readonly Column['type'][],
): { vectors: Vector[]; run: Run } {
  const kernel = new Kernel(workspace, input.maxRows);
  const vectors = forEachRow(kernel, input.layout, (outer) =>
    outer.each(values, (row, value, index) => {
      const operand = plainTypes ? decode(kernel, value(row)) : value(row);
      const vector = allocateVector(
        workspace.arena,
        plainTypes ? plainFormat(plainTypes[index]) : formatOf(operand),
        Math.min(BATCH_ROWS, input.maxRows),
      );
      storeElement(kernel.code, passVector(kernel, vector), row.index, operand);
      return vector;
    }),
  );
  return { vectors, run: values.length > 0 ? kernel.compile() : (count) => count };
}

/** Compiles the kernel that computes expressions into plain vectors. */
export function compilePlain(
  workspace: Workspace,
  input: Stream,
  expressions: readonly Expression[],
): { vectors: Vector[]; run: Run } {
  const values = expressions.map((expression) => (row: Row) => row.evaluate(expression));
  return compileVectors(
    workspace,
    input,
    values,
    expressions.map(({ type }) => type),
  );
}

/** Computes those of the columns that are not stored, once for each row, and stores them. */
export function materialize(workspace: Workspace, input: Stream, ids: Iterable<number>): Stream {
  const computed = [...ids].filter((id) => input.layout.bindings.has(id) && !isField(input.layout.get(id)));
  if (computed.length === 0) return input;
  const { vectors, run } = compileVectors(
    workspace,
    input,
    computed.map((id) => (row: Row) => row.column(id)),
  );
  const stored = new Layout(vectors.map((vector, index) => [computed[index], vectorField(vector.format, vector)]));
  return { layout: input.layout.with(stored), maxRows: input.maxRows, batches: mapBatches(input, run) };
}

/** Rewrites join filters on projected columns as filters on the input, dropping those that cannot be. */
export function filtersBelow(projections: readonly Projection[], filters: readonly KeyFilter[]): KeyFilter[] {
  const definitions = new Map(projections.map(({ column, expression }) => [column.id, expression]));
  const defined = new Set(definitions.keys());
  return filters
    .filter(({ key }) => usesOnly(key, defined))
    .map(({ key, keys }) => ({ key: substitute(key, definitions), keys }))
    .filter(({ key }) => !canFail(key) && !isVolatile(key));
}

/** A projection only names its expressions. A volatile one is computed here, so that every use sees one value. */
export async function openProject(query: Query, project: Project, demand: Demand): Promise<Stream> {
  const projections = project.projections.filter(({ column }) => demand.columns.has(column.id));
  const input = await query.open(project.input, {
    columns: columnsOf(projections.map(({ expression }) => expression)),
    filters: filtersBelow(project.projections, demand.filters),
    ordered: demand.ordered,
  });
  const named = projections.filter(
    ({ column, expression }) => expression.kind !== 'column' || expression.column.id !== column.id,
  );
  const bindings = named.map(({ column, expression }): [number, Binding] => [
    column.id,
    { kind: 'expression', expression },
  ]);
  const volatile = named.filter(({ expression }) => isVolatile(expression)).map(({ column }) => column.id);
  return materialize(query, { ...input, layout: input.layout.with(new Layout(bindings)) }, volatile);
}
