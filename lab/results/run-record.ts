import type { ParamValue, RunResult } from '../../dsl/index.js';
import { VERSION } from '../installation.js';

/** One run, as `sideband run --json` prints it. */
export interface RunRecord {
  /** The number of the record's format. */
  readonly format: 1;
  /** The name of the scenario's file, without its folder or extension. */
  readonly scenario: string;
  /** Every parameter's value. */
  readonly params: Record<string, ParamValue>;
  /** The seed of all of the run's random numbers. */
  readonly seed: number;
  /** The simulated time reached, in seconds. */
  readonly duration: number;
  /** The version of the Sideband that made the run. */
  readonly version: string;
  /** Each metric by name, such as `delay.mean`. JSON has no NaN or Infinity, so such a value is null. */
  readonly metrics: Record<string, number | null>;
  /** The metrics that are infinite, if any are. Every other null in `metrics` stands for NaN. */
  readonly infinite?: Record<string, 'Infinity' | '-Infinity'>;
}

export function runRecord(scenario: string, { params, seed, duration, metrics }: RunResult): RunRecord {
  const finite = Object.entries(metrics).map(
    ([name, value]) => [name, Number.isFinite(value) ? value : null] as const,
  );
  const infinite = Object.entries(metrics)
    .filter(([, value]) => Math.abs(value) === Infinity)
    .map(([name, value]) => [name, value > 0 ? 'Infinity' : '-Infinity'] as const);
  return {
    format: 1,
    scenario,
    params,
    seed,
    duration,
    version: VERSION,
    metrics: Object.fromEntries(finite),
    ...(infinite.length > 0 && { infinite: Object.fromEntries(infinite) }),
  };
}
