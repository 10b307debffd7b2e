// JSON lines from an outside program, whether that runs a station or steps a scenario.
import { SidebandError } from '../../dsl/index.js';
import { show } from '../../dsl/probe.js';

/** The version of both protocols. It changes only when a correct program would stop working. */
export const PROTOCOL = 1;

const LONGEST_LINE = 2 ** 20;
const LONGEST_QUOTE = 120;

export type Request = Record<string, unknown> & { readonly do: string };

/** Cuts bytes into requests, and words what is wrong with one. */
export class Requests {
  private rest: Buffer = Buffer.alloc(0);
  private count = 0;
  private line = '';

  constructor(
    /** Who writes the lines, worded as the subject of a sentence. */
    private readonly author: string,
    /** Waits for more bytes. None means the end. */
    private readonly read: () => Uint8Array | undefined,
  ) {}

  /** Whether a line has been begun and not ended. */
  get isInMidLine(): boolean {
    return this.rest.length > 0;
  }

  /** Undefined at the end. */
  next(): Request | undefined {
    let end: number;
    while ((end = this.rest.indexOf(10)) < 0 && this.rest.length <= LONGEST_LINE) {
      const bytes = this.read();
      if (!bytes) return undefined;
      this.rest = Buffer.concat([this.rest, bytes]);
    }
    this.count++;
    this.line = this.rest.toString('utf8', 0, end < 0 ? LONGEST_LINE : end).trim();
    if (end < 0 || end > LONGEST_LINE)
      throw this.fault(`It is longer than ${LONGEST_LINE} bytes. End each request with a line break.`);
    this.rest = this.rest.subarray(end + 1);
    let request: Partial<Request> | null;
    try {
      request = JSON.parse(this.line) as Partial<Request> | null;
    } catch {
      throw this.fault('That is not JSON. Print anything else to the standard error.');
    }
    if (typeof request?.do === 'string') return request as Request;
    throw this.fault('A request is an object that says what to "do".');
  }

  /** An error about the latest line. */
  fault(problem: string): SidebandError {
    return new SidebandError(`${this.author} wrote ${this.latest}. ${problem}`);
  }

  /** Words an error of Sideband's, which acting on the latest line has caused, as that line's. */
  blame(error: unknown): unknown {
    return error instanceof SidebandError ? this.fault(error.message) : error;
  }

  /** An error about a program that has stopped writing. */
  silence(what: string, remedy: string): SidebandError {
    const when = this.count === 0 ? 'before its first line' : `after ${this.latest}`;
    return new SidebandError(`${this.author} ${what} ${when}. ${remedy}`);
  }

  private get latest(): string {
    const { line } = this;
    // JSON's own quotes are left as they are, and what could steer a terminal is not.
    const quote = line.slice(0, LONGEST_QUOTE).replace(/\p{Cc}/gu, (control) => show(control).slice(1, -1));
    return `line ${this.count}, \`${quote}${line.length > LONGEST_QUOTE ? '...' : ''}\``;
  }
}

/** JSON has no bytes and no infinity, so bytes become a list of numbers, and an infinity becomes null. */
export const toLine = (message: object): string =>
  `${JSON.stringify(message, (_, value: unknown) => (value instanceof Uint8Array ? [...value] : value))}\n`;
