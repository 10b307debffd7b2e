// What every MAC does for a packet besides sending it: its options, its receipt, its events and the statistics.
import { until } from 'sideband';
import type { Mailbox, Packet, Process, ProcessHandle, Station } from 'sideband';
import { went, type Outcome } from './layer.js';
import type { SendOptions } from './send-options.js';

/** What a layer has done since it was made. */
export interface LayerStatistics {
  /** How many packets the layer has taken to send. */
  readonly queued: number;
  /** How many times it has tried to send a packet, first tries included. */
  readonly attempts: number;
  /** How many times a packet has backed off. */
  readonly backoffs: number;
  /** How many sends have ended in each way. */
  readonly outcomes: Readonly<Partial<Record<Outcome, number>>>;
  /** How many packets the layer has handed up. */
  readonly delivered: number;
  /** How many packets came a second time, and were not handed up. */
  readonly repeats: number;
}

/** One layer's accounts. */
export class Ledger {
  readonly counts = { queued: 0, attempts: 0, backoffs: 0, delivered: 0, repeats: 0 };
  readonly outcomes: Partial<Record<Outcome, number>> = {};

  constructor(
    readonly station: Station,
    readonly name: string,
  ) {}

  get statistics(): LayerStatistics {
    return { ...this.counts, outcomes: { ...this.outcomes } };
  }

  delivered(packet: Packet): void {
    this.counts.delivered++;
    this.station.reportPacket(this.name, 'delivered', packet);
  }
}

const NO_OPTIONS: SendOptions = {};

/** One packet in one layer, from `send` to its outcome. */
export class Ticket {
  outcome: Outcome | undefined = undefined;
  private onCallOff: (() => void) | undefined = undefined;
  private watchdog: ProcessHandle | undefined = undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly packet: Packet,
    readonly options = NO_OPTIONS,
  ) {}

  /** Whether it is still to be sent. If it has been cancelled or is overdue, this ends it. */
  isWanted(): boolean {
    const { receipt, deadline } = this.options;
    if (receipt?.isCancelled) this.callOff('cancelled');
    else if (deadline !== undefined && deadline <= this.ledger.station.localTime) this.callOff('timeout');
    return this.outcome === undefined;
  }

  /** The layer has taken it. `onCallOff` is told at once if it is cancelled or its deadline comes. */
  queued(onCallOff: () => void): void {
    const { station, name, counts } = this.ledger;
    const { receipt, deadline = Infinity } = this.options;
    this.onCallOff = onCallOff;
    counts.queued++;
    if (deadline < Infinity) this.watchdog = station.spawn(expiry, this, deadline);
    if (receipt) {
      receipt.queuedAt ??= station.localTime;
      receipt.onCancel = () => this.callOff('cancelled');
    }
    station.reportPacket(name, 'queued', this.packet);
  }

  attempt(): boolean {
    if (!this.isWanted()) return false;
    const { station, name, counts } = this.ledger;
    const { receipt } = this.options;
    counts.attempts++;
    if (receipt && receipt.attempts++ === 0) receipt.firstAttemptAt = station.localTime;
    station.reportPacket(name, 'attempt', this.packet);
    return true;
  }

  backOff(): void {
    if (this.outcome !== undefined) return;
    const { station, name, counts } = this.ledger;
    counts.backoffs++;
    station.reportPacket(name, 'backoff', this.packet);
  }

  /** Only the first call counts. Returns the outcome that stands. */
  end(outcome: Outcome): Outcome {
    if (this.outcome !== undefined) return this.outcome;
    const { station, name, outcomes } = this.ledger;
    const { receipt } = this.options;
    this.outcome = outcome;
    this.watchdog?.kill();
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    if (receipt) Object.assign(receipt, { outcome, finishedAt: station.localTime, onCancel: undefined });
    station.reportPacket(name, went(outcome) ? 'sent' : 'dropped', this.packet, outcome);
    return outcome;
  }

  callOff(outcome: 'cancelled' | 'timeout'): void {
    if (this.outcome !== undefined) return;
    this.end(outcome);
    this.onCallOff?.();
  }
}

function* expiry(ticket: Ticket, deadline: number): Process {
  yield* until(deadline);
  ticket.callOff('timeout');
}

/** Takes all of a queue's jobs out, and puts back those that `order` returns. */
export function rearrange<J>(queue: Mailbox<J>, order: (jobs: J[]) => J[]): void {
  for (const job of order(Array.from({ length: queue.size }, () => queue.take()!))) queue.put(job);
}

/** The queues that have held a job with a priority. The others are in order as they are. */
const prioritised = new WeakSet<object>();

/** Puts a job behind all of its priority or a higher one. Returns false if the queue is full. */
export function enqueue<J>(queue: Mailbox<J>, job: J, priorityOf: (job: J) => number): boolean {
  if (!queue.put(job)) return false;
  if (priorityOf(job) !== 0) prioritised.add(queue);
  if (queue.size > 1 && prioritised.has(queue))
    rearrange(queue, (jobs) => jobs.sort((a, b) => priorityOf(b) - priorityOf(a)));
  return true;
}
