import { SidebandError, timer } from 'sideband';
import type { AnyPacket, Packet, Process, Station, WaitRequest } from 'sideband';
import { refuse } from './checks.js';
import type { DeliveryWake } from './inbox.js';
import type { SendOptions } from './send-options.js';

export const OUTCOMES: readonly Outcome[] = [
  'sent',
  'acknowledged',
  'no-ack',
  'channel-busy',
  'queue-full',
  'no-route',
  'timeout',
  'suppressed',
  'crashed',
  'cancelled',
];

/**
 * What became of a packet that was given to `send`.
 *
 * - `'sent'`: it went out. Whether it arrived is not known.
 * - `'acknowledged'`: the addressee answered.
 * - `'no-ack'`: the retries ran out without an acknowledgement, or without a CTS. It may have arrived all the same.
 * - `'channel-busy'`: it backed off, or collided, too often.
 * - `'queue-full'`: `queueLimit` packets were waiting already.
 * - `'no-route'`: the layer found no way to the addressee, or could not join or stay in its network.
 * - `'timeout'`: its `deadline` came first.
 * - `'suppressed'`: there was no more need for it, as when {@link sift} has heard enough reports of the same event.
 * - `'crashed'`: the station is dead, or crashed first. Only another station's process can get this outcome, since the
 *   station's own processes die with it.
 * - `'cancelled'`: its receipt's `cancel` was called first.
 */
export type Outcome =
  | 'sent'
  | 'acknowledged'
  | 'no-ack'
  | 'channel-busy'
  | 'queue-full'
  | 'no-route'
  | 'timeout'
  | 'suppressed'
  | 'crashed'
  | 'cancelled';

/** A packet that a layer hands up. */
export interface Delivery<P extends Packet = AnyPacket> {
  /** A read-only shallow copy of what was given to `send`. */
  readonly packet: P;
  /** The id of the station that sent it: the neighbour for a MAC, the origin for a network layer. */
  readonly from: number;
  /** On a radio channel, the received power of the frame that brought the packet, in milliwatts. */
  readonly level?: number;
}

/** The one interface between layers. Every MAC and every network layer has it, so they swap and stack freely. */
export interface Layer<P extends Packet = AnyPacket> {
  /** The station that the layer belongs to. */
  readonly station: Station;
  /** The most bits that a packet may have, after the headers of the layers below. If undefined, there is no limit. */
  readonly maxBits?: number;
  /**
   * Sends a packet to the station `packet.to`, or to all if that is left out, and returns the outcome. Callers are
   * served in turn. Killing a caller does not take back a packet that is queued already.
   */
  send(packet: P, options?: SendOptions): Process<Outcome>;
  /**
   * Waits for the next packet for this station, and can be used in `any`. Packets are kept from the first call on, and
   * any that come before it are dropped. Each goes to one process.
   */
  receive(): WaitRequest<DeliveryWake<P>>;
}

/**
 * The read-only copy of a packet that a layer carries. The medium would refuse a bad one too, but in the protocol's
 * process, far from the caller's line.
 */
export function checkedCopy<P extends Packet>(packet: P): P {
  if (!(Number.isFinite(packet?.bits) && packet.bits >= 0))
    throw new SidebandError('send needs a packet with its length, such as { bits: 800 }.');
  if (packet.to !== undefined && !(Number.isInteger(packet.to) && packet.to >= 0))
    refuse("The packet's to", packet.to, "a station's id, as in { to: hub.id }, or left out to broadcast");
  return Object.isFrozen(packet) ? packet : frozenCopy(packet);
}

/** Refuses a packet that is too long for one of the layer's frames. */
export function demandFit(layer: string, { bits }: Packet, maxBits: number): void {
  if (bits > maxBits) refuse("The packet's bits", bits, `at most ${maxBits}: ${layer} has no fragmentation`);
}

/** Not by a spread: V8 gives each frozen spread copy a shape of its own, which slows every read of a packet. */
export const frozenCopy = <P extends Packet>(packet: P): P => Object.freeze(Object.assign({}, packet));

/** The one station that can answer a packet. A broadcast has none, and nor has a packet for a group. */
export const addresseeOf = ({ net }: Station, { to }: Packet): number | undefined =>
  net.membersOf(to) ? undefined : to;

/** Whether a packet is for a group that the station is not in. */
export const passesBy = ({ net, id }: Station, { to }: Packet): boolean =>
  net.membersOf(to)?.has(id) === false;

/** Whether a layer got a packet on its way. */
export const went = (outcome: Outcome): boolean => outcome === 'sent' || outcome === 'acknowledged';

/** The outcome of a `send` at a dead station. It waits, since a process that has crashed its own station must end. */
export function* crashed(): Process<Outcome> {
  yield* timer(0);
  return 'crashed';
}
