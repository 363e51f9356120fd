import type { Measurement } from '../plan/measurement.ts';
import type { Relation } from '../plan/relation.ts';
import type { Profile, Stream } from './stream.ts';

export function entryFor(profile: Profile, relation: Relation): Measurement {
  const entry = profile.get(relation) ?? { rows: 0, milliseconds: 0 };
  profile.set(relation, entry);
  return entry;
}

/** Starts an operator, and counts its rows and its time. Time spent in its consumer is left out. */
export async function measured(
  profile: Profile,
  relation: Relation,
  start: () => Stream | Promise<Stream>,
): Promise<Stream> {
  const entry = entryFor(profile, relation);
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
