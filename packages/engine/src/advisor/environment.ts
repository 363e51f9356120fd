import { SqlError } from '@caraway/sql';
import type { BindOptions } from '../binder/bound.ts';
import { DatabaseError } from '../errors.ts';

/** All that the advisor knows of a database. */
export interface Environment {
  readonly options: BindOptions;
  /** Those that can hold tables, which the system's own cannot. */
  readonly schemas: readonly string[];
  readonly labels: readonly string[];
  readonly settings: readonly string[];
}

export function isFaultOfText(error: unknown): error is DatabaseError | SqlError {
  return error instanceof DatabaseError || error instanceof SqlError;
}

/** Undefined if the work finds fault with the text. */
export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (isFaultOfText(error)) return undefined;
    throw error;
  }
}

export function sameWord(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}
