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
 * What became of a packet. 'sent' means that it went out and no acknowledgement was asked for. 'no-ack',
 * 'channel-busy', 'queue-full', 'no-route' and 'timeout' mean that the layer gave up, and 'suppressed' that it saw
 * no more need. 'cancelled' comes of a receipt's `cancel`. Only another station's process can get 'crashed', as the layer's own die with it.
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
  /** The last frame's own power in milliwatts, on a radio channel. */
  readonly level?: number;
}

/** The one interface between layers. Every MAC and every network layer has it, so they swap and stack freely. */
export interface Layer<P extends Packet = AnyPacket> {
  readonly station: Station;
  /** The most bits that a packet may have. A layer without it has no limit. */
  readonly maxBits?: number;
  /**
   * Sends a packet to `packet.to`, or to all, and returns the outcome. Callers are served in turn. Killing
   * one does not call back a packet that is queued already.
   */
  send(packet: P, options?: SendOptions): Process<Outcome>;
  /** Waits for the next packet for this station. Packets are kept from the first call on, and each goes to one process. */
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
