// The process that runs the slots. It sleeps from one active cell to the next.
import { BOT, until } from 'sideband';
import type { Countdown, Counter, Packet, Process, Random, Station } from 'sideband';
import { ACK_BITS, ACK_DELAY, ACK_WAIT, BEACON_BITS, TX_OFFSET, dataBits } from './frames.js';
import type { Beacon, Data, Frame } from './frames.js';
import type { Membership } from './membership.js';
import type { Settings } from './options.js';
import type { Entry, Queues } from './queues.js';
import type { Heard, SlotRadio } from './radio.js';
import type { Cell } from './schedules.js';

export class SlotRunner<P extends Packet> {
  private readonly alarm: Countdown;
  /** How far into a slot the radio is woken to listen. */
  private readonly listenAt: number;
  /** How far into a slot it is decided what to do in it. */
  private readonly decideAt: number;
  /** The latest slot to be run. */
  private latest = -1;
  /** The slot that it sleeps towards. */
  private next = Infinity;
  private isAsleep = false;
  private readonly beacons: Counter;
  private readonly keepAlives: Counter;

  constructor(
    private readonly station: Station,
    private readonly settings: Settings,
    private readonly random: Random,
    private readonly radio: SlotRadio<P>,
    private readonly queues: Queues<P>,
    private readonly member: Membership,
    private readonly handUp: (frame: Data<P>, level: number) => void,
  ) {
    this.alarm = station.countdown();
    this.listenAt = TX_OFFSET - settings.guardTime / 2 - radio.toListen;
    this.decideAt = Math.min(this.listenAt, TX_OFFSET - radio.toSend);
    this.beacons = station.net.counter('tsch.beacons');
    this.keepAlives = station.net.counter('tsch.keepAlives');
    station.onCrash(() => (this.isAsleep = false));
  }

  /** The cells or the queues have changed. */
  replan(): void {
    if (!this.isAsleep) return;
    if (this.member.joined) this.plan(Math.min(this.next, this.firstAhead()));
    else this.alarm.start(0);
  }

  *run(): Process {
    const { radio, queues, member } = this;
    const { transceiver } = radio;
    const guard = radio.window(this.settings.guardTime);
    while (true) {
      if (!member.joined) yield* this.join();
      this.plan(this.firstAhead());
      this.isAsleep = true;
      yield* this.alarm.expired();
      this.isAsleep = false;
      if (!member.joined) continue;

      const asn = (this.latest = this.next);
      const choice = queues.isEmpty ? undefined : queues.choose(asn);
      if (choice) {
        yield* this.transmit(asn, choice.entry, choice.cell);
        continue;
      }
      // Most slots are a receive cell in which nothing comes, so that case stays in this loop.
      const cell = queues.receiveCell(asn);
      if (!cell) continue;
      if (this.listenAt > this.decideAt) yield* until(member.timebase.startOf(asn) + this.listenAt);
      radio.hop(asn, cell.channelOffset);
      transceiver.setState('receive');
      const wake = yield* guard;
      if (wake.type === BOT) yield* this.receive(asn, wake.packet);
      else transceiver.setState('sleep');
    }
  }

  private firstAhead(): number {
    const ahead = Math.ceil(this.member.timebase.slotAt(this.station.localTime - this.decideAt));
    return Math.max(this.latest + 1, ahead);
  }

  private plan(from: number): void {
    this.next = this.queues.nextActive(from);
    const time = this.member.timebase.startOf(this.next) + this.decideAt;
    this.alarm.start(Math.max(0, time - this.station.localTime));
  }

  private *join(): Process {
    const { member, settings } = this;
    this.latest = -1;
    if (settings.coordinator) return member.found();
    const wants = (frame: Frame<P>): boolean => frame.kind === 'beacon' && member.mayJoinBy(frame);
    const { packet, reception } = yield* this.radio.scan(settings.scanTime, this.random, wants);
    member.join(packet as Beacon, reception.arrivedAt - TX_OFFSET);
  }

  private *transmit(asn: number, entry: Entry<P>, cell: Cell): Process {
    const { radio, queues, member } = this;
    const { to, ticket, sequence, packet } = entry;
    // One that is overdue has now left its queue.
    if (ticket && !ticket.attempt()) return;
    const from = this.station.id;
    const start = member.timebase.startOf(asn);
    const addressee = typeof to === 'number' ? to : undefined;
    let frame: Frame<P>;
    if (to === 'beacons') {
      const { joinMetric } = member;
      if (joinMetric === Infinity) return queues.remove(entry);
      frame = { kind: 'beacon', bits: BEACON_BITS, from, asn, joinMetric };
      this.beacons.add();
    } else {
      const kind = packet ? 'data' : 'keep-alive';
      frame = { kind, bits: dataBits(packet?.bits ?? 0), to: addressee, from, asn, sequence, packet };
      if (!packet) this.keepAlives.add();
    }
    entry.tries++;
    radio.hop(asn, cell.channelOffset);
    yield* radio.sendAt(start + TX_OFFSET, frame, ticket?.options.power);
    if (addressee === undefined) return queues.finish(entry, 'sent');

    const reply = (yield* this.awaitAck())?.packet;
    const acknowledged = reply?.kind === 'ack' && reply.from === addressee && reply.sequence === sequence;
    if (acknowledged) member.synchronise(addressee, asn, start + reply.correction);
    queues.conclude(entry, cell, acknowledged);
  }

  private *awaitAck(): Process<Heard<P> | undefined> {
    const { radio } = this;
    const opens = this.station.localTime + ACK_DELAY - ACK_WAIT / 2;
    yield* until(opens - radio.toListen);
    radio.transceiver.setState('receive');
    const wake = yield* radio.window(ACK_WAIT);
    const heard = wake.type === BOT ? yield* radio.hearOut(wake.packet, opens + ACK_WAIT) : undefined;
    radio.transceiver.setState('sleep');
    return heard;
  }

  private *receive(asn: number, first: Packet): Process {
    const { station, radio, member } = this;
    const due = member.timebase.startOf(asn) + TX_OFFSET;
    const heard = yield* radio.hearOut(first, due + this.settings.guardTime / 2);
    radio.transceiver.setState('sleep');
    if (!heard || !member.joined) return;
    const { packet: frame, reception } = heard;
    if (frame.kind === 'ack') return;
    const { arrivedAt } = reception;
    member.synchronise(frame.from, asn, arrivedAt - TX_OFFSET);
    if (frame.kind === 'beacon') return member.hearBeacon(frame, asn);
    this.handUp(frame, reception.level);
    if (frame.to === undefined) return;
    const { from: to, sequence } = frame;
    const ack = { bits: ACK_BITS, to, from: station.id, asn, sequence, correction: due - arrivedAt };
    yield* radio.sendAt(station.localTime + ACK_DELAY, { kind: 'ack', ...ack });
  }
}
