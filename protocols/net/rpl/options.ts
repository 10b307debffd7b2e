import { flag, knownKeys, limit, nonNegative, oneOf, positive, refuse, wholeNumber } from '../../checks.js';

/** Options of {@link rpl}. Times are in seconds. Give all stations the same, apart from `root`. */
export interface RplOptions {
  /** Whether this station is the root. A network has one. Default false. */
  root?: boolean;
  /** The objective function. Default 'mrhof'. */
  objective?: 'mrhof' | 'of0';
  /** Trickle's shortest interval. Default 4.096. */
  minInterval?: number;
  /** Its longest. Default 256 times the shortest, which is 8 doublings. */
  maxInterval?: number;
  /** So many consistent DIOs in an interval suppress a station's own. Default 10; Infinity for never. */
  redundancy?: number;
  /** How far a rank may rise above its lowest before the station detaches. Default 2048. */
  maxRankIncrease?: number;
  /** Without a parent, a station sends a DIS after half of this to all of it. Default 30. */
  disInterval?: number;
  /** It probes a link whose estimate is stale after half of this to all of it. Default 90. */
  probeInterval?: number;
  /** News for the parent is gathered for half of this to all of it, before a DAO. Default 4. */
  daoDelay?: number;
  /** How long it waits for a DAO-ACK. Default 5. */
  daoTimeout?: number;
  /** How long a downward route lasts. It is renewed after ½ to ¾ of this. Default 1800. */
  routeTimeout?: number;
  /** The most links that a packet crosses. Default 64. */
  hopLimit?: number;
  /** Bits added to each packet. Default 64. */
  headerBits?: number;
}

export type Settings = Required<RplOptions>;

export function settingsOf(options: RplOptions): Settings {
  const name = (option: string): string => `rpl: ${option}`;
  const minInterval = positive(name('minInterval'), options?.minInterval ?? 4.096);
  const settings = {
    root: flag(name('root'), options?.root ?? false),
    objective: oneOf(name('objective'), options?.objective ?? 'mrhof', ['mrhof', 'of0'] as const),
    minInterval,
    maxInterval: positive(name('maxInterval'), options?.maxInterval ?? 256 * minInterval),
    redundancy: limit(name('redundancy'), options?.redundancy ?? 10, 1),
    maxRankIncrease: limit(name('maxRankIncrease'), options?.maxRankIncrease ?? 2048),
    disInterval: positive(name('disInterval'), options?.disInterval ?? 30),
    probeInterval: positive(name('probeInterval'), options?.probeInterval ?? 90),
    daoDelay: nonNegative(name('daoDelay'), options?.daoDelay ?? 4),
    daoTimeout: positive(name('daoTimeout'), options?.daoTimeout ?? 5),
    routeTimeout: positive(name('routeTimeout'), options?.routeTimeout ?? 1800),
    hopLimit: wholeNumber(name('hopLimit'), options?.hopLimit ?? 64, 1),
    headerBits: wholeNumber(name('headerBits'), options?.headerBits ?? 64),
  };
  knownKeys('rpl', options, Object.keys(settings));
  if (settings.maxInterval < minInterval)
    refuse(name('maxInterval'), settings.maxInterval, `at least minInterval, which is ${minInterval}`);
  return settings;
}
