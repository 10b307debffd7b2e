import { dataNoteListeners } from './data-notes.js';
import { InputError } from '../input-error.js';

export const MIB = 2 ** 20;

/** The most that a file may hold, which is well above real ones. */
export const LIMITS = { bytes: 1024 * MIB, line: 256 * MIB, nodes: 1_000_000, waypoints: 5_000_000 };

const NODES_AND_WAYPOINTS = ['nodes', 'waypoints'];

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  /** Without white space at either end. */
  readonly text: string;
  /** As it stands in the file, where a leading tab is an empty cell. */
  readonly raw: string;
}

/** A file that is decoded as it is read, so that its lines all end in `\n`, and what its reader has to say about it. */
export class Source {
  /** What was skipped or inferred while reading, one sentence each. */
  readonly notes = new Set<string>();

  constructor(
    readonly file: string,
    /** Its text from the start, in pieces that may end anywhere. */
    readonly pieces: () => Iterable<string>,
    private readonly limits = LIMITS,
  ) {}

  fail(line: number | undefined, problem: string, remedy: string): never {
    throw new InputError(this.file, line, problem, remedy);
  }

  /** Hands on its notes, once the file has been read. */
  report(onNote: ((note: string) => void) | undefined): void {
    for (const note of this.notes) {
      if (onNote) onNote(note);
      else for (const listener of dataNoteListeners) listener(this.file, note);
    }
  }

  /** Fails once a reader has met too much, by this line. */
  checkCounts(line: number, nodes: number, waypoints: number, words = NODES_AND_WAYPOINTS): void {
    const { limits } = this;
    if (nodes > limits.nodes)
      this.fail(line, `There are more ${words[0]} than the limit of ${limits.nodes}.`, 'Split the file.');
    if (waypoints > limits.waypoints)
      this.fail(
        line,
        `There are more ${words[1]} than the limit of ${limits.waypoints}.`,
        'Shorten the file.',
      );
  }

  /** Every line, blank or not. */
  *allLines(): Generator<Line, void> {
    let number = 1;
    let begun = '';
    for (const piece of this.pieces()) {
      for (let start = 0; ; number++) {
        const end = piece.indexOf('\n', start);
        const raw = begun + piece.slice(start, end < 0 ? undefined : end);
        if (raw.length > this.limits.line)
          this.fail(
            number,
            `The line is longer than the limit of ${this.limits.line} characters.`,
            'Shorten it.',
          );
        begun = end < 0 ? raw : '';
        if (end < 0) break;
        yield { number, text: raw.trim(), raw };
        start = end + 1;
      }
    }
    if (begun) yield { number, text: begun.trim(), raw: begun };
  }

  /** The lines that are not blank. */
  *lines(): Generator<Line, void> {
    for (const line of this.allLines()) if (line.text) yield line;
  }

  /** The number of the first line that has the pattern. */
  find(pattern: RegExp): number | undefined {
    for (const { number, raw } of this.allLines()) if (pattern.test(raw)) return number;
    return undefined;
  }
}

/** For a fault of the whole file, found before there is a `Source`. */
export function refuseFile(file: string, problem: string, remedy: string): never {
  throw new InputError(file, undefined, problem, remedy);
}

/** A copy to keep. A part of a string would keep the whole piece of the file in memory. */
export const detached = (text: string): string => structuredClone(text);

/** A piece of a file for a message: quoted, short, and with no control characters. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text).replace(/\p{Cc}/gu, '?');
}
