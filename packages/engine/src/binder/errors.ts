import type * as sql from '@caraway/sql';
import { type Condition, DatabaseError } from '../errors.ts';

export function fail(condition: Condition, message: string, place?: Partial<sql.Spanned>, hint?: string): never {
  throw new DatabaseError(condition, message, { span: place?.span, hint });
}

export function unsupported(feature: string, place: sql.Spanned, hint?: string): never {
  return fail('notSupported', `${feature} is not supported`, place, hint);
}

/** Gives a position to an error that has none yet. Types and functions know nothing of the text. */
export function positioned(error: unknown, { span }: sql.Spanned): unknown {
  if (!(error instanceof DatabaseError) || error.span) return error;
  return new DatabaseError(error.condition, error.message, { span, hint: error.hint, cause: error.cause });
}

export function at<T>(place: sql.Spanned, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw positioned(error, place);
  }
}

export function dotted(components: readonly sql.Name[]): string {
  return components.map(({ text }) => text).join('.');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
