import { SPEED_OF_LIGHT, SidebandError, dB } from 'sideband';
import type { Process, Station } from 'sideband';
import { knownKeys, nonNegative, positive, refuse } from '../checks.js';

/** A way to measure the distance to a neighbour. */
export interface Ranging {
  /** The metres to the station whose packet was just received, or undefined if that fails. Pass the delivery. */
  measure(heard: { readonly from: number; readonly level?: number }): Process<number | undefined>;
  /**
   * The error law, if known: the least deviation in metres that one measurement of this distance allows, which is
   * 1/√(its Fisher information). For a normal error of fixed size, that is the standard deviation.
   */
  readonly deviationAt?: ((distance: number) => number) | undefined;
  /** Whether the two ends of a link make the same error, so that the second measurement tells nothing new. */
  readonly reciprocal?: boolean;
}

/** Options of {@link signalStrengthRanging}: what the station believes of the channel, rightly or not. */
export interface SignalStrengthRangingOptions {
  /** The neighbours' transmit power, in milliwatts. Default 1. */
  power?: number;
  /** The exponent of the path loss: 2 in free space. */
  exponent: number;
  /** The loss at the reference distance, in decibels. Default: that of free space at 2.4 GHz. */
  referenceLossDb?: number;
  /** The distance at which the loss is `referenceLossDb`, in metres. Default 1. */
  referenceDistance?: number;
  /** The deviation of the shadowing, in decibels. It changes no range, but without it there is no Cramér–Rao bound. */
  sigmaDb?: number;
}

const FREE_SPACE_LOSS_AT_ONE_METRE = ((4 * Math.PI * 2.4e9) / SPEED_OF_LIGHT) ** 2;

/** A measurement that takes no time. */
function instant(measure: (heard: Parameters<Ranging['measure']>[0]) => number | undefined): Ranging {
  return {
    // eslint-disable-next-line require-yield -- other rangings wait
    *measure(heard) {
      return measure(heard);
    },
  };
}

/** Ranging that reads the log-distance law backwards, from the level of the packet just received. */
export function signalStrengthRanging(options: SignalStrengthRangingOptions): Ranging {
  const name = 'signalStrengthRanging';
  knownKeys(name, options, ['power', 'exponent', 'referenceLossDb', 'referenceDistance', 'sigmaDb']);
  const exponent = positive(`${name}: exponent`, options.exponent);
  const reference = positive(`${name}: referenceDistance`, options.referenceDistance ?? 1);
  const loss =
    options.referenceLossDb === undefined
      ? FREE_SPACE_LOSS_AT_ONE_METRE * reference ** 2
      : dB(nonNegative(`${name}: referenceLossDb`, options.referenceLossDb));
  const atReference = positive(`${name}: power`, options.power ?? 1) / loss;
  const ranging = instant(({ level }) => {
    if (level === undefined)
      throw new SidebandError(`${name} got a packet without a level. Run it over a MAC on a radio channel.`);
    return level > 0 ? reference * (atReference / level) ** (1 / exponent) : undefined;
  });
  if (options.sigmaDb === undefined) return ranging;
  const share = (nonNegative(`${name}: sigmaDb`, options.sigmaDb) * Math.LN10) / (10 * exponent);
  return { ...ranging, deviationAt: (distance) => share * distance, reciprocal: true };
}

/** Options of {@link idealRanging}. */
export interface IdealRangingOptions {
  /** The standard deviation of a normal error, in metres. Default 0. */
  deviation?: number;
  /** The standard deviation of a further normal error, as a share of the distance. Default 0. */
  relativeDeviation?: number;
}

/**
 * Ranging that gives the true distance with a normal error, and sends nothing. It tests an algorithm apart from any
 * radio.
 */
export function idealRanging(station: Station, options: IdealRangingOptions = {}): Ranging {
  if (typeof station?.distanceTo !== 'function') refuse('idealRanging: station', station, 'a Station');
  knownKeys('idealRanging', options, ['deviation', 'relativeDeviation']);
  const fixed = nonNegative('idealRanging: deviation', options.deviation ?? 0);
  const relative = nonNegative('idealRanging: relativeDeviation', options.relativeDeviation ?? 0);
  const random = station.random.stream('ranging');
  const ranging = instant(({ from }) => {
    const other = station.net.stations[from];
    if (!other) refuse('idealRanging: the neighbour', from, "a station's id");
    const distance = station.distanceTo(other);
    return Math.max(0, random.normal(distance, Math.hypot(fixed, relative * distance)));
  });
  function deviationAt(distance: number): number {
    const deviation = Math.hypot(fixed, relative * distance);
    // An error that grows with the distance tells a little about it too.
    const growth = (relative ** 2 * distance) / deviation;
    return deviation && deviation / Math.sqrt(1 + 2 * growth ** 2);
  }
  return { ...ranging, deviationAt };
}

export function checkRanging(protocol: string, ranging: Ranging): Ranging {
  if (typeof ranging?.measure === 'function') return ranging;
  return refuse(`${protocol}: ranging`, ranging, 'a Ranging, such as signalStrengthRanging({ exponent: 3 })');
}
