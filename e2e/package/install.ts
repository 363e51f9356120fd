import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '@caraway/testkit/files';

/** Runs a program and gives what it printed. A failure's message has all of its output. */
export async function run(cwd: string, program: string, ...args: string[]): Promise<string> {
  // npm hands its own project's settings to the scripts that it runs, and a consumer has none of them.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  );
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error) {
    const { message, stdout } = error as Error & { stdout: string };
    throw new Error(`${message}\n${stdout}`);
  }
}

/** Makes an app outside the checkout, with Caraway installed from the place that `locate` names. */
export async function installConsumer(locate: (folder: string) => Promise<string>): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'caraway-consumer-'));
  cpSync(join(import.meta.dirname, 'consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await locate(folder));
  for (const peer of ['react', 'kysely'])
    symlinkSync(join(projectRoot, 'node_modules', peer), join(folder, 'node_modules', peer));
  return folder;
}

export async function packInto(folder: string): Promise<string> {
  const output = await run(projectRoot, 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, output.trim().split('\n').at(-1) ?? '');
}
