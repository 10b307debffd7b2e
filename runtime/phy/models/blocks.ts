// When a random gain is drawn anew.
import { SidebandError, oneOf, positive } from '../../errors.js';
import { derive, type Key } from '../../random/key.js';
import { HashedRandom, type Random } from '../../random/random.js';
import type { Arrival, Signal } from '../api/hooks.js';
import { readReciprocal } from './link.js';

/** How long a random gain lasts. */
export interface RenewalOptions {
  /**
   * With 'frame', every frame draws its own gain at every receiver. With 'link', frames between the same two
   * ends share one. The default is 'link' for shadowing or with a `coherenceTime`, and otherwise 'frame'.
   */
  per?: 'link' | 'frame';
  /**
   * The seconds after which the gain is drawn anew, counted from time 0 for a link and from the first bit for
   * a frame. By default never.
   */
  coherenceTime?: number;
  /**
   * Whether both directions of a link have the same gain. Default true. A gain that is drawn for each frame
   * cannot be reciprocal.
   */
  reciprocal?: boolean;
}

export const RENEWAL_OPTIONS = ['per', 'coherenceTime', 'reciprocal'];

export interface Renewal {
  readonly what: string;
  readonly per: 'link' | 'frame';
  readonly coherenceTime: number | undefined;
  readonly reciprocal: boolean;
}

export function readRenewal(what: string, options: RenewalOptions, usual: Renewal['per']): Renewal {
  const per = oneOf(`${what}: per`, options.per ?? usual, ['link', 'frame'] as const);
  const { coherenceTime } = options;
  if (coherenceTime !== undefined) positive(`${what}: coherenceTime`, coherenceTime);
  const reciprocal = readReciprocal(what, options.reciprocal ?? per === 'link');
  if (reciprocal && per === 'frame') {
    throw new SidebandError(
      `${what}: a gain that each frame draws for itself cannot be reciprocal. Give it per: 'link'.`,
    );
  }
  return { what, per, coherenceTime, reciprocal };
}

const MAX_STEPS = 1e6;

/** Refuses a step so short that one frame's mapping would fill the memory. */
export function checkSteps(what: string, step: number, { duration }: Signal): void {
  if (duration <= step * MAX_STEPS) return;
  throw new SidebandError(
    `${what} is ${step} s, which cuts a frame of ${duration} s into more than a million pieces. Make it longer.`,
  );
}

/** The stretches of a frame over which a gain holds. */
export interface Blocks {
  /** When each begins, in seconds from the frame's first bit. */
  readonly times: number[];
  readonly streams: Random[];
}

/** `link` is the key of the link, or undefined if the frame draws for itself. */
export function blocksOf(arrival: Arrival, { what, coherenceTime }: Renewal, link: Key | undefined): Blocks {
  const streamOf = (block: number): Random => (link ? new HashedRandom(derive(link, block)) : arrival.random);
  if (coherenceTime === undefined) return { times: [0], streams: [streamOf(0)] };
  const { signal } = arrival;
  checkSteps(`${what}: coherenceTime`, coherenceTime, signal);
  const start = link ? signal.start : 0;
  // A frame that begins or ends on a boundary must not reach over it by a rounding error.
  const slack = 4 * Number.EPSILON * (start + signal.duration);
  const first = Math.floor((start + slack) / coherenceTime);
  const blocks = { times: [0], streams: [streamOf(first)] };
  const end = signal.duration - slack;
  for (let block = first + 1; block * coherenceTime - start < end; block++) {
    blocks.times.push(block * coherenceTime - start);
    blocks.streams.push(streamOf(block));
  }
  return blocks;
}
