import { knownKeys, refuse, wholeNumber } from '../runtime/errors.js';
import { Fifo } from '../runtime/kernel/fifo.js';
import type { Task } from '../runtime/kernel/task.js';
import { WaitList, WaitRequest, type Wake } from '../runtime/kernel/waiting.js';

/** The type of the wake-up of {@link Mailbox.receive}. */
export const ITEM = 'ITEM' as const;
/** The type of the wake-up of {@link Mailbox.send}. */
export const STORED = 'STORED' as const;

/** The wake-up of {@link Mailbox.receive}. */
export interface ItemWake<T> {
  /** Always `ITEM`. */
  readonly type: typeof ITEM;
  /** The mailbox that held the item. */
  readonly source: Mailbox<T>;
  /** The item, which has been removed from the mailbox. */
  readonly item: T;
}

/** One end of a mailbox: the processes that wait there, served oldest first and one at a time. */
class Side {
  readonly waiters = new WaitList<Turn<Wake>>();

  constructor(
    readonly what: string,
    readonly canServe: () => boolean,
  ) {}

  /** Nothing changes hands before step 2 gets to it, so a wait that is withdrawn swallows nothing. */
  offer(): void {
    const kernel = this.waiters.first?.task.kernel;
    if (kernel && this.canServe()) kernel.at(kernel.now, this.serveFirst);
  }

  private readonly serveFirst = (): void => {
    const waiter = this.waiters.first;
    if (waiter && this.canServe()) waiter.task.resume(waiter.request.serve());
  };
}

class Turn<W extends Wake> extends WaitRequest<W> {
  constructor(
    private readonly side: Side,
    /** Moves the item, and gives the wake-up. */
    readonly serve: () => W,
    private readonly onIntercept?: (take: (wake: Wake) => boolean) => void,
  ) {
    super();
  }

  override arm(task: Task): void {
    this.side.waiters.add(task, this);
    this.side.offer();
  }

  override isReady(): boolean {
    return this.side.canServe();
  }

  override intercept(take: (wake: Wake) => boolean): WaitRequest[] {
    this.onIntercept?.(take);
    return this.onIntercept ? [] : [this];
  }

  override describe(): string {
    return this.side.what;
  }
}

/** A first-in, first-out queue between processes, on one station or several. */
export class Mailbox<T = unknown> {
  /** How many items fit. */
  readonly capacity: number;
  private readonly items = new Fifo<T>();
  private readonly receivers: Side;
  private interceptors: ((item: unknown) => boolean)[] | undefined;
  private senders: Side | undefined;
  private readonly receiving: Turn<ItemWake<T>>;

  /**
   * Makes an empty mailbox. `capacity` is unlimited by default. `itemName` says what a process waits for, in
   * the note on a blocked run.
   */
  constructor(options: { capacity?: number; itemName?: string } = {}) {
    knownKeys('Mailbox', options, ['capacity', 'itemName']);
    const { capacity = Infinity, itemName = 'an item in a mailbox' } = options;
    this.capacity = capacity === Infinity ? capacity : wholeNumber("The mailbox's capacity", capacity, 1);
    this.receivers = new Side(itemName, () => this.size > 0);
    this.receiving = new Turn(this.receivers, () => ({ type: ITEM, source: this, item: this.take() as T }));
  }

  /** How many items it holds. */
  get size(): number {
    return this.items.size;
  }

  /** Adds an item now. Returns false, and adds nothing, if the mailbox is full. */
  put(item: T): boolean {
    if (this.interceptors?.some((takes) => takes(item))) return true;
    if (this.size >= this.capacity) return false;
    this.items.push(item);
    this.receivers.offer();
    return true;
  }

  /** Removes the oldest item now, if there is one. */
  take(): T | undefined {
    const item = this.items.shift();
    this.senders?.offer();
    return item;
  }

  /** Removes all items now. */
  clear(): void {
    while (this.size > 0) this.take();
  }

  /** The oldest item, which stays where it is. */
  peek(): T | undefined {
    return this.items.first;
  }

  /** Waits for an item and removes it. Each item goes to one process: the one that has waited longest. */
  receive(): WaitRequest<ItemWake<T>>;
  /**
   * Waits for an item, removes it, and wakes with what `wakeFor` makes of it. This gives a protocol events of
   * its own: `jobs.receive((job) => ({ type: 'JOB', job }))`.
   */
  receive<const W extends Wake>(wakeFor: (item: T) => W): WaitRequest<W>;
  receive(wakeFor?: (item: T) => Wake): WaitRequest {
    if (wakeFor === undefined) return this.receiving;
    if (typeof wakeFor !== 'function')
      refuse(
        "receive's argument",
        wakeFor,
        'left out. For a time limit, write any(mailbox.receive(), timer(...))',
      );
    const onIntercept = (take: (wake: Wake) => boolean): void =>
      void (this.interceptors ??= []).push((item) => take(wakeFor(item as T)));
    return new Turn(
      this.receivers,
      () => {
        const wake = wakeFor(this.take() as T);
        if (typeof wake?.type === 'string') return wake;
        return refuse(
          'The wake-up made for a mailbox item',
          wake,
          "an object with a type, such as { type: 'JOB', job }",
        );
      },
      onIntercept,
    );
  }

  /** Waits for room, then adds the item. */
  send(item: T): WaitRequest<{ readonly type: typeof STORED; readonly source: Mailbox<T> }> {
    this.senders ??= new Side('room in a mailbox', () => this.size < this.capacity);
    return new Turn(this.senders, () => {
      this.put(item);
      return { type: STORED, source: this };
    });
  }
}
