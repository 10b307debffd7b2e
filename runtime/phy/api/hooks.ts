// What the channel's hooks receive. `P` is the packet type and `R` the transceiver's, which dsl/ supplies.
import type { Level, Mapping } from '../../mapping/index.js';
import type { Packet } from '../../medium/packet.js';
import type { Key } from '../../random/key.js';
import type { Random } from '../../random/random.js';
import type { Point } from '../../world/geometry.js';
import type { Decider } from './decider.js';
import type { Detector } from './options.js';

export type { Packet };

/** A label on a signal, such as a spreading code, for `RFC_add` to read. */
export type Tag = number | string;

/** What models and deciders can know of a transceiver. */
export interface Endpoint {
  /** The station that the radio belongs to. */
  readonly station: { readonly id: number; readonly name: string };
  /** The centre frequency, in hertz. */
  readonly frequency: number;
  /** The width of the radio's band in hertz, if it has one. */
  readonly bandwidth: number | undefined;
  /** The noise in the radio's whole band, in milliwatts. */
  readonly noise: number;
  /** The weakest frame that the radio can acquire, in milliwatts. */
  readonly sensitivity: number;
  /** How many antennas the radio has. */
  readonly branches: number;
  /** The correlation between the fading amplitudes of neighbouring branches, from 0 to 1. */
  readonly branchCorrelation: number;
  /** How the radio separates spatial streams. */
  readonly detector: Detector;
  /** Whether the radio's decider is locked on to a frame. */
  readonly locked: boolean;
  /** What decides whether the radio receives a frame, and whether it finds the channel busy. */
  readonly decider: Decider;
  /** @internal */
  readonly keys: { readonly station: Key; readonly radio: Key; readonly channel: Key };
}

/** A frame as it was sent. Its mappings count time in seconds from its first bit. */
export interface Signal<P extends Packet = Packet> {
  /** The frame's number in the run, from 1. */
  readonly id: number;
  /** The packet that the frame carries. */
  readonly packet: P;
  /** When the frame's first bit left, in seconds. */
  readonly start: number;
  /** The frame's planned length in seconds, preamble included. */
  readonly duration: number;
  /** How long the preamble takes, in seconds. */
  readonly preambleTime: number;
  /** The transmit power, in milliwatts. */
  readonly power: Level;
  /** The bit rate, in bits per second. */
  readonly rate: Level;
  /** The centre frequency, in hertz. */
  readonly frequency: number;
  /** The width of the sender's band in hertz, if it has one. */
  readonly bandwidth: number | undefined;
  /** The label that the sender gave the signal, such as a spreading code. */
  readonly tag: Tag | undefined;
  /** How many spatial streams share the body's bits. */
  readonly streams: number;
  /** If the signal held noise as it left, as an amplifying relay's does, its linear SINR then. */
  readonly sinr: Level | undefined;
}

/** One end of a link, as it was when the frame began. */
export interface Site {
  /** Where the station was, in metres. On a torus, the receiver's position is its copy nearest to the sender. */
  readonly position: Point;
  /** The station's velocity, in metres per second. */
  readonly velocity: Point;
}

/** One frame on its way to one receiver: the argument of `RFC_att` and of analogue models. */
export interface Arrival<P extends Packet = Packet, R = Endpoint> {
  /** The transmit power in milliwatts. If that is a mapping, its mean. */
  readonly power: number;
  /** The distance from sender to receiver, in metres. */
  readonly distance: number;
  /** The transceiver that sends the frame. */
  readonly sender: R;
  /** The transceiver that the frame arrives at. */
  readonly receiver: R;
  /** The packet that the frame carries. */
  readonly packet: P;
  /** The frame as it was sent. */
  readonly signal: Signal<P>;
  /** The random stream of this frame at this receiver. */
  readonly random: Random;
  /** The sender's position and velocity as the frame began. */
  readonly senderSite: Site;
  /** The receiver's position and velocity as the frame began. */
  readonly receiverSite: Site;
}

/** One signal at a receiver. */
export interface SignalLevel {
  /** The signal's power within the receiver's band, in milliwatts. */
  readonly level: number;
  /** The label that the sender gave the signal, such as a spreading code. */
  readonly tag: Tag | undefined;
}

/** The argument of `RFC_add`. */
export interface Mix<R = Endpoint> {
  /** The signals that the receiver hears, in the order sent, without `wanted`. */
  readonly signals: readonly SignalLevel[];
  /** The signal whose interference is asked for. Undefined when the total level is asked for. */
  readonly wanted: SignalLevel | undefined;
  /** A full-duplex receiver's own transmission, at its transmit power. */
  readonly own: SignalLevel | undefined;
  /** The transceiver at which the signals meet. */
  readonly receiver: R;
}

/** Bits that all arrive under the same conditions. */
export interface BitConditions<R = Endpoint> {
  /** The wanted signal's power, in milliwatts. */
  readonly level: number;
  /** The power of the other signals in milliwatts, without the noise. */
  readonly interference: number;
  /** The bit rate, in bits per second. */
  readonly rate: number;
  /** The transceiver that the bits arrive at. */
  readonly receiver: R;
  /** The random stream to draw from. A hook that uses any other is not pure. */
  readonly random: Random;
}

/** Bits counted from the first one heard: from `from` up to but not including `to`, or the `last` so many. */
export type BitRange = { readonly from?: number; readonly to?: number } | { readonly last: number };

/** The interference that one part of a frame met, without the noise. */
export interface IHist {
  /**
   * The stretches of constant interference, in time order: each `duration` in seconds and `level` in
   * milliwatts. Equal neighbours are merged, and the durations sum to the time heard.
   */
  readonly entries: readonly { readonly duration: number; readonly level: number }[];
  /** How many whole bits were heard. */
  readonly bits: number;
  /** The mean interference over a range of bits, by default all, in milliwatts. */
  average(range?: BitRange): number;
  /** The highest interference in a range of bits, by default all, in milliwatts. */
  max(range?: BitRange): number;
}

/** One factor between the power sent and the power received. */
export interface Attenuation {
  /** The cause, such as a model, an antenna, obstacles, 'RFC_att', 'channel overlap' or 'radio state'. */
  readonly name: string;
  /** The factor, as a linear ratio. */
  readonly gain: Level;
}

/** Another frame that overlapped a reception. */
export interface Interferer<P extends Packet = Packet, R = Endpoint> {
  /** The transceiver that sent the interfering frame. */
  readonly sender: R;
  /** The interfering frame as it was sent. */
  readonly signal: Signal<P>;
  /** The packet that the interfering frame carries. */
  readonly packet: P;
  /**
   * The interferer's mean power within the receiver's band while it overlapped, in milliwatts. For the
   * receiver's own transmission, what `RFC_add` leaves of it.
   */
  readonly level: number;
  /**
   * When the interferer's first bit arrived, in seconds from that of the disturbed frame. Negative if it came
   * first.
   */
  readonly offset: number;
  /** When the overlap began, in seconds from the first bit of the disturbed frame. */
  readonly from: number;
  /** When the overlap ended, in seconds from the first bit of the disturbed frame. */
  readonly to: number;
}

/** The preamble or the body of one frame at one receiver, as far as it has been heard. It stays valid if kept. */
export interface Reception<P extends Packet = Packet, R = Endpoint> {
  /** Which part of the frame this is. */
  readonly part: 'preamble' | 'body';
  /** The packet that the frame carries. */
  readonly packet: P;
  /** The frame as it was sent. */
  readonly signal: Signal<P>;
  /** The transceiver that sends the frame. */
  readonly sender: R;
  /** The transceiver that the frame arrives at. */
  readonly receiver: R;
  /**
   * The frame's own power within the receiver's band, in milliwatts: the mean over time, summed over the
   * branches.
   */
  readonly level: number;
  /** The mean bit rate of this part, in bits per second. */
  readonly rate: number;
  /** Seconds of this part that went by before the radio listened. A radio can wake into a long preamble. */
  readonly missed: number;
  /** When the frame's first bit arrived, in seconds on the receiver's clock as that stood then. */
  readonly arrivedAt: number;
  /** The random stream of this part of this frame at this receiver. */
  readonly random: Random;
  /** The interference that this part met over time, without the noise. */
  readonly histogram: IHist;
  /** The mean power of one branch in milliwatts, with interference and noise. */
  readonly rssi: number;
  /**
   * The linear SINR over the time heard, in seconds from the frame's first bit. It has the dimension
   * `frequency` if it varies over the band, and `space` if there are several streams.
   */
  readonly sinr: Mapping;
  /** The lowest linear SINR at which any bits arrived. */
  readonly minSinr: number;
  /** The frames that overlapped this part, in the order sent. */
  readonly interferers: readonly Interferer<P, R>[];
  /**
   * The frames that overlapped any of the frame so far. For a body, they include those that met only the
   * preamble.
   */
  readonly allInterferers: readonly Interferer<P, R>[];
  /** The factors between `signal.power` and `received`, each with its name. */
  readonly attenuations: readonly Attenuation[];
  /**
   * The power that reaches the radio, in milliwatts: the power sent × all `attenuations`. It is 0 while the
   * radio does not listen.
   */
  readonly received: Level;
  /** Whether any bit in the range, by default all, is wrong. Asking again gives the same answer. */
  error(range?: BitRange): boolean;
  /** How many bits in the range, by default all, are wrong. Asking again gives the same answer. */
  errors(range?: BitRange): number;
  /** Which bits in the range, by default all, are wrong, in order. */
  errorPositions(range?: BitRange): number[];
  /**
   * This reception with the same random draws, after the signals of these interferers or receptions are cancelled.
   * `residual` is the share of their power that is left, 0 by default.
   */
  without(cancelled: Iterable<{ readonly signal: Signal<P> }>, residual?: number): Reception<P, R>;
  /**
   * Names the reason for a loss, and returns false. In a hook or a decider, write
   * `return body.reject('too-late')`.
   */
  reject(reason: string): false;
  /** Says that a frame which was lost is decoded after all. Its receiver gives RECOVERED, once. */
  recover(): void;
}

/** The hooks that an author has overridden. The engine may take short cuts only past those that are absent. */
export interface Overrides {
  att?: (arrival: Arrival) => Level;
  add?: (mix: Mix) => number;
  act?: (sensed: { level: number; receiver: Endpoint }) => boolean;
  bot?: (preamble: Reception) => boolean;
  eot?: (body: Reception) => boolean;
  erb?: (run: BitConditions & { bits: number }) => number;
  erd?: (span: BitConditions & { kind: Tag }) => number;
  cut?: (source: { power: number; sender: Endpoint }) => number;
  xmt?: (transfer: { packet: Packet; rate: number; sender: Endpoint }) => number;
}
