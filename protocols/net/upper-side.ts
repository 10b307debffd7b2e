import type { AnyPacket, Packet, Process } from 'sideband';
import { Inbox } from '../inbox.js';
import { checkedCopy, crashed, frozenCopy, went, type Layer, type Outcome } from '../layer.js';
import { checkSendOptions, type SendOptions } from '../send-options.js';
import { pendingOptions, type Attachment } from './attachment.js';

/** A layer that knows its own address, which is the station's id unless `arp` below it gives another. */
export interface AddressedLayer<P extends Packet = AnyPacket> extends Layer<P> {
  /** What other stations put in `to` to reach this one. */
  readonly address: number;
}

/** The upper side of a protocol: the layer that its user holds. */
export class UpperSide<P extends Packet> {
  private readonly inbox = new Inbox<P>();
  private crashes = 0;
  /** Set by a router, which also reports the packets of others that it drops. */
  reportsDrops = false;

  constructor(
    private readonly link: Pick<Attachment<Packet>, 'station' | 'protocol' | 'headerBits'> & {
      readonly lower: Pick<Layer, 'maxBits'>;
    },
    private readonly address: number,
  ) {
    link.station.onCrash(() => this.crashes++);
  }

  deliver(packet: P, from: number, level?: number): void {
    this.link.station.reportPacket(this.link.protocol, 'delivered', packet);
    this.inbox.put({ packet, from, level });
  }

  /** Makes `extras` the layer that sends with `send` and receives from here. */
  layer<X extends object>(
    send: (packet: P, options?: SendOptions) => Process<Outcome>,
    extras = {} as X,
  ): AddressedLayer<P> & X {
    const { station, lower, headerBits } = this.link;
    const layer: AddressedLayer<P> & X = Object.assign(extras, {
      station,
      address: this.address,
      maxBits: Math.max(0, (lower.maxBits ?? Infinity) - headerBits),
      send: (packet: P, options?: SendOptions) => {
        let copy = checkedCopy(packet);
        // Options go with the very packet, which may be on its way already.
        if (pendingOptions.has(copy)) copy = frozenCopy(copy);
        const checked = options && checkSendOptions(options);
        return this.see(copy, checked, send(copy, checked));
      },
      receive: () => this.inbox.receive(layer),
    });
    return layer;
  }

  /** Sees a packet through this layer. */
  private *see(packet: P, options: SendOptions | undefined, sending: Process<Outcome>): Process<Outcome> {
    const { station, protocol } = this.link;
    const { crashes } = this;
    const receipt = options?.receipt;
    if (options) pendingOptions.set(packet, { station, options });
    if (receipt) receipt.queuedAt ??= station.localTime;
    station.reportPacket(protocol, 'queued', packet);
    let outcome = yield* station.alive ? sending : crashed();
    // Not in a finally: a packet that stays queued when its sender is killed keeps its options.
    if (options) pendingOptions.delete(packet);
    // A search that a crash has ended would look like one that found nothing.
    if (outcome === 'no-route' && this.crashes > crashes) outcome = 'crashed';
    if (receipt) Object.assign(receipt, { outcome, finishedAt: station.localTime });
    if (went(outcome)) station.reportPacket(protocol, 'sent', packet, outcome);
    else if (!this.reportsDrops) station.reportPacket(protocol, 'dropped', packet, outcome);
    return outcome;
  }
}
