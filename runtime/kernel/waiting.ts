import type { Task } from './task.js';

/** What a process gets when it wakes. */
export interface Wake {
  /** What woke the process, such as `TIMER` or `EOT`. Testing it narrows the wake-up's type. */
  readonly type: string;
}

/**
 * Thrown into a waiting process to find out where it waits. `yield*` hands it down to the request, which calls `look`
 * with the whole chain of sub-protocols on the stack, and then goes on waiting.
 */
export class Locator {
  constructor(readonly look: () => void) {}
}

/**
 * Something to wait for. It does nothing until a process yields it, so it can be built once and yielded
 * often. `yield* request` returns the wake-up, of type `W`.
 */
export abstract class WaitRequest<W extends Wake = Wake> {
  // A request is its own iterator and its own first result. It keeps no state for that, because a wake-up is
  // never undefined. So `yield*` allocates no iterator, and many processes can wait on one request.
  /** @internal */
  readonly done = false;
  /** @internal */
  readonly value: WaitRequest = this;
  /** @internal The events of its source that it awaits, as bits. */
  readonly mask: number;

  /** @internal */
  constructor(mask = 0) {
    this.mask = mask;
  }

  /** Lets a process write `yield* request`. */
  [Symbol.iterator](): Iterator<WaitRequest, W, unknown> {
    return this;
  }

  /** @internal */
  next(wake?: unknown): IteratorResult<WaitRequest, W> {
    return wake === undefined ? this : { done: true, value: wake as W };
  }

  /** @internal Called from within the process, so a new stack trace holds the line of its `yield*`. */
  throw(error: unknown): IteratorResult<WaitRequest, W> {
    if (error instanceof Locator) return (error.look(), this);
    if (error instanceof Error) error.stack = new Error(error.message).stack;
    throw error;
  }

  /** @internal Starts the wait. It must not resume the task before it returns. */
  abstract arm(task: Task): void;

  /** @internal A quicker `arm` for when it is the task's only branch. It cannot fail, and returns whether it did the job. */
  armAlone(task: Task): boolean;
  armAlone(): boolean {
    return false;
  }

  /**
   * @internal From now on, offers `take` each wake-up that its source could give, before anybody gets it. One that is
   * taken is gone. Returns the branches whose sources cannot do that.
   */
  intercept(take: (wake: Wake) => boolean): WaitRequest[];
  intercept(): WaitRequest[] {
    return [this];
  }

  /** @internal Words for "waits for ...". */
  abstract describe(): string;

  /** @internal Whether, as things stand, it would wake the task in this tick. */
  isReady(task: Task): boolean;
  isReady(): boolean {
    return false;
  }

  /** @internal Whether arming it changes the world, as a transmission does. */
  get acts(): boolean {
    return false;
  }

  /** @internal The wake-up, for a request that step 4 wakes. */
  levelWake(): Wake {
    throw new Error(`${this.describe()} is not a level event`);
  }
}

/** One branch of a task's wait, as an entry in its source's list. */
export class Waiter<R extends WaitRequest = WaitRequest> {
  next: Waiter<R> | undefined = undefined;
  active = true;
  onWithdraw: (() => void) | undefined = undefined;

  constructor(
    readonly task: Task,
    readonly request: R,
    readonly list: WaitList<R>,
    /** Counts the waits of the whole run, so it tells who began to wait first. */
    public serial: number,
    public previous: Waiter<R> | undefined,
    /** The task's other branches. */
    public sibling: Waiter | undefined,
  ) {}

  /** Begins another wait. */
  renew(previous: Waiter<R> | undefined): this {
    this.serial = this.task.kernel.nextSerial++;
    this.previous = previous;
    this.next = undefined;
    this.sibling = this.task.waiters;
    this.active = true;
    return this;
  }
}

/** Who waits on one source, oldest first. */
export class WaitList<R extends WaitRequest = WaitRequest> {
  /** All the events that anybody awaits. */
  mask = 0;
  first: Waiter<R> | undefined = undefined;
  private last: Waiter<R> | undefined = undefined;

  get empty(): boolean {
    return this.first === undefined;
  }

  /** `earlier` is that request's last waiter. Using it again spares the collector, which must copy all that lasts. */
  add(task: Task, request: R, earlier?: Waiter<R>): Waiter<R> {
    const waiter =
      earlier?.task === task && !earlier.active
        ? earlier.renew(this.last)
        : new Waiter(task, request, this, task.kernel.nextSerial++, this.last, task.waiters);
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    this.last = waiter;
    this.mask |= request.mask;
    task.waiters = waiter;
    return waiter;
  }

  remove(waiter: Waiter<R>): void {
    const { previous, next } = waiter;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    waiter.active = false;
    if (this.mask === 0) return;
    this.mask = 0;
    for (let other = this.first; other; other = other.next) this.mask |= other.request.mask;
  }

  all(): Waiter<R>[] {
    const waiters = [];
    for (let waiter = this.first; waiter; waiter = waiter.next) waiters.push(waiter);
    return waiters;
  }

  /** Whether anybody awaits one of these events. */
  wants(mask: number): boolean {
    return (this.mask & mask) !== 0;
  }

  /**
   * Delivers one occurrence, which is all the events in `mask` at once. Each task that waits now wakes once,
   * as the most specific event that it awaits: the one with the lowest bit.
   */
  deliver<A>(mask: number, wakeFor: (request: R, about: A) => Wake, about: A): void {
    let waiter = this.first;
    if (!waiter || !this.wants(mask)) return;
    const newer = waiter.task.kernel.nextSerial;
    while (waiter && waiter.serial < newer) {
      if (!(waiter.request.mask & mask)) {
        waiter = waiter.next;
        continue;
      }
      let best = waiter.request;
      for (let other = waiter.task.waiters; other; other = other.sibling) {
        const bit = other.request.mask;
        if (other.list === this && bit & mask && bit < best.mask) best = other.request as R;
      }
      waiter.task.resume(wakeFor(best, about));
      // The task may have changed the list in any way.
      waiter = this.first;
    }
  }

  /** Wakes everybody who waits now, in step 2. */
  wakeAll(wake: Wake): void {
    for (let waiter = this.first; waiter; waiter = waiter.next)
      waiter.task.wakeAt(waiter.task.kernel.now, wake);
  }
}
