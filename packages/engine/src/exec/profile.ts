import type { Relation } from '../plan/relation.ts';
import type { Stream } from './stream.ts';

/** For each operator, the rows that it gave and the time that it and its inputs took. */
export type Profile = Map<Relation, { rows: number; milliseconds: number }>;

/** Starts an operator, and counts its rows and its time. Time spent in its consumer is left out. */
export async function measured(
  profile: Profile,
  relation: Relation,
  start: () => Stream | Promise<Stream>,
): Promise<Stream> {
  const entry = profile.get(relation) ?? { rows: 0, milliseconds: 0 };
  profile.set(relation, entry);
  let since = performance.now();
  const stream = await start();
  entry.milliseconds += performance.now() - since;
  async function* batches(): AsyncGenerator<number> {
    since = performance.now();
    for await (const count of stream.batches) {
      entry.milliseconds += performance.now() - since;
      entry.rows += count;
      yield count;
      since = performance.now();
    }
    entry.milliseconds += performance.now() - since;
  }
  return { ...stream, batches: batches() };
}
