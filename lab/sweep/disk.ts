// Writing that survives a kill or a full disk at any moment.
import { appendFileSync, closeSync, existsSync, fsyncSync, openSync } from 'node:fs';
import { renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { SidebandError } from '../../dsl/index.js';
import { causeOf } from '../input-error.js';
import type { Outcome } from './format.js';
import { readOutcomes } from './reader.js';

export const DRAFT = '.draft';

/** Does a write, and explains a failure. */
export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new SidebandError(
      `Cannot write ${path} (${causeOf(error)}). The runs saved so far are safe. ` +
        'Make room or allow writing there, and the same command will resume.',
      { cause: error },
    );
  }
}

/** Replaces a file whole, or leaves it as it was. */
export function replaceFile(path: string, pieces: readonly string[]): void {
  const draft = path + DRAFT;
  writing(path, () => {
    const file = openSync(draft, 'w');
    try {
      try {
        for (const piece of pieces) writeFileSync(file, piece);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

export const lineOf = (outcome: Outcome): string => `${JSON.stringify(outcome)}\n`;

export function appendOutcome(path: string, outcome: Outcome): void {
  writing(path, () => appendFileSync(path, lineOf(outcome)));
}

/** Readies a file of runs for appending, and returns what it holds, by line number. */
export function reopenOutcomes(path: string): Map<number, Outcome> {
  if (!existsSync(path)) {
    writing(path, () => appendFileSync(path, ''));
    return new Map();
  }
  const { lines, intact, endsLine } = readOutcomes(path);
  writing(path, () => (endsLine ? truncateSync(path, intact) : appendFileSync(path, '\n')));
  return lines;
}
