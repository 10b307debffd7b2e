import { SidebandError, show } from '../errors.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Monitor } from './monitor.js';
import { InvariantViolation, describeEvent } from './observing.js';

/** An error during a run, with when and where it happened. `cause` is what was thrown. */
export class SimulationError extends SidebandError {
  /** Always 'SimulationError'. */
  override name = 'SimulationError';
  /** The simulated time, in seconds. */
  readonly time: number;
  /** The name of the station whose process or receiver was at work, if one was. */
  readonly station: string | undefined;
  /** The name of the process or observer that was running, if one was. */
  readonly process: string | undefined;
  /** @internal Its generator, which may still be suspended at the line at fault. */
  declare readonly routine: object | undefined;

  /** @internal */
  constructor(kernel: Kernel, monitor: Monitor, cause: unknown) {
    const task = kernel.current;
    const host = task?.host ?? kernel.culprit;
    const station = host && host.id >= 0 ? host.name : undefined;
    const role = station === undefined ? 'observer' : 'process';
    const place =
      (station === undefined ? '' : `, station ${show(station)}`) + (task ? `, ${role} ${task.name}` : '');
    const events = cause instanceof InvariantViolation ? monitor.recent : [];
    const story = events.length > 0 ? ['\nThe last events:', ...events.map(describeEvent)].join('\n  ') : '';
    super(`At ${kernel.seconds} s${place}: ${explain(cause)}${story}`, { cause });
    this.time = kernel.seconds;
    this.station = station;
    this.process = task?.name;
    Object.defineProperty(this, 'routine', { value: task?.routine });
  }
}

/** Common slips that JavaScript catches first, in words that do not say what to do. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    / is not iterable/,
    'If this is a yield*, it needs a request such as timer(seconds) or settled(), or the call of a function*.',
  ],
  [
    /object is not extensible|^Cannot assign to read only property/,
    'If this is a received packet, it is read-only: make a copy, as in { ...packet, hops: 1 }.',
  ],
];

function explain(cause: unknown): string {
  if (!(cause instanceof Error)) return `${show(cause)} was thrown.`;
  if (cause instanceof SidebandError) return cause.message;
  const hint = cause instanceof TypeError && HINTS.find(([pattern]) => pattern.test(cause.message))?.[1];
  return `${cause.name}: ${cause.message}${hint ? `. ${hint}` : ''}`;
}
