import { timed } from '@caraway/testkit/statistics';
import { promisifyRequest } from 'idb-keyval';

/** The time of one strict IndexedDB transaction that stores a few bytes: the floor under any durable commit. */
export async function bareCommit(): Promise<number> {
  const request = indexedDB.open('bare');
  request.onupgradeneeded = () => request.result.createObjectStore('values');
  const database = await promisifyRequest(request);
  const { milliseconds } = await timed(() => {
    const transaction = database.transaction('values', 'readwrite', { durability: 'strict' });
    transaction.objectStore('values').put(new Uint8Array(100), 'key');
    return promisifyRequest(transaction);
  });
  database.close();
  return milliseconds;
}
