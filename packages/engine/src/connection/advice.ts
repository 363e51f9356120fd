import type * as Advisor from '../advisor/index.ts';
import { DatabaseError } from '../errors.ts';
import { Request } from './request.ts';
import type { Session } from './session.ts';

/** Asks the advisor, whose code is fetched on first use, about the catalog that the session sees. */
export async function advise<Answer>(
  session: Session,
  ask: (advisor: typeof Advisor, environment: Advisor.Environment) => Answer,
): Promise<Answer> {
  const advisor = await import('../advisor/index.ts');
  return session.read(new Request(), async (context) =>
    ask(advisor, {
      options: context.bindOptions(undefined),
      schemas: context.directory.schemas,
      labels: context.transaction.state.labels.map(({ name }) => name),
      settings: Object.keys(context.settings),
    }),
  );
}

export function checkCursor(text: string, cursor: number): number {
  if (Number.isInteger(cursor) && cursor >= 0 && cursor <= text.length) return cursor;
  throw new DatabaseError('invalidParameter', `The cursor must be a whole number from 0 to ${text.length}`);
}
