import { ParamError, SidebandError, checks, type ParamValue, type Scenario } from '../../dsl/index.js';
import { describeParams, resolveParams, show, suggest } from '../../dsl/probe.js';
import { VERSION } from '../installation.js';
import type { Bundle } from '../loader/bundle.js';
import { sidebandDigest } from './digest.js';
import type { CrossingRequest, Precision, SweepManifest } from './format.js';
import { makeGrid, type Grid } from './grid.js';
import { namedDigests } from './identity.js';
import { checkSlurmOptions, type SlurmOptions } from './slurm.js';

const DEFAULT_REPLICATIONS = 10;
const DEFAULT_CAP = 1000;
/** All runs are held in memory. */
const MAX_RUNS = 2_000_000;

/** What a program writes for the flags of `sideband sweep` that are no options here. */
const FOR_FLAGS = {
  set: 'Write params: { name: [1, 2] }.',
  metric: "Write precision: { share, metrics: ['name'] }.",
  maxReplications: 'Write precision: { share, maxReplications }.',
  report: "Pass its result to writeSweepReport from 'sideband/lab'.",
};

/** Options of `sweep`. */
export interface SweepOptions {
  /** The folder for the results. If it holds the same sweep already, only the missing runs are made. */
  out: string;
  /** A value, or a list of values, for each parameter to set. Every combination is run, up to 100,000. */
  params?: Readonly<Record<string, ParamValue | readonly ParamValue[]>>;
  /** The number of runs at each point, or with `precision` the fewest. Default 10, or `precision.maxReplications` if that is less. */
  replications?: number;
  /** The seed of the first replication. The others take the next seeds, the same at every point. Default 1. */
  seed?: number;
  /** The simulated time of each run, in seconds. Default: the scenario's own. */
  duration?: number;
  /** Replicates each point until its confidence intervals are this narrow. */
  precision?: Precision;
  /**
   * Keeps each run's values over time, distributions and values by label. `window` is the step in time, in seconds, and
   * by default a hundredth of a run. Default false, unless the folder has details already.
   */
  details?: boolean | { readonly window?: number };
  /** One parameter's value, such as `{ mac: 'aloha' }`, with which its other values are compared on the same seeds. It is added to `params` if it is missing. */
  baseline?: Readonly<Record<string, ParamValue>>;
  /** Adds points to the sweep until it has found where a metric crosses a level. `crossingsOf` gives the result. */
  crossing?: CrossingRequest;
  /**
   * True lowers the scenario's generators to state machines, and false runs even `sideband/protocols` as
   * generators. By default only `sideband/protocols` is lowered. The results are the same.
   */
  compile?: boolean;
  /** The number of worker threads, from 1 to 1024. Default: one a core. It cannot be given with `slurm`. */
  workers?: number;
  /** Seconds of real time after which a run counts as failed. By default a run fails only after 120 s without progress. */
  timeout?: number;
  /** Whether to make the runs again that the folder records as failed. Default false. */
  retry?: boolean;
  /** Makes the runs as Slurm job arrays, and not on this machine. `{}` takes the defaults. */
  slurm?: SlurmOptions;
  /** Stops the sweep when it is aborted. `sweep` then returns the runs so far, with `complete` false. */
  signal?: AbortSignal;
  /** Is told how many runs are done, and of how many. With `precision` or `crossing`, `total` grows on the way. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** Checks the options, and describes the sweep that they ask for. */
export function manifestFor(bundle: Bundle, scenario: Scenario, options: SweepOptions): SweepManifest {
  try {
    checkOptions(options);
    const { params = {}, seed = 1, duration } = options;
    const { replications, precision } = replicationOf(options);
    const baseline = baselineOf(scenario, options);
    const own =
      baseline && [params[baseline.name] ?? resolveParams(scenario.params, {})[baseline.name]].flat();
    const compared = baseline && {
      [baseline.name]: own!.includes(baseline.value) ? own! : [baseline.value, ...own!],
    };
    const grid = makeGrid(scenario.params, { ...params, ...compared });
    if (baseline && !grid.axes.some(({ name }) => name === baseline.name)) {
      throw new ParamError(
        `There is nothing to compare with the baseline: "${baseline.name}" takes only ${show(baseline.value)}. Give it further values.`,
      );
    }
    const units = Object.entries(describeParams(scenario.params)).flatMap(([name, { unit }]) =>
      unit === undefined ? [] : [[name, String(unit)]],
    );
    const runs = grid.axes.reduce((size, { values }) => size * values.length, replications);
    if (runs > MAX_RUNS) checks.refuse('The number of runs', runs, `at most ${MAX_RUNS}: split the sweep`);
    const lastSeed = seed + (precision?.maxReplications ?? replications);
    if (![seed, lastSeed].every(Number.isSafeInteger))
      checks.refuse('The seed', seed, 'a whole number well below 2^53');
    return {
      format: 1,
      scenario: bundle.name,
      description: scenario.description,
      version: VERSION,
      engines: [],
      digests: {
        scenario: bundle.digest,
        sources: bundle.layout,
        sideband: sidebandDigest(),
        named: namedDigests(grid),
        read: {},
      },
      ...grid,
      seed,
      duration,
      replications,
      precision,
      details: options.details === true ? {} : options.details || undefined,
      baseline,
      crossing: options.crossing && crossingOf(options.crossing, grid),
      units:
        units.length > 0
          ? { params: Object.fromEntries(units) as Record<string, string>, metrics: {} }
          : undefined,
    };
  } catch (error) {
    // Whatever is refused here is bad input, not a failed run.
    throw error instanceof SidebandError ? new ParamError(error.message) : error;
  }
}

function checkOptions(options: SweepOptions): void {
  for (const [name, remedy] of Object.entries(FOR_FLAGS))
    if (Object.hasOwn(options ?? {}, name)) throw new ParamError(`sweep has no option "${name}". ${remedy}`);
  checks.knownKeys('sweep', options, [
    ...[
      'out',
      'params',
      'replications',
      'seed',
      'duration',
      'precision',
      'details',
      'baseline',
      'crossing',
      'compile',
    ],
    ...['workers', 'timeout', 'retry', 'slurm', 'signal', 'onProgress'],
  ]);
  const { out, compile, retry, duration, workers, timeout, slurm } = options;
  if (typeof out !== 'string' || out === '') checks.refuse('"out"', out, "a folder's path");
  if (compile !== undefined) checks.flag('"compile"', compile);
  if (retry !== undefined) checks.flag('"retry"', retry);
  if (duration !== undefined) checks.nonNegative('The duration', duration);
  if (timeout !== undefined) checks.positive('The timeout', timeout);
  if (workers !== undefined) checks.wholeNumber('The number of workers', workers, 1, 1024);
  if (options.details !== undefined && typeof options.details !== 'boolean') {
    checks.knownKeys('details', options.details, ['window']);
    checks.positive('The window', options.details.window ?? 1);
  }
  if (!slurm) return;
  checkSlurmOptions(slurm);
  if (workers !== undefined)
    throw new ParamError('A Slurm task has one worker. Set the number of tasks instead.');
}

function baselineOf({ params }: Scenario, { baseline }: SweepOptions): SweepManifest['baseline'] {
  if (baseline === undefined) return undefined;
  const entries = typeof baseline === 'object' ? Object.entries(baseline ?? {}) : [];
  if (entries.length !== 1)
    checks.refuse('The baseline', baseline, "one parameter's value, such as { mac: 'aloha' }");
  const [[name]] = entries;
  return { name, value: resolveParams(params, baseline)[name] };
}

function crossingOf(request: CrossingRequest, { axes }: Grid): Required<CrossingRequest> {
  checks.knownKeys('crossing', request, ['metric', 'level', 'parameter']);
  const { metric, level } = request;
  if (typeof metric !== 'string' || metric === '')
    checks.refuse('crossing: metric', metric, "a metric's name");
  const names = axes
    .map(({ name, values }) => ({ name, size: values.filter(Number.isFinite).length }))
    .filter(({ size }) => size > 1)
    .sort((a, b) => b.size - a.size)
    .map(({ name }) => name);
  const { parameter = names[0] } = request;
  if (names.length === 0)
    throw new ParamError(
      'To find a crossing, give a parameter two numbers or more, with the crossing between them.',
    );
  if (!names.includes(parameter))
    throw new ParamError(
      `A crossing cannot be found along ${show(parameter)}, which is not swept over numbers. ${suggest(String(parameter), names)}`,
    );
  return { metric, level: checks.finite('crossing: level', level), parameter };
}

function replicationOf(options: SweepOptions): Pick<SweepManifest, 'replications' | 'precision'> {
  const { replications: asked, precision } = options;
  if (precision === undefined)
    return {
      replications: checks.wholeNumber('The number of replications', asked ?? DEFAULT_REPLICATIONS, 1),
    };

  checks.knownKeys('precision', precision, ['share', 'metrics', 'maxReplications']);
  const { share, metrics = [], maxReplications: cap } = precision;
  if (!(typeof share === 'number' && share > 0 && share < 1))
    checks.refuse('precision: share', share, 'above 0 and below 1: 1% is 0.01');
  if (!Array.isArray(metrics) || metrics.some((name) => typeof name !== 'string'))
    checks.refuse('precision: metrics', metrics, 'a list of names');
  if (asked !== undefined) checks.wholeNumber('With a precision, the number of replications', asked, 2);
  if (cap !== undefined) checks.wholeNumber('The cap on replications', cap, asked ?? 2);
  const replications = asked ?? Math.min(DEFAULT_REPLICATIONS, cap ?? Infinity);
  const maxReplications = cap ?? Math.max(DEFAULT_CAP, replications);
  return { replications, precision: { share, metrics, maxReplications } };
}
