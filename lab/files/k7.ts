// What sets a K7 trace apart from other tables of links.
import type { Source } from './source.js';
import { secondsOf } from './timestamps.js';

export interface K7Header {
  readonly line: number;
  /** Seconds since 1970, or NaN. */
  readonly start: number;
}

/** The line of JSON that opens a K7 trace, if this is one. */
export function k7Header(source: Source): K7Header | undefined {
  const [{ number, text }] = source.lines();
  if (!text.startsWith('{')) return undefined;
  try {
    const { start_date: start } = JSON.parse(text.replace(/[,;\s]+$/, '')) as { start_date?: unknown };
    return { line: number, start: typeof start === 'string' ? secondsOf(start) : NaN };
  } catch {
    const remedy = 'Mend it, or remove the line: the table below is enough.';
    source.fail(number, 'The first line is not the JSON that opens a K7 trace.', remedy);
  }
}
