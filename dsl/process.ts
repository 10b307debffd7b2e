import { SidebandError, refuse, show } from '../runtime/errors.js';
import type { Host } from '../runtime/kernel/host.js';
import { JoinRequest } from '../runtime/kernel/requests.js';
import { Task, type DONE, type Routine } from '../runtime/kernel/task.js';
import type { WaitRequest } from '../runtime/kernel/waiting.js';

/** What a process or a sub-protocol is: a generator of wait requests, which may return a `T`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a plain `yield` gives an untyped wake-up
export type Process<T = void> = Generator<WaitRequest, T, any>;

/** The wake-up of {@link ProcessHandle.join}. */
export type DoneWake<T> =
  | { readonly type: typeof DONE; readonly killed: false; readonly result: T }
  | { readonly type: typeof DONE; readonly killed: true; readonly result: undefined };

/** A process that has been spawned. If a restart starts it anew, the handle goes with it. */
export class ProcessHandle<T = void> {
  /** @internal */
  constructor(
    private task: Task,
    private readonly body: (...args: never) => Process<T>,
    private readonly args: readonly unknown[],
  ) {}

  /** @internal */
  restart(): void {
    this.task = startProcess(this.task.host, this.body, this.args as never);
  }

  /** The name of the process's generator function. */
  get name(): string {
    return this.task.name;
  }

  /** Whether the process has returned or been killed. */
  get done(): boolean {
    return this.task.finished;
  }

  /**
   * Waits until the process is done, which may be at once. The wake-up has its `result`, and whether it was
   * `killed`.
   */
  join(): WaitRequest<DoneWake<T>> {
    return new JoinRequest(this.task);
  }

  /**
   * Ends the process now. Its `finally` blocks run, and may not wait. A process that kills itself ends at its
   * next wait.
   */
  kill(): void {
    this.task.kill();
  }

  /** Sends the process a signal. Signals are remembered, in order, until it yields `signalled()`. */
  signal(value?: unknown): void {
    this.task.signal(value);
  }
}

/** @internal */
export function startProcess<A extends unknown[], T>(
  host: Host,
  body: (...args: A) => Process<T>,
  args: A,
): Task {
  if (typeof body !== 'function') {
    refuse(
      "spawn's first argument",
      body,
      'a generator function. Write spawn(sender, radio), not spawn(sender(radio))',
    );
  }
  const routine: unknown = body(...args);
  const name = body.name.replace(/^bound /, '') || '(anonymous)';
  if (!isRoutine(routine)) {
    throw new SidebandError(
      `The process ${name} returned ${show(routine)}, not a generator. Declare it with function*, without async.`,
    );
  }
  return new Task(host, name, routine);
}

const isRoutine = (value: unknown): value is Routine =>
  typeof value === 'object' &&
  value !== null &&
  Symbol.iterator in value &&
  'next' in value &&
  'return' in value;
