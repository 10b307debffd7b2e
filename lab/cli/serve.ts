import { readSync, writeSync } from 'node:fs';
import type { Command } from 'commander';
import { evaluate } from '../loader/load.js';
import { Requests, toLine } from '../outside/lines.js';
import { Session } from '../outside/session.js';
import {
  addCompileOptions,
  addRunOptions,
  bundleFor,
  scenarioAction,
  toRunOptions,
  type RunFlags,
} from './options.js';
import { reserveStdout } from './terminal.js';

export function define(command: Command): void {
  addCompileOptions(addRunOptions(command));
  scenarioAction<RunFlags & { compile?: boolean }>(command, async (file, flags) => {
    reserveStdout();
    try {
      const scenario = await evaluate(await bundleFor(file, flags.compile));
      new Session(scenario, toRunOptions(scenario, flags), new Requests('The client', read), tell).serve();
    } catch (error) {
      // A client that has gone has no more to be told.
      if (isBrokenPipe(error) || isBrokenPipe((error as Error).cause)) return;
      tell({ error: (error as Error).message });
      throw error;
    }
  });
}

const isBrokenPipe = (error: unknown): boolean => (error as NodeJS.ErrnoException)?.code === 'EPIPE';

const buffer = Buffer.alloc(2 ** 16);

function read(): Uint8Array | undefined {
  const length = patiently(() => readSync(0, buffer));
  return length > 0 ? buffer.subarray(0, length) : undefined;
}

function tell(message: object): void {
  const bytes = Buffer.from(toLine(message));
  for (let sent = 0; sent < bytes.length;) sent += patiently(() => writeSync(1, bytes, sent));
}

/** Nobody signals it, so a wait on it is a sleep. */
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** A pipe may be set not to block. */
function patiently(transfer: () => number): number {
  for (let pause = 0.05; ; pause = Math.min(2 * pause, 10)) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe so.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(sleeper, 0, 0, pause);
    }
  }
}
