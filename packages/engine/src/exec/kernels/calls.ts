/** Calls of scalar functions: `emit` where there is one, and `evaluate` for the rows that it leaves. */
import type { ArgumentInfo } from '../../functions/function.ts';
import { type Call, callTypes, type Expression } from '../../plan/expression.ts';
import { isInteger, keep, type Scalar } from '../../vector/scalar.ts';
import { i32, type Label } from '../../wasm/index.ts';
import { callWithFloats, evaluateOnHost } from './host.ts';
import { HEAVY } from './kernel.ts';
import { monotonicBounds } from './monotonic.ts';
import { anyOf, type Operand, scalarVariable, unless } from './operand.ts';
import type { Row } from './row.ts';

function constantOf(expression: Expression): ArgumentInfo['constant'] {
  return expression.kind === 'literal' ? expression.value : undefined;
}

/** Runs the function's `emit`. `defers` says whether its code may branch to `slowPath`. */
function emitInline(
  row: Row,
  call: Call,
  operands: readonly Operand[],
  slowPath: Label,
): { scalar?: Scalar; defers: boolean } {
  const { code, kernel } = row;
  let defers = false;
  const scalar = call.function.emit?.({
    code,
    types: callTypes(call),
    arguments: operands.map((operand) => operand.scalar),
    constants: call.operands.map(constantOf),
    deferIf: (condition) => {
      defers = true;
      code.branch(slowPath, condition);
    },
    literal: (value, type) => kernel.literal(value, type),
    callOut: (compute, values) => callWithFloats(kernel, compute, values),
    allocate: (bytes) => kernel.allocate(bytes),
  });
  return { scalar, defers };
}

export function emitCall(row: Row, call: Call): Operand {
  const { code, kernel } = row;
  const { type, function: record } = call;
  const operands = call.operands.map((operand) => row.decoded(operand));
  const anyNull = anyOf(operands.map(({ isNull }) => isNull));
  const slowPath = Symbol();
  const hasNullLiteral = call.operands.some((operand) => constantOf(operand) === null);
  const [fastCode, fast] = code.capture(() => (hasNullLiteral ? undefined : emitInline(row, call, operands, slowPath)));
  const seesNulls = record.nulls === 'custom' && anyNull !== undefined;
  const needsHost = !fast?.scalar || fast.defers || seesNulls;
  kernel.cost += operands.some(({ scalar }) => scalar.lane === 'text') ? HEAVY : 1;

  const hostInputs = call.operands.map((operand, at) => (operand.kind === 'literal' ? operand : operands[at]));
  const hostResult = { type, nullable: record.nulls !== 'strict' };
  const [slowCode, slow] = code.capture(() =>
    needsHost ? evaluateOnHost(kernel, hostInputs, hostResult, record.evaluate(callTypes(call))) : undefined,
  );
  const model = fast?.scalar ?? (slow as Operand).scalar;
  const bounds = isInteger(model) ? (monotonicBounds(call, operands, model.bounds) ?? model.bounds) : undefined;
  if (!slow && !anyNull) {
    code.do(fastCode);
    const result = scalarVariable(code, model, bounds);
    result.set(model);
    return { type, scalar: result.scalar };
  }

  const result = scalarVariable(code, model, bounds);
  const skips = seesNulls ? undefined : anyNull;
  const isNull = skips || slow?.isNull ? code.let(skips ?? i32.const(0)) : undefined;
  unless(code, skips && isNull, () =>
    code.block((done) => {
      if (fast?.scalar) {
        code.block(() => {
          if (seesNulls) code.branch(slowPath, anyNull);
          code.do(fastCode);
          result.set(keep(code, model));
          code.branch(done);
        }, slowPath);
      }
      if (!slow) return;
      code.do(slowCode);
      result.set(slow.scalar);
      if (slow.isNull) isNull?.set(slow.isNull);
    }),
  );
  return { type, scalar: result.scalar, isNull };
}
