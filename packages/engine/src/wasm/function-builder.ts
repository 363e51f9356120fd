import {
  type Code,
  codeOf,
  type Expr,
  type FunctionDefinition,
  type I32,
  type Input,
  type Label,
  unsignedLeb,
  type ValueType,
} from './code.ts';
import { type Effect, i32 } from './instructions.ts';

/** A variable. Used as an expression, it gives the value that it has at that point. */
export interface Local<T extends ValueType = ValueType> extends Expr<T> {
  set(value: Input<T>): void;
}

const BLOCK = 0x02;
const LOOP = 0x03;
const IF = 0x04;
const ELSE = 0x05;
const END = 0x0b;
const NO_RESULT = 0x40;

/**
 * Collects the statements of one function. A callback runs once, while the function is being written.
 *
 * @example
 * const sum = code.let(i64.const(0));
 * code.for(0, count, (row) => sum.set(i64.add(sum, i64.load(element(values, row, 8)))));
 * code.return(sum);
 */
export class FunctionBuilder {
  private readonly locals: ValueType[] = [];
  private readonly prologue: Code[] = [];
  private statements: Code[] = [];
  /** Within `briefly`, the variables made so far; `spare` holds those that earlier calls gave back. */
  private borrowed: Local[] | undefined;
  private readonly spare: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };

  constructor(
    private readonly parameters: readonly ValueType[],
    private readonly result: ValueType | undefined,
  ) {}

  parameter<T extends ValueType>(index: number, type: T): Local<T> {
    return this.variable(type, index);
  }

  /** A new variable. Outside `briefly`, it is zero when the function starts. */
  local<T extends ValueType>(type: T): Local<T> {
    const spare = this.borrowed && (this.spare[type].pop() as Local<T> | undefined);
    const local = spare ?? this.variable(type, this.parameters.length + this.locals.push(type) - 1);
    this.borrowed?.push(local as Local);
    return local;
  }

  /** Runs `write`, whose variables are dead afterwards, so that a very long function needs few. */
  briefly<R>(write: () => R): R {
    const outer = this.borrowed;
    const inner: Local[] = [];
    this.borrowed = inner;
    const result = write();
    this.borrowed = outer;
    for (const local of inner) this.spare[local.type].push(local);
    return result;
  }

  /** Evaluates an expression here, into a new variable. */
  let<T extends ValueType>(value: Expr<T>): Local<T> {
    const local = this.local(value.type);
    local.set(value);
    return local;
  }

  /** Puts the statements that `write` makes at the start of the function, outside every loop and branch. */
  hoist<R>(write: () => R): R {
    const { borrowed } = this;
    this.borrowed = undefined;
    const [code, result] = this.capture(write);
    this.borrowed = borrowed;
    this.prologue.push(code.effect);
    return result;
  }

  /** Returns the statements that `write` makes, for `do` to place later. */
  capture<R>(write: () => R): [Effect, R] {
    const outer = this.statements;
    const inner: Code[] = [];
    this.statements = inner;
    try {
      return [{ effect: inner }, write()];
    } finally {
      this.statements = outer;
    }
  }

  /** Runs an instruction for its effect, dropping any value. */
  do(action: Effect | Expr): void {
    this.statements.push('effect' in action ? action.effect : [action.code, 0x1a]);
  }

  if(condition: I32, then: () => void, otherwise?: () => void): void {
    const body = [this.capture(then)[0].effect, otherwise ? [ELSE, this.capture(otherwise)[0].effect] : []];
    this.statements.push(condition.code, IF, NO_RESULT, { kind: 'scope', label: undefined, body }, END);
  }

  /** A branch to `exit` continues after the block. */
  block(write: (exit: Label) => void, exit: Label = Symbol()): void {
    this.scope(BLOCK, write, exit);
  }

  /** A branch to `again` starts the body over; the end of the body leaves the loop. */
  loop(write: (again: Label) => void): void {
    this.scope(LOOP, write, Symbol());
  }

  /** Branches always, or only when a condition holds. */
  branch(label: Label, condition?: I32): void {
    this.statements.push(condition ? [condition.code, 0x0d] : 0x0c, { kind: 'depth', label });
  }

  while(condition: I32, body: (exit: Label) => void): void {
    this.block((exit) => {
      this.branch(exit, i32.eqz(condition));
      this.loop((again) => {
        body(exit);
        this.branch(again, condition);
      });
    });
  }

  /** Counts from `start` up to but excluding `end`, which is evaluated for every step and compared unsigned. */
  for(start: Input<'i32'>, end: Input<'i32'>, body: (index: I32, exit: Label) => void, step: Input<'i32'> = 1): void {
    const index = this.let(i32.const(start));
    this.while(i32.ltU(index, end), (exit) => {
      body(index, exit);
      this.increment(index, step);
    });
  }

  increment(local: Local<'i32'>, step: Input<'i32'> = 1): void {
    local.set(i32.add(local, step));
  }

  return(value?: Input<'i32'> | Expr): void {
    this.statements.push(
      value === undefined ? [] : typeof value === 'object' ? value.code : codeOf('i32', value),
      0x0f,
    );
  }

  finish(): FunctionDefinition {
    const { parameters, result, locals } = this;
    const unreachable = result ? 0x00 : [];
    return { parameters, result, locals, body: [this.prologue, this.statements, unreachable, END] };
  }

  private scope(opcode: number, write: (label: Label) => void, label: Label): void {
    const body = this.capture(() => write(label))[0].effect;
    this.statements.push(opcode, NO_RESULT, { kind: 'scope', label, body }, END);
  }

  private variable<T extends ValueType>(type: T, index: number): Local<T> {
    const encoded = unsignedLeb(index);
    return {
      type,
      code: [0x20, encoded],
      set: (value) => void this.statements.push(codeOf(type, value), 0x21, encoded),
    };
  }
}
