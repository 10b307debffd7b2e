import { SidebandError, nonNegative, positive, refuse, show } from '../runtime/errors.js';
import { Fifo } from '../runtime/kernel/fifo.js';
import { TrueTimerRequest } from '../runtime/kernel/requests.js';
import type { Task } from '../runtime/kernel/task.js';
import { WaitList, WaitRequest } from '../runtime/kernel/waiting.js';
import type { Packet } from '../runtime/phy/api/hooks.js';
import type { Random } from '../runtime/random/random.js';
import { inOrder, type ArrivalPattern, type MessageArrival } from './arrivals.js';
import { Barrier } from './barrier.js';
import { draw, isGroup, type ClientOptions, type Drawn } from './client-options.js';
import type { Process } from './process.js';
import type { Station } from './station.js';
import type { Tally, Traffic } from './traffic.js';
import { any } from './waits.js';

/** The event of `client.wait`: a packet is ready at the client. */
export const ARRIVAL = 'ARRIVAL' as const;

/** What a user of the network wants delivered. */
export class Message {
  /** @internal */
  readonly arrived = new Set<number>();
  /** @internal */
  packetsTaken = 0;
  /** @internal Those that it left the queue among. */
  cohort: Tally['cohort'] | undefined = undefined;

  /** @internal */
  constructor(
    /** The client that sends the message. */
    readonly client: Client,
    /** The message's number among its client's, from 0. */
    readonly number: number,
    /** The message's length in bits, before it is cut into packets. */
    readonly bits: number,
    /** The addressee's id, or undefined for all. */
    readonly to: number | undefined,
    /** When it was queued, in seconds. */
    readonly queuedAt: number,
    /** Into how many packets it is cut. */
    readonly packets: number,
    /** If the message is a reply, the message that it answers. */
    readonly request: Message | undefined,
  ) {}

  /** @internal */
  toJSON(): unknown {
    return { from: this.client.station.id, number: this.number };
  }
}

/** A piece of a message. `bits` includes the header and any padding. */
export interface ClientPacket extends Packet {
  /** The message that the packet was cut from. */
  readonly message: Message;
  /** The packet's place in the message, from 0. */
  readonly index: number;
  /** How many of its bits are the message's, without header or padding. */
  readonly payloadBits: number;
}

/** The wake-up of ARRIVAL. */
export interface ArrivalWake {
  /** Always `ARRIVAL`. */
  readonly type: typeof ARRIVAL;
  /** The client that has a packet ready. */
  readonly source: Client;
}

/** Says which messages will do. It is asked whenever a wait begins or a message arrives. */
export type MessageTest = (message: Message) => boolean;

class ArrivalRequest extends WaitRequest<ArrivalWake> {
  constructor(
    private readonly client: Client,
    private readonly test: MessageTest | undefined,
  ) {
    super();
  }

  override arm(task: Task): void {
    this.client.waiters.add(task, this);
    if (this.isReady()) this.client.announce();
  }

  override isReady(): boolean {
    return this.test ? this.client.placeOf(this.test) >= 0 : this.client.ready;
  }

  override describe(): string {
    return ARRIVAL;
  }
}

/** How many messages a saturated client draws in search of one that passes a test. */
const MOST_DRAWS = 1000;

/** One station's source of messages, and their queue. */
export class Client {
  /** @internal Payload bits since the warm-up, for the measure of fairness. */
  deliveredBits = 0;
  /** @internal */
  readonly waiters = new WaitList<WaitRequest>();
  private readonly queue = new Fifo<Message>();
  private readonly arrival = new ArrivalRequest(this, undefined);
  private readonly random: Random;
  /** Opens for a request when its reply is here. */
  private readonly replies: Barrier<Message> | undefined;
  private made = 0;
  private drops = 0;

  /** @internal */
  constructor(
    /** @internal */
    readonly traffic: Traffic,
    /** The station that the client sends from. */
    readonly station: Station,
    private readonly options: ClientOptions,
    index: number,
  ) {
    this.random = station.random.stream('traffic').stream(traffic.name).stream(index);
    const { arrivals, to, reply } = options;
    if (isGroup(to)) traffic.lotteryOf(to);
    if (typeof arrivals === 'function')
      station.spawn(messageSource, this, arrivals, this.random.stream('times'));
    if (reply) station.net.sample(`${traffic.name}.roundTrip`, { unit: 's' });
    if (reply?.thinkTime !== undefined) {
      this.replies = new Barrier();
      station.spawn(
        requester,
        this,
        this.replies,
        reply.thinkTime,
        reply.timeout,
        this.random.stream('times'),
      );
    }
    station.onCrash(() => {
      for (; this.queue.shift(); traffic.tally.queued.add(-1)) this.drop();
    });
  }

  /** How many of its messages found the queue full, or were in it at a crash. The warm-up counts. */
  get dropped(): number {
    return this.drops;
  }

  /** How many messages wait, one that is partly taken included. */
  get queueLength(): number {
    return this.queue.size;
  }

  /** Whether `take` would give a packet. */
  get ready(): boolean {
    return this.queue.size > 0 || this.options.arrivals === 'saturated';
  }

  /** Waits until a packet is ready, which may be at once. With a test, it must be of a message that passes. */
  wait(event: typeof ARRIVAL, test?: MessageTest): WaitRequest<ArrivalWake> {
    if (event !== ARRIVAL) throw new SidebandError(`A client has no event ${show(event)}. Wait for ARRIVAL.`);
    return test === undefined ? this.arrival : new ArrivalRequest(this, checked(test));
  }

  /** Queues a message now, besides those of the pattern. Returns false if the queue is full. */
  offer(message: Omit<MessageArrival, 'time'> = {}): boolean {
    return this.enqueue(this.make(message));
  }

  /**
   * Cuts the next packet from the oldest message, or from the oldest that passes a test. Returns undefined if
   * there is none. A saturated client draws up to 1,000 messages in search of one that passes.
   */
  take(test?: MessageTest): ClientPacket | undefined {
    if (test === undefined && this.queue.size === 0 && this.ready) this.offer();
    const place = test === undefined ? 0 : this.placeOf(checked(test));
    if (place < 0 || this.queue.size === 0) return undefined;
    const message = this.queue.at(place);
    const { maxPayload = message.bits, minPayload = 0, headerBits = 0 } = this.options;
    const index = message.packetsTaken++;
    const payloadBits = Math.min(maxPayload, message.bits - index * maxPayload);
    if (message.packetsTaken === message.packets) {
      const { tally } = this.traffic;
      this.queue.removeAt(place);
      tally.queued.add(-1);
      tally.shareOf(tally.wait, this).add(this.station.now - message.queuedAt);
      message.cohort = tally.cohort;
      tally.cohort.left++;
    }
    return {
      bits: Math.max(payloadBits, minPayload) + headerBits,
      to: message.to,
      message,
      index,
      payloadBits,
    };
  }

  /** Waits for the next packet, of a message that passes the test if there is one, and takes it. */
  *next(test?: MessageTest): Process<ClientPacket> {
    let packet: ClientPacket | undefined;
    while (!(packet = this.take(test))) yield* this.wait(ARRIVAL, test);
    return packet;
  }

  /** @internal Each waiter is woken only if a packet is still there for it. */
  announce(): void {
    const kernel = this.waiters.first?.task.kernel;
    kernel?.at(kernel.now, () => {
      for (const waiter of this.waiters.all()) {
        const wake: ArrivalWake = { type: ARRIVAL, source: this };
        if (waiter.active && waiter.request.isReady(waiter.task)) waiter.task.resume(wake);
      }
    });
  }

  /** @internal Where in the queue the oldest message that passes is, or -1. */
  placeOf(test: MessageTest): number {
    const { queue } = this;
    for (let place = 0; place < queue.size; place++) if (test(queue.at(place))) return place;
    for (let draws = 0; this.options.arrivals === 'saturated' && draws < MOST_DRAWS; draws++) {
      const message = this.make({});
      if (test(message))
        return queue.size < (this.options.queueLimit ?? Infinity) && this.enqueue(message)
          ? queue.size - 1
          : -1;
    }
    return -1;
  }

  /** @internal */
  make(given: Omit<MessageArrival, 'time'>, request?: Message): Message {
    const { bits: length, maxPayload = Infinity } = this.options;
    // Drawn even if they are given, so that giving them leaves the later messages as they were.
    const drawnBits =
      length === undefined || request ? undefined : draw(length, this.random.stream('lengths'));
    const drawnTo = request ? undefined : this.drawAddressee();
    const bits = positive("The message's bits", (given.bits ?? drawnBits)!);
    const packets = Math.max(1, Math.ceil(bits / maxPayload));
    return new Message(this, this.made, bits, given.to ?? drawnTo, this.station.now, packets, request);
  }

  /** @internal */
  enqueue(message: Message): boolean {
    const { tally } = this.traffic;
    tally.messages.add();
    tally.offeredBits += message.bits;
    if (this.queue.size >= (this.options.queueLimit ?? Infinity)) return this.drop();
    this.made++;
    this.queue.push(message);
    tally.queued.add();
    this.announce();
    return true;
  }

  /** @internal All of one of its messages has been received. */
  delivered(message: Message): void {
    const { station, traffic, random } = this;
    const { request } = message;
    const { reply } = this.options;
    if (request) {
      traffic.tally
        .shareOf(station.net.sample(`${traffic.name}.roundTrip`), request.client)
        .add(station.now - request.queuedAt);
      request.client.replies?.open(request);
    } else if (reply) {
      const server = traffic.serverOf(message);
      const after = nonNegative('reply: after', draw(reply.after ?? 0, random.stream('service')));
      server.station.spawn(replier, server, message, draw(reply.bits, random.stream('replies')), after);
    }
  }

  private drawAddressee(): number | undefined {
    const { to } = this.options;
    if (typeof to === 'function') return to(this.random.stream('targets'), this.station);
    if (!isGroup(to)) return to;
    const lottery = this.traffic.lotteryOf(to);
    return lottery.stations[lottery.draw(this.random.stream('targets'), this.station)].id;
  }

  private drop(): false {
    this.drops++;
    this.traffic.tally.dropped.add();
    this.traffic.tally.cohort.left++;
    return false;
  }
}

const checked = (test: MessageTest): MessageTest =>
  typeof test === 'function' ? test : refuse("The client's test", test, 'a function of a message');

function* messageSource(client: Client, pattern: ArrivalPattern, random: Random): Process {
  const { station } = client;
  for (const arrival of inOrder(pattern, random, station.now)) {
    yield* new TrueTimerRequest(Math.max(arrival.time - station.now, 0));
    client.offer(arrival);
  }
}

function* requester(
  client: Client,
  replies: Barrier<Message>,
  thinkTime: Drawn,
  timeout = Infinity,
  random: Random,
): Process {
  while (true) {
    yield* new TrueTimerRequest(nonNegative('reply: thinkTime', draw(thinkTime, random)));
    const request = client.make({});
    client.enqueue(request);
    yield* any(replies.wait(request), new TrueTimerRequest(timeout));
  }
}

function* replier(server: Client, request: Message, bits: number, after: number): Process {
  yield* new TrueTimerRequest(after);
  server.enqueue(server.make({ bits, to: request.client.station.id }, request));
}
