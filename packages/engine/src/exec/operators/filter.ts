/** Filters run as a series of passes, cheapest first, each over the rows that the last one kept. */
import { required } from '../../errors.ts';
import { allOf } from '../../plan/builder.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Filter } from '../../plan/relation.ts';
import { canFail, conjuncts } from '../../plan/traverse.ts';
import { spanOf } from '../../types/bounds.ts';
import { BATCH_ROWS } from '../../vector/vector.ts';
import { type I32, i32 } from '../../wasm/index.ts';
import type { Register, Run } from '../kernels/kernel.ts';
import { DENSE, type Field, type Formula, isField, type Layout } from '../kernels/layout.ts';
import { compileMarks, compileMasks } from '../kernels/mask-passes.ts';
import { bitmapMask, compoundMask, type Mask, rangeMask, thresholdMask } from '../kernels/masks.ts';
import { decode, isTrue } from '../kernels/operand.ts';
import { intersectRanges, literalRanges, type Ranges, tableRanges } from '../kernels/ranges.ts';
import type { Row } from '../kernels/row.ts';
import { compileSelect, type Selection } from '../kernels/selection.ts';
import { isCostly, type LookupTable, lookUp, type Rows, tabulate, tabulateExpression } from '../kernels/tabulate.ts';
import { Threshold } from '../kernels/threshold.ts';
import { columnsOf, type Demand, type KeyFilter, mapBatches, type Query, type Stream } from '../stream.ts';
import type { KeySet } from '../tables/key-set.ts';

type Test = (row: Row) => I32;

/** A join filter is judged after this many rows, and dropped if it has kept more than this share of them. */
const TRIAL_ROWS = 32_768;
const USELESS_SHARE = 0.85;
/**
 * A join filter is faster as a mask, but then tests every row and is never dropped. So it must promise to keep no
 * more than the first share, and the other masks to keep the second.
 */
const MASKED_FILTER_SHARE = 0.5;
const WORTH_MASKING_SHARE = 0.25;
/** Further conditions share one pass, since each pass is a module to compile. */
const MOST_PASSES = 4;

/** Decides how each condition over some rows is tested, and compiles the passes. */
export class FilterPlan {
  /** What the conditions require of stored integers and codes, which lets a scan skip row groups. */
  readonly required: Ranges[] = [];
  /** The same for the ranges that narrow during the scan. A NULL is within them. */
  readonly thresholds: { readonly column: number; readonly threshold: Threshold }[] = [];
  private readonly dense: boolean;
  private readonly maskedRanges = new Map<number, Ranges>();
  private readonly masks: Mask[] = [];
  private readonly cheap: Test[] = [];
  private readonly optional: { test: Test; share: number; mask?: Mask }[] = [];
  /** In the order written, since one may guard the next. */
  private readonly costly: Expression[] = [];

  constructor(
    private readonly rows: Rows,
    conditions: readonly Expression[],
    filters: readonly KeyFilter[],
  ) {
    this.dense = rows.layout.fields().every(([, field]) => field.source === DENSE);
    for (const condition of conditions) this.addCondition(condition);
    for (const { key, keys } of filters) {
      if (keys instanceof Threshold) this.addThreshold(key, keys);
      else this.addJoinFilter(key, keys);
    }
  }

  /** `excluded` points at a bit for each row of a dense batch, set for the rows to leave out. */
  compile(excluded?: Register): { layout: Layout; run: Run } {
    const { workspace, maxRows } = this.rows;
    let { layout } = this.rows;
    const passes: Run[] = [];
    const add = (pass: { selection: Selection; run: Run }, isOptional = false): void => {
      layout = pass.selection.layout;
      passes.push(isOptional ? whileUseful(pass.selection, pass.run) : pass.run);
    };
    const select = (test: Test) => compileSelect(workspace, { layout, maxRows }, test);

    const masks = this.allMasks();
    const optional = this.optional.toSorted((a, b) => a.share - b.share);
    const [best] = optional;
    if (best?.mask && best.share <= MASKED_FILTER_SHARE && this.maskedShare() >= WORTH_MASKING_SHARE) {
      masks.push(best.mask);
      optional.shift();
    }
    if (masks.length > 0 || excluded) add(compileMasks(workspace, layout, masks, excluded));
    if (this.cheap.length > 0) add(select((row) => this.testCheap(row)));
    for (const { test } of optional) add(select(test), true);
    const rest = this.costly.slice(MOST_PASSES);
    for (const condition of [...this.costly.slice(0, MOST_PASSES), ...(rest.length > 0 ? [allOf(rest)] : [])]) {
      add(select((row) => row.test(condition)));
    }
    const run: Run = (count) => {
      let kept = count;
      for (let pass = 0; pass < passes.length && kept > 0; pass++) kept = passes[pass](kept);
      return kept;
    };
    return { layout, run };
  }

  /** Instead of `compile`, where masks test everything: a pass that marks rows and leaves the batch dense. */
  compileMarks(excluded?: Register): ReturnType<typeof compileMarks> | undefined {
    const hasOthers = this.cheap.length + this.optional.length + this.costly.length > 0;
    return hasOthers ? undefined : compileMarks(this.rows.workspace, this.allMasks(), excluded);
  }

  private allMasks(): Mask[] {
    const ranged = Array.from(this.maskedRanges.values(), (ranges) => rangeMask(this.rows.layout, ranges) as Mask);
    return [...ranged, ...this.masks];
  }

  /** A guess at the share of rows that pass the masks. */
  private maskedShare(): number {
    let share = 0.5 ** this.masks.length;
    for (const { column, ranges } of this.maskedRanges.values()) {
      const { bounds } = (this.rows.layout.get(column) as Field).format;
      share *= ranges.reduce((sum, range) => sum + spanOf(range), 0) / spanOf(required(bounds, 'bounds of a range'));
    }
    return share;
  }

  private testCheap(row: Row): I32 {
    const passed = row.code.let(i32.const(1));
    for (const test of this.cheap) row.code.briefly(() => passed.set(i32.and(passed, test(row.branch()))));
    return passed;
  }

  private addCondition(condition: Expression): void {
    const { ranges, table } = this.analyze(condition);
    if (ranges) this.required.push(ranges);
    if (ranges && this.addRanges(ranges)) return;
    const mask = this.dense && !table && !ranges && this.compoundMask(condition);
    if (mask) this.masks.push(mask);
    else if (table) this.cheap.push(tableTest(table));
    else if (isCostly(condition) || canFail(condition)) this.costly.push(condition);
    else this.cheap.push((row) => row.test(condition));
  }

  private addThreshold(key: Expression, threshold: Threshold): void {
    const subject = this.rows.layout.resolve(key);
    if (subject.kind !== 'column' || !this.dense || this.rows.maxRows <= BATCH_ROWS) return;
    const mask = thresholdMask(this.rows.layout, subject.column.id, threshold);
    if (!mask) return;
    this.masks.push(mask);
    this.thresholds.push({ column: subject.column.id, threshold });
  }

  private addJoinFilter(key: Expression, keys: KeySet): void {
    const { layout } = this.rows;
    const subject = layout.resolve(key);
    const binding = subject.kind === 'column' ? layout.get(subject.column.id) : undefined;
    const format = binding && isField(binding) ? binding.format : undefined;
    const emit: Formula['emit'] = (row) => keys.contains(row.kernel, row.decoded(key));
    const table = format?.dictionary && tabulate(this.rows, { kind: 'formula', columns: columnsOf([key]), emit });
    if (table) {
      const ranges = tableRanges(this.rows, table);
      if (ranges) this.required.push(ranges);
      if (!ranges || !this.addRanges(ranges))
        this.optional.push({ test: tableTest(table), share: keys.size / table.size });
      return;
    }
    const domain = format?.dictionary ? undefined : format?.bounds;
    if (domain && keys.bounds && subject.kind === 'column') {
      const ranges = { column: subject.column.id, ranges: intersectRanges([keys.bounds], [domain]) };
      const covered = spanOf(ranges.ranges[0] ?? domain) / spanOf(domain);
      this.required.push(ranges);
      if (keys.isWholeRange && covered > USELESS_SHARE) return;
      if ((keys.isWholeRange || covered < 0.5) && this.addRanges(ranges) && keys.isWholeRange) return;
    }
    const { integers } = keys;
    const mask =
      this.dense && domain && integers && subject.kind === 'column'
        ? bitmapMask(layout, subject.column.id, integers)
        : undefined;
    this.optional.push({ test: (row) => isTrue(emit(row)), share: domain ? keys.size / spanOf(domain) : 0.5, mask });
  }

  private analyze(condition: Expression): { ranges?: Ranges; table?: LookupTable } {
    const ranges = literalRanges(this.rows.layout, condition);
    if (ranges) return { ranges };
    const table = tabulateExpression(this.rows, condition);
    return { table, ranges: table && tableRanges(this.rows, table) };
  }

  /** Ranges on one column merge into one test. Returns false if SIMD cannot test these. */
  private addRanges({ column, ranges }: Ranges): boolean {
    const known = this.maskedRanges.get(column);
    const merged = { column, ranges: known ? intersectRanges(known.ranges, ranges) : ranges };
    if (!this.dense || !rangeMask(this.rows.layout, merged)) return false;
    this.maskedRanges.set(column, merged);
    return true;
  }

  private compoundMask(condition: Expression): Mask | undefined {
    const { layout } = this.rows;
    return compoundMask(layout, condition, (part) => {
      const { ranges } = this.analyze(part);
      return ranges ? rangeMask(layout, ranges) : this.compoundMask(part);
    });
  }
}

function tableTest(table: LookupTable): Test {
  return (row) => isTrue(decode(row.kernel, lookUp(row, table)));
}

/** Runs a pass that the result does not depend on, until it shows that it removes too little. */
function whileUseful(selection: Selection, run: Run): Run {
  let seen = 0;
  let kept = 0;
  let passAll: (() => void) | undefined;
  return (count) => {
    if (!passAll && seen >= TRIAL_ROWS && kept > seen * USELESS_SHARE) passAll = selection.bypass();
    if (passAll) {
      passAll();
      return count;
    }
    const passed = run(count);
    seen += count;
    kept += passed;
    return passed;
  };
}

export function filterStream(
  query: Query,
  input: Stream,
  conditions: readonly Expression[],
  filters: readonly KeyFilter[],
): Stream {
  const { maxRows } = input;
  const { layout, run } = new FilterPlan(
    { workspace: query, layout: input.layout, maxRows },
    conditions,
    filters,
  ).compile();
  return { layout, maxRows, batches: mapBatches(input, run) };
}

export async function openFilter(query: Query, { input, condition }: Filter, demand: Demand): Promise<Stream> {
  const stream = await query.open(input, { ...demand, columns: columnsOf([condition], demand.columns) });
  return filterStream(query, stream, conjuncts(condition), []);
}
