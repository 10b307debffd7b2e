import { SidebandError, knownKeys, refuse, show } from '../runtime/errors.js';
import { fairness, type Reading } from '../runtime/stats/labels.js';
import type { Counter, Gauge, Sample } from '../runtime/stats/measures.js';
import type { Measure } from '../runtime/stats/results.js';
import { inOrder, type ArrivalPattern } from './arrivals.js';
import {
  CLIENT_OPTIONS,
  Lottery,
  checkClientOptions,
  type ClientOptions,
  type StationGroup,
} from './client-options.js';
import { Client, Message, type ClientPacket } from './client.js';
import type { Network } from './network.js';
import type { Station } from './station.js';

/** @internal The standard measures of one kind of traffic. */
export class Tally implements Measure {
  readonly clients: Client[] = [];
  readonly messages: Counter;
  readonly delivered: Counter;
  readonly dropped: Counter;
  readonly duplicates: Counter;
  readonly delay: Sample;
  readonly wait: Sample;
  readonly queued: Gauge;
  offeredBits = 0;
  /** The messages that have left their queue since the warm-up, and how many of those were delivered. */
  cohort = { left: 0, delivered: 0 };

  constructor(
    private readonly net: Network,
    private readonly name: string,
  ) {
    this.messages = net.counter(`${name}.messages`);
    this.delivered = net.counter(`${name}.delivered`);
    this.dropped = net.counter(`${name}.dropped`);
    this.duplicates = net.counter(`${name}.duplicates`);
    this.delay = net.sample(`${name}.delay`, { unit: 's' });
    this.wait = net.sample(`${name}.wait`, { unit: 's' });
    this.queued = net.gauge(`${name}.queued`);
  }

  get throughput(): number {
    return this.clients.reduce((sum, client) => sum + client.deliveredBits, 0) / this.net.elapsed;
  }

  get loss(): number {
    return 1 - this.cohort.delivered / this.cohort.left;
  }

  get fairness(): number {
    return fairness(this.clients.map((client) => client.deliveredBits));
  }

  /** The sample to give a value of this client's to. */
  shareOf(sample: Sample, { station }: Client): Sample {
    return this.net.results.wantsParts ? sample.part({ station: station.name }) : sample;
  }

  units(): [string, string][] {
    return ['offered', 'throughput'].map((figure) => [`${this.name}.${figure}`, 'bit/s']);
  }

  readings(mostParts: number): Reading[] {
    const read = (figure: string, bits: number, labels?: Reading['labels']): Reading => ({
      name: `${this.name}.${figure}`,
      kind: 'gauge',
      unit: 'bit/s',
      labels,
      value: this.net.elapsed > 0 ? bits / this.net.elapsed : 0,
    });
    const byStation = new Map<string, number>();
    for (const { station, deliveredBits } of this.clients)
      byStation.set(station.name, (byStation.get(station.name) ?? 0) + deliveredBits);
    const parts = byStation.size <= mostParts ? [...byStation] : [];
    return [
      read('offered', this.offeredBits),
      read(
        'throughput',
        [...byStation.values()].reduce((sum, bits) => sum + bits, 0),
      ),
      ...parts.map(([station, bits]) => read('throughput', bits, { station })),
    ];
  }

  restart(): void {
    this.offeredBits = 0;
    this.cohort = { left: 0, delivered: 0 };
    for (const client of this.clients) client.deliveredBits = 0;
  }

  metrics(): [string, number][] {
    const { throughput, loss, fairness } = this;
    const figures = { offered: this.offeredBits / this.net.elapsed, throughput, loss, fairness };
    return Object.entries(figures).map(([figure, value]) => [`${this.name}.${figure}`, value]);
  }
}

/** One kind of traffic: its clients, and the standard measures of what they get through. */
export class Traffic {
  /** @internal */
  readonly tally: Tally;
  private readonly clientsAt = new Map<Station, readonly Client[]>();
  private readonly lotteries = new Map<StationGroup, Lottery>();
  private sharedStreams = 0;

  /** @internal */
  constructor(
    private readonly net: Network,
    /** The traffic's name, with which its metrics begin. */
    readonly name: string,
    private readonly defaults: ClientOptions,
  ) {
    knownKeys('traffic', defaults, ['name', ...CLIENT_OPTIONS]);
    const tally = new Tally(net, name);
    this.tally = net.results.named(name, Tally, () => tally);
    if (this.tally !== tally)
      throw new SidebandError(
        `There is a traffic named "${name}" already. Give each its own: net.traffic({ name }).`,
      );
  }

  /** Payload bits delivered per second. */
  get throughput(): number {
    return this.tally.throughput;
  }

  /** Seconds from a message's arrival in the queue until all of it is received. */
  get delay(): Sample {
    return this.tally.delay;
  }

  /** The share not delivered, of the messages that have left their queue or were dropped. Any under way count as lost. */
  get loss(): number {
    return this.tally.loss;
  }

  /** Jain's index of the clients' throughputs: 1 if they are equal, 1/n if one client has it all. */
  get fairness(): number {
    return this.tally.fairness;
  }

  /** Gives a station a source of this traffic, with arrivals of its own. Its options override the traffic's. */
  client(station: Station, own: ClientOptions = {}): Client {
    knownKeys('client', own, CLIENT_OPTIONS);
    const options = { ...this.defaults, ...own };
    checkClientOptions(options);
    const others = this.clientsAt.get(station) ?? [];
    const client = new Client(this, station, options, others.length);
    this.clientsAt.set(station, [...others, client]);
    this.tally.clients.push(client);
    return client;
  }

  /**
   * Gives each of these stations a client, and returns those in the same order. `arrivals` is one stream for them all,
   * and each message's sender is drawn. The messages of a dead station are never made.
   */
  clients(senders: StationGroup, own: ClientOptions = {}): Client[] {
    knownKeys('clients', own, CLIENT_OPTIONS);
    const lottery = new Lottery('the senders', senders);
    const { arrivals } = { ...this.defaults, ...own };
    if (typeof arrivals !== 'function') return lottery.stations.map((station) => this.client(station, own));
    checkClientOptions({ ...this.defaults, ...own });
    const clients = lottery.stations.map((station) => this.client(station, { ...own, arrivals: undefined }));
    this.share(arrivals, lottery, clients);
    return clients;
  }

  /** @internal One for all clients that draw from this group. */
  lotteryOf(group: StationGroup): Lottery {
    if (!this.lotteries.has(group)) this.lotteries.set(group, new Lottery("the client's to", group));
    return this.lotteries.get(group)!;
  }

  /** @internal The client that answers a request. */
  serverOf({ to }: Message): Client {
    const server = to === undefined ? undefined : this.clientsAt.get(this.net.stations[to])?.[0];
    if (server) return server;
    throw new SidebandError(
      to === undefined || !this.net.stations[to]
        ? `A request of "${this.name}" is not for one station, so nobody can reply. Give it a station's id as its to.`
        : `Station ${show(this.net.stations[to].name)} has no client of "${this.name}" to send its reply. Make one: traffic.client(station, { arrivals: undefined, reply: undefined }).`,
    );
  }

  /**
   * Records that a packet has reached its addressee, in the metrics of the traffic that made it. Returns
   * false, and counts a duplicate, if it had arrived before.
   */
  receive(packet: ClientPacket): boolean {
    const message = packet?.message;
    if (!(message instanceof Message))
      refuse(
        "receive's argument",
        packet,
        'a packet that a client made: wake.packet from a radio, port or layer',
      );
    const { tally } = message.client.traffic;
    if (message.arrived.has(packet.index)) {
      tally.duplicates.add();
      return false;
    }
    message.client.deliveredBits += packet.payloadBits;
    if (message.arrived.add(packet.index).size === message.packets) {
      tally.delivered.add();
      message.cohort!.delivered++;
      tally.shareOf(tally.delay, message.client).add(message.client.station.now - message.queuedAt);
      message.client.delivered(message);
    }
    return true;
  }

  /** No station owns the stream, so it goes on whoever crashes. */
  private share(pattern: ArrivalPattern, senders: Lottery, clients: readonly Client[]): void {
    const { kernel, random, now } = this.net;
    const own = random.stream('traffic').stream(this.name).stream(this.sharedStreams++);
    const arrivals = inOrder(pattern, own.stream('times'), now);
    const planNext = (): void => {
      const { value: arrival } = arrivals.next();
      if (!arrival || arrival.time === Infinity) return;
      kernel.at(Math.max(kernel.now, kernel.toTicks(arrival.time)), () => {
        kernel.countWake();
        const client = clients[senders.draw(own.stream('senders'))];
        if (client.station.alive) client.offer(arrival);
        planNext();
      });
    };
    planNext();
  }
}
