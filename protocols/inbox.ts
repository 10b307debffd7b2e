import { Mailbox } from 'sideband';
import type { AnyPacket, Packet, Process, Station, WaitRequest } from 'sideband';
import type { Delivery, Layer } from './layer.js';

/** The type of the wake-up of {@link Layer.receive}. */
export const DELIVERY = 'DELIVERY' as const;

/** The wake-up of {@link Layer.receive}. */
export interface DeliveryWake<P extends Packet = AnyPacket> extends Delivery<P> {
  /** Always {@link DELIVERY}. */
  readonly type: typeof DELIVERY;
  /** The layer that handed the packet up. */
  readonly source: Layer<P>;
}

type Handler = (delivery: Delivery) => void;

const inboxes = new WeakMap<WaitRequest, Inbox<never>>();

/** The packets that wait for the layers above. Until somebody has asked for one, none is kept but those that are claimed. */
export class Inbox<P extends Packet> {
  /** Who takes the packets of each protocol. */
  readonly handlers = new Map<string, Handler>();
  private claimed: Mailbox<Delivery> | undefined = undefined;
  private waiting: Mailbox<Delivery<P>> | undefined = undefined;
  private request: WaitRequest<DeliveryWake<P>> | undefined = undefined;
  /** Whether its packets outlive a crash. */
  isDurable = false;
  private askings = 0;

  /** The one behind a layer's `receive`, however that is wrapped. None for a layer that makes its own wake-ups. */
  static of(layer: Layer): Inbox<never> | undefined {
    const inbox = inboxes.get(layer.receive());
    if (inbox) inbox.askings--;
    return inbox;
  }

  isClaimed(packet: Packet): boolean {
    return this.claimed !== undefined && this.handlers.has((packet as AnyPacket).$protocol as string);
  }

  put(delivery: Delivery<P>): void {
    if (this.isClaimed(delivery.packet)) this.claimed!.put(delivery);
    else if (this.askings > 0) this.waiting!.put(delivery);
  }

  receive(source: Layer<P>): WaitRequest<DeliveryWake<P>> {
    this.askings++;
    return this.request ?? this.open(source);
  }

  /** From now on, the packets that are marked for this protocol go to `handler`, in a process of the station. */
  claim(station: Station, protocol: string, handler: Handler): void {
    const { handlers } = this;
    handlers.set(protocol, handler);
    if (this.claimed) return;
    const claimed = (this.claimed = this.mailboxAt<Delivery>(station));
    station.spawn(function* dispatcher(): Process {
      while (true) {
        const { item } = yield* claimed.receive();
        handlers.get(item.packet.$protocol as string)!(item);
      }
    });
  }

  private open(source: Layer<P>): WaitRequest<DeliveryWake<P>> {
    this.waiting = this.mailboxAt(source.station);
    this.request = this.waiting.receive(({ packet, from, level }) => ({
      type: DELIVERY,
      source,
      packet,
      from,
      level,
    }));
    inboxes.set(this.request, this as unknown as Inbox<never>);
    return this.request;
  }

  private mailboxAt<T>(station: Station): Mailbox<T> {
    const mailbox = new Mailbox<T>({ itemName: 'a packet from a layer' });
    if (!this.isDurable) station.onCrash(() => mailbox.clear());
    return mailbox;
  }
}
