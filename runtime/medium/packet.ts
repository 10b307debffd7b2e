import { nonNegative, refuse } from '../errors.js';

/** A plain object with a length, and any fields of your own. */
export interface Packet {
  /** The length of the body in bits, without the preamble. */
  readonly bits: number;
  /** The addressee's `station.id`, or a `net.group`. None means broadcast. */
  readonly to?: number;
}

/** The reasons for a loss that Sideband gives by itself. */
export type KnownLoss =
  | 'too-weak'
  | 'transmitting'
  | 'asleep'
  | 'off'
  | 'switching'
  | 'not-tuned'
  | 'locked'
  | 'no-demodulator'
  | 'noise'
  | 'interference'
  | 'aborted'
  | 'link-down'
  | 'decider'
  | 'RFC_bot'
  | 'RFC_eot';

/** Why a frame was not received: one of Sideband's reasons, or the name that a hook or decider gave to `reject`. */
export type LossReason = KnownLoss | (string & Record<never, never>);

/** The type of the wake-up of `transmit`. */
export const SENT = 'SENT' as const;

/** The read-only copy of a packet that receivers get. */
export function copyOf(packet: Packet): Packet {
  if (typeof packet !== 'object' || packet === null)
    refuse('The packet', packet, 'an object such as { bits: 800 }');
  // Not a spread: V8 gives each frozen spread copy a shape of its own, which slows every read of a packet.
  const copy = Object.freeze(Object.assign({}, packet));
  nonNegative("The packet's bits", copy.bits);
  if (copy.to !== undefined && !(Number.isInteger(copy.to) && copy.to >= 0)) {
    refuse("The packet's to", copy.to, "a station's id, as in { to: hub.id }, or left out to broadcast");
  }
  return copy;
}

/** The packet with its errors made real. Its `payload` bytes are taken for the body's last bits, lowest bit first. */
export function withWrongBits(
  packet: Packet & { payload?: unknown },
  bodyBits: number,
  positions: () => Iterable<number>,
): Packet {
  if (!(packet.payload instanceof Uint8Array)) return packet;
  const payload = Uint8Array.from(packet.payload);
  const header = bodyBits - 8 * payload.length;
  for (const position of positions())
    if (position >= header) payload[(position - header) >> 3] ^= 1 << ((position - header) & 7);
  return Object.freeze({ ...packet, payload });
}
