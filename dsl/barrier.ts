import { limit } from '../runtime/errors.js';
import type { Task } from '../runtime/kernel/task.js';
import { WaitList, WaitRequest } from '../runtime/kernel/waiting.js';

/** The type of the wake-up of {@link Barrier.wait}. */
export const OPENED = 'OPENED' as const;

/** The wake-up of {@link Barrier.wait}. */
export interface OpenedWake<T> {
  /** Always `OPENED`. */
  readonly type: typeof OPENED;
  /** The barrier that opened. */
  readonly source: Barrier<T>;
  /** The value for which it opened. */
  readonly value: T;
}

class BarrierRequest<T> extends WaitRequest<OpenedWake<T>> {
  constructor(private readonly join: (task: Task, request: WaitRequest) => void) {
    super();
  }

  override arm(task: Task): void {
    this.join(task, this);
  }

  override describe(): string {
    return 'a barrier to open';
  }
}

/**
 * Holds processes, of any stations, and lets them go together. It stores nothing: a process that comes after
 * an opening waits for the next.
 */
export class Barrier<T = void> {
  private readonly crowds = new Map<T, { readonly list: WaitList; size: number }>();

  /** Makes a barrier. If `parties` is given, it opens by itself when that many processes wait. */
  constructor(private readonly parties = Infinity) {
    limit("The barrier's parties", parties, 1);
  }

  /** Waits until the barrier opens. Processes that give the same value wait together, apart from all others. */
  wait(value: T): WaitRequest<OpenedWake<T>> {
    return new BarrierRequest<T>((task, request) => {
      const crowd = this.crowds.get(value) ?? { list: new WaitList(), size: 0 };
      this.crowds.set(value, crowd);
      crowd.list.add(task, request).onWithdraw = () => {
        if (--crowd.size === 0 && this.crowds.get(value) === crowd) this.crowds.delete(value);
      };
      if (++crowd.size >= this.parties) this.open(value);
    });
  }

  /** Wakes, in this tick, all who wait for this value now. Returns how many they are. */
  open(value: T): number {
    const crowd = this.crowds.get(value);
    if (!crowd) return 0;
    this.crowds.delete(value);
    const wake: OpenedWake<T> = { type: OPENED, source: this, value };
    crowd.list.wakeAll(wake);
    return crowd.size;
  }
}
