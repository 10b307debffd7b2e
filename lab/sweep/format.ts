// What a sweep's folder holds. docs/experiments.md promises this to users.
import type { ParamValue } from '../../dsl/index.js';
import type { RunDetails } from '../results/detail-data.js';
import type { RunRecord } from '../results/run-record.js';

export const FILES = {
  manifest: 'sweep.json',
  runs: 'runs.jsonl',
  summary: 'summary.csv',
  differences: 'differences.csv',
  crossings: 'crossings.csv',
} as const;

/** How narrow the confidence intervals must be before a point of a sweep has had enough runs. */
export interface Precision {
  /** The largest 95% half-width allowed, as a share of the mean, above 0 and below 1. 0.01 is 1%. */
  readonly share: number;
  /** The names of the metrics that must be this precise. Default: an empty list, which means all. */
  readonly metrics?: readonly string[];
  /** The most runs to make at one point, precise or not. Default 1000, or `replications` if that is more. */
  readonly maxReplications?: number;
}

/** Asks a sweep to find the values of a parameter at which a metric crosses a level. */
export interface CrossingRequest {
  /** The name of the metric. */
  readonly metric: string;
  /** The level to cross, in the metric's own unit. */
  readonly level: number;
  /** The name of the parameter to search along. Default: the swept one with the most numbers. */
  readonly parameter?: string;
}

/** A metric that is a formula of the parameters, worked out between the points too. */
export interface FormulaCurve {
  /** The name of the metric: `theory` or `NAME.theory`. */
  readonly metric: string;
  /** The name of the parameter that changes along the curve. */
  readonly parameter: string;
  /** The values of the other swept parameters. */
  readonly at: Readonly<Record<string, ParamValue>>;
  /** The parameter's value and the metric's, in rising order of the first. A metric that is not finite is null. */
  readonly points: readonly (readonly [x: number, y: number | null])[];
}

/** The contents of sweep.json: what was swept, and by which code. */
export interface SweepManifest {
  /** The number of the folder's format. */
  readonly format: 1;
  /** The name of the scenario's file, without its extension. */
  readonly scenario: string;
  /** The scenario's description, if it has one. */
  readonly description?: string;
  /** The version of the Sideband that made the runs. */
  readonly version: string;
  /** The versions of Node and V8 that made the runs, in order of first use. Absent in a folder whose runs have no `inputs`. */
  readonly engines?: readonly string[];
  /** SHA-256 digests, in hexadecimal, of what the runs depend on. */
  readonly digests: {
    /** The author's code, and the versions of the packages that it imports. */
    readonly scenario: string;
    /** As `scenario`, but with each file's path and with imported text. Absent in a folder whose runs have no `inputs`. */
    readonly sources?: string;
    /** Sideband's build. */
    readonly sideband: string;
    /** Each file that a parameter names, by that parameter's value. */
    readonly named: Readonly<Record<string, string>>;
    /** Each file that a run read, by its path from the scenario's folder. */
    readonly read: Readonly<Record<string, string>>;
  };
  /** The parameters that vary. Every combination of their values is a point. */
  readonly axes: readonly { readonly name: string; readonly values: readonly ParamValue[] }[];
  /** Every parameter, swept or not, at the first point. */
  readonly params: Record<string, ParamValue>;
  /** The seed of the first replication. The next has the next seed, at every point alike. */
  readonly seed: number;
  /** The simulated time of each run in seconds, if the scenario's own was overridden. */
  readonly duration?: number;
  /** The number of runs at each point, as last asked for; with `precision`, the fewest. */
  readonly replications: number;
  /** The precision that was last asked for, with its defaults filled in. */
  readonly precision?: Required<Precision>;
  /** Set if the runs keep their values over time, distributions and values by label. `window` is the step in seconds. */
  readonly details?: { readonly window?: number };
  /** The parameter's value that its other values are compared with, as last asked for. */
  readonly baseline?: { readonly name: string; readonly value: ParamValue };
  /** The crossing that was last asked for, with its parameter filled in. */
  readonly crossing?: Required<CrossingRequest>;
  /** By parameter, the values in `axes` that a search for a crossing has added. */
  readonly added?: Readonly<Record<string, readonly number[]>>;
  /** The units of the parameters and of the metrics that have one, by name. */
  readonly units?: {
    readonly params: Readonly<Record<string, string>>;
    readonly metrics: Readonly<Record<string, string>>;
  };
  /** The curves of the metrics `theory` and `NAME.theory` between the points. Only a complete sweep of up to 1,000 points has them. */
  readonly formulas?: readonly FormulaCurve[];
}

/** A run of a sweep that failed or hung. */
export interface FailedRun extends Omit<RunRecord, 'duration' | 'metrics'> {
  /** The error message, as `sideband run` would print it. */
  readonly error: string;
}

/** What a run was made from, besides its parameters and seed. */
export interface Inputs {
  /** The first digits of the manifest's digests. */
  readonly sources: string;
  readonly sideband: string;
  readonly engine: string;
  /** In seconds, if the scenario's own was overridden. */
  readonly duration?: number;
  /** The working directory, from the scenario's folder, if there are `files`. */
  readonly directory?: string;
  /** Digests by path from the scenario's folder. Null is a file that was looked for and missing. */
  readonly files?: Readonly<Record<string, string | null>>;
  /** The digests of environment variables' values. Null is one that was not set. */
  readonly env?: Readonly<Record<string, string | null>>;
}

/** The line of a run that succeeded. Only those of an early folder have no `inputs`. */
export type StoredRun = RunRecord & {
  readonly inputs?: Inputs;
  /** With the `window` that was asked for. */
  readonly details?: RunDetails & { readonly window?: number };
};

export type Outcome = StoredRun | FailedRun;

/** An outcome on its way to the folder, with a note for its author and its metrics' units. */
export type Returned = Outcome & {
  readonly note?: string;
  readonly units?: Readonly<Record<string, string>>;
};

export const failed = (outcome: Outcome): outcome is FailedRun => 'error' in outcome;

/** JSON that keeps an infinite parameter, as { "$number": "Infinity" }. */
export function toJson(data: unknown, indent?: number): string {
  const keep = (_: string, value: unknown) =>
    value === Infinity || value === -Infinity ? { $number: String(value) } : value;
  return JSON.stringify(data, keep, indent);
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, (_, value: unknown) =>
    typeof value === 'object' && value !== null && '$number' in value ? Number(value.$number) : value,
  );
}
