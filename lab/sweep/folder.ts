import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { show } from '../../dsl/probe.js';
import { InputError } from '../input-error.js';
import { shellCommand } from '../shell.js';
import { DRAFT, appendOutcome, lineOf, reopenOutcomes, replaceFile, writing } from './disk.js';
import { FILES, toJson, failed, type Outcome, type Returned, type SweepManifest } from './format.js';
import { withValues } from './grid.js';
import { changedNamedFile, difference } from './identity.js';
import { Ledger, type SweepResult } from './ledger.js';
import { LOCK, lock } from './lock.js';
import { readManifest, readOutcomes } from './reader.js';
import { JobArray } from './slurm-array.js';
import { csvFilesOf } from './tables.js';

/** Reads the folder of a sweep, finished or not, made by this Sideband or an earlier one. It changes nothing there. */
export function readSweep(folder: string): SweepResult {
  const [manifest, runs] = [FILES.manifest, FILES.runs].map((name) => join(folder, name));
  if (!existsSync(manifest)) {
    const problem = existsSync(folder) ? `There is no ${FILES.manifest} here.` : 'There is no such folder.';
    throw new InputError(folder, undefined, problem, 'Name the folder that "sideband sweep --out" wrote.');
  }
  const ledger = new Ledger(readManifest(manifest));
  if (existsSync(runs)) ledger.addLines(runs, readOutcomes(runs).lines);
  return ledger.result();
}

/** A sweep's folder, open for writing. */
export class SweepFolder {
  readonly path: string;
  ledger: Ledger;
  readonly close: () => void;
  /** The first note that a run came back with. It is not stored. */
  note: string | undefined;
  /** Those that an earlier command asked for. They must not outlive the runs that they were made from. */
  private readonly hadTables: string[];
  /** Of the metrics. */
  private readonly units: Map<string, string>;

  /** Makes the folder, or resumes it if it holds the same experiment. */
  constructor(
    private readonly given: string,
    request: SweepManifest,
    private readonly scenarioFolder: string,
  ) {
    const { manifest, old } = admit(given, request);
    this.hadTables = [
      ...(old?.baseline ? [FILES.differences] : []),
      ...(old?.crossing ? [FILES.crossings] : []),
    ];
    this.units = new Map(Object.entries(old?.units?.metrics ?? {}));
    writing(given, () => mkdirSync(given, { recursive: true }));
    this.path = realpathSync(given);
    this.close = lock(this.path);
    try {
      this.ledger = new Ledger(manifest);
      // A damaged file of runs, changed data, or a metric that they lack, must be refused before the manifest changes.
      const runs = join(given, FILES.runs);
      if (existsSync(runs)) this.ledger.addLines(runs, reopenOutcomes(runs));
      this.checkInputs();
      const named = old && changedNamedFile(old.digests, this.ledger.summedUp().digests);
      if (named) this.refuse(`the file ${show(named)} has changed since`, 'Put it back as it was');
      this.ledger.checkMetrics();
      if (!this.early) this.saveManifest();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Whether its runs do not say what they were made from. It takes no more until {@link adopt}. */
  get early(): boolean {
    return !this.ledger.manifest.engines;
  }

  /** Refuses to go on if the runs so far read anything that is different now. */
  checkInputs(): void {
    const change = this.ledger.inputs.change(this.scenarioFolder);
    if (change) this.refuse(...change);
  }

  private refuse(problem: string, remedy: string): never {
    throw new InputError(
      this.given,
      undefined,
      `This folder holds another sweep: ${problem}.`,
      `Its runs are kept. ${remedy}, or name another folder.`,
    );
  }

  /** Replaces the runs of an early folder by their equals, which have inputs. */
  adopt(outcomes: readonly Outcome[]): void {
    const ledger = new Ledger({ ...this.ledger.manifest, engines: [] });
    for (const outcome of outcomes) ledger.add(vetted(outcome, ledger));
    this.ledger = ledger;
    // In this order, a kill between the two leaves an early folder.
    replaceFile(join(this.path, FILES.runs), ledger.outcomes().map(lineOf));
    this.saveManifest();
  }

  /** Saves an outcome at once, unless that run has one already. */
  record({ note, units, ...run }: Returned): void {
    this.note ??= note;
    for (const [name, unit] of Object.entries(units ?? {})) this.units.set(name, unit);
    if (this.ledger.has(run)) return;
    const outcome = vetted(run, this.ledger);
    appendOutcome(join(this.path, FILES.runs), outcome);
    this.ledger.add(outcome);
  }

  /** Adds values to a swept parameter, in search of a crossing. */
  extend(parameter: string, values: readonly number[]): void {
    const { manifest } = this.ledger;
    const added = { ...manifest.added, [parameter]: [...(manifest.added?.[parameter] ?? []), ...values] };
    this.amend({ ...withValues(manifest, added), added, formulas: undefined });
    this.saveManifest();
  }

  amend(changes: Partial<SweepManifest>): void {
    const ledger = new Ledger({ ...this.ledger.manifest, ...changes });
    for (const outcome of this.ledger.outcomes()) ledger.add(outcome);
    this.ledger = ledger;
  }

  /** Writes the tables, and sorts the runs, so that no file shows in which order they finished. */
  conclude(): SweepResult {
    const result = { ...this.ledger.result(), ...this.saveManifest() };
    for (const [name, text] of Object.entries(csvFilesOf(result))) {
      const path = join(this.path, name);
      if (text !== undefined) replaceFile(path, [text]);
      else if (this.hadTables.includes(name)) writing(path, () => rmSync(path, { force: true }));
    }
    replaceFile(join(this.path, FILES.runs), this.ledger.outcomes().map(lineOf));
    return result;
  }

  private saveManifest(): SweepManifest {
    const manifest = this.ledger.summedUp();
    const units = {
      params: manifest.units?.params ?? {},
      metrics: Object.fromEntries([...this.units].sort()),
    };
    const saved =
      Object.keys({ ...units.params, ...units.metrics }).length > 0 ? { ...manifest, units } : manifest;
    replaceFile(join(this.path, FILES.manifest), [toJson(saved, 2), '\n']);
    return saved;
  }
}

/** A run that was made from anything else than the earlier ones counts as failed. */
function vetted(outcome: Outcome, ledger: Ledger): Outcome {
  const reason = !failed(outcome) && ledger.mismatch(outcome);
  if (!reason) return outcome;
  const { format, scenario, params, seed, version } = outcome;
  const error = `This run is unlike the earlier ones: ${reason}. Put it back as it was, or sweep into another folder.`;
  return { format, scenario, params, seed, version, error };
}

/** What to do with a folder that this Sideband cannot add to. */
export const unlikeBuild = (folder: string, needed: string): string =>
  `Nothing was changed. To add runs, use ${needed}; to start afresh, name another folder. ` +
  `Its results can still be read: ${shellCommand(['sideband', 'report', folder])}`;

/** Refuses a folder that holds anything else. Returns the request, with what the folder has settled already. */
function admit(folder: string, request: SweepManifest): { manifest: SweepManifest; old?: SweepManifest } {
  const refuse = (problem: string): never => {
    throw new InputError(
      folder,
      undefined,
      problem,
      'Nothing was changed. Name another folder, or delete this.',
    );
  };
  if (!existsSync(folder)) return { manifest: request };
  if (!statSync(folder).isDirectory()) refuse('This is a file, not a folder.');
  const names = readdirSync(folder);
  if (!names.includes(FILES.manifest)) {
    const ours = [LOCK, FILES.manifest + DRAFT];
    const foreign = names.find((name) => !ours.includes(name) && !name.startsWith('.'));
    if (foreign !== undefined) refuse(`This folder holds ${foreign}, and no sweep made it.`);
    return { manifest: request };
  }
  const old = readManifest(join(folder, FILES.manifest));
  // The runs of an early folder are made again and compared, which those still on a cluster cannot be.
  const comparable = !old.engines && JobArray.leftIn(folder).length === 0;
  if (old.version !== request.version || (old.digests.sideband !== request.digests.sideband && !comparable)) {
    const [maker, needed] =
      old.version === request.version
        ? [`another build of Sideband ${old.version}`, 'that build']
        : [`Sideband ${old.version}, and this is ${request.version}`, `Sideband ${old.version}`];
    const problem = `This sweep was made by ${maker}. Runs of the two may differ, so they are not mixed.`;
    throw new InputError(folder, undefined, problem, unlikeBuild(folder, needed));
  }
  request = { ...request, ...withValues(request, old.added ?? {}) };
  const reason = difference(old, request);
  if (reason) refuse(`This folder holds another sweep: ${reason}.`);
  // The axes keep their order, whatever that of the request, and new ones come last.
  const order = new Set([...old.axes, ...request.axes].map(({ name }) => name));
  const axes = [...order].flatMap((name) => request.axes.filter((axis) => axis.name === name));
  const { engines, added } = old;
  const formulas = toJson(axes) === toJson(old.axes) ? old.formulas : undefined;
  // Runs without details would leave gaps among those that have them.
  const details = request.details?.window === undefined ? (old.details ?? request.details) : request.details;
  return { manifest: { ...request, axes, engines, details, added, formulas }, old };
}
