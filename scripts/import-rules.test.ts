import { expect, test } from 'vitest';
import { forbiddenImports } from './import-rules.ts';

test.each([
  ['packages/engine/src/exec/scan.ts', "import { a } from '../storage/pages/page.ts';"],
  ['packages/engine/src/binder/bind.ts', "import { parse } from '@caraway/sql';"],
  ['packages/engine/src/storage/btree/node.ts', "import { get } from 'idb-keyval';"],
  ['packages/client/src/database.ts', "import type { Engine } from '@caraway/engine/protocol';"],
  ['packages/client/src/host/serve.ts', "import { createEngine } from '@caraway/engine';"],
  ['apps/dashboard/src/app.tsx', "import { Icon } from '@caraway/app-shared/icon.tsx';"],
  ['apps/playground/src/main.tsx', "import { open } from '@caraway/client';"],
])('%s may say %s', (file, source) => {
  expect(forbiddenImports(file, source)).toEqual([]);
});

test.each([
  ['packages/engine/src/storage/pages/page.ts', "import type {\n  Plan,\n} from '../../plan/node.ts';"],
  ['packages/engine/src/optimizer/memo.ts', "export * from '../advisor/complete.ts';"],
  ['packages/engine/src/types/cast.ts', "const exec = await import('@caraway/engine/exec/run');"],
  ['packages/engine/src/exec/scan.ts', "import { a } from '../unlisted/b.ts';"],
  ['packages/engine/src/formats/csv.ts', "import { readFile } from 'node:fs';"],
  ['packages/sql/src/parse.ts', "import { DatabaseError } from '../../engine/src/errors.ts';"],
  ['packages/client/src/database.ts', "import { version } from '@caraway/engine/protocol';"],
  ['apps/playground/src/main.tsx', "import '@caraway/client/host/serve';"],
])('%s may not say %s', (file, source) => {
  expect(forbiddenImports(file, source)).toHaveLength(1);
});
