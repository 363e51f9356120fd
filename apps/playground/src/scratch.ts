import { type Database, open } from '@caraway/client';

/** Lends `work` an empty database in memory, where it holds no lock and leaves nothing behind. */
export async function inScratchDatabase<T>(work: (scratch: Database) => Promise<T>): Promise<T> {
  const scratch = await open();
  try {
    return await work(scratch);
  } finally {
    void scratch.close();
  }
}
