// The lower side of a protocol: its share of the layer below.
import { SidebandError, timer } from 'sideband';
import type { AnyPacket, Packet, Process, Random, Station, WaitRequest, Wake } from 'sideband';
import { refuse } from '../checks.js';
import { Inbox, type DeliveryWake } from '../inbox.js';
import type { Delivery, Layer, Outcome } from '../layer.js';
import type { SendOptions } from '../send-options.js';
import { waitWhileWanted, type CallOff } from './call-off.js';

/** The inboxes that stand behind layers that make their own wake-ups, and so have none. */
const standIns = new WeakMap<Layer, Inbox<AnyPacket>>();

/** The inbox in which the protocols over a layer claim their packets. The layer's own `receive` gives the rest. */
function inboxOf(lower: Layer): Inbox<AnyPacket> {
  return standIns.get(lower) ?? Inbox.of(lower) ?? standInFor(lower);
}

/** The claimed packets are taken on their way into the layer's own queue, which keeps the rest. */
function standInFor(lower: Layer): Inbox<AnyPacket> {
  const inbox = new Inbox<AnyPacket>();
  const take = (wake: Wake): boolean => {
    const delivery = wake as DeliveryWake;
    if (!inbox.isClaimed(delivery.packet ?? { bits: 0 })) return false;
    inbox.put(delivery);
    return true;
  };
  // An event that has no queue, such as a radio's, wakes all who wait for it.
  for (const event of lower.receive().intercept(take)) {
    lower.station.spawn(function* relay(): Process {
      while (true) take(yield* event);
    });
  }
  standIns.set(lower, inbox);
  return inbox;
}

/** The station's id, unless the layer gives it another address. */
export const addressOf = (layer: Layer): number =>
  'address' in layer ? (layer.address as number) : layer.station.id;

/** The options of the packets that are being sent with some, for the first hop at their origin. */
export const pendingOptions = new WeakMap<Packet, { station: Station; options: SendOptions }>();

/** Whether the next hop did not answer. From address resolution, that comes as 'no-route'. */
export const linkFailed = (outcome: Outcome): boolean => outcome === 'no-ack' || outcome === 'no-route';

/** One protocol's share of a lower layer. Its messages are of type `M`. */
export class Attachment<M extends Packet> {
  readonly station: Station;
  /** The station's id, unless a layer below gives it another address. */
  readonly address: number;
  readonly random: Random;
  /** What to do if the header makes a packet too long for the layer below. */
  headerAdvice = 'Leave room for it.';
  /** The most that it adds to a packet. */
  headerBits = 0;

  constructor(
    readonly lower: Layer,
    readonly protocol: string,
    onMessage: (message: M, delivery: Delivery) => void,
  ) {
    if (typeof lower?.send !== 'function' || typeof lower.receive !== 'function')
      refuse(`${protocol}: the lower layer`, lower, 'a Layer, such as csma(station, channel) returns');
    const inbox = inboxOf(lower);
    if (inbox.handlers.has(protocol)) {
      throw new SidebandError(
        `"${protocol}" runs over this layer already. Give the second one multiplex(layer, 'another name').`,
      );
    }
    inbox.claim(lower.station, protocol, (delivery) => onMessage(delivery.packet as M, delivery));
    this.station = lower.station;
    this.address = addressOf(lower);
    this.random = lower.station.random.stream(protocol);
  }

  /** `options` take the place of those that the packet was sent with. */
  send(message: M & { readonly packet?: Packet }, options?: SendOptions): Process<Outcome> {
    const { lower } = this;
    if (message.bits > (lower.maxBits ?? Infinity))
      throw new SidebandError(
        `The layer below takes at most ${lower.maxBits} bits in a packet.${this.explainLength(message)}`,
      );
    // The $ keeps the field apart from those of an author's own packets on this layer.
    return lower.send(
      { ...message, $protocol: this.protocol },
      options ?? (message.packet && this.optionsOf(message.packet)),
    );
  }

  /** Those that it was sent with, if that was at this station. */
  optionsOf(packet: Packet): SendOptions | undefined {
    const own = pendingOptions.get(packet);
    return own?.station === this.station ? own.options : undefined;
  }

  /** Holds a packet back until `request` wakes. If its sender calls it off first, this returns why. */
  hold(packet: Packet, request: WaitRequest): Process<CallOff | undefined> {
    return waitWhileWanted(this.station, this.optionsOf(packet), request);
  }

  private explainLength({ bits, packet }: M & { readonly packet?: Packet }): string {
    if (!packet) return ` This is a message of ${this.protocol}'s own, of ${bits} bits.`;
    const added = bits - packet.bits;
    return added > 0
      ? ` ${this.protocol} added ${added} bits of header to a packet of ${packet.bits}. ${this.headerAdvice}`
      : '';
  }

  /** Sends in the background, after a random wait of up to `jitter` seconds that keeps neighbours out of step. */
  post(message: M, jitter = 0): void {
    this.station.spawn(post<M>, this, message, jitter);
  }
}

function* post<M extends Packet>(link: Attachment<M>, message: M, jitter: number): Process {
  if (jitter > 0) yield* timer(link.random.uniform(0, jitter));
  yield* link.send(message);
}
