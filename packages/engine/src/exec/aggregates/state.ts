/** The running state of aggregates, as fields of a group's row. */
import { newColumn } from '../../plan/expression.ts';
import { keep, type Scalar, storeScalar } from '../../vector/scalar.ts';
import type { Format } from '../../vector/vector.ts';
import type { FunctionBuilder, I32 } from '../../wasm/index.ts';
import type { Kernel } from '../kernels/kernel.ts';
import type { Binding, RowField } from '../kernels/layout.ts';
import { loadOperand, scalarVariable } from '../kernels/operand.ts';
import type { RowStore } from '../tables/row-store.ts';

/** One value of a state, never NULL and at first zero. `id` is the column under which results read it. */
export interface Cell {
  readonly id: number;
  readonly field: RowField;
}

/** The cells that some aggregates keep. */
export class StateShape {
  readonly bindings: [number, Binding][] = [];

  constructor(readonly store: RowStore) {}

  cell(format: Format): Cell {
    const cell = { id: newColumn('state', format.type).id, field: this.store.addField({ ...format, nullable: false }) };
    this.bindings.push([cell.id, cell.field]);
    return cell;
  }
}

/** The state of one group, inside a kernel. */
export interface State {
  readonly kernel: Kernel;
  readonly code: FunctionBuilder;
  get(cell: Cell): Scalar;
  set(cell: Cell, value: Scalar): void;
}

/** With an `owner`, text is copied into it; otherwise the text must outlive the state. */
export function stateAt(kernel: Kernel, address: I32, owner?: RowStore): State {
  const { code } = kernel;
  return {
    kernel,
    code,
    get: ({ field }) => loadOperand(code, field.format, address, field.offset).scalar,
    set: ({ field }, scalar) =>
      owner
        ? owner.set(kernel, address, field, { type: field.format.type, scalar })
        : storeScalar(code, field.format.storage, scalar, address, field.offset),
  };
}

/** The state of the only group, whose numbers stay in variables while the kernel runs. `flush` writes them back. */
export function stateInVariables(stored: State): State & { flush(): void } {
  const { code, kernel } = stored;
  const variables = new Map<Cell, ReturnType<typeof scalarVariable>>();
  const variable = (cell: Cell) => {
    if (!variables.has(cell) && cell.field.format.storage !== 'text') {
      code.hoist(() => {
        const initial = stored.get(cell);
        const created = scalarVariable(code, initial);
        created.set(initial);
        variables.set(cell, created);
      });
    }
    return variables.get(cell);
  };
  return {
    kernel,
    code,
    get: (cell) => keep(code, variable(cell)?.scalar ?? stored.get(cell)),
    set: (cell, value) => (variable(cell) ?? { set: (text: Scalar) => stored.set(cell, text) }).set(value),
    flush: () => {
      for (const [cell, { scalar }] of variables) stored.set(cell, scalar);
    },
  };
}
