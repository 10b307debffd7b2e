import type { Endpoint, Packet, Reception } from './hooks.js';

/** Yes, no, or "ask me again after this many seconds". */
export type Decision = boolean | { readonly after: number };

/** What a receiver makes of the signals that reach it: the default bodies of the hooks after `RFC_add`. */
export interface Decider<P extends Packet = Packet, R = Endpoint> {
  /** The chance that a bit is wrong, at this linear SINR and this many bits per second. It must be pure. */
  bitErrorRate(sinr: number, rate: number): number;
  /**
   * A linear SINR below which a frame is lost whatever `bitErrorRate` says. A stretch below it, however
   * short, has an error in its first bit.
   */
  readonly threshold?: number;
  /** How many bits at the preamble's end must be heard without error. By default, all that were heard. */
  readonly syncBits?: number;
  /** How many frames the receiver can hold at once, if the decider has a `lock`. By default one. */
  readonly demodulators?: number;
  /** Whether a preamble is acquired. By default it is if its `syncBits` were heard without error. */
  acquire?(preamble: Reception<P, R>): boolean;
  /** Whether a body is received. By default, if it has no error. */
  accept?(body: Reception<P, R>): boolean;
  /**
   * Whether the channel is busy at this level in milliwatts. By default, from 10 dB over the noise. It must
   * be pure.
   */
  busy?(level: number, receiver: R): boolean;
  /**
   * Whether the receiver locks on to a frame. With this method, it takes only one frame for each demodulator.
   * It is asked at a frame's first bit, or when the radio wakes into the preamble, and must have said yes by
   * the preamble's end. If no demodulator is free, `current` is the weakest frame held, which a yes drops.
   */
  lock?(candidate: Reception<P, R>, current: Reception<P, R> | undefined): Decision;
  /**
   * Whether to go on receiving a body. It is asked as the body begins, and again if it answers `{ after }`. A
   * no gives the frame up and frees the receiver, and LOST comes at the frame's end.
   */
  review?(body: Reception<P, R>): Decision;
}
