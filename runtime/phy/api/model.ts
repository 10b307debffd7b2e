import type { Level } from '../../mapping/index.js';
import type { Arrival, Endpoint, Packet } from './hooks.js';

/** A gain that depends on distance and frequency alone: the quickest kind of model. */
export interface PathLoss {
  /** The model's name, as `sideband why` and a reception's `attenuations` show it. */
  readonly name: string;
  /** The linear gain at this many metres and hertz: for a loss of 60 dB, `dB(-60)`. */
  gainAtDistance(distance: number, frequency: number): number;
  /** Promises that the gain never rises with distance, so that far radios need not be asked. */
  readonly monotone?: boolean;
}

/** A gain that may depend on anything about an arrival. */
export interface GainModel<P extends Packet = Packet, R = Endpoint> {
  /** The model's name, as `sideband why` and a reception's `attenuations` show it. */
  readonly name: string;
  /**
   * The gain of one frame at one receiver, as a linear ratio. A mapping counts time in seconds from the
   * frame's first bit.
   */
  gain(arrival: Arrival<P, R>): Level;
  /**
   * A promise that the model holds no state. With 'link', the gain is a number that depends only on the two
   * transceivers, their positions in the arrival and the frequency, so it may be cached or worked out late.
   * With 'frame', it depends only on the arrival. Without a promise, `gain` is called exactly once for each
   * frame and receiver, as the frame begins.
   */
  readonly dependsOn?: 'link' | 'frame';
  /** @internal The model to use when so many of its name come before it on a channel, and must be independent of it. */
  repeated?(earlier: number): GainModel;
}

/** One factor of a channel's gain. A bare function is a model that may hold state. */
export type AnalogueModel<P extends Packet = Packet, R = Endpoint> =
  PathLoss | GainModel<P, R> | ((arrival: Arrival<P, R>) => Level);

/** Noise that varies over time, in steps. */
export interface AmbientNoise {
  /** The seconds for which each sample holds. The first begins at time 0. */
  readonly interval: number;
  /** Is called once for each radio. What it returns gives any sample's level in milliwatts, and must be pure. */
  levelsAt(receiver: Endpoint): (sample: number) => number;
}
