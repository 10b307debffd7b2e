// The network server: it hands each uplink up once, lets devices join, and answers through the best gateway.
import { until } from 'sideband';
import type { AnyPacket, Packet, Process, Station } from 'sideband';
import { checkStation, finite, knownKeys, limit, refuse, wholeNumber } from '../../checks.js';
import type { Layer, Outcome } from '../../layer.js';
import { QueuedLayer } from '../../queued-layer.js';
import type { SendOptions } from '../../send-options.js';
import type { LayerStatistics } from '../../ticket.js';
import type { AdrRules } from './adr.js';
import { DATA_OPTIONS, dataRules, type DataOptions, type DataRules } from './data-options.js';
import { bytesIn, type LoraFrame } from './frame.js';
import { LINK_ADR_REQ_LENGTH, lengthOf } from './messages.js';
import type { Downlink, JoinAccept, JoinRequest, Message, Uplink } from './messages.js';
import { airTime } from './modulation.js';
import { Plan } from './plan.js';
import { EU868, rx1DataRate, type Channel, type LorawanRegion } from './region.js';
import { DerivedSession } from './session.js';
import { Subscriber } from './subscriber.js';

/**
 * Options of {@link lorawanServer}. `ack`, `retries` and `fPort` apply to downlinks, and `queueLimit` to each device's
 * queue.
 */
export interface LorawanServerOptions<P extends Packet = AnyPacket> extends DataOptions<P> {
  /** The channels, data rates, sub-bands, powers and receive windows. Default {@link EU868}. */
  region?: LorawanRegion;
  /** Up to five more frequencies for uplinks, in hertz. Devices learn them as they join. */
  extraChannels?: readonly number[];
  /** The margin of SNR that adaptive data rate keeps in hand, in dB. Default 10. */
  adrMarginDb?: number;
  /** Adaptive data rate goes by the best SNR among this many uplinks. Default 20. */
  adrHistory?: number;
}

/**
 * A network server, as {@link lorawanServer} returns it. It receives from all its devices, and what it sends to one
 * waits for that device's next uplink. A packet must fit the slowest data rate: 51 bytes in {@link EU868}.
 */
export interface LorawanServer<P extends Packet = AnyPacket> extends Layer<P> {
  /** Counts of what the server has done so far. */
  readonly statistics: LayerStatistics;
  /** How many answers went in each receive window, and how many were `missed` because no gateway was free in either. */
  readonly downlinks: { readonly rx1: number; readonly rx2: number; readonly missed: number };
}

/** Makes a station a network server. Its gateways reach it without loss or delay. */
export function lorawanServer<P extends Packet = AnyPacket>(
  station: Station,
  options: LorawanServerOptions<P> = {},
): LorawanServer<P> {
  checkStation('lorawanServer', station);
  knownKeys('lorawanServer', options, [
    ...DATA_OPTIONS,
    'region',
    'extraChannels',
    'adrMarginDb',
    'adrHistory',
  ]);
  const plan = new Plan('lorawanServer', options.region ?? EU868, options.extraChannels ?? []);
  return new Server(station, plan, options);
}

export const serverOf = (name: string, server: unknown): Server<Packet> =>
  server instanceof Server
    ? (server as Server<Packet>)
    : refuse(`${name}: server`, server, 'what lorawanServer(station) returns');

/** A receive window as a gateway would fill it. `start` is on the gateway's clock. */
export interface Slot {
  readonly channel: Channel;
  readonly sf: number;
  readonly start: number;
  readonly airTime: number;
}

export interface Order {
  readonly message: Message;
  readonly to: number;
  readonly body?: Packet;
  readonly power?: number;
  readonly onSent?: () => void;
}

/** What a server needs of a gateway. */
export interface Transmitter {
  isFree(slot: Slot): boolean;
  book(slot: Slot, order: Order): void;
}

/** One gateway's report of a frame. `endedAt` is on the gateway's clock. */
interface Copy {
  readonly gateway: Transmitter;
  readonly level: number;
  readonly snr: number;
  readonly endedAt: number;
}

/** One transmission by a device, and the chance to answer it. */
interface Hearing {
  readonly frame: LoraFrame<Packet>;
  readonly copies: Copy[];
  /** On the server's clock. */
  readonly answerAt: number;
  isAnswered: boolean;
}

interface Opening {
  readonly gateway: Transmitter;
  readonly slot: Slot;
  readonly window: 'rx1' | 'rx2';
}

/** The seconds for which it gathers copies, and what the application may have to say, before it answers. */
const GATHERING = 0.2;

export class Server<P extends Packet> extends QueuedLayer<P> implements LorawanServer<P> {
  readonly downlinks = { rx1: 0, rx2: 0, missed: 0 };
  private readonly data: DataRules<P>;
  private readonly adr: AdrRules;
  private readonly queueLimit: number;
  /** By station id. Sessions and counters outlive a crash, as in a database. */
  private readonly subscribers = new Map<number, Subscriber<P>>();
  /** Those of the last moments, by device and oldest first. */
  private readonly hearings = new Map<number, Hearing>();
  private readonly gateways: Station[] = [];
  private group: number | undefined = undefined;
  private sessions = 0;

  constructor(
    station: Station,
    readonly plan: Plan,
    options: LorawanServerOptions<P>,
  ) {
    // Its counters remember a packet over a crash, and would have a repeat acknowledged.
    super(station, { name: 'lorawanServer', maxBits: 8 * plan.roomAt(0), durable: true });
    this.data = dataRules('lorawanServer', options);
    this.queueLimit = limit('lorawanServer: queueLimit', options.queueLimit ?? Infinity, 1);
    this.adr = {
      region: plan.region,
      marginDb: finite('lorawanServer: adrMarginDb', options.adrMarginDb ?? 10),
      history: wholeNumber('lorawanServer: adrHistory', options.adrHistory ?? 20, 1),
    };
    station.onCrash(() => {
      this.hearings.clear();
      for (const subscriber of this.subscribers.values()) {
        subscriber.queue = [];
        subscriber.inFlight = undefined;
      }
    });
    station.spawn(sorter, this);
  }

  /** The addressee of uplinks, so that a report of losses knows whom they were for. */
  get anyGateway(): number | undefined {
    return this.gateways.length > 0 ? (this.group ??= this.station.net.group(this.gateways)) : undefined;
  }

  override send(packet: P, options?: SendOptions): Process<Outcome> {
    if (packet?.bits >= 0 && packet.to === undefined)
      refuse("The packet's to", packet.to, "a device's id: class A has no broadcast");
    return this.follow(super.send(packet, options), packet.to!);
  }

  addGateway(station: Station): void {
    this.gateways.push(station);
    this.group = undefined;
  }

  enrol({ id, name }: Station, fullPower: number): Subscriber<P> {
    if (this.subscribers.has(id))
      refuse('lorawan: the station', name, 'one that this server does not have yet');
    const subscriber = new Subscriber<P>(id, this.adr, fullPower);
    this.subscribers.set(id, subscriber);
    return subscriber;
  }

  /** A device's address is its station's id, plus 1. */
  newSession(id: number, appKey: Uint8Array, devNonce: number): DerivedSession {
    return new DerivedSession(id + 1, appKey, ++this.sessions, devNonce);
  }

  /** Moves what the application sends to each device's own queue. */
  *sort(): Process {
    while (true) {
      const { item: job } = yield* this.jobs.receive();
      const subscriber = this.subscribers.get(job.packet.to!);
      if (!subscriber) job.finish('no-route');
      else if (subscriber.queue.length >= this.queueLimit) job.finish('queue-full');
      else {
        subscriber.enqueue(job);
        const hearing = this.hearings.get(subscriber.id);
        if (hearing && this.station.localTime <= hearing.answerAt) this.prepareAnswer(subscriber, hearing);
      }
    }
  }

  hear(frame: LoraFrame<Packet>, copy: Copy): void {
    const { message, from } = frame;
    const subscriber = this.subscribers.get(from);
    if (!this.station.alive || !subscriber || !message) return;
    if (message.type === 'uplink' ? !subscriber.admits(message) : message.type !== 'join-request') return;
    let hearing = this.hearings.get(from);
    if (hearing?.frame === frame) hearing.copies.push(copy);
    else {
      hearing = { frame, copies: [copy], answerAt: this.station.localTime + GATHERING, isAnswered: false };
      this.remember(hearing);
      if (message.type === 'uplink') this.handUp(subscriber, frame, message, copy);
      if (isOwedAnswer(subscriber, message)) this.prepareAnswer(subscriber, hearing);
    }
    if (message.type === 'uplink') subscriber.adr?.measure(copy.snr);
  }

  *answer(subscriber: Subscriber<P>, hearing: Hearing): Process {
    yield* until(hearing.answerAt);
    // A device that has sent again listens no more for this answer.
    if ((this.hearings.get(subscriber.id) ?? hearing) !== hearing) return;
    hearing.copies.sort((a, b) => b.snr - a.snr);
    const message = hearing.frame.message as Uplink | JoinRequest;
    if (message.type === 'uplink') this.reply(subscriber, hearing, message);
    else this.accept(subscriber, hearing, message);
  }

  /** A packet that is called off gives up its place at once, and not only at its device's next uplink. */
  private *follow(sending: Process<Outcome>, to: number): Process<Outcome> {
    const sequence = this.statistics.queued + 1;
    const outcome = yield* sending;
    const subscriber = this.subscribers.get(to);
    if (subscriber) subscriber.queue = subscriber.queue.filter((job) => job.sequence !== sequence);
    return outcome;
  }

  private remember(hearing: Hearing): void {
    const { hearings } = this;
    const now = this.station.localTime;
    for (const { frame, answerAt } of hearings.values()) {
      if (answerAt >= now) break;
      hearings.delete(frame.from);
    }
    hearings.delete(hearing.frame.from);
    hearings.set(hearing.frame.from, hearing);
  }

  private handUp(subscriber: Subscriber<P>, frame: LoraFrame<Packet>, uplink: Uplink, { level }: Copy): void {
    const { body, from } = frame;
    const isNew = subscriber.take(uplink, this.data.retries);
    // Only for the statistics: this filter would forget in a crash.
    if (uplink.confirmed) this.isRepeat(from, uplink.counter, !isNew);
    if (isNew && body) this.deliver({ packet: body as P, from, level });
  }

  private prepareAnswer(subscriber: Subscriber<P>, hearing: Hearing): void {
    if (hearing.isAnswered) return;
    hearing.isAnswered = true;
    this.station.spawn(answer, this, subscriber, hearing);
  }

  private accept(subscriber: Subscriber<P>, hearing: Hearing, { appKey, devNonce }: JoinRequest): void {
    const { region, extraChannels } = this.plan;
    const message: JoinAccept = {
      type: 'join-accept',
      session: this.newSession(subscriber.id, appKey, devNonce),
      rx1Offset: region.rx1Offset,
      rx2DataRate: region.rx2.dataRate,
      receiveDelay: region.receiveDelay,
      extraChannels,
    };
    const opening = this.findOpening(hearing, region.joinDelay, message);
    if (!opening) return;
    subscriber.offered = message.session;
    this.book(opening, { message, to: subscriber.id });
  }

  private reply(subscriber: Subscriber<P>, hearing: Hearing, uplink: Uplink): void {
    const { plan } = this;
    subscriber.adr?.decide(plan.dataRateOf(hearing.frame.sf));
    // Each round but the last drops a packet that has been called off.
    while (isOwedAnswer(subscriber, uplink)) {
      const job = subscriber.next;
      const message = this.downlinkFor(subscriber, uplink);
      const opening = this.findOpening(hearing, plan.region.receiveDelay, message);
      if (!opening) return;
      if (!job) {
        subscriber.downCounter++;
        return this.book(opening, { message, to: subscriber.id });
      }
      const inFlight = subscriber.attempt(message.confirmed);
      if (!inFlight) continue;
      const onSent = (): void => {
        if (!inFlight.confirmed && subscriber.inFlight === inFlight) subscriber.settle('sent');
      };
      return this.book(opening, { message, to: subscriber.id, body: job.packet, power: job.power, onSent });
    }
  }

  private downlinkFor(subscriber: Subscriber<P>, uplink: Uplink): Downlink {
    const { next, inFlight, queue, adr } = subscriber;
    const payloadLength = bytesIn(next?.packet);
    const request = payloadLength + LINK_ADR_REQ_LENGTH <= this.plan.roomAt(0) ? adr?.request : undefined;
    return {
      type: 'downlink',
      session: uplink.session,
      counter: inFlight?.counter ?? subscriber.downCounter,
      confirmed: inFlight?.confirmed ?? (next !== undefined && this.data.confirms(next.packet)),
      ack: uplink.confirmed,
      adr: uplink.adr,
      port: this.data.port,
      payloadLength,
      pending: queue.length > (inFlight ? 0 : 1),
      linkAdrReq: request && { ...request, channelMask: 2 ** this.plan.channels.length - 1 },
    };
  }

  /** The first window in which a gateway that heard the frame is free, and of those gateways the one that heard it best. */
  private findOpening({ frame, copies }: Hearing, delay: number, message: Message): Opening | undefined {
    const { plan } = this;
    const { region } = plan;
    const first = plan.channels.find(({ frequency }) => frequency === frame.frequency);
    const windows = [
      ['rx1', first, rx1DataRate(region, plan.dataRateOf(frame.sf)), delay],
      ['rx2', plan.rx2, region.rx2.dataRate, delay + 1],
    ] as const;
    for (const [window, channel, dataRate, after] of windows) {
      if (!channel) continue;
      const sf = plan.sfOf(dataRate);
      const seconds = airTime(lengthOf(message), sf, plan.downlink);
      for (const { gateway, endedAt } of copies) {
        const slot = { channel, sf, start: endedAt + after, airTime: seconds };
        if (gateway.isFree(slot)) return { gateway, slot, window };
      }
    }
    this.downlinks.missed++;
    return undefined;
  }

  private book({ gateway, slot, window }: Opening, order: Order): void {
    this.downlinks[window]++;
    gateway.book(slot, order);
  }
}

function isOwedAnswer<P extends Packet>({ next, adr }: Subscriber<P>, message: Message): boolean {
  if (message.type !== 'uplink') return true;
  return message.confirmed || message.adrAckReq || next !== undefined || adr?.isDue === true;
}

function* sorter<P extends Packet>(server: Server<P>): Process {
  yield* server.sort();
}

function* answer<P extends Packet>(server: Server<P>, subscriber: Subscriber<P>, hearing: Hearing): Process {
  yield* server.answer(subscriber, hearing);
}
