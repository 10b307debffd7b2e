import { flag, knownKeys, limit, nonNegative, positive, wholeNumber } from '../checks.js';

/** Options of {@link aodv}. The names in capitals and the section numbers are those of RFC 3561. */
export interface AodvOptions {
  /** Seconds for which an unused route lasts (ACTIVE_ROUTE_TIMEOUT). Default 3. */
  routeTimeout?: number;
  /** A generous guess at the seconds that one hop takes, queueing included (NODE_TRAVERSAL_TIME). Default 0.04. */
  hopTime?: number;
  /** The most links on a route (NET_DIAMETER). Default 35. */
  diameter?: number;
  /** How many more network-wide requests follow the first (RREQ_RETRIES), at most 30. Default 2. */
  retries?: number;
  /** Whether a search tries 1, 3, 5 and 7 hops before the whole network (RFC 3561, 6.4). Default true. */
  expandingRing?: boolean;
  /** Whether a relay looks for a way round a broken link before it tells the source (RFC 3561, 6.12). Default true. */
  localRepair?: boolean;
  /** Whether a relay with a fresh enough route answers a request (RFC 3561, 6.6.2). Default true. */
  relayReplies?: boolean;
  /**
   * Seconds between hellos (HELLO_INTERVAL), which find broken links over a MAC without acknowledgements. Default
   * Infinity: no hellos.
   */
  helloInterval?: number;
  /** The longest random wait before a broadcast, in seconds. Default: a quarter of `hopTime`. */
  jitter?: number;
  /** How many packets may wait for routes. Default 64. */
  queueLimit?: number;
  /** Bits added to each packet and message. Default 160, which is an IPv4 header without a UDP header. */
  headerBits?: number;
}

export function aodvSettings(options: AodvOptions): Required<AodvOptions> {
  const { hopTime = 0.04, helloInterval = Infinity, ...given } = options ?? {};
  const checked = {
    routeTimeout: positive('aodv: routeTimeout', given.routeTimeout ?? 3),
    hopTime: positive('aodv: hopTime', hopTime),
    diameter: wholeNumber('aodv: diameter', given.diameter ?? 35, 1),
    retries: wholeNumber('aodv: retries', given.retries ?? 2, 0, 30),
    expandingRing: flag('aodv: expandingRing', given.expandingRing ?? true),
    localRepair: flag('aodv: localRepair', given.localRepair ?? true),
    relayReplies: flag('aodv: relayReplies', given.relayReplies ?? true),
    helloInterval: helloInterval === Infinity ? Infinity : positive('aodv: helloInterval', helloInterval),
    jitter: nonNegative('aodv: jitter', given.jitter ?? hopTime / 4),
    queueLimit: limit('aodv: queueLimit', given.queueLimit ?? 64, 1),
    headerBits: wholeNumber('aodv: headerBits', given.headerBits ?? 160),
  };
  knownKeys('aodv', options, Object.keys(checked));
  return checked;
}
