import { EXPIRED, any } from 'sideband';
import type { AnyPacket, Countdown, Counter, Packet, Process } from 'sideband';
import { knownKeys, limit, positive, refuse, wholeNumber } from '../checks.js';
import { DELIVERY } from '../inbox.js';
import type { Layer, Outcome } from '../layer.js';
import { addressOf } from '../net/attachment.js';
import { multiplex } from '../net/multiplex.js';
import { QueuedLayer, type Job } from '../queued-layer.js';
import type { SendOptions } from '../send-options.js';
import { CongestionWindow } from './congestion.js';
import { RoundTripEstimator } from './round-trip.js';

/** Options of {@link reno}. Windows are in packets, each of which is one segment. */
export interface RenoOptions {
  /** The address of the station at the other end. */
  peer: number;
  /** The congestion window in packets, at the start and after a pause longer than the timeout. Default 1. */
  initialWindow?: number;
  /** The window, in packets, at which the first slow start ends. Default Infinity. */
  threshold?: number;
  /** The receiver's window: the most packets that may be unacknowledged. Raise it for a long, fast path. Default 64. */
  maxWindow?: number;
  /** The shortest retransmission timeout, in seconds. A timeout that runs out is doubled, up to 60 s. Default 1. */
  minTimeout?: number;
  /** Bits added to each packet. An acknowledgement is just this header. Default 160. */
  headerBits?: number;
  /** How many packets may wait for room in the window. Default Infinity. */
  queueLimit?: number;
}

/** What {@link reno} returns. */
export interface RenoLayer<P extends Packet = AnyPacket> extends Layer<P> {
  /** The congestion window in packets, without what fast recovery adds for the moment. */
  readonly window: number;
  /** The window, in packets, at which slow start ends. */
  readonly threshold: number;
  /** The smoothed round trip in seconds. Undefined before the first measurement. */
  readonly roundTrip: number | undefined;
  /** The retransmission timeout in seconds. */
  readonly timeout: number;
}

type Segment<P> = Packet &
  (
    | { readonly kind: 'syn' | 'syn-ack' }
    | { readonly kind: 'ack'; readonly expected: number }
    | { readonly kind: 'segment'; readonly sequence: number; readonly packet: P }
  );

const OPTIONS = ['peer', 'initialWindow', 'threshold', 'maxWindow', 'minTimeout', 'headerBits', 'queueLimit'];

/**
 * One end of a connection in the manner of TCP Reno. It delivers each packet once and in order, in both directions,
 * and never gives up. `send` returns 'sent' once the packet is in the window, so that one caller can fill that.
 */
export function reno<P extends Packet = AnyPacket>(lower: Layer, options: RenoOptions): RenoLayer<P> {
  if (!lower?.station) refuse('reno: the lower layer', lower, 'a Layer, such as pointToPoint makes');
  knownKeys('reno', options, OPTIONS);
  return new Connection<P>(lower, options, wholeNumber('reno: headerBits', options.headerBits ?? 160));
}

/** All its state outlives a crash, as ARQ's does, but for the packets that are not yet in the window. */
class Connection<P extends Packet> extends QueuedLayer<P> implements RenoLayer<P> {
  private readonly peer: number;
  private readonly path: Layer<Segment<P>>;
  private readonly congestion: CongestionWindow;
  private readonly estimator: RoundTripEstimator;
  private readonly timer: Countdown;
  private readonly counters: Record<'timeouts' | 'fastRetransmits' | 'retransmissions', Counter>;
  private state: 'closed' | 'opening' | 'open' = 'closed';
  /** The packet that waits for the handshake. */
  private first: Job<P> | undefined = undefined;
  private synWasRepeated = false;

  /** By their numbers, which run on from `oldest`. */
  private readonly unacknowledged = new Map<number, Job<P>>();
  private oldest = 0;
  /** The next number to send. A timeout takes it back to `oldest`. */
  private next = 0;
  /** The one segment that is being timed. The SYN is number -1. */
  private timed: { sequence: number; sentAt: number } | undefined = undefined;
  private lastSentAt = 0;

  private expected = 0;
  private readonly early = new Map<number, P>();

  constructor(
    lower: Layer,
    options: RenoOptions,
    private readonly headerBits: number,
  ) {
    super(lower.station, {
      name: 'reno',
      queueLimit: limit('reno: queueLimit', options.queueLimit ?? Infinity, 1),
      maxBits: Math.max(0, (lower.maxBits ?? Infinity) - headerBits),
      durable: true,
    });
    const { station } = lower;
    const address = addressOf(lower);
    const peer = (this.peer = wholeNumber('reno: peer', options.peer));
    if (peer === address) refuse('reno: peer', peer, "another station's address");
    this.congestion = new CongestionWindow(
      wholeNumber('reno: initialWindow', options.initialWindow ?? 1, 1),
      limit('reno: threshold', options.threshold ?? Infinity, 1),
      limit('reno: maxWindow', options.maxWindow ?? 64, 1),
    );
    this.estimator = new RoundTripEstimator(positive('reno: minTimeout', options.minTimeout ?? 1));
    this.path = multiplex(lower, `reno ${Math.min(address, peer)}-${Math.max(address, peer)}`);
    this.timer = station.countdown();
    this.counters = {
      timeouts: station.net.counter('reno.timeouts'),
      fastRetransmits: station.net.counter('reno.fastRetransmits'),
      retransmissions: station.net.counter('reno.retransmissions'),
    };
    station.onCrash(() => (this.first = this.timed = undefined));
    const connection = (): Process => this.serve();
    station.spawn(connection);
  }

  get window(): number {
    return this.congestion.window;
  }

  get threshold(): number {
    return this.congestion.threshold;
  }

  get roundTrip(): number | undefined {
    return this.estimator.smoothed;
  }

  get timeout(): number {
    return this.estimator.timeout;
  }

  override send(packet: P, options?: SendOptions): Process<Outcome> {
    if (packet?.to !== undefined && packet.to !== this.peer)
      refuse(`reno: the packet's "to"`, packet.to, `the peer, ${this.peer}, or left out`);
    return super.send(packet, options);
  }

  private *serve(): Process {
    const [arrival, expiry] = [this.path.receive(), this.timer.expired()];
    const [whenFull, withRoom] = [any(arrival, expiry), any(arrival, expiry, this.jobs.receive())];
    while (true) {
      const { window } = this;
      const wake = yield* this.state === 'closed' || this.hasRoom ? withRoom : whenFull;
      if (wake.type === DELIVERY) this.hear(wake.packet);
      else if (wake.type === EXPIRED) this.onTimeout();
      else if (this.state === 'open') this.admit(wake.item);
      else this.open(wake.item);
      while (this.hasRoom && this.unacknowledged.has(this.next)) this.retransmit(this.next++);
      if (this.window !== window)
        this.station.report('reno.window', { peer: this.peer, window: this.window });
    }
  }

  private get hasRoom(): boolean {
    return this.state === 'open' && this.next - this.oldest < this.congestion.allowance;
  }

  private open(job: Job<P>): void {
    [this.state, this.first] = ['opening', job];
    this.timed = { sequence: -1, sentAt: this.station.localTime };
    this.post({ kind: 'syn', bits: this.headerBits });
    this.timer.start(this.timeout);
  }

  private hear(segment: Segment<P>): void {
    if (segment.kind === 'syn') return this.post({ kind: 'syn-ack', bits: this.headerBits });
    if (segment.kind === 'segment') this.accept(segment.sequence, segment.packet);
    if (segment.kind === 'ack') this.onAck(segment.expected);
    else this.post({ kind: 'ack', bits: this.headerBits, expected: this.expected });
    if (this.state === 'open') return;

    // Anything but a SYN shows that the peer has heard this end.
    this.state = 'open';
    this.timer.stop();
    if (segment.kind === 'syn-ack') this.measure();
    this.timed = undefined;
    if (this.synWasRepeated) this.estimator.setTimeout(3);
    if (this.first) this.admit(this.first);
    this.first = undefined;
  }

  private accept(sequence: number, packet: P): void {
    if (sequence >= this.expected) this.early.set(sequence, packet);
    for (; this.early.has(this.expected); this.early.delete(this.expected++))
      this.deliver({ packet: this.early.get(this.expected)!, from: this.peer });
  }

  private admit(job: Job<P>): void {
    if (!job.attempt()) return;
    const now = this.station.localTime;
    if (now - this.lastSentAt > this.timeout) this.congestion.onIdle();
    if (this.unacknowledged.size === 0) this.timer.start(this.timeout);
    this.unacknowledged.set(this.next, job);
    this.timed ??= { sequence: this.next, sentAt: now };
    this.transmit(this.next++);
    job.finish('sent');
  }

  private onAck(expected: number): void {
    if (expected > this.oldest) {
      while (this.oldest < expected) this.unacknowledged.delete(this.oldest++);
      this.next = Math.max(this.next, expected);
      if (this.timed && this.timed.sequence < expected) this.measure();
      this.congestion.onNewAck();
      if (this.unacknowledged.size > 0) this.timer.start(this.timeout);
      else this.timer.stop();
    } else if (this.unacknowledged.has(expected) && this.congestion.onDuplicateAck(this.next - this.oldest)) {
      this.counters.fastRetransmits.add();
      this.retransmit(expected);
      this.timer.start(this.timeout);
    }
  }

  private onTimeout(): void {
    this.counters.timeouts.add();
    this.estimator.setTimeout(2 * this.timeout);
    this.timer.start(this.timeout);
    if (this.state === 'open') {
      this.congestion.onTimeout(this.next - this.oldest);
      this.next = this.oldest;
    } else {
      [this.synWasRepeated, this.timed, this.congestion.window] = [true, undefined, 1];
      this.post({ kind: 'syn', bits: this.headerBits });
    }
  }

  private measure(): void {
    if (!this.timed) return;
    const sample = Math.max(0, this.station.localTime - this.timed.sentAt);
    this.timed = undefined;
    this.estimator.add(sample);
    const { peer, roundTrip, timeout } = this;
    this.station.report('reno.roundTrip', { peer, sample, roundTrip, timeout });
  }

  private retransmit(sequence: number): void {
    // Karn's rule: nobody can tell which copy an acknowledgement is for.
    this.timed = undefined;
    this.counters.retransmissions.add();
    this.transmit(sequence);
  }

  private transmit(sequence: number): void {
    const { packet, power } = this.unacknowledged.get(sequence)!;
    this.post({ kind: 'segment', bits: packet.bits + this.headerBits, sequence, packet }, power);
    this.lastSentAt = this.station.localTime;
  }

  /** Sends without waiting. If the layer below gives up, that is one more loss. */
  private post(segment: Segment<P>, power?: number): void {
    const options = power === undefined ? undefined : { power };
    this.station.spawn(() => this.path.send({ ...segment, to: this.peer }, options));
  }
}
