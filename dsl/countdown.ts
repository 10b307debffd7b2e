import type { Host } from '../runtime/kernel/host.js';
import { LocalAlarm } from '../runtime/kernel/local-alarm.js';
import { checkDelay } from '../runtime/kernel/requests.js';
import type { Task } from '../runtime/kernel/task.js';
import { WaitList, WaitRequest } from '../runtime/kernel/waiting.js';

/** The type of the wake-up of {@link Countdown.expired}. */
export const EXPIRED = 'EXPIRED' as const;

/** The wake-up of {@link Countdown.expired}. */
export interface ExpiredWake {
  /** Always `EXPIRED`. */
  readonly type: typeof EXPIRED;
  /** The countdown that ran out. */
  readonly source: Countdown;
}

class Expiry extends WaitRequest<ExpiredWake> {
  readonly waiters = new WaitList();
  readonly alarm: LocalAlarm;

  constructor(
    host: Host,
    private readonly wake: ExpiredWake,
  ) {
    super();
    this.alarm = new LocalAlarm(host, this);
  }

  override arm(task: Task): void {
    this.waiters.add(task, this);
    this.alarm.schedule();
  }

  expire(): void {
    const { first } = this.waiters;
    if (first && !first.next) return void (this.isReady(first.task) && first.task.resume(this.wake));
    for (const waiter of this.waiters.all())
      if (waiter.active && this.isReady(waiter.task)) waiter.task.resume(this.wake);
  }

  override isReady(task: Task): boolean {
    return this.alarm.tick <= task.kernel.now;
  }

  override describe(): string {
    return 'a countdown';
  }
}

/** A one-shot timer that outlives any one wait, and that any process can start again or stop. */
export class Countdown {
  private readonly expiry: Expiry;

  /** @internal */
  constructor(host: Host) {
    this.expiry = new Expiry(host, { type: EXPIRED, source: this });
  }

  /** Whether it has been started, and has neither run out nor been stopped. */
  get running(): boolean {
    return this.expiry.alarm.isRunning;
  }

  /** Seconds left on the station's clock; 0 unless it is running. */
  get remaining(): number {
    const { host, tick, isRunning } = this.expiry.alarm;
    return isRunning ? host.kernel.toSeconds(tick - host.kernel.now) * host.clockRate : 0;
  }

  /** Starts the countdown, or starts it again, with this many seconds on the station's clock. */
  start(seconds: number): void {
    const { alarm, waiters } = this.expiry;
    alarm.start(checkDelay(seconds));
    if (!waiters.empty) alarm.schedule();
  }

  /** Stops the countdown. Those who wait go on waiting until it is started again and runs out. */
  stop(): void {
    this.expiry.alarm.stop();
  }

  /** Waits until the countdown has run out. Once it has, this wakes at once, until the next `start` or `stop`. */
  expired(): WaitRequest<ExpiredWake> {
    return this.expiry;
  }
}
