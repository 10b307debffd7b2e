// What waits to be sent, with a queue and a backoff for each neighbour, and which cell takes it.
import type { Packet, Random } from 'sideband';
import type { Outcome } from '../../layer.js';
import type { Ticket } from '../../ticket.js';
import type { Settings } from './options.js';
import type { Cell } from './schedules.js';

/** Whom a queue is for. */
export type Addressee = number | 'broadcasts' | 'beacons';

/** A frame to send. Beacons and keep-alives have no packet and no ticket. */
export interface Entry<P extends Packet> {
  readonly to: Addressee;
  readonly sequence: number;
  readonly priority: number;
  readonly packet: P | undefined;
  readonly ticket: Ticket | undefined;
  tries: number;
  finish(outcome: Outcome): void;
}

interface Queue<P extends Packet> {
  /** Never empty. */
  readonly entries: Entry<P>[];
  exponent: number;
  /** The shared cells still to be let pass. */
  backoff: number;
}

export class Queues<P extends Packet> {
  /** The cells that receive, or have something to carry. In all other slots the station sleeps on. */
  private active: readonly Cell[] = [];
  private cells: readonly Cell[] = [];
  private readonly queues = new Map<Addressee, Queue<P>>();

  constructor(
    private readonly settings: Settings,
    private readonly random: Random,
    /** Told when the next active slot may have changed. */
    private readonly onChange: () => void,
  ) {}

  get isEmpty(): boolean {
    return this.queues.size === 0;
  }

  has(to: Addressee): boolean {
    return this.queues.has(to);
  }

  hasRoomFor(to: Addressee): boolean {
    const entries = this.queues.get(to)?.entries ?? [];
    return entries.filter(({ packet }) => packet).length <= this.settings.queueLimit;
  }

  setCells(cells: readonly Cell[]): void {
    this.cells = cells;
    this.review();
  }

  add(entry: Entry<P>): void {
    const entries = this.queues.get(entry.to)?.entries;
    if (!entries) {
      this.queues.set(entry.to, { entries: [entry], exponent: this.settings.minBe, backoff: 0 });
      return this.review();
    }
    // One that has been tried stays first, since its addressee remembers only the latest number.
    const place = entries.findIndex(({ tries, priority }) => tries === 0 && priority < entry.priority);
    entries.splice(place < 0 ? entries.length : place, 0, entry);
  }

  remove(entry: Entry<P>): void {
    const entries = this.queues.get(entry.to)?.entries;
    if (!entries?.includes(entry)) return;
    entries.splice(entries.indexOf(entry), 1);
    if (entries.length > 0) return;
    this.queues.delete(entry.to);
    this.review();
  }

  finish(entry: Entry<P>, outcome: Outcome): void {
    this.remove(entry);
    entry.finish(outcome);
  }

  flush(outcome: Outcome): void {
    for (const { entries } of this.queues.values())
      for (const entry of [...entries]) this.finish(entry, outcome);
  }

  /** The first active slot from this one on, or Infinity. */
  nextActive(from: number): number {
    let least = Infinity;
    for (const { length, slotOffset } of this.active) {
      const wait = slotOffset - (from % length);
      least = Math.min(least, wait < 0 ? wait + length : wait);
    }
    return from + least;
  }

  receiveCell(asn: number): Cell | undefined {
    for (const cell of this.active) if (cell.receive && asn % cell.length === cell.slotOffset) return cell;
    return undefined;
  }

  /** What is sent in this slot. Call it once for each, as it counts the backoffs down. */
  choose(asn: number): { readonly entry: Entry<P>; readonly cell: Cell } | undefined {
    let choice: { entry: Entry<P>; cell: Cell } | undefined;
    for (const cell of this.active) {
      if (asn % cell.length !== cell.slotOffset) continue;
      for (const [to, queue] of this.queues) {
        if (!this.carries(cell, to)) continue;
        const [entry] = queue.entries;
        if (cell.shared && queue.backoff > 0) queue.backoff--;
        else if (!choice || (choice.cell === cell && precedes(entry, choice.entry))) choice = { entry, cell };
      }
    }
    return choice;
  }

  /** Takes the result of sending to one station. */
  conclude(entry: Entry<P>, { shared }: Cell, acknowledged: boolean): void {
    const { minBe, maxBe, retries } = this.settings;
    const queue = this.queues.get(entry.to);
    if (queue && shared) {
      queue.exponent = acknowledged ? minBe : Math.min(queue.exponent + 1, maxBe);
      queue.backoff = acknowledged ? 0 : this.random.integer(0, 2 ** queue.exponent - 1);
    }
    if (acknowledged || entry.tries > retries) this.finish(entry, acknowledged ? 'acknowledged' : 'no-ack');
    else if (shared) entry.ticket?.backOff();
  }

  private carries({ send }: Cell, to: Addressee): boolean {
    return send === to || (send === 'any' && !this.cells.some((cell) => cell.send === to));
  }

  private review(): void {
    const waiting = [...this.queues.keys()];
    this.active = this.cells.filter((cell) => cell.receive || waiting.some((to) => this.carries(cell, to)));
    this.onChange();
  }
}

const precedes = (a: Entry<Packet>, b: Entry<Packet>): boolean =>
  a.priority === b.priority ? a.sequence < b.sequence : a.priority > b.priority;
