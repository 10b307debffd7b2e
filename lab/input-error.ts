import { SidebandError } from '../dsl/index.js';

/** A file that is missing, broken or ambiguous. The message reads `file:line: problem remedy`. */
export class InputError extends SidebandError {
  override name = 'InputError';

  constructor(
    /** The path as it was given. */
    readonly file: string,
    /** Counted from 1, or undefined when the fault lies with the whole file. */
    readonly line: number | undefined,
    /** A sentence that gives the cause. */
    readonly problem: string,
    /** A sentence that says what to do about it. */
    readonly remedy: string,
  ) {
    super(`${file}${line === undefined ? '' : `:${line}`}: ${problem} ${remedy}`);
  }
}

/** Why a call to the file system failed, without the call and the path that Node's message ends in. */
export const causeOf = (error: unknown): string => (error as Error).message.split(',')[0];
