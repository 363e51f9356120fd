import { readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { findFiles, projectRoot, readText } from '@caraway/testkit/files';
import { forbiddenImports } from './import-rules.ts';

const apps = readdirSync(join(projectRoot, 'apps')).map((name) => `apps/${name}`);
const problems = ['packages/sql', 'packages/engine', 'packages/client', ...apps]
  .flatMap((folder) => findFiles(join(projectRoot, folder), /^src\b.*(?<!\.test)\.tsx?$/))
  .flatMap((path) => forbiddenImports(relative(projectRoot, path).replaceAll(sep, '/'), readText(path)));

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
