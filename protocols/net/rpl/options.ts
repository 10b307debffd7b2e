import { flag, knownKeys, limit, nonNegative, oneOf, positive, refuse, wholeNumber } from '../../checks.js';

/** Options of {@link rpl}. Give all stations the same, apart from `root`. */
export interface RplOptions {
  /** Whether this station is the root. A network has one. Default false. */
  root?: boolean;
  /** How a parent is chosen: by MRHOF (RFC 6719) or by OF0 (RFC 6552). Default 'mrhof'. */
  objective?: 'mrhof' | 'of0';
  /** The shortest interval of the Trickle timer (RFC 6206) that times the DIOs, in seconds. Default 4.096. */
  minInterval?: number;
  /** The Trickle timer's longest interval, in seconds. Default 256 × `minInterval`, which is 8 doublings. */
  maxInterval?: number;
  /** A station that hears so many consistent DIOs in an interval leaves out its own. Default 10; Infinity for never. */
  redundancy?: number;
  /** How far a station's rank may rise above its lowest before the station detaches. Default 2048. */
  maxRankIncrease?: number;
  /**
   * The longest gap, in seconds, between the DIS messages by which a station without a parent asks for DIOs. The
   * shortest is half as long. Default 30.
   */
  disInterval?: number;
  /**
   * The longest gap, in seconds, between probes of links that have not been used lately. The shortest is half as
   * long. Default 90.
   */
  probeInterval?: number;
  /**
   * The longest time, in seconds, for which news is gathered before a DAO tells the parent. The shortest is half as
   * long. Default 4.
   */
  daoDelay?: number;
  /** Seconds for which a station waits for its DAO to be acknowledged. Default 5. */
  daoTimeout?: number;
  /** Seconds for which a downward route lasts. It is renewed after ½ to ¾ of this. Default 1800. */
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
