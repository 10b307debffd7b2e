import { knownKeys, nonNegative, positive, refuse, wholeNumber } from '../runtime/errors.js';
import type { Random } from '../runtime/random/random.js';
import type { ArrivalPattern } from './arrivals.js';
import type { Station } from './station.js';

/** A number, or how to draw it. */
export type Drawn = number | ((random: Random) => number);

/** Stations that are all as likely to be drawn, or each with its weight. */
export type StationGroup = readonly Station[] | ReadonlyMap<Station, number>;

/** How a request is answered. Times are true seconds. */
export interface ReplyOptions {
  /** The reply's length in bits, or how to draw it. */
  bits: Drawn;
  /**
   * Seconds from the request's delivery until the reply is queued. Requests do not wait for each other.
   * Default 0.
   */
  after?: Drawn;
  /**
   * In place of `arrivals`: the client has one request under way, and makes the next this many seconds after
   * the reply.
   */
  thinkTime?: Drawn;
  /**
   * With `thinkTime`, the seconds for which the client waits for a reply before it gives up on that request.
   * By default for ever.
   */
  timeout?: number;
}

/** What one client sends. Given to `net.traffic`, these are the defaults of all its clients. */
export interface ClientOptions {
  /**
   * When messages arrive: a pattern such as `poissonArrivals(5)`, or 'saturated', which always has a message
   * ready. Without one, only `client.offer` queues messages.
   */
  arrivals?: ArrivalPattern | 'saturated';
  /** A message's length in bits, or how to draw it. */
  bits?: Drawn;
  /** The addressee's id, stations to draw from (never the sender), or how to draw it. None means broadcast. */
  to?: number | StationGroup | ((random: Random, sender: Station) => number | undefined);
  /** How many messages may wait. Further ones are dropped. By default there is no limit. */
  queueLimit?: number;
  /** The most bits of a message that one packet carries. By default, all. */
  maxPayload?: number;
  /** Shorter payloads are padded to this many bits. Default 0. */
  minPayload?: number;
  /** Bits added to every packet. Default 0. */
  headerBits?: number;
  /** Makes the messages requests, which the addressee's client of this traffic answers. */
  reply?: ReplyOptions;
}

export const CLIENT_OPTIONS = [
  'arrivals',
  'bits',
  'to',
  'queueLimit',
  'maxPayload',
  'minPayload',
  'headerBits',
  'reply',
];

export const draw = (value: Drawn, random: Random): number =>
  typeof value === 'function' ? value(random) : value;

export const isGroup = (value: unknown): value is StationGroup =>
  Array.isArray(value) || value instanceof Map;

export function checkClientOptions(options: ClientOptions): void {
  const {
    arrivals = 'saturated',
    queueLimit = Infinity,
    maxPayload = 1,
    minPayload = 0,
    headerBits = 0,
  } = options;
  if (arrivals !== 'saturated' && typeof arrivals !== 'function')
    refuse('arrivals', arrivals, "a pattern such as poissonArrivals(5), or 'saturated'");
  const { to, reply } = options;
  if (to !== undefined && typeof to !== 'function' && !isGroup(to) && !(Number.isInteger(to) && to >= 0))
    refuse(
      "The client's to",
      to,
      "a station's id, as in { to: hub.id }, a list of stations, or a function that draws one",
    );
  if (queueLimit !== Infinity) wholeNumber('queueLimit', queueLimit, 1);
  positive('maxPayload', maxPayload);
  nonNegative('minPayload', minPayload);
  nonNegative('headerBits', headerBits);
  if (reply === undefined) return;
  knownKeys('reply', reply, ['bits', 'after', 'thinkTime', 'timeout']);
  const { bits, after = 0, thinkTime, timeout = Infinity } = reply;
  if (typeof bits !== 'function') positive('reply: bits', bits);
  if (typeof after !== 'function') nonNegative('reply: after', after);
  if (typeof thinkTime !== 'function') nonNegative('reply: thinkTime', thinkTime ?? 0);
  if (timeout !== Infinity) positive('reply: timeout', timeout);
  if (thinkTime !== undefined && options.arrivals !== undefined)
    refuse('arrivals', options.arrivals, 'left out, as reply.thinkTime says when requests are made');
}

/** Draws stations by weight. */
export class Lottery {
  readonly stations: Station[] = [];
  /** The sum of the weights up to and including each. */
  private readonly sums: number[] = [];
  private readonly places = new Map<Station, number>();

  constructor(
    private readonly what: string,
    private readonly group: StationGroup,
  ) {
    if (!isGroup(group)) refuse(what, group, 'a list of stations, or a Map from stations to their weights');
    const entries = 'get' in group ? [...group] : group.map((station) => [station, 1] as const);
    for (const [station, weight] of entries) {
      if (typeof station?.spawn !== 'function' || this.places.has(station))
        refuse(`A member of ${what}`, station, 'a station, listed once');
      this.places.set(station, this.stations.push(station) - 1);
      this.sums.push((this.sums.at(-1) ?? 0) + nonNegative(`A weight in ${what}`, weight));
    }
  }

  /** The place of a station other than `but`. */
  draw(random: Random, but?: Station): number {
    const { sums } = this;
    const skipped = (but && this.places.get(but)) ?? sums.length;
    const gap = skipped < sums.length ? sums[skipped] - (sums[skipped - 1] ?? 0) : 0;
    const sumThrough = (i: number): number =>
      i === skipped ? (sums[i - 1] ?? 0) : i > skipped ? sums[i] - gap : sums[i];
    const total = sums.length > 0 ? sumThrough(sums.length - 1) : 0;
    if (!(total > 0))
      refuse(this.what, this.group, `a group with some weight${but ? ' besides the sender' : ''}`);
    const point = random.uniform(0, total);
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sumThrough(middle) > point) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
