// Format 1 of traces, and its reader. docs/explaining.md promises this to users.
import { closeSync, openSync, readSync } from 'node:fs';
import type { LossReason, RadioState, RunEvent } from '../../dsl/index.js';
import { InputError, causeOf } from '../input-error.js';
import { refuseNewerFormat } from '../results/stored-format.js';

/**
 * One line of a trace after the header. `kind` tells which keys it has. Times are in seconds, frequencies in hertz and powers in milliwatts. JSON
 * has no Infinity, so such a number is null.
 */
export type TraceEvent = {
  /** The simulated time, in seconds. */
  readonly time: number;
  /** The name of the station at which it happened. */
  readonly station: string;
} & (
  | {
      readonly kind: 'transmit';
      readonly frame: number;
      readonly medium: string;
      readonly duration: number | null;
      readonly frequency?: number;
      readonly power?: number;
      readonly packet: Readonly<Record<string, unknown>>;
    }
  | { readonly kind: 'abort'; readonly frame: number; readonly medium: string }
  | {
      readonly kind: 'receive' | 'loss';
      readonly frame: number;
      readonly medium: string;
      readonly sender: string;
      readonly addressed: boolean;
      readonly reason?: LossReason;
      readonly level?: number;
      readonly minSinr?: number | null;
    }
  | {
      readonly kind: 'state';
      readonly medium: string;
      readonly state: RadioState | 'switching';
      readonly frequency: number;
    }
  | { readonly kind: 'report'; readonly name: string; readonly data?: unknown }
  | {
      readonly kind: 'layer';
      readonly layer: string;
      readonly event: RunEvent<'layer'>['event'];
      readonly id: string;
      readonly bits: number;
      readonly to?: number;
      readonly reason?: string;
    }
  | { readonly kind: 'log'; readonly process?: string; readonly text: string }
  | { readonly kind: 'life'; readonly state: 'crashed' | 'depleted' | 'restarted' }
  | { readonly kind: 'wake'; readonly process: string; readonly type: string }
);

/** A file that `sideband run --trace` wrote. */
export interface Trace {
  /** The number of the file's format. */
  readonly format: 1;
  /** The version of the Sideband that wrote the file. */
  readonly version: string;
  /** The events in the order in which they happened. Each loop over them reads the file anew, a piece at a time. */
  readonly events: Iterable<TraceEvent>;
}

const REMEDY = 'Name a file that "sideband run --trace" wrote, in UTF-8.';

/**
 * Opens a trace of any size that this Sideband or an earlier one wrote, and refuses a newer format. A last line that a
 * kill cut short is left out.
 */
export function readTrace(file: string): Trace {
  const [first] = recordsOf(file);
  const { kind, format, version } = first?.record ?? {};
  if (kind === 'header') refuseNewerFormat(file, first.line, format);
  if (kind !== 'header' || format !== 1 || typeof version !== 'string')
    throw new InputError(file, first?.line, "This does not begin with a trace's header.", REMEDY);
  return {
    format,
    version,
    events: {
      *[Symbol.iterator]() {
        for (const { line, record } of recordsOf(file)) {
          if (line === first.line) continue;
          const { time, kind, station } = record;
          if (typeof time !== 'number' || typeof kind !== 'string' || typeof station !== 'string')
            throw new InputError(
              file,
              line,
              'This is no event: it needs a time, a kind and a station.',
              REMEDY,
            );
          yield record as TraceEvent;
        }
      },
    },
  };
}

function* recordsOf(file: string): Generator<{ line: number; record: Record<string, unknown> }> {
  let line = 0;
  for (const { text, ended } of linesOf(file)) {
    line++;
    if (text.trim() === '') continue;
    let record: Record<string, unknown> | null;
    try {
      record = JSON.parse(text) as typeof record;
    } catch {
      // Many events with old Mac line ends look like one broken line, and must not be dropped as one.
      if (ended || text.trim().includes('\r')) throw new InputError(file, line, 'This is not JSON.', REMEDY);
      return;
    }
    yield { line, record: record ?? {} };
  }
}

/** A trace can be larger than any string. */
function* linesOf(file: string): Generator<{ text: string; ended: boolean }> {
  const [buffer, decoder] = [Buffer.allocUnsafe(1 << 16), new TextDecoder('utf-8', { fatal: true })];
  let descriptor: number | undefined;
  let rest = '';
  try {
    descriptor = openSync(file, 'r');
    for (let size; (size = readSync(descriptor, buffer)) > 0;) {
      const texts = decoder.decode(buffer.subarray(0, size), { stream: true }).split('\n');
      texts[0] = rest + texts[0];
      rest = texts.pop()!;
      for (const text of texts) yield { text, ended: true };
    }
  } catch (error) {
    const problem = `The trace cannot be read (${causeOf(error)}).`;
    throw new InputError(file, undefined, problem, REMEDY);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  yield { text: rest, ended: false };
}
