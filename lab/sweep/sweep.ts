import { availableParallelism } from 'node:os';
import type { Scenario } from '../../dsl/index.js';
import { describeParams } from '../../dsl/probe.js';
import { InputError } from '../input-error.js';
import { bundleScenario, type Bundle } from '../loader/bundle.js';
import { compilation } from '../loader/compilation.js';
import { evaluate } from '../loader/load.js';
import { valuesToTry } from './crossings.js';
import { SweepFolder, readSweep } from './folder.js';
import { formulasOf } from './formulas.js';
import { ENGINE, ENGINES_DIFFER } from './inputs.js';
import type { Job, SweepResult } from './ledger.js';
import { manifestFor, type SweepOptions } from './options.js';
import { runOnThreads, type Workload } from './pool.js';
import { recheck } from './recheck.js';
import { JobArray } from './slurm-array.js';
import { SlurmDriver } from './slurm.js';

/**
 * Runs a scenario's file over a grid of parameters, with replications, and saves the results in a folder, as
 * `sideband sweep` does. A run that fails does not make it throw, so look at each point's `failures`.
 */
export async function sweep(file: string, options: SweepOptions): Promise<SweepResult> {
  const bundle = await bundleScenario(file, compilation(options?.compile));
  return sweepLoaded(bundle, await evaluate(bundle), options);
}

export async function sweepLoaded(
  bundle: Bundle,
  scenario: Scenario,
  options: SweepOptions,
  onNote?: (text: string) => void,
): Promise<SweepResult> {
  const folder = new SweepFolder(options?.out, manifestFor(bundle, scenario, options), bundle.folder);
  try {
    const { out, duration, timeout, slurm, signal } = options;
    const workload = { bundle, duration, timeout, details: folder.ledger.manifest.details };
    if (folder.early) {
      const problem = 'The runs in this folder do not say what they were made from.';
      if (slurm && folder.ledger.size > 0) {
        const remedy =
          'Resume it once without --slurm, which makes them again to compare, or name another folder.';
        throw new InputError(out, undefined, problem, remedy);
      }
      onNote?.(`${problem} They are made again, once, and the sweep resumes if they come out the same.`);
      if (!(await recheck(folder, workload, options))) return { ...readSweep(out), complete: false };
    }
    const { ledger } = folder;
    const progress = (due: number): void => {
      const { size } = folder.ledger;
      folder.ledger.checkMetrics();
      options.onProgress?.({ done: size, total: size + due });
    };
    const left = JobArray.leftIn(folder.path);
    for (const array of left) for (const outcome of array.news()) folder.record(outcome);
    if (left.length > 0) folder.checkInputs();
    if (options.retry) ledger.forgetFailures();
    const due = ledger.due().length;
    const others = [...ledger.inputs.engines].filter((engine) => engine !== ENGINE);
    if (due > 0 && others.length > 0)
      onNote?.(`Earlier runs were made by ${others.join(' and ')}, and this is ${ENGINE}. ${ENGINES_DIFFER}`);
    const params = describeParams(scenario.params);
    const { crossing } = ledger.manifest;
    while (true) {
      progress(folder.ledger.due().length);
      if (slurm) await new SlurmDriver(folder, workload, slurm, progress, signal, onNote).run(left.splice(0));
      else await runHere(folder, workload, options, progress);
      const values =
        crossing && !signal?.aborted ? valuesToTry(folder.ledger.result(), params[crossing.parameter]) : [];
      if (values.length === 0) break;
      folder.extend(crossing!.parameter, values);
    }
    if (!signal?.aborted && (due > 0 || !folder.ledger.manifest.formulas)) {
      // A cluster's login node is not for more than one.
      const workers = slurm ? 1 : (options.workers ?? availableParallelism());
      const formulas = await formulasOf(folder.ledger.result(), params, workload, workers, signal);
      if (formulas) folder.amend({ formulas });
    }
    if (!signal?.aborted)
      for (const array of JobArray.leftIn(folder.path)) if (array.abandoned) array.retire();
    if (folder.note) onNote?.(folder.note);
    return folder.conclude();
  } finally {
    folder.close();
  }
}

async function runHere(
  folder: SweepFolder,
  workload: Workload,
  { workers = availableParallelism(), signal }: SweepOptions,
  progress: (due: number) => void,
): Promise<void> {
  const { ledger } = folder;
  const dueByPoint = new Map<string, number>();
  let due = 0;
  const tally = ({ params }: Job, change: number): number => {
    const key = ledger.keyOf(params);
    due += change;
    dueByPoint.set(key, (dueByPoint.get(key) ?? 0) + change);
    return dueByPoint.get(key)!;
  };
  const enlist = (jobs: Job[]): Job[] => {
    for (const job of jobs) tally(job, 1);
    return jobs;
  };
  await runOnThreads(
    workload,
    enlist(ledger.due()),
    workers,
    (outcome) => {
      folder.record(outcome);
      const nextBatch = tally(outcome, -1) === 0 ? enlist(ledger.dueAt(outcome.params)) : [];
      progress(due);
      return nextBatch;
    },
    signal,
  );
}
