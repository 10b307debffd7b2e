import { SidebandError, knownKeys, nonNegative, positive, refuse } from '../runtime/errors.js';
import type { Random } from '../runtime/random/random.js';

/** One message of a pattern. What it leaves out comes from the traffic's options. */
export interface MessageArrival {
  /** When the message arrives, in seconds from the start of the run. */
  readonly time: number;
  /** The message's length in bits. By default the client's `bits` decides. */
  readonly bits?: number;
  /** The addressee's `station.id`. By default the client's `to` decides. */
  readonly to?: number;
}

/**
 * When messages arrive at one client, in time order. A generator of your own will do. It is called again when
 * the station restarts, and times before `start` are skipped.
 */
export type ArrivalPattern = (random: Random, start: number) => Iterable<MessageArrival>;

/** Independent arrivals, this many a second on average. */
export function poissonArrivals(rate: number): ArrivalPattern {
  nonNegative('poissonArrivals: rate', rate);
  return function* (random, start) {
    for (let time = start; rate > 0;) yield { time: (time += random.exponential(1 / rate)) };
  };
}

/** Evenly spaced arrivals, this many a second. The first comes `phase` seconds after each start; by default at random within one gap. */
export function constantArrivals(rate: number, options: { phase?: number } = {}): ArrivalPattern {
  knownKeys('constantArrivals', options, ['phase']);
  positive('constantArrivals: rate', rate);
  nonNegative('constantArrivals: phase', options.phase ?? 0);
  return function* (random, start) {
    const first = start + (options.phase ?? random.uniform(0, 1 / rate));
    for (let count = 0; ; count++) yield { time: first + count / rate };
  };
}

/** Options of {@link burstyArrivals}. */
export interface BurstOptions {
  /** Bursts a second, which begin independently. */
  rate: number;
  /** The mean number of messages in a burst, which is geometric: 1 or more. */
  size: number;
  /** Seconds between the messages of a burst. Default 0. A burst that begins during another follows it. */
  gap?: number;
}

/** Bursts of messages: `rate` × `size` messages a second on average. */
export function burstyArrivals(options: BurstOptions): ArrivalPattern {
  knownKeys('burstyArrivals', options, ['rate', 'size', 'gap']);
  const { rate, size, gap = 0 } = options;
  positive('burstyArrivals: rate', rate);
  nonNegative('burstyArrivals: gap', gap);
  if (!(size >= 1 && size < Infinity)) refuse('burstyArrivals: size', size, '1 or more');
  return function* (random, start) {
    for (let burst = start, free = start; ;) {
      free = Math.max(free, (burst += random.exponential(1 / rate)));
      for (let left = random.geometric(1 / size); left > 0; left--, free += gap) yield { time: free };
    }
  };
}

/** Recorded arrivals, in time order: bare times in seconds, or messages. */
export function traceArrivals(trace: readonly (number | MessageArrival)[]): ArrivalPattern {
  const arrivals = trace.map((entry) => (typeof entry === 'number' ? { time: entry } : entry));
  arrivals.forEach(({ time }, i) => {
    if (nonNegative(`traceArrivals: the time of entry ${i}`, time) >= (arrivals[i - 1]?.time ?? 0)) return;
    throw new SidebandError(
      `traceArrivals: entry ${i}, at ${time} s, is earlier than the one before. Sort the trace by time.`,
    );
  });
  return () => arrivals;
}

/** A pattern's arrivals from `start` on. It begins again at a restart, and need not heed `start` itself. */
export function* inOrder(
  pattern: ArrivalPattern,
  random: Random,
  start: number,
): Generator<MessageArrival, undefined> {
  let latest = 0;
  for (const arrival of pattern(random, start)) {
    if (!(arrival?.time >= latest))
      refuse(
        "An arrival's time",
        arrival?.time,
        `in seconds from the run's start, and in order: ${latest} or more`,
      );
    latest = arrival.time;
    if (latest >= start) yield arrival;
  }
}
