import { SidebandError, knownKeys, show, wholeNumber } from '../runtime/errors.js';
import { SimulationError } from '../runtime/monitor/failure.js';
import { Kernel } from '../runtime/kernel/kernel.js';
import { derive, seedKey } from '../runtime/random/key.js';
import { SeededRandom } from '../runtime/random/random.js';
import { Network } from './network.js';
import { ParamError, resolveParams, type ParamSpecs, type ParamValue, type ParamValues } from './params.js';
import type { Scenario } from './scenario.js';

/** What to change in a scenario for one run. */
export interface RunOptions<S extends ParamSpecs = ParamSpecs> {
  /** Values for the scenario's parameters, in place of their defaults. */
  params?: Partial<ParamValues<S>>;
  /** The seed of all the run's random numbers: a whole number. Default 1. */
  seed?: number;
  /** Simulated seconds, in place of the scenario's `duration`. */
  duration?: number;
  /**
   * Which order processes that wake in the same instant run in. 0, the default, is first scheduled first; any
   * other whole number picks a repeatable random order, which a sound protocol does not notice.
   */
  order?: number;
  /** Called before the scenario's `setup`, to attach listeners and observers. */
  prepare?: (net: Network) => void;
}

/** A process that waits for something that can no longer happen. */
export interface BlockedProcess {
  /** The name of the process's station. */
  readonly station: string;
  /** The name of the process. */
  readonly process: string;
  /** What the process waits for, in words. */
  readonly waitsFor: string;
}

/** The outcome of a run. */
export interface RunResult {
  /** The value that each parameter had. */
  readonly params: Record<string, ParamValue>;
  /** The seed of all the run's random numbers. */
  readonly seed: number;
  /** The simulated time reached, in seconds. */
  readonly duration: number;
  /** The results by name, such as 'delay.mean'. */
  readonly metrics: Record<string, number>;
  /** Set if the run has not reached its end. */
  readonly partial?: true;
  /** Set if nothing was left to happen before the end: since when, in seconds, and who still waits. */
  readonly blocked?: { readonly since: number; readonly processes: readonly BlockedProcess[] };
}

/** One run of a scenario, to be advanced in steps. Runs share nothing, so several can interleave. */
export class Run<S extends ParamSpecs = ParamSpecs> {
  /** The network that the scenario's `setup` built. */
  readonly net: Network;
  /** The planned length, in seconds. */
  readonly duration: number;
  private readonly kernel: Kernel;
  private readonly params: Record<string, ParamValue>;
  private readonly seed: number;
  private readonly endTick: number;
  private finished = false;
  private isProceeding = false;
  private failure: SimulationError | undefined;

  /** Builds the network. No process has run yet. */
  constructor(scenario: Scenario<S>, options: RunOptions<S> = {}) {
    knownKeys('run', options, ['params', 'seed', 'duration', 'order', 'prepare']);
    this.params = resolveParams(scenario.params, options.params ?? {});
    const params = { ...this.params } as ParamValues<S>;
    const { seed = 1, order = 0 } = options;
    const { duration, warmup = 0, playground } = scenario;
    this.seed = seed;
    this.duration = options.duration ?? (typeof duration === 'function' ? duration(params) : duration);
    const warmupSeconds = typeof warmup === 'function' ? warmup(params) : warmup;
    demand(Number.isSafeInteger(seed), `The seed is ${show(seed)}, but it must be a whole number.`);
    demand(Number.isSafeInteger(order), `The order is ${show(order)}, but it must be a whole number.`);
    demand(
      Number.isFinite(this.duration) && this.duration >= 0,
      `The duration is ${show(this.duration)}, but it must be a finite number of seconds, 0 or more.`,
    );
    demand(
      warmupSeconds === 0 || (warmupSeconds > 0 && warmupSeconds < this.duration),
      `The warm-up is ${show(warmupSeconds)} s, but it must be 0 or more and less than the duration, ${this.duration} s.`,
    );

    const kernel = (this.kernel = new Kernel(scenario.resolution));
    this.endTick = kernel.toTicks(this.duration);
    demand(
      this.endTick <= Number.MAX_SAFE_INTEGER,
      `A run of ${this.duration} s takes more than 2^53 ticks. Give the scenario a coarser resolution, ` +
        `such as 1e${Math.ceil(Math.log10(this.duration / Number.MAX_SAFE_INTEGER))}.`,
    );
    if (order !== 0) kernel.shuffle = new SeededRandom(derive(seedKey(order), 'order'));

    const area = typeof playground === 'function' ? playground(params) : playground;
    this.net = new Network(kernel, seed, this.duration, area);
    if (warmupSeconds > 0) this.net.mark(kernel.toTicks(warmupSeconds), () => this.net.endWarmup());
    options.prepare?.(this.net);
    const returned: unknown = scenario.setup(this.net, params);
    if (returned instanceof Promise || show(returned) === 'a generator') {
      throw new SidebandError(
        'setup must be a plain function, not async or a generator. To wait, spawn a process.',
      );
    }
  }

  /** The simulated time, in seconds. */
  get now(): number {
    return this.kernel.seconds;
  }

  /** Whether the run has reached its end, or been stopped by `net.stop()`. */
  get done(): boolean {
    return this.finished;
  }

  /** Runs through the instant `time`, in seconds; by default to the end. */
  advance(time = Infinity): void {
    if (!(time >= 0))
      throw new SidebandError(`advance: time is ${show(time)}, but it must be 0 or more seconds.`);
    this.proceed(Math.min(this.kernel.toTicks(time), this.endTick), Infinity);
  }

  /** Runs for about this many instants in which something happens: a bounded slice of work. */
  step(instants = 1): void {
    this.proceed(this.endTick, instants === Infinity ? instants : wholeNumber('step: instants', instants));
  }

  /** Called from a listener or a process, it makes `advance` or `step` return when this tick is over. The run can go on. */
  pause(): void {
    if (this.isProceeding) this.kernel.stopped = true;
  }

  /** The results so far. They are marked `partial` until the run has reached its end. */
  result(): RunResult {
    const { params, seed, kernel } = this;
    const metrics = this.guarded(() => this.net.results.metrics());
    const result = {
      params,
      seed,
      duration: kernel.now === this.endTick ? this.duration : this.now,
      metrics,
    };
    if (!this.finished) return { ...result, partial: true };
    if (!kernel.idle || kernel.stopped || kernel.lastBusyTick === this.endTick) return result;
    const processes = this.net.stations.flatMap(({ host }) =>
      host.tasks.map((task) => ({
        station: host.name,
        process: task.name,
        waitsFor: task.request!.describe(),
      })),
    );
    return processes.length > 0
      ? { ...result, blocked: { since: kernel.toSeconds(kernel.lastBusyTick), processes } }
      : result;
  }

  private proceed(limit: number, instants: number): void {
    if (this.finished) return;
    const { kernel, net } = this;
    const { marks } = net;
    this.guarded(() => {
      this.isProceeding = true;
      let reached: boolean;
      while (true) {
        const isMarked = marks.length > 0 && marks[0].tick <= limit;
        const tick = isMarked ? marks[0].tick : limit;
        reached = kernel.runThrough(tick, instants) && kernel.now >= tick;
        while (reached && !net.isStopped && marks[0]?.tick <= tick) marks.shift()!.action();
        if (!reached || !isMarked || kernel.stopped) break;
      }
      this.isProceeding = false;
      kernel.stopped = net.isStopped;
      this.finished = net.isStopped || (reached && kernel.now === this.endTick);
      if (this.finished) for (const listener of net.endListeners) listener();
    });
  }

  private guarded<T>(work: () => T): T {
    if (this.failure) throw this.failure;
    try {
      return work();
    } catch (error) {
      this.failure = new SimulationError(this.kernel, this.net.monitor, error);
      for (const listener of this.net.failureListeners) listener();
      throw this.failure;
    }
  }
}

/** Runs a scenario to its end. */
export function run<S extends ParamSpecs>(scenario: Scenario<S>, options?: RunOptions<S>): RunResult {
  const running = new Run(scenario, options);
  running.advance();
  return running.result();
}

function demand(holds: boolean, otherwise: string): void {
  if (!holds) throw new ParamError(otherwise);
}
