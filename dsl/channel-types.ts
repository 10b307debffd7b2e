// The hooks' arguments as authors see them: the engine's types, with Transceiver filled in.
import type * as decider from '../runtime/phy/api/decider.js';
import type * as hooks from '../runtime/phy/api/hooks.js';
import type * as model from '../runtime/phy/api/model.js';
import type { Transceiver } from './transceiver.js';

/** The packet of a channel that names no type of its own: any further fields are allowed. */
export interface AnyPacket extends hooks.Packet {
  /** Any further field of your own. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- untyped on purpose; RFChannel<P> types them
  readonly [field: string]: any;
}

/**
 * One frame on its way to one receiver: the argument of `RFC_att` and of analogue models.
 * @interface
 */
export type Arrival<P extends hooks.Packet = AnyPacket> = hooks.Arrival<P, Transceiver<P>>;

/**
 * The signals at a receiver: the argument of `RFC_add`.
 * @interface
 */
export type Mix<P extends hooks.Packet = AnyPacket> = hooks.Mix<Transceiver<P>>;

/** The argument of `RFC_act`. */
export interface Sensed<P extends hooks.Packet = AnyPacket> {
  /** The total level at the receiver, in milliwatts, without the noise. */
  readonly level: number;
  /** The transceiver that senses. */
  readonly receiver: Transceiver<P>;
}

/**
 * The preamble or the body of one frame at one receiver, as far as it has been heard. It stays valid if kept.
 * @interface
 */
export type Reception<P extends hooks.Packet = AnyPacket> = hooks.Reception<P, Transceiver<P>>;

/** The conditions under which bits arrive: the argument of `RFC_erd`. */
export interface BitSpan<P extends hooks.Packet = AnyPacket> extends hooks.BitConditions<Transceiver<P>> {
  /** The kind of error that was given to `radio.follow`. */
  readonly kind?: hooks.Tag;
}

/** A number of bits that arrive under the same conditions: the argument of `RFC_erb`. */
export interface BitRun<P extends hooks.Packet = AnyPacket> extends hooks.BitConditions<Transceiver<P>> {
  /** How many bits the run has: a whole number, 1 or more. */
  readonly bits: number;
}

/** The argument of `RFC_cut`. */
export interface Emitter<P extends hooks.Packet = AnyPacket> {
  /** The transmit power in milliwatts. If that is a mapping, its mean. */
  readonly power: number;
  /** The transceiver that sends. */
  readonly sender: Transceiver<P>;
}

/** The argument of `RFC_xmt`. */
export interface Transfer<P extends hooks.Packet = AnyPacket> {
  /** The packet to be sent. */
  readonly packet: P;
  /** The rate in bits per second. If that is a mapping, its mean over the body. */
  readonly rate: number;
  /** The transceiver that sends. */
  readonly sender: Transceiver<P>;
}

/** One factor of a channel's gain: a path loss, a gain model, or a bare function of the arrival. */
export type AnalogueModel<P extends hooks.Packet = AnyPacket> = model.AnalogueModel<P, Transceiver<P>>;

/**
 * What a receiver makes of the signals that reach it.
 * @interface
 */
export type Decider<P extends hooks.Packet = AnyPacket> = decider.Decider<P, Transceiver<P>>;

/**
 * A gain that may depend on anything about an arrival.
 * @interface
 */
export type GainModel<P extends hooks.Packet = AnyPacket> = model.GainModel<P, Transceiver<P>>;

/**
 * Another frame that overlapped a reception.
 * @interface
 */
export type Interferer<P extends hooks.Packet = AnyPacket> = hooks.Interferer<P, Transceiver<P>>;
