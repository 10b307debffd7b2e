// What the studio's page, its engine and its server say to each other. All of it is plain data.
import type { Param, ParamValue } from '../../dsl/index.js';
import type { Act } from '../acts.js';
import type { RunData } from '../report/data.js';

/** What a scenario may reach. Paths have forward slashes, and start from one root. */
export interface Sources {
  readonly files: Readonly<Record<string, string>>;
  /** By the name that is imported, each as one CommonJS module. */
  readonly packages: Readonly<Record<string, string>>;
  /** The files that are read, in Base64. */
  readonly data: Readonly<Record<string, string>>;
  /** Where a relative path to data starts. */
  readonly cwd: string;
}

/** project.json */
export interface Project extends Sources {
  /** The scenario to open first. */
  readonly entry: string;
  /** Its `--set`, `--seed` and `--duration`. */
  readonly start: Pick<Experiment, 'set' | 'seed' | 'duration'>;
  /** The scenarios to choose from. */
  readonly gallery: readonly { readonly path: string; readonly description: string }[];
  /** Whether a server tells of changes. */
  readonly isWatched: boolean;
  readonly version: string;
  /** False after a build without types, which leaves the manual out. */
  readonly hasManual: boolean;
}

/** All that one run depends on. */
export interface Experiment {
  readonly sources: Sources;
  readonly entry: string;
  /** Each is name=value. */
  readonly set: readonly string[];
  readonly seed?: number | undefined;
  readonly duration?: number | undefined;
  readonly acts: readonly Act[];
}

export interface SourceLine {
  readonly path: string;
  readonly line: number;
}

export interface Fault {
  readonly message: string;
  /** The author's lines, innermost first. */
  readonly places: readonly SourceLine[];
  /** Set if it came in mid-run, in seconds. */
  readonly time?: number | undefined;
  readonly isInvariant?: boolean;
}

/** A scenario as its file declares it. */
export interface Declaration {
  readonly description: string | undefined;
  readonly params: Readonly<Record<string, Param>>;
  /** The author's files that it is made of. */
  readonly paths: readonly string[];
}

/** A run, as far as it got. */
export interface Recording {
  readonly data: RunData;
  readonly metrics: Readonly<Record<string, number>>;
  readonly units: Readonly<Record<string, string>>;
  /** In seconds: how far it got, and how far it was to go. */
  readonly end: number;
  readonly planned: number;
  readonly isStopped: boolean;
  readonly fault: Fault | undefined;
}

export interface ProcessReport {
  readonly name: string;
  readonly waitsFor: string;
  readonly since: number | undefined;
  readonly until: number | undefined;
  /** Its sub-protocols in the author's files, outermost first. */
  readonly stack: readonly SourceLine[];
}

/** What the engine can be asked. */
export interface Calls {
  declare(experiment: Experiment): Declaration;
  /** `frames` are those whose signal is wanted at every receiver. */
  record(experiment: Experiment, from: number, frames: readonly number[]): Recording;
  /** The metrics alone. With `setupOnly`, those before anything has run. */
  measure(
    experiment: Experiment,
    params: Record<string, ParamValue>,
    setupOnly: boolean,
  ): Readonly<Record<string, number>>;
  /** Makes this the run that the next two calls look into. */
  open(experiment: Experiment): void;
  processes(time: number, station: number): ProcessReport[];
  instantNear(time: number, direction: 1 | -1): number | undefined;
}

export type Request =
  | { [Name in keyof Calls]: { readonly call: Name; readonly args: Parameters<Calls[Name]> } }[keyof Calls]
  | { readonly call: 'stop' };

/** `progress` is simulated seconds, and how many are planned. */
export type Answer =
  | { readonly value: unknown }
  | { readonly fault: Fault }
  | { readonly progress: readonly [now: number, planned: number] };
