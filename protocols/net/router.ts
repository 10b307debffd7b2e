// What the multi-hop protocols share: the data header, the memory of duplicates, and their results.
import { SidebandError } from 'sideband';
import type { Counter, Packet, Process, Sample, Station } from 'sideband';
import { went, type Delivery, type Layer, type Outcome } from '../layer.js';
import type { SendOptions } from '../send-options.js';
import { Attachment } from './attachment.js';
import { UpperSide } from './upper-side.js';

/** A user's packet on its way. `to` is the next hop; the destination is `packet.to`. */
export interface Data<P extends Packet> extends Packet {
  readonly kind: 'data';
  /** The origin and its count of messages. */
  readonly id: string;
  readonly origin: number;
  /** The links that it has crossed. */
  readonly hops: number;
  readonly packet: P;
}

/** Remembers ids for at least `lifetime` seconds, and forgets them in bulk. */
export class Seen {
  private recent = new Set<string>();
  private older = new Set<string>();
  private turnover = 0;

  constructor(
    private readonly station: Station,
    private readonly lifetime: number,
  ) {
    station.onCrash(() => {
      this.recent.clear();
      this.older.clear();
    });
  }

  /** Notes the id, and returns whether it is new. */
  add(id: string): boolean {
    if (this.recent.has(id) || this.older.has(id)) return false;
    if (this.station.now >= this.turnover) {
      this.older = this.recent;
      this.recent = new Set();
      this.turnover = this.station.now + this.lifetime;
    }
    this.recent.add(id);
    return true;
  }
}

/** Seconds for which a packet is known again: longer than a duty-cycled network holds one. */
export const DUPLICATE_MEMORY = 300;

/** A routing protocol's link to the layers below and above. `M` is all its messages. */
export class Router<P extends Packet, M extends Packet> extends Attachment<M> {
  override headerAdvice = 'Leave room for it, or lower headerBits.';
  readonly upper: UpperSide<P> = new UpperSide(this, this.address);
  private readonly delivered = new Seen(this.station, DUPLICATE_MEMORY);
  private readonly transmissions: Counter;
  private readonly control: Counter;
  private readonly dropped: Counter;
  private readonly hops: Sample;
  // It outlives a crash, so that nobody takes a new message for a repeat.
  private count = 0;

  constructor(lower: Layer, protocol: string, onMessage: (message: M, delivery: Delivery) => void) {
    super(lower, protocol, onMessage);
    this.upper.reportsDrops = true;
    const { net } = this.station;
    this.transmissions = net.counter(`${protocol}.data`);
    this.control = net.counter(`${protocol}.control`);
    this.dropped = net.counter(`${protocol}.dropped`);
    this.hops = net.sample(`${protocol}.hops`);
  }

  override send(message: M, options?: SendOptions): Process<Outcome> {
    ('packet' in message ? this.transmissions : this.control).add();
    return super.send(message, options);
  }

  newId(): string {
    return `${this.address}:${++this.count}`;
  }

  wrap(packet: P, headerBits: number): Data<P> {
    const bits = packet.bits + headerBits;
    return { kind: 'data', bits, id: this.newId(), origin: this.address, hops: 0, packet };
  }

  demandDestination({ to }: P): void {
    if (Number.isInteger(to)) return;
    throw new SidebandError(
      `${this.protocol} needs a destination, as in { bits: 800, to: station.id }. To reach all, use flooding.`,
    );
  }

  /** Hands a packet up, once: a lost acknowledgement can send a copy along another path. */
  deliver(data: Data<P>, level?: number): Outcome {
    if (this.delivered.add(data.id)) {
      this.hops.add(data.hops);
      this.upper.deliver(data.packet, data.origin, level);
    }
    return 'sent';
  }

  drop(data: Data<P>, reason: Outcome | 'hop-limit' | 'unreachable'): Outcome {
    this.dropped.add();
    this.station.reportPacket(this.protocol, 'dropped', data.packet, reason);
    this.station.report(`${this.protocol}.drop`, { reason, origin: data.origin, packet: data.packet });
    return reason === 'hop-limit' || reason === 'unreachable' ? 'no-route' : reason;
  }

  /** One hop's acknowledgement says nothing of the destination, so success is always 'sent'. */
  conclude(data: Data<P>, outcome: Outcome): Outcome {
    return went(outcome) ? 'sent' : this.drop(data, outcome);
  }
}
