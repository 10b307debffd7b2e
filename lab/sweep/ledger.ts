import { ParamError, type ParamValue } from '../../dsl/index.js';
import { show, suggest } from '../../dsl/probe.js';
import { InputError } from '../input-error.js';
import type { RunRecord } from '../results/run-record.js';
import { estimates, type Estimate } from './estimate.js';
import { failed, type FailedRun, type Outcome, type Precision, type SweepManifest } from './format.js';
import { pointsOf, type Params } from './grid.js';
import { SharedInputs } from './inputs.js';

/** One run to make. */
export interface Job {
  readonly params: Params;
  readonly seed: number;
}

/** One combination of parameters, and what its runs gave. */
export interface SweepPoint {
  /** Every parameter, swept or not. */
  readonly params: Record<string, ParamValue>;
  /** The runs that succeeded, in the order of their seeds. */
  readonly runs: readonly RunRecord[];
  /** The runs that failed or hung, in the order of their seeds. */
  readonly failures: readonly FailedRun[];
  /** Each metric's mean and interval over `runs`, by name. A metric that no run has a finite value for is left out. */
  readonly metrics: Record<string, Estimate>;
  /** Whether the point meets the precision, if one was asked for. */
  readonly precise?: boolean;
}

/** A sweep's settings and results, as `sweep` and `readSweep` return them. */
export interface SweepResult extends SweepManifest {
  /** Every combination of the parameters' values, with the last axis varying fastest. */
  readonly points: readonly SweepPoint[];
  /** False if runs are still to be made. */
  readonly complete: boolean;
}

/** The outcomes so far, and the runs that they call for. */
export class Ledger {
  size = 0;
  readonly inputs = new SharedInputs();
  private readonly points = new Map<string, { params: Params; bySeed: Map<number, Outcome> }>();
  private readonly metricNames = new Set<string>();
  /** The parameters of each point at which a run has succeeded. */
  private readonly sampled = new Set<Params>();

  constructor(readonly manifest: SweepManifest) {
    for (const params of pointsOf(manifest))
      this.points.set(this.keyOf(params), { params, bySeed: new Map() });
  }

  keyOf(params: Params): string {
    return JSON.stringify(Object.keys(this.manifest.params).map((name) => params[name]));
  }

  has({ params, seed }: Job): boolean {
    return this.isSettled(this.pointAt(params).bySeed.get(seed));
  }

  /** A later outcome replaces a failure. A success gives way only to itself with the details that it lacked. */
  add(outcome: Outcome): void {
    const { params, bySeed } = this.pointAt(outcome.params);
    const earlier = bySeed.get(outcome.seed);
    if (earlier && !failed(earlier) && (failed(outcome) || this.isSettled(earlier))) return;
    this.size += Number(this.isSettled(outcome)) - Number(this.isSettled(earlier));
    const inputs = !failed(outcome) && outcome.inputs && { inputs: this.inputs.add(outcome.inputs) };
    // The point's parameters, as a line of JSON has null for an infinite one.
    bySeed.set(outcome.seed, { ...outcome, params, ...inputs });
    if (failed(outcome)) return;
    this.sampled.add(params);
    for (const name in outcome.metrics) this.metricNames.add(name);
  }

  /** Refuses a precision or a crossing for a metric that does not exist, as soon as the runs so far show that. */
  checkMetrics(): void {
    const { precision, crossing } = this.manifest;
    for (const name of [...(precision?.metrics ?? []), ...(crossing ? [crossing.metric] : [])]) {
      if (this.metricNames.has(name)) continue;
      const known = [...this.metricNames];
      const parts = known.filter((other) => other.startsWith(`${name}.`));
      const mean = parts.find((part) => part === `${name}.mean`);
      // Unless it names a whole sample or gauge, it may be a metric that only some points have.
      if (!mean && this.sampled.size < this.points.size) continue;
      const advice = suggest(mean ?? name, parts.length > 0 ? parts : known);
      throw new ParamError(
        `No run has a metric ${show(name)} to ${name === crossing?.metric ? 'find the crossing of' : 'apply the precision to'}. ${advice} ` +
          (mean ? '' : 'A counter that is made at first use must be made in setup. ') +
          'The runs so far are kept, and the sweep resumes once the name is right.',
      );
    }
  }

  /** Why an outcome may not be taken together with the others, if it may not. */
  mismatch(outcome: Outcome): string | undefined {
    const { manifest } = this;
    if (outcome.scenario !== manifest.scenario) return `its scenario is ${show(outcome.scenario)}`;
    if (outcome.version !== manifest.version) return `Sideband ${outcome.version} made it`;
    if (!this.points.has(this.keyOf(outcome.params))) return 'its parameters are those of no point';
    if (failed(outcome) || !manifest.engines) return undefined;
    return outcome.inputs
      ? this.inputs.mismatch(outcome.inputs, manifest)
      : 'it has no "inputs", so its code, data and planned duration are unknown';
  }

  addLines(path: string, lines: ReadonlyMap<number, Outcome>): void {
    for (const [line, outcome] of lines) {
      const reason = this.mismatch(outcome);
      if (reason) {
        const problem = `This run is not part of the sweep: ${reason}.`;
        throw new InputError(path, line, problem, 'Move the line, and any like it, to another file.');
      }
      this.add(outcome);
    }
  }

  /** The manifest, with its lists of engines and files brought up to date with the runs. */
  summedUp(): SweepManifest {
    const { manifest, inputs } = this;
    if (!manifest.engines) return manifest;
    const engines = [...new Set([...manifest.engines, ...inputs.engines])];
    return { ...manifest, engines, digests: { ...manifest.digests, read: inputs.files } };
  }

  forgetFailures(): void {
    for (const { bySeed } of this.points.values()) {
      for (const [seed, outcome] of bySeed) if (failed(outcome) && bySeed.delete(seed)) this.size--;
    }
  }

  /** The runs now due at all points, seed by seed, so that a sweep cut short still covers its grid. */
  due(): Job[] {
    return [...this.points.values()]
      .flatMap(({ params }) => this.dueAt(params))
      .sort((a, b) => a.seed - b.seed);
  }

  /**
   * The runs now due at one point. A batch is sized from the whole batches before it and nothing else, so the
   * order in which runs finish cannot change how many are made.
   */
  dueAt(point: Params): Job[] {
    const { params, bySeed } = this.pointAt(point);
    const { seed: first, precision, replications } = this.manifest;
    for (let wanted = replications; ;) {
      const seeds = Array.from({ length: wanted }, (_, k) => first + k);
      const jobs = seeds
        .filter((seed) => !this.isSettled(bySeed.get(seed)))
        .map((seed) => ({ params, seed }));
      if (jobs.length > 0 || !precision || wanted >= precision.maxReplications) return jobs;
      const excess = excessWidth(estimates(successes(seeds.map((seed) => bySeed.get(seed)!))), precision);
      if (excess === undefined || excess <= 1) return [];
      // The width falls as 1/√n. The bounds keep batches few, and an early guess from overshooting.
      const growth = Math.min(Math.max(excess ** 2, 1.2), 2);
      wanted = Math.min(Math.ceil(wanted * growth), precision.maxReplications);
    }
  }

  /** By point, then by seed. */
  outcomes(): Outcome[] {
    return [...this.points.values()].flatMap(({ bySeed }) => inOrder(bySeed));
  }

  result(): SweepResult {
    const { precision } = this.manifest;
    const points = [...this.points.values()].map(({ params, bySeed }): SweepPoint => {
      const outcomes = inOrder(bySeed);
      const runs = successes(outcomes);
      const metrics = estimates(runs);
      const verdict = precision && {
        precise:
          precision.metrics.every((name) => metrics.has(name)) &&
          (excessWidth(metrics, precision) ?? Infinity) <= 1,
      };
      return {
        params,
        runs,
        failures: outcomes.filter(failed),
        metrics: Object.fromEntries(metrics),
        ...verdict,
      };
    });
    return { ...this.summedUp(), points, complete: this.due().length === 0 };
  }

  private isSettled(outcome: Outcome | undefined): boolean {
    const { details } = this.manifest;
    if (!outcome || !details || failed(outcome)) return outcome !== undefined;
    return outcome.details !== undefined && outcome.details.window === details.window;
  }

  private pointAt(params: Params) {
    return this.points.get(this.keyOf(params))!;
  }
}

const inOrder = (bySeed: Map<number, Outcome>): Outcome[] =>
  [...bySeed.values()].sort((a, b) => a.seed - b.seed);

const successes = (outcomes: Outcome[]): RunRecord[] =>
  outcomes.filter((outcome): outcome is RunRecord => !failed(outcome));

/** The widest interval as a multiple of what is allowed. Undefined if there is nothing to narrow. */
function excessWidth(
  found: ReadonlyMap<string, Estimate>,
  { share, metrics }: Required<Precision>,
): number | undefined {
  let excess: number | undefined;
  for (const name of metrics.length > 0 ? metrics : found.keys()) {
    if (!found.has(name)) continue;
    const { mean, ci95 = Infinity } = found.get(name)!;
    excess = Math.max(excess ?? 0, ci95 === 0 ? 0 : ci95 / (share * Math.abs(mean)));
  }
  return excess;
}
