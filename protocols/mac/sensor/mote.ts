// What the sensor MACs share: the radio and its timing, frames, the packet in hand, and acknowledgements.
import { ACTIVITY, EOT, SILENCE, any, timer, us } from 'sideband';
import type { AnyPacket, Packet, PacketWake, Process, RFChannel, Random, Station } from 'sideband';
import type { Transceiver, TransceiverOptions, WaitRequest } from 'sideband';
import {
  checkStation,
  demandResolution,
  knownKeys,
  limit,
  nonNegative,
  positive,
  refuse,
  wholeNumber,
} from '../../checks.js';
import { addresseeOf, passesBy, type Layer, type Outcome } from '../../layer.js';
import { QueuedLayer, type Job } from '../../queued-layer.js';
import { roundToTick, roundUpToTick } from '../../ticks.js';
import { SENSOR_RADIO } from './radio.js';

/** Options that every sensor MAC takes. */
export interface SensorMacOptions {
  /**
   * The options of the MAC's transceiver. Each member that is given replaces the whole of that member in {@link
   * SENSOR_RADIO}. The rate must be a plain number.
   */
  radio?: TransceiverOptions;
  /** Bits added to each packet, and the length of every control frame. Default 88. */
  headerBits?: number;
  /** How many more attempts follow one that is not acknowledged, before the outcome is 'no-ack'. Default 5. */
  retries?: number;
  /** How many packets may wait, besides the one being sent. Default Infinity. */
  queueLimit?: number;
  /**
   * The longest one-way propagation delay that time limits allow for, in seconds. It is rounded up to a tick. Default
   * 10 µs, which is 3 km.
   */
  maxDelay?: number;
}

const OPTIONS = ['radio', 'headerBits', 'retries', 'queueLimit', 'maxDelay'];
/** The time that a radio takes to tell a busy channel from an idle one. */
const ASSESSMENT = us(128);
/** Time limits are stretched by this much, for a clock that runs fast. */
const FAST_CLOCK = 1.001;

const assessmentFor = (flightTime: number): number => Math.max(ASSESSMENT, 2 * flightTime);

export interface Frame<P extends Packet> extends AnyPacket {
  readonly protocol: string;
  readonly kind: 'data' | 'ack' | 'strobe' | 'early-ack' | 'sync' | 'rts' | 'cts' | 'frts' | 'ds';
  readonly from: number;
  /** Seconds for which the exchange goes on after this frame. */
  readonly duration: number;
  /** In a data frame; of several fragments, in the last. */
  readonly packet?: P;
  readonly sequence?: number;
  /** In a SYNC: seconds from the start of the sender's frame to the end of the SYNC. */
  readonly age?: number;
  /** In a SYNC: when the sender took up its schedule. */
  readonly since?: number;
}

/** A frame that was received, with its power in milliwatts. */
export interface Heard<P extends Packet> {
  readonly frame: Frame<P>;
  readonly level: number;
}

/** The packet in hand. */
export interface Pending<P extends Packet> extends Job<P> {
  /** Undefined for a broadcast, and for a group, whose packets go as one. */
  readonly to: number | undefined;
  /** Attempts that went unacknowledged. */
  failures: number;
  /** Times that another station had the channel. */
  deferrals: number;
}

export class Mote<P extends Packet> {
  readonly layer: QueuedLayer<P>;
  readonly radio: Transceiver;
  readonly random: Random;
  readonly rate: number;
  readonly headerBits: number;
  /** This and the other times are in seconds, and whole ticks. From asleep to listening. */
  readonly wakeTime: number;
  /** From listening to asleep. */
  readonly sleepTime: number;
  /** From the decision to send until the first bit. */
  readonly sendDelay: number;
  /** From the end of a frame to the start of the reply: both radios must have turned round. */
  readonly turnaround: number;
  /** There and back, at the greatest distance. */
  readonly flightTime: number;
  /** From the end of a frame to the end of a control frame that answers it. */
  readonly controlTime: number;
  /** How long to wait for such an answer. */
  readonly replyTime: number;
  /** Long enough to notice a station that decided to send one slot earlier. */
  readonly slot: number;
  readonly reception;
  readonly activity;
  readonly silence;
  readonly arrival;
  job: Pending<P> | undefined = undefined;
  private readonly retries: number;
  private readonly answerOrTimeUp;

  constructor(
    readonly protocol: string,
    readonly station: Station,
    channel: RFChannel,
    options: SensorMacOptions,
    ownOptions: readonly string[],
  ) {
    checkStation(protocol, station);
    knownKeys(protocol, options, [...ownOptions, ...OPTIONS]);
    const { headerBits = 88, retries = 5, queueLimit = Infinity, maxDelay = us(10) } = options;
    const settings = { ...SENSOR_RADIO, ...options.radio } as TransceiverOptions;
    if (settings.state !== undefined)
      refuse(`${protocol}: radio.state`, settings.state, 'left out: the MAC switches the radio');
    this.rate = positive(`${protocol}: radio.rate`, settings.rate as number);
    this.headerBits = wholeNumber(`${protocol}: headerBits`, headerBits, 1);
    this.retries = limit(`${protocol}: retries`, retries);
    demandResolution(protocol, station, assessmentFor(2 * nonNegative(`${protocol}: maxDelay`, maxDelay)));
    this.layer = new QueuedLayer(station, {
      name: protocol,
      queueLimit: limit(`${protocol}: queueLimit`, queueLimit, 1),
    });
    this.radio = station.transceiver(channel, settings);
    this.random = station.random.stream('mac');

    const { switching = {} } = settings;
    const { net } = station;
    this.wakeTime = roundToTick(net, switching.sleepToReceive ?? 0);
    this.sleepTime = roundToTick(net, switching.receiveToSleep ?? 0);
    this.sendDelay = roundToTick(net, switching.receiveToTransmit ?? 0);
    this.turnaround = Math.max(this.sendDelay, roundToTick(net, switching.transmitToReceive ?? 0));
    this.flightTime = 2 * roundUpToTick(net, maxDelay);
    this.controlTime = this.turnaround + this.airTime(headerBits);
    this.replyTime = roundUpToTick(net, (this.controlTime + this.flightTime) * FAST_CLOCK);
    this.slot = this.turnaround + roundToTick(net, assessmentFor(this.flightTime));

    this.reception = this.radio.wait(EOT);
    this.activity = this.radio.wait(ACTIVITY);
    this.silence = this.radio.wait(SILENCE);
    this.arrival = this.layer.jobs.receive();
    this.answerOrTimeUp = any(this.reception, timer(this.replyTime));
    station.onCrash(() => (this.job = undefined));
  }

  /** Spawns the MAC's one process. `boot` is called again at a restart, so that the protocol's state is new. */
  start(boot: () => Process): Layer<P> {
    this.station.spawn(function mac() {
      return boot();
    });
    return this.layer;
  }

  airTime(bits: number): number {
    return this.radio.airTime({ bits });
  }

  // The packet in hand

  take(job: Job<P>): void {
    this.job = { ...job, to: addresseeOf(this.station, job.packet), failures: 0, deferrals: 0 };
  }

  /** Notes a try at the packet in hand. Returns false, and drops it, if it has been called off. */
  attempt(): boolean {
    if (!this.job!.attempt()) this.job = undefined;
    return this.job !== undefined;
  }

  finish(outcome: Outcome): void {
    this.job!.finish(outcome);
    this.job = undefined;
  }

  /** Counts an unacknowledged attempt, and gives the packet up after the last. */
  fail(): void {
    if (++this.job!.failures > this.retries) this.finish('no-ack');
  }

  // Frames

  control(kind: Frame<P>['kind'], to: number | undefined, duration = 0): Frame<P> {
    return { protocol: this.protocol, kind, bits: this.headerBits, to, from: this.station.id, duration };
  }

  /** The packet in hand, as one frame. */
  data(): Frame<P> {
    const { packet, to, sequence } = this.job!;
    return { ...this.control('data', to), bits: this.headerBits + packet.bits, packet, sequence };
  }

  /** Other protocols may share the channel, and their frames mean nothing here. */
  read({ packet, reception }: PacketWake<'EOT'>): Heard<P> | undefined {
    if (packet.protocol !== this.protocol) return undefined;
    return { frame: packet as Frame<P>, level: reception.level };
  }

  /** Whether it is a frame of this kind, for this station, from the addressee of the packet in hand. */
  isAnswer(heard: Heard<P> | undefined, kind: Frame<P>['kind']): boolean {
    const frame = heard?.frame;
    return frame?.kind === kind && frame.to === this.station.id && frame.from === this.job!.to;
  }

  // The radio

  *wake(): Process {
    this.radio.setState('receive');
    yield* this.radio.ready();
  }

  /** Sends a frame, and returns when the radio listens again. */
  *send(frame: Frame<P>, preamble?: number): Process {
    yield* this.transmit(frame, preamble);
    yield* this.radio.ready();
  }

  /** Sends a frame, and returns what is heard in the time that an answer takes. */
  *request(frame: Frame<P>, preamble?: number): Process<Heard<P> | undefined> {
    yield* this.transmit(frame, preamble);
    const wake = yield* this.answerOrTimeUp;
    return wake.type === EOT ? this.read(wake) : undefined;
  }

  /** The frames that carry or announce the packet in hand go at its power. */
  private transmit(frame: Frame<P>, preamble: number | undefined): WaitRequest {
    const isOwn = frame.kind === 'data' || frame.kind === 'rts' || frame.kind === 'strobe';
    return this.radio.transmit(frame, { preamble, power: isOwn ? this.job?.power : undefined });
  }

  /** Lets a station that has just sent get back to listening, if that takes longer than to start sending. */
  *awaitTurnaround(): Process {
    if (this.turnaround > this.sendDelay) yield* timer(this.turnaround - this.sendDelay);
  }

  *reply(frame: Frame<P>): Process {
    yield* this.awaitTurnaround();
    yield* this.send(frame);
  }

  /** Hands up a data frame's packet, unless it is a repeat or another's, and acknowledges it unless it is broadcast. */
  *accept({ frame, level }: Heard<P>): Process {
    const { kind, packet, from, to, sequence, duration } = frame;
    if (kind !== 'data' || (to !== undefined && to !== this.station.id)) return;
    if (packet && passesBy(this.station, packet)) return;
    if (packet && !this.layer.isRepeat(from, sequence!)) this.layer.deliver({ packet, from, level });
    if (to !== undefined)
      yield* this.reply(this.control('ack', from, Math.max(0, duration - this.controlTime)));
  }
}
