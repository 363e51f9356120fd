import { open, sql } from 'caraway';
import { CarawayDialect } from 'caraway/kysely';
import { useLiveQuery } from 'caraway/react';
import { parseStatement } from 'caraway/sql';
import { serve } from 'caraway/worker';

// The database is left open: an idle one must not keep the process alive.
const db = await open();
const { rows } = await db.query(sql`SELECT ${6} * 7 AS answer`);
const named = await open('shop').catch((error) => error.code);
const exports = [CarawayDialect, useLiveQuery, parseStatement, serve].map((value) => typeof value);
process.stdout.write(JSON.stringify({ rows, named, exports }));
