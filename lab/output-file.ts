// Writes a report or a chart, which is made whole in memory first.
import { accessSync, constants, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { SidebandError } from '../dsl/index.js';
import { InputError, causeOf } from './input-error.js';

const REMEDY = 'Name a file in a folder that exists and has room.';

/** Call it before any long work. */
export function checkWritable(path: string, what: 'report' | 'chart'): void {
  try {
    accessSync(dirname(path), constants.W_OK);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('this is a folder');
  } catch (error) {
    throw new InputError(path, undefined, cannotWrite(what, error), REMEDY);
  }
}

/** Replaces the file whole, or leaves it as it was. */
export function writeWhole(path: string, content: string | Uint8Array, what: 'report' | 'chart'): void {
  const draft = `${path}.${process.pid}.draft`;
  try {
    writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    // The path has been checked, so this is a failure to write, and no bad input.
    throw new SidebandError(`${path}: ${cannotWrite(what, error)} ${REMEDY}`, { cause: error });
  } finally {
    rmSync(draft, { force: true });
  }
}

const cannotWrite = (what: string, error: unknown): string =>
  `The ${what} cannot be written (${causeOf(error)}).`;
