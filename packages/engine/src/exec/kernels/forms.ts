/** The expressions that handle NULL themselves or need not evaluate every operand. */
import type { Expression, Form, Literal } from '../../plan/expression.ts';
import { comparator } from '../../types/order.ts';
import { compare, order } from '../../vector/compare.ts';
import { mapParts, partsOf } from '../../vector/scalar.ts';
import { batchOf } from '../../vector/values.ts';
import { type Effect, type Expr, f64, type I32, i32, i64 } from '../../wasm/index.ts';
import { HEAVY, LONG_LIST } from './kernel.ts';
import { equalOrBothNull } from './keys.ts';
import {
  anyOf,
  booleanOperand,
  isTrue,
  loadElement,
  type Operand,
  operandVariable,
  passVector,
  smallValue,
  unless,
} from './operand.ts';
import type { Row } from './row.ts';

/** A mispredicted branch costs about this many simple operations, so less work than this is done on spec. */
const SPECULATION_LIMIT = 16;
const SEARCHED_LIST = 8;

/** Code that is written but not placed yet, with what it computes and what it costs. */
function deferred<R>(row: Row, write: () => R): { effect: Effect; result: R; cost: number } {
  const before = row.kernel.cost;
  const [effect, result] = row.code.capture(write);
  return { effect, result, cost: row.kernel.cost - before };
}

/** Three-valued OR, or AND if `decisive` is 0: one decisive operand settles it, and otherwise a NULL makes it NULL. */
function junction(row: Row, decisive: 0 | 1, operands: readonly ((row: Row) => Operand)[]): Operand {
  const { code } = row;
  const settled = code.let(i32.const(0));
  const sawNull = code.let(i32.const(0));
  let nullable = false;
  const add = (operand: Operand): void => {
    const value = decisive ? smallValue(operand) : i32.eqz(smallValue(operand));
    settled.set(i32.or(settled, operand.isNull ? i32.select(operand.isNull, 0, value) : value));
    if (operand.isNull) sawNull.set(i32.or(sawNull, operand.isNull));
    nullable ||= operand.isNull !== undefined;
  };
  code.block((done) => {
    const shared = row.branch();
    for (const evaluate of operands) {
      const write = (): void =>
        operands.length > LONG_LIST ? code.briefly(() => add(evaluate(row.branch()))) : add(evaluate(shared));
      const { effect, cost } = deferred(row, write);
      if (cost > SPECULATION_LIMIT) code.branch(done, settled);
      code.do(effect);
    }
  });
  return booleanOperand(
    code,
    decisive ? settled : i32.eqz(settled),
    nullable ? code.let(i32.select(settled, 0, sawNull)) : undefined,
  );
}

/** An arm of a choice: `test` gives the condition and then `result` the value. The last arm has no condition. */
interface Arm {
  test?(row: Row): I32;
  result(row: Row): Operand;
  /** Whether the result is known not to be NULL when the test holds. */
  readonly present?: boolean;
}

function selectPart(condition: I32, whenTrue: Expr, whenFalse: Expr): Expr {
  const { select } = { i32, i64, f64 }[whenTrue.type as 'i32' | 'i64' | 'f64'];
  return (select as (condition: I32, a: Expr, b: Expr) => Expr)(condition, whenTrue, whenFalse);
}

/** The result of the first arm whose test holds. Cheap arms are all evaluated, and chosen among without a branch. */
function choose(row: Row, arms: readonly Arm[]): Operand {
  const { code } = row;
  const tests = row.branch();
  const write = (arm: Arm, within: Row) => {
    const test = deferred(row, () => arm.test && code.let(arm.test(within)));
    const value = deferred(row, () => arm.result(within.branch()));
    return { test, value, operand: arm.present ? { ...value.result, isNull: undefined } : value.result };
  };
  const written = arms.map((arm, index) =>
    index < LONG_LIST ? write(arm, tests) : code.briefly(() => write(arm, tests.branch())),
  );
  const operands = written.map(({ operand }) => operand);
  const nullable = operands.some(({ isNull }) => isNull);
  const variable = () => operandVariable(code, operands, nullable);
  // Hoisting keeps the result out of the variables that the arms share.
  const result = arms.length > LONG_LIST ? code.hoist(variable) : variable();
  const optionalCost = written.reduce(
    (sum, { test, value }, index) => sum + value.cost + (index > 0 ? test.cost : 0),
    0,
  );
  if (optionalCost + arms.length > SPECULATION_LIMIT) {
    code.block((done) => {
      for (const { test, value, operand } of written) {
        code.do(test.effect);
        code.if(test.result ?? i32.const(1), () => {
          code.do(value.effect);
          result.set(operand);
          code.branch(done);
        });
      }
    });
    return result.operand;
  }
  for (const { test, value } of written) {
    code.do(test.effect);
    code.do(value.effect);
  }
  for (const { test, operand } of written.toReversed()) {
    const condition = test.result;
    if (!condition) {
      result.set(operand);
      continue;
    }
    const candidate = variable();
    candidate.set(operand);
    const others = partsOf(result.operand.scalar);
    const scalar = mapParts(candidate.operand.scalar, (part) => selectPart(condition, part, others.shift() as Expr));
    const isNull = result.operand.isNull && i32.select(condition, operand.isNull ?? 0, result.operand.isNull);
    result.set({ type: operand.type, scalar, isNull });
  }
  return result.operand;
}

function caseArms(operands: readonly Expression[]): Arm[] {
  const arms: Arm[] = [];
  for (let index = 0; index + 1 < operands.length; index += 2) {
    arms.push({ test: (row) => row.test(operands[index]), result: (row) => row.decoded(operands[index + 1]) });
  }
  return [...arms, { result: (row) => row.decoded(operands[operands.length - 1]) }];
}

function coalesceArms(operands: readonly Expression[]): Arm[] {
  return operands.map((operand, index) => {
    let value: Operand | undefined;
    const result = (row: Row): Operand => (value ??= row.decoded(operand));
    if (index === operands.length - 1) return { result };
    return { test: (row) => i32.eqz(result(row).isNull ?? 0), result, present: true };
  });
}

function equals(row: Row, a: Operand, b: Operand): Operand {
  const { code } = row;
  const isNull = anyOf([a.isNull, b.isNull]);
  const equal = code.let(i32.const(0));
  const isText = a.scalar.lane === 'text';
  row.kernel.cost += isText ? HEAVY : 1;
  unless(code, isText ? isNull : undefined, () => equal.set(compare(code, 'eq', a.scalar, b.scalar)));
  return booleanOperand(code, equal, isNull);
}

/** Whether a value is among literals, none of them NULL, by binary search. */
function search(row: Row, value: Operand, list: readonly Literal[]): Operand {
  const { code, kernel } = row;
  const sorted = list.map((item) => item.value).sort(comparator(value.type));
  const [vector] = batchOf(
    kernel.workspace.arena,
    [value.type],
    sorted.map((item) => [item]),
  ).vectors;
  const items = { ...passVector(kernel, vector), nulls: undefined };
  const found = code.let(i32.const(0));
  kernel.cost += HEAVY;
  unless(code, value.isNull, () => {
    const low = code.let(i32.const(0));
    const high = code.let(kernel.constant(sorted.length));
    code.while(i32.ltU(low, high), () => {
      const middle = code.let(i32.shrU(i32.add(low, high), 1));
      const side = code.let(order(code, value.scalar, loadElement(code, items, middle).scalar));
      found.set(i32.or(found, i32.eqz(side)));
      low.set(i32.select(i32.gt(side, 0), i32.add(middle, 1), low));
      high.set(i32.select(i32.gt(side, 0), high, middle));
    });
  });
  return booleanOperand(code, found, value.isNull);
}

function inList(row: Row, [first, ...list]: readonly Expression[]): Operand {
  const value = row.decoded(first);
  const isSearchable = (item: Expression): item is Literal => item.kind === 'literal' && item.value !== null;
  const literals = list.filter(isSearchable);
  const searched = literals.length > SEARCHED_LIST;
  const compared = searched ? list.filter((item) => !isSearchable(item)) : list;
  return junction(row, 1, [
    ...(searched ? [(inner: Row) => search(inner, value, literals)] : []),
    ...compared.map((item) => (inner: Row) => equals(inner, value, inner.decoded(item))),
  ]);
}

export function emitForm(row: Row, { kind, operands, type }: Form): Operand {
  const { code } = row;
  switch (kind) {
    case 'and':
    case 'or':
      return junction(
        row,
        kind === 'or' ? 1 : 0,
        operands.map((operand) => (inner: Row) => inner.decoded(operand)),
      );
    case 'not': {
      const operand = row.decoded(operands[0]);
      return booleanOperand(code, i32.eqz(isTrue(operand)), operand.isNull);
    }
    case 'isNull':
      return booleanOperand(code, row.evaluate(operands[0]).isNull ?? i32.const(0));
    case 'notDistinct':
      return booleanOperand(code, equalOrBothNull(code, row.decoded(operands[0]), row.decoded(operands[1])));
    case 'coalesce':
      return { ...choose(row, coalesceArms(operands)), type };
    case 'case':
      return { ...choose(row, caseArms(operands)), type };
    case 'in':
      return inList(row, operands);
  }
}
