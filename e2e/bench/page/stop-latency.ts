import type { QueryOptions } from '@caraway/client';
import { loadLibrary } from './caraway.ts';

const endless =
  'SELECT count(*) FROM range(100000) a(i), range(100000) b(j), range(100000) c(k) WHERE (i + j) % 7 <> k';
const runningMilliseconds = 300;

/** How long a cross join, or a query queued behind one, goes on after it is due to stop. */
export async function stopLatency(cause: 'timeout' | 'signal', work: 'running' | 'queued'): Promise<number> {
  const database = await (await loadLibrary()).open();
  const ahead = new AbortController();
  if (work === 'queued') database.query(endless, [], { signal: ahead.signal }).catch(() => {});
  const due = performance.now() + runningMilliseconds;
  const options: QueryOptions =
    cause === 'timeout' ? { timeout: runningMilliseconds } : { signal: AbortSignal.timeout(runningMilliseconds) };
  const outcome = await database.query(endless, [], options).catch((error) => error);
  const latency = performance.now() - due;
  ahead.abort();
  await database.close();
  if (outcome.code !== '57014') throw new Error(`The query was not stopped: ${outcome.message}`);
  return latency;
}
