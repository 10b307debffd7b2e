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

/** When a point has had enough replications. */
export interface Precision {
  /** The largest 95% half-width allowed, as a share of the mean: 0.01 is 1%. */
  readonly share: number;
  /** The metrics that must meet it. Default: an empty list, which means all. */
  readonly metrics?: readonly string[];
  /** The number of runs at which a point gives up. Default 1000, or `replications` if that is more. */
  readonly maxReplications?: number;
}

/** A level that a metric is to cross, as one parameter changes. */
export interface CrossingRequest {
  readonly metric: string;
  /** In the metric's own unit. */
  readonly level: number;
  /** By default the swept parameter with the most numbers. */
  readonly parameter?: string;
}

/** A metric that is a formula of the parameters, worked out between the points too. */
export interface FormulaCurve {
  readonly metric: string;
  /** The one that changes along it. */
  readonly parameter: string;
  /** The other swept parameters. */
  readonly at: Readonly<Record<string, ParamValue>>;
  /** In order. A value that is not finite is null. */
  readonly points: readonly (readonly [x: number, y: number | null])[];
}

/** The contents of sweep.json: what was swept, and by which code. */
export interface SweepManifest {
  /** The number of the folder's format. */
  readonly format: 1;
  /** The file's name without its extension. */
  readonly scenario: string;
  /** The scenario's own, if it has one. */
  readonly description?: string;
  /** The version of the Sideband that made the runs. */
  readonly version: string;
  /** The versions of Node and V8 that made the runs, in order of first use. An early folder lacks it. */
  readonly engines?: readonly string[];
  /** SHA-256 digests, in hexadecimal, of what the runs depend on. */
  readonly digests: {
    /** The author's code, and the versions of the packages that it imports. */
    readonly scenario: string;
    /** The same, with each file's path, and with imported text. An early folder lacks it. */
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
  /** In seconds, if the scenario's own was overridden. */
  readonly duration?: number;
  /** Runs at each point, as last asked for; with `precision`, the fewest. */
  readonly replications: number;
  /** As last asked for, with its defaults filled in. */
  readonly precision?: Required<Precision>;
  /** Set if the runs have details. `window` is in seconds. */
  readonly details?: { readonly window?: number };
  /** The value that the others are compared with, as last asked for. */
  readonly baseline?: { readonly name: string; readonly value: ParamValue };
  /** As last asked for. */
  readonly crossing?: Required<CrossingRequest>;
  /** By parameter, the values in `axes` that a search for a crossing has added. */
  readonly added?: Readonly<Record<string, readonly number[]>>;
  /** By name, of those that have one. */
  readonly units?: {
    readonly params: Readonly<Record<string, string>>;
    readonly metrics: Readonly<Record<string, string>>;
  };
  /** Those of `theory` and `NAME.theory`, once the sweep is complete. */
  readonly formulas?: readonly FormulaCurve[];
}

/** The line of a run that failed or hung. */
export interface FailedRun extends Omit<RunRecord, 'duration' | 'metrics'> {
  /** The message, as `sideband run` would print it. */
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
