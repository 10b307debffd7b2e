import { Mailbox, SidebandError } from 'sideband';
import type { AnyPacket, Packet, Process, Station, WaitRequest } from 'sideband';
import { flag, knownKeys, limit, oneOf, refuse } from './checks.js';
import { Inbox, type DeliveryWake } from './inbox.js';
import {
  OUTCOMES,
  checkedCopy,
  crashed,
  demandFit,
  type Delivery,
  type Layer,
  type Outcome,
} from './layer.js';
import { checkSendOptions, type SendOptions } from './send-options.js';
import { Ledger, Ticket, enqueue, rearrange, type LayerStatistics } from './ticket.js';

/** A packet that waits to be sent, as a {@link QueuedLayer} gives it to the protocol's processes. */
export interface Job<P extends Packet = AnyPacket> {
  /** A read-only copy of what was given to `send`. */
  readonly packet: P;
  /** The packet's number in this layer, from 1. The count survives a crash, so no new packet is taken for a repeat. */
  readonly sequence: number;
  /** The priority that was given to `send`, or 0. */
  readonly priority: number;
  /** The transmit power that was given to `send`, if any, in milliwatts. */
  readonly power: number | undefined;
  /** Whether the sender was killed before it had the outcome. The library's MACs send the packet all the same. */
  readonly abandoned: boolean;
  /**
   * Call it before each try, to count and report that. If it returns false, the packet is cancelled or overdue: drop
   * it.
   */
  attempt(): boolean;
  /** Counts and reports a backoff. It does not wait. */
  backOff(): void;
  /** Ends the `send` with this outcome, unless it has ended as 'cancelled' or 'timeout'. Call it at most once. */
  finish(outcome: Outcome): void;
}

/** Options of {@link QueuedLayer}. */
export interface QueuedLayerOptions {
  /** The layer's name in reports and errors. Default 'layer'. */
  name?: string;
  /** How many packets may wait, besides the one being sent. By default there is no limit. */
  queueLimit?: number;
  /** The most bits that a packet may have. By default there is no limit. */
  maxBits?: number;
  /**
   * Whether packets that were delivered and not yet taken survive a crash. Set it if the protocol's sequence numbers
   * survive one, since the sender will not repeat those packets. Default false.
   */
  durable?: boolean;
}

/** The queues that make a protocol a {@link Layer}. Its processes take from `jobs` and call `deliver`. */
export class QueuedLayer<P extends Packet = AnyPacket> implements Layer<P> {
  /** The packets given to `send`, by priority and then oldest first. A crash empties it. */
  readonly jobs: Mailbox<Job<P>>;
  /** The most bits that a packet may have, or Infinity. */
  readonly maxBits: number;
  private readonly ledger: Ledger;
  private readonly inbox = new Inbox<P>();
  private readonly senders: Senders;
  private duplicates: DuplicateFilter | undefined = undefined;

  constructor(
    /** The station that the layer belongs to. */
    readonly station: Station,
    options: QueuedLayerOptions = {},
  ) {
    knownKeys('QueuedLayer', options, ['name', 'queueLimit', 'maxBits', 'durable']);
    const { name = 'layer', queueLimit = Infinity, maxBits = Infinity } = options;
    this.ledger = new Ledger(
      station,
      typeof name === 'string' ? name : refuse('QueuedLayer: name', name, 'some text'),
    );
    this.inbox.isDurable = flag('QueuedLayer: durable', options.durable ?? false);
    this.maxBits = limit('maxBits', maxBits);
    this.jobs = new Mailbox({ capacity: limit('queueLimit', queueLimit, 1), itemName: 'a packet to send' });
    this.senders = new Senders(station);
    station.onCrash(() => {
      this.jobs.clear();
      this.duplicates = undefined;
    });
  }

  /** Counts of what the layer has done so far. */
  get statistics(): LayerStatistics {
    return this.ledger.statistics;
  }

  send(packet: P, options?: SendOptions): Process<Outcome> {
    const copy = checkedCopy(packet);
    demandFit(this.ledger.name, copy, this.maxBits);
    return this.submit(new Ticket(this.ledger, copy, options && checkSendOptions(options)), copy);
  }

  receive(): WaitRequest<DeliveryWake<P>> {
    return this.inbox.receive(this);
  }

  /** Hands a packet up to whoever calls `receive`. */
  deliver(delivery: Delivery<P>): void {
    if (!(delivery?.packet?.bits >= 0) || !Number.isInteger(delivery.from))
      refuse("deliver's argument", delivery, "{ packet, from }, where from is the sender's id");
    this.ledger.delivered(delivery.packet);
    this.inbox.put(delivery);
  }

  /**
   * The duplicate filter. It notes the number of a neighbour's packet, and returns whether that neighbour's last packet
   * had the same. Pass false as `mayBeRepeat` for a frame that says it is a first try. A crash clears the filter.
   */
  isRepeat(from: number, sequence: number, mayBeRepeat = true): boolean {
    const isRepeat = (this.duplicates ??= new DuplicateFilter()).isRepeat(from, sequence, mayBeRepeat);
    if (isRepeat) this.ledger.counts.repeats++;
    return isRepeat;
  }

  private *submit(ticket: Ticket, packet: P): Process<Outcome> {
    const { station, jobs } = this;
    if (!station.alive) return ticket.end(yield* crashed());
    if (!ticket.isWanted()) return ticket.outcome!;
    const outcomes = new Mailbox<Outcome>({ itemName: 'the outcome of send, which job.finish gives' });
    let finished = false;
    const job = {
      packet,
      power: ticket.options.power,
      priority: ticket.options.priority ?? 0,
      sequence: this.ledger.counts.queued + 1,
      abandoned: false,
      attempt: () => ticket.attempt(),
      backOff: () => ticket.backOff(),
      finish(outcome: Outcome): void {
        if (finished) throw new SidebandError('This job is finished already. Call job.finish once for each.');
        finished = outcomes.put(ticket.end(oneOf("job.finish's outcome", outcome, OUTCOMES)));
      },
    };
    if (!enqueue(jobs, job, priorityOf)) return ticket.end('queue-full');
    ticket.queued(() => {
      rearrange(jobs, (all) => all.filter((each) => each !== job));
      outcomes.put(ticket.outcome!);
    });
    try {
      return ticket.end(yield* this.senders.outcomeIn(outcomes));
    } finally {
      job.abandoned = ticket.outcome === undefined;
      // Its sender has died with the station.
      if (!station.alive) ticket.end('crashed');
    }
  }
}

const priorityOf = ({ priority }: Job<Packet>): number => priority;

/** Remembers what marked each source's latest packet, such as its number. */
export class DuplicateFilter {
  private readonly latest = new Map<number | bigint, number | string>();

  isRepeat(source: number | bigint, mark: number | string, mayBeRepeat: boolean): boolean {
    const isRepeat = mayBeRepeat && this.latest.get(source) === mark;
    this.latest.set(source, mark);
    return isRepeat;
  }
}

/** The processes that wait for the outcome of a `send`. Those that outlive a crash of its station are told so. */
export class Senders {
  private readonly waiting = new Set<Mailbox<Outcome>>();

  constructor(station: Station) {
    station.onCrash(() => this.waiting.forEach((outcomes) => outcomes.put('crashed')));
  }

  *outcomeIn(outcomes: Mailbox<Outcome>): Process<Outcome> {
    this.waiting.add(outcomes);
    try {
      return (yield* outcomes.receive()).item;
    } finally {
      this.waiting.delete(outcomes);
    }
  }
}
