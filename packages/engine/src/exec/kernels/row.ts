import type { Expression } from '../../plan/expression.ts';
import { keep, withBounds } from '../../vector/scalar.ts';
import { element, type FunctionBuilder, type I32, i32, i64 } from '../../wasm/index.ts';
import { emitCall } from './calls.ts';
import { emitForm } from './forms.ts';
import { type Kernel, LONG_LIST } from './kernel.ts';
import { type Binding, type Field, isField, type Layout, MISSING, type Source } from './layout.ts';
import { anyOf, decode, isTrue, loadElement, loadOperand, nullOperand, type Operand } from './operand.ts';

/** Computes an expression some cheaper way, where there is one. */
export type Shortcut = (row: Row, expression: Expression) => Operand | undefined;

/**
 * One row inside a kernel's loop: writes the code for expressions over it. Each column is loaded, and each step of
 * the kernel's program computed, once, where it is first needed. So code that may not run must use a `branch`.
 */
export class Row {
  readonly code: FunctionBuilder;
  /** Positions by source, columns by id, and the program's steps by the complement of their number. */
  private known: Map<Source | number, I32 | Operand> | undefined;

  constructor(
    readonly kernel: Kernel,
    readonly layout: Layout,
    readonly index: I32,
    private readonly shortcut?: Shortcut,
    private readonly outer?: Row,
  ) {
    this.code = kernel.code;
  }

  /** The same row for conditional code: it uses what is already computed, and keeps what it adds to itself. */
  branch(): Row {
    return new Row(this.kernel, this.layout, this.index, this.shortcut, this);
  }

  /** Writes code for each item of a list. No item's code may use a variable of another's. */
  each<T, R>(items: readonly T[], write: (row: Row, item: T, index: number) => R): R[] {
    return items.map((item, index) =>
      index < LONG_LIST ? write(this, item, index) : this.code.briefly(() => write(this.branch(), item, index)),
    );
  }

  /** A branch in which a source is read at a given position. */
  at(source: Source, position: I32): Row {
    const row = this.branch();
    row.note(source, position);
    return row;
  }

  /** A branch in which a column has a given value. */
  given(id: number, operand: Operand): Row {
    const row = this.branch();
    row.note(id, operand);
    return row;
  }

  position(source: Source): I32 {
    const known = this.recall<I32>(source);
    if (known || !source.positions) return known ?? this.index;
    return this.note(source, this.code.let(i32.load(element(this.kernel.read(source.positions), this.index, 4))));
  }

  column(id: number): Operand {
    return this.recall<Operand>(id) ?? this.note(id, this.bind(this.layout.get(id)));
  }

  /** The result may be a dictionary code. */
  evaluate(expression: Expression): Operand {
    if (expression.kind === 'column') return this.column(expression.column.id);
    const step = ~this.kernel.program.add(expression);
    return this.recall<Operand>(step) ?? this.note(step, this.shortcut?.(this, expression) ?? this.compute(expression));
  }

  decoded(expression: Expression): Operand {
    return decode(this.kernel, this.evaluate(expression));
  }

  /** Gives 1 if a condition is TRUE, and 0 if it is FALSE or NULL. */
  test(condition: Expression): I32 {
    return isTrue(this.decoded(condition));
  }

  private compute(expression: Exclude<Expression, { kind: 'column' }>): Operand {
    switch (expression.kind) {
      case 'literal': {
        const { value, type } = expression;
        return value === null ? nullOperand(type) : { type, scalar: this.kernel.literal(value, type) };
      }
      case 'call':
        return emitCall(this, expression);
      case 'parameter':
      case 'subquery':
        throw new Error(`A ${expression.kind} was left in the plan`);
      default:
        return emitForm(this, expression);
    }
  }

  private load(field: Field): Operand {
    const { code, kernel } = this;
    const { format, source } = field;
    const stated = this.position(source);
    const missing = source.optional ? i32.eq(stated, MISSING) : undefined;
    const position = missing ? code.let(i32.select(missing, 0, stated)) : stated;
    switch (field.kind) {
      case 'row': {
        const flag = format.nullable ? i32.load8U(position, field.nullOffset) : undefined;
        return loadOperand(code, format, position, field.offset, anyOf([missing, flag]));
      }
      case 'vector': {
        const nulls = format.nullable ? kernel.read(field.nulls) : undefined;
        const operand = loadElement(code, { format, values: kernel.read(field.values), nulls }, position);
        // The flag that is read for a missing row may be any byte.
        return missing ? { ...operand, isNull: code.let(i32.select(missing, 1, operand.isNull ?? 0)) } : operand;
      }
      case 'counter': {
        const value = i64.add(i64.load(kernel.read(field.first)), i64.extendU(position));
        const bounds = format.bounds as NonNullable<typeof format.bounds>;
        return {
          type: format.type,
          scalar: keep(code, withBounds({ lane: 'i64', value, bounds }, bounds)),
          isNull: missing,
        };
      }
    }
  }

  private bind(binding: Binding): Operand {
    if (isField(binding)) return this.load(binding);
    return binding.kind === 'formula' ? binding.emit(this) : this.evaluate(binding.expression);
  }

  private recall<V extends I32 | Operand>(key: Source | number): V | undefined {
    return (this.known?.get(key) as V | undefined) ?? this.outer?.recall<V>(key);
  }

  private note<V extends I32 | Operand>(key: Source | number, value: V): V {
    this.known ??= new Map();
    this.known.set(key, value);
    return value;
  }
}
