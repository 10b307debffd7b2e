import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'bin/sideband.js');

interface Options {
  /** Default: the project's root. */
  cwd?: string;
  /** Default: the checkout's command. */
  bin?: string;
  /** Added to the environment. */
  env?: Record<string, string>;
}

/** Starts the command. `output` grows while it runs, and `ended` gives all of it with the exit status. */
export function start(args: string[], { cwd = ROOT, bin = BIN, env = {} }: Options = {}) {
  const child = spawn(process.execPath, [bin, ...args], {
    cwd,
    env: { ...process.env, FORCE_COLOR: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (status) => resolve({ status, ...output })),
  );
  return { child, output, ended };
}

/** Runs the command to its end: `await sideband(['run', file])`. */
export const sideband = (args: string[], options?: Options) => start(args, options).ended;

/** What `sideband run FILE ARGS --json` prints. Throws if the run fails. */
export async function runJson(file: string, args: string[] = [], options?: Options) {
  const { status, stdout, stderr } = await sideband(['run', file, ...args, '--json'], options);
  if (status !== 0) throw new Error(`sideband run ended with status ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}

/** A folder with these files in it, removed when the test ends. Its name has a space, as users' folders do. */
export function folderWith(files: Record<string, string> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sideband test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
