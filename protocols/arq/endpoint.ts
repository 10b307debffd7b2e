import { EXPIRED, Mailbox, any, settled } from 'sideband';
import type { AnyPacket, Countdown, Packet, Process, WaitRequest } from 'sideband';
import { knownKeys, limit, nonNegative, refuse, wholeNumber } from '../checks.js';
import type { Layer, Outcome } from '../layer.js';
import { atPower, type SendOptions } from '../send-options.js';
import { QueuedLayer, type Job } from '../queued-layer.js';

/** Options that every ARQ protocol takes. */
export interface ArqOptions {
  /** The id of the station at the other end. */
  peer: number;
  /** Seconds from the end of a frame until it is sent again. An acknowledgement on the deadline is in time. */
  timeout: number;
  /** The bits of header that are added to each packet. Default 0. */
  headerBits?: number;
  /** The length of an acknowledgement, in bits. Default 40. */
  ackBits?: number;
  /** How many packets may wait for room in the window. Default Infinity. */
  queueLimit?: number;
}

/** Options of the sliding-window protocols, {@link goBackN} and {@link selectiveRepeat}. */
export interface ArqWindowOptions extends ArqOptions {
  /**
   * How far the sender may run ahead of its oldest unacknowledged frame, in frames. Go-back-N numbers frames modulo
   * `window` + 1, and selective repeat modulo 2 × `window`.
   */
  window: number;
}

/** A packet that has not been acknowledged. */
export interface Outstanding<P extends Packet> {
  readonly sequence: number;
  readonly job: Job<P>;
  readonly timer: Countdown;
}

type SenderEvent<P extends Packet> =
  | { readonly type: 'ack'; readonly sequence: number }
  | { readonly type: 'timeout' }
  | { readonly type: 'packet'; readonly job: Job<P> };

const OPTIONS = ['peer', 'timeout', 'headerBits', 'ackBits', 'queueLimit'];

/** One end of an ARQ connection: its frames, timers and queues, without the rules for numbering and repeating. */
export class Endpoint<P extends Packet> extends QueuedLayer<P> {
  private readonly acks = new Mailbox<number>();
  private readonly peer: number;
  private readonly timeout: number;
  private readonly headerBits: number;
  private readonly ackBits: number;

  constructor(
    private readonly protocol: string,
    private readonly lower: Layer,
    options: ArqOptions,
    ownOptions: readonly string[] = [],
  ) {
    if (!lower?.station) refuse(`${protocol}: the lower layer`, lower, 'a Layer, such as pointToPoint makes');
    knownKeys(protocol, options, [...ownOptions, ...OPTIONS]);
    const headerBits = wholeNumber(`${protocol}: headerBits`, options.headerBits ?? 0);
    // The peer will not send these again, so they outlive a crash, as the window does.
    super(lower.station, {
      name: protocol,
      queueLimit: limit(`${protocol}: queueLimit`, options.queueLimit ?? Infinity, 1),
      maxBits: Math.max(0, (lower.maxBits ?? Infinity) - headerBits),
      durable: true,
    });
    this.peer = wholeNumber(`${protocol}: peer`, options.peer);
    if (this.peer === lower.station.id) refuse(`${protocol}: peer`, this.peer, "another station's id");
    this.timeout = nonNegative(`${protocol}: timeout`, options.timeout);
    this.headerBits = headerBits;
    this.ackBits = wholeNumber(`${protocol}: ackBits`, options.ackBits ?? 40);
  }

  override send(packet: P, options?: SendOptions): Process<Outcome> {
    if (packet?.to !== undefined && packet.to !== this.peer)
      refuse(`${this.protocol}: the packet's "to"`, packet.to, `the peer, ${this.peer}, or left out`);
    return super.send(packet, options);
  }

  number(job: Job<P>, sequence: number): Outstanding<P> {
    return { sequence, job, timer: this.station.countdown() };
  }

  /** Sends a frame, then starts its timer. If the lower layer gives up, that is one more loss. */
  *transmit({ sequence, job, timer }: Outstanding<P>): Process {
    const { packet, power } = job;
    // Once it has a number it must go, even if it is called off, or the peer would wait for ever.
    job.attempt();
    const frame = { kind: 'arq-data', bits: packet.bits + this.headerBits, to: this.peer, sequence, packet };
    yield* this.lower.send(frame, atPower(power));
    timer.start(this.timeout);
  }

  /** The sender's next event. Acknowledgements come first, then the timeout of `oldest`, then new packets. */
  *nextEvent(oldest: Outstanding<P> | undefined, hasRoom: boolean): Process<SenderEvent<P>> {
    const requests: WaitRequest<{ type: string; item?: number | Job<P> }>[] = [this.acks.receive()];
    if (oldest) requests.push(oldest.timer.expired());
    if (hasRoom) requests.push(this.jobs.receive());
    while (true) {
      // An acknowledgement that ends in this instant is still on its way up.
      yield* settled();
      if (this.acks.size > 0) return { type: 'ack', sequence: this.acks.take()! };
      if (oldest && !oldest.timer.running) return { type: 'timeout' };
      const { type, item } = yield* any(...requests);
      if (type === EXPIRED) continue;
      return typeof item === 'number' ? { type: 'ack', sequence: item } : { type: 'packet', job: item! };
    }
  }

  handUp(packet: P): void {
    this.deliver({ packet, from: this.peer });
  }

  /** Spawns the receiver. `accept` gets each data frame, and returns the number to acknowledge. */
  listen(accept: (sequence: number, packet: P) => number): void {
    const { lower, acks, peer, ackBits } = this;
    // A process of its own sends them, so that the peer's acknowledgements never wait behind ours.
    const owed = new Mailbox<AnyPacket>();
    this.station.spawn(function* acknowledger(): Process {
      while (true) yield* lower.send((yield* owed.receive()).item);
    });
    this.station.spawn(function* receiver(): Process {
      while (true) {
        const { packet: frame, from } = yield* lower.receive();
        if (from !== peer) continue;
        if (frame.kind === 'arq-ack') acks.put(frame.sequence as number);
        if (frame.kind !== 'arq-data') continue;
        const sequence = accept(frame.sequence as number, frame.packet as P);
        owed.put({ kind: 'arq-ack', bits: ackBits, to: peer, sequence });
      }
    });
  }
}
