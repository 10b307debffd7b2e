import { Mailbox } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Station, WaitRequest } from 'sideband';
import { checkStation, demandResolution } from '../../checks.js';
import { Inbox, type DeliveryWake } from '../../inbox.js';
import {
  addresseeOf,
  checkedCopy,
  crashed,
  demandFit,
  passesBy,
  type Layer,
  type Outcome,
} from '../../layer.js';
import { DuplicateFilter } from '../../queued-layer.js';
import { checkSendOptions, type SendOptions } from '../../send-options.js';
import { Ledger, Ticket, type LayerStatistics } from '../../ticket.js';
import type { TreePlace } from '../../tree-follower.js';
import { MAX_BITS, type Data, type Frame } from './frames.js';
import { Membership } from './membership.js';
import { settingsOf, type TschOptions } from './options.js';
import { Queues, type Addressee, type Entry } from './queues.js';
import { SlotRadio } from './radio.js';
import { SlotRunner } from './slots.js';

/** An IEEE 802.15.4 MAC in TSCH mode, as {@link tsch} returns it. */
export class TschMac<P extends Packet = AnyPacket> implements Layer<P> {
  /** The most bits that a packet may have: 832. */
  readonly maxBits: number = MAX_BITS;
  private readonly ledger: Ledger;
  private readonly inbox = new Inbox<P>();
  private readonly queues: Queues<P>;
  private readonly member: Membership;
  private readonly leaveListeners: (() => void)[] = [];
  private duplicates = new DuplicateFilter();
  /** It outlives a crash, so that nobody takes a new frame for a repeat. */
  private sequence = 0;

  /** @internal */
  constructor(
    /** The station that the MAC belongs to. */
    readonly station: Station,
    channel: RFChannel<Frame<P>>,
    options: TschOptions,
  ) {
    const settings = settingsOf(options);
    const random = station.random.stream('mac');
    const radio = new SlotRadio(station, channel, settings);
    const queues = (this.queues = new Queues<P>(settings, random, () => slots.replan()));
    this.ledger = new Ledger(station, 'tsch');
    this.member = new Membership(station, settings, random, {
      setCells: (cells) => queues.setCells(cells),
      offer: (to) => void (queues.has(to) || queues.add(this.entryFor(to))),
      left: () => {
        queues.flush('no-route');
        for (const listener of this.leaveListeners) listener();
      },
    });
    const slots: SlotRunner<P> = new SlotRunner(
      station,
      settings,
      random,
      radio,
      queues,
      this.member,
      (frame, level) => this.handUp(frame, level),
    );
    station.spawn(function* tschSlots(): Process {
      yield* slots.run();
    });
    station.onCrash(() => {
      queues.flush('crashed');
      this.duplicates = new DuplicateFilter();
    });
  }

  /** Whether the station is part of a network. */
  get joined(): boolean {
    return this.member.joined;
  }

  /** The id of the neighbour that the station keeps time by. The coordinator has none. */
  get timeSource(): number | undefined {
    return this.member.source;
  }

  /** The absolute number of the present slot, by the station's own reckoning. Undefined until it has joined. */
  get asn(): number | undefined {
    return this.joined ? Math.floor(this.member.timebase.slotAt(this.station.localTime)) : undefined;
  }

  /** Counts of what the MAC has done so far. */
  get statistics(): LayerStatistics {
    return this.ledger.statistics;
  }

  /** Sends a packet once the station has joined and has a cell for it. If the station leaves, the outcome is 'no-route'. */
  send(packet: P, options?: SendOptions): Process<Outcome> {
    const copy = checkedCopy(packet);
    demandFit('tsch', copy, MAX_BITS);
    return this.submit(copy, new Ticket(this.ledger, copy, options && checkSendOptions(options)));
  }

  receive(): WaitRequest<DeliveryWake<P>> {
    return this.inbox.receive(this);
  }

  /** @internal The parent becomes the time source, and beacons are sent only with a route. */
  followTree(place: TreePlace): void {
    this.member.followTree(place);
  }

  /** @internal */
  onLeave(listener: () => void): void {
    this.leaveListeners.push(listener);
  }

  private *submit(packet: P, ticket: Ticket): Process<Outcome> {
    const { station, queues } = this;
    if (!station.alive) return ticket.end(yield* crashed());
    if (!ticket.isWanted()) return ticket.outcome!;
    const to = addresseeOf(station, packet) ?? 'broadcasts';
    if (!queues.hasRoomFor(to)) return ticket.end('queue-full');
    const outcomes = new Mailbox<Outcome>({ itemName: 'tsch to join a network and send a packet' });
    const entry = this.entryFor(to, packet, ticket, (outcome) => outcomes.put(ticket.end(outcome)));
    queues.add(entry);
    ticket.queued(() => queues.finish(entry, ticket.outcome!));
    return (yield* outcomes.receive()).item;
  }

  private entryFor(
    to: Addressee,
    packet?: P,
    ticket?: Ticket,
    finish: Entry<P>['finish'] = () => {},
  ): Entry<P> {
    // Beacons and keep-alives hold the network together, so no packet goes before them.
    const priority = ticket ? (ticket.options.priority ?? 0) : Infinity;
    return { to, sequence: ++this.sequence, priority, packet, ticket, tries: 0, finish };
  }

  private handUp({ packet, from, to, sequence }: Data<P>, level: number): void {
    if (!packet || passesBy(this.station, packet)) return;
    if (to !== undefined && this.duplicates.isRepeat(from, sequence, true)) {
      this.ledger.counts.repeats++;
    } else {
      this.ledger.delivered(packet);
      this.inbox.put({ packet, from, level });
    }
  }
}

/** Gives a station an IEEE 802.15.4 radio at 2.4 GHz, with time-slotted channel hopping. */
export function tsch<P extends Packet = AnyPacket, C extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel<C>,
  options: TschOptions = {},
): TschMac<P> {
  checkStation('tsch', station);
  demandResolution('tsch', station, 1e-6);
  return new TschMac(station, channel as unknown as RFChannel<Frame<P>>, options);
}
