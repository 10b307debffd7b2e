import { EMP, EXPIRED, any, timer } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Random, Station } from 'sideband';
import type { Transceiver, TransceiverOptions } from 'sideband';
import {
  checkStation,
  flag,
  knownKeys,
  limit,
  nonNegative,
  positive,
  refuse,
  wholeNumber,
} from '../checks.js';
import { addresseeOf, type Outcome } from '../layer.js';
import { QueuedLayer, type Job } from '../queued-layer.js';
import { atPower } from '../send-options.js';
import { roundToTick, roundUpToTick } from '../ticks.js';
import { FRAMING_OPTIONS, dataFrame, framingSettings, isData, serve } from './framing.js';
import type { FramingOptions } from './framing.js';

/** Options that every textbook radio MAC takes. */
export interface RadioMacOptions extends FramingOptions {
  /** The options of the MAC's transceiver. The rate must be a plain number, and is 1 Mb/s by default. */
  radio?: TransceiverOptions;
  /**
   * The longest one-way propagation delay that timeouts allow for, in seconds. It is rounded up to a tick. Default 10
   * µs, which is 3 km.
   */
  maxDelay?: number;
}

/** The options for acknowledgements that {@link aloha}, {@link csma}, {@link tdma} and {@link RadioMac} take. */
export interface AckOptions {
  /**
   * Whether a packet with an addressee is acknowledged, and sent again if it is not. The receiver hands it up only
   * once. Default false.
   */
  ack?: boolean;
  /** How many more times an unacknowledged packet is sent. Default 3. */
  retries?: number;
  /** The length of an acknowledgement, in bits. Default 40. */
  ackBits?: number;
}

export const ACK_OPTIONS = ['ack', 'retries', 'ackBits'];

/** A protocol's rule for when to send, as given to {@link RadioMac.start}. */
export interface Access<P extends Packet = AnyPacket> {
  /** Waits until a frame of `airTime` seconds may start, and returns true. False gives the packet up as 'channel-busy'. */
  acquire(airTime: number, job: Job<P>): Process<boolean>;
  /** Waits before an unacknowledged frame is tried again. Without it, `acquire` is called again at once. */
  backOff?(airTime: number, job: Job<P>): Process;
}

/** A MAC's radio, queue, frames, acknowledgements, retries and duplicate filter: all but its rule for when to send. */
export class RadioMac<P extends Packet = AnyPacket> {
  /** @internal */
  readonly layer: QueuedLayer<P>;
  /** The MAC's transceiver. */
  readonly radio: Transceiver;
  /** The stream for the MAC's random draws. */
  readonly random: Random;
  /** @internal */
  readonly headerBits: number;
  /** The most seconds between the end of a frame and the start of the reply to it, as anyone hears them. */
  readonly replyGap: number;
  /** @internal */
  readonly ack: boolean;
  /** Seconds by which a radio is slower to turn back to listening than to turn to sending. */
  private readonly replyLag: number;
  private readonly retries: number;
  private readonly ackBits: number;

  /**
   * `protocol` is the MAC's name in reports and errors. `known` lists the options that it takes besides those of {@link
   * RadioMacOptions}: by default, those of {@link AckOptions}.
   */
  constructor(
    protocol: string,
    private readonly station: Station,
    channel: RFChannel,
    options: RadioMacOptions & AckOptions = {},
    known: readonly string[] = ACK_OPTIONS,
  ) {
    if (typeof protocol !== 'string') refuse("RadioMac's first argument", protocol, "the protocol's name");
    checkStation(protocol, station);
    knownKeys(protocol, options, [...known, 'radio', 'maxDelay', ...FRAMING_OPTIONS]);
    const { headerBits, queueLimit } = framingSettings(protocol, options);
    const { rate = 1e6, switching, state = 'receive' } = options.radio ?? {};
    if (state !== 'receive') refuse(`${protocol}: radio.state`, state, '"receive": this MAC never sleeps');
    positive(`${protocol}: radio.rate`, rate as number);
    this.headerBits = headerBits;
    this.ack = flag(`${protocol}: ack`, options.ack ?? false);
    this.retries = limit(`${protocol}: retries`, options.retries ?? 3);
    this.ackBits = wholeNumber(`${protocol}: ackBits`, options.ackBits ?? 40, 1);
    this.radio = station.transceiver(channel, { ...options.radio, rate });
    const maxDelay = nonNegative(`${protocol}: maxDelay`, options.maxDelay ?? 10e-6);
    const { net } = station;
    const toTransmit = roundToTick(net, switching?.receiveToTransmit ?? 0);
    this.replyLag = Math.max(0, roundToTick(net, switching?.transmitToReceive ?? 0) - toTransmit);
    // The lag is timed on the other station's clock, and so may come out a few ticks long.
    const lag = this.replyLag > 0 ? this.replyLag + net.toSeconds(4) : 0;
    this.replyGap = 2 * roundUpToTick(net, maxDelay) + toTransmit + lag;
    this.layer = new QueuedLayer(station, { name: protocol, queueLimit });
    this.random = station.random.stream('mac');
  }

  /** @internal The most seconds from the end of a frame to the end of a reply of this many bits, on a clock that may be fast. */
  replyTime(bits: number): number {
    return this.onOwnClock(this.replyGap + this.radio.airTime({ bits }));
  }

  /** @internal How long to wait on the station's clock, for at least this many true seconds to pass. */
  onOwnClock(seconds: number): number {
    const { clockRate, net } = this.station;
    // Both ends of a wait on a drifting clock are rounded to a tick.
    return clockRate === 1 ? seconds : seconds * clockRate + net.toSeconds(2);
  }

  /** @internal Before a reply: lets the station that has just sent get back to listening. */
  *awaitTurnaround(): Process {
    if (this.replyLag > 0) yield* timer(this.onOwnClock(this.replyLag));
  }

  /** Whether the radio is sending, perhaps an acknowledgement, or is turning round. */
  get occupied(): boolean {
    return this.radio.transmitting || !this.radio.listening;
  }

  /** @internal */
  transmit(frame: AnyPacket, { power }: Job<P>): ReturnType<Transceiver['transmit']> {
    return this.radio.transmit(frame, atPower(power));
  }

  /** Spawns the sender and the receiver, and returns the layer. */
  start(access: Access<P>): QueuedLayer<P> {
    if (typeof access?.acquire !== 'function')
      refuse(
        "start's argument",
        access,
        'an object with the generator acquire, which waits until a frame may go',
      );
    const transmit = this.transmit.bind(this);
    const { station, layer, radio, ack, retries, ackBits, headerBits } = this;
    const acknowledgement = station.countdown();
    const replyTime = (): number => this.replyTime(ackBits);
    const awaitTurnaround = (): Process => this.awaitTurnaround();

    function* acknowledged(sequence: number): Process<boolean> {
      acknowledgement.start(replyTime());
      while (true) {
        const wake = yield* any(radio.wait(EMP), acknowledgement.expired());
        if (wake.type === EXPIRED) return false;
        if (wake.packet.kind === 'ack' && wake.packet.sequence === sequence) return true;
      }
    }

    serve(layer, function* send(job): Process<Outcome> {
      const { packet, sequence } = job;
      const wantsAck = ack && addresseeOf(station, packet) !== undefined;
      const frame = dataFrame(station.id, packet, headerBits, wantsAck ? sequence : undefined);
      const airTime = radio.airTime(frame);
      for (let retry = 0; ; retry++) {
        do {
          const granted = yield* access.acquire(airTime, job);
          if (!flag('What acquire returned', granted)) return 'channel-busy';
          // The receiver has begun an acknowledgement meanwhile.
        } while (radio.transmitting && (yield* radio.ready()));
        if (!job.attempt()) return 'cancelled';
        yield* transmit(frame, job);
        if (!wantsAck) return 'sent';
        if (yield* acknowledged(sequence)) return 'acknowledged';
        if (retry === retries) return 'no-ack';
        if (!access.backOff) continue;
        job.backOff();
        yield* access.backOff(airTime, job);
      }
    });

    station.spawn(function* receiver(): Process {
      while (true) {
        const wake = yield* radio.wait(EMP);
        const frame: AnyPacket = wake.packet;
        if (!isData<P>(frame)) continue;
        const { packet, from, sequence } = frame;
        if (sequence === undefined || !layer.isRepeat(from, sequence))
          layer.deliver({ packet, from, level: wake.reception.level });
        if (sequence === undefined) continue;
        yield* awaitTurnaround();
        if (!radio.transmitting) yield* radio.transmit({ kind: 'ack', bits: ackBits, to: from, sequence });
      }
    });
    return layer;
  }
}
