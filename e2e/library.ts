import { projectRoot } from '@caraway/testkit/files';
import { createBuilder } from 'vite';
import { library } from '../packages/client/build/library.ts';

/** Builds what a page needs of the package, `index.js` and its worker, from the source as it stands. */
export async function buildBrowserLibrary(folder: string): Promise<void> {
  const builder = await createBuilder({ ...library(folder), configFile: false, logLevel: 'error', root: projectRoot });
  await builder.build(builder.environments.page);
  await builder.build(builder.environments.ownWorker);
}
