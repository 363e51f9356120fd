import { CarawayError, type Database, open, type Result, sql } from 'caraway';
import { CarawayDialect } from 'caraway/kysely';
import { useLiveQuery } from 'caraway/react';
import { parseStatement } from 'caraway/sql';
import { serve } from 'caraway/worker';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

await using db: Database = await open('shop', { worker: new Worker('worker.js') });
const result: Result<{ city: string }> = await db.query(sql`SELECT city FROM sales WHERE year = ${2026}`);
const statement = parseStatement('SELECT 1');

/** A reference that failed to resolve would make these `any`. */
export const checks: [
  Same<(typeof result.columns)[number]['nullable'], boolean>,
  Same<typeof statement.span.start, number>,
  Same<CarawayError['code'], string>,
] = [true, true, true];

export const uses = [CarawayError, new CarawayDialect(db), () => useLiveQuery(db, 'SELECT 1').result?.rowCount];

serve({ functions: [{ kind: 'scalar', name: 'one', parameters: [], returns: 'INTEGER', evaluate: () => 1 }] });
