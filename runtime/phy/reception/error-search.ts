// Which bits of a reception are wrong: by an author's RFC_erb, by bounds, or by drawing them. Bits have the part's own numbers.
import { HashedRandom, type Random } from '../../random/random.js';
import { BODY_STREAM, LEAD_STREAM, SYNC_STREAM, findErrors, runsOf, type Run } from './bit-errors.js';
import { boundedError } from './error-bounds.js';
import type { FrameReception } from './frame-reception.js';
import { askForErrors, scatter, type Tally } from './hook-errors.js';
import type { Piece } from './pieces.js';

export function hasError(part: FrameReception, first: number, last: number): boolean {
  if (last <= first) return false;
  if (part.radio.plan.hooks.erb) return askForErrors(part, first, last, randomFor(part, first, last));
  const sync = firstSyncBit(part);
  const bounded =
    first === sync && !part.residualOf ? boundedError(part, streamOf(part), first, last) : undefined;
  return bounded ?? draw(part, part.runsFrom(first < sync ? 0 : sync), first, last, 1).length > 0;
}

export function countErrors(part: FrameReception, first: number, last: number): number {
  return part.radio.plan.hooks.erb
    ? talliesOf(part, first, last).reduce((sum, { errors }) => sum + errors, 0)
    : draw(part, part.runsFrom(0), first, last, Infinity).length;
}

export function locateErrors(part: FrameReception, first: number, last: number): number[] {
  return part.radio.plan.hooks.erb
    ? scatter(talliesOf(part, first, last), randomFor(part, first, last).stream('positions'))
    : draw(part, part.runsFrom(0), first, last, Infinity);
}

/** The tick at which the next wrong bit ends, if the present conditions last. Infinity if this part has none. */
export function nextErrorTick(part: FrameReception, present: Piece): number {
  const { clock, base, from, to } = part;
  const pieces = [...(to > from ? part.pieces : []), { ...present, from: to, to: base + clock.end }];
  const first = Math.max(part.firstBit, clock.bitsEnded(to - base));
  const bit = draw(part, runsOf(pieces, clock, base), first, clock.bits, 1).at(0);
  return bit === undefined ? Infinity : base + clock.endOfBit(bit);
}

function draw(
  part: FrameReception,
  runs: readonly Run[],
  first: number,
  last: number,
  most: number,
): number[] {
  const sync = firstSyncBit(part);
  const { key } = part.attempt;
  const found: number[] = [];
  const search = (stream: number, from: number, to: number): void =>
    findErrors(runs, part.radio, { key, stream, from, to }, first, most, found);
  if (first < sync) search(LEAD_STREAM, part.firstBit, Math.min(sync, last));
  if (last > sync && found.length < most) search(streamOf(part), sync, last);
  return found;
}

function talliesOf(part: FrameReception, first: number, last: number): Tally[] {
  const tallies: Tally[] = [];
  askForErrors(part, first, last, randomFor(part, first, last), tallies);
  return tallies;
}

/** Keyed by the range, so that asking twice gives the same answer. */
function randomFor(part: FrameReception, first: number, last: number): Random {
  return new HashedRandom(part.attempt.key, 4 * first + part.partCode, last);
}

function streamOf({ part }: FrameReception): number {
  return part === 'body' ? BODY_STREAM : SYNC_STREAM;
}

/** Of a body, its first bit heard. */
function firstSyncBit({ part, radio, clock, firstBit }: FrameReception): number {
  const { syncBits } = radio.decider;
  return Math.max(firstBit, part === 'body' || syncBits === undefined ? 0 : clock.bits - syncBits);
}
