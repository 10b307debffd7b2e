// The entry point of a sweep's worker threads.
import { Run, SidebandError } from '../../dsl/index.js';
import { Probe } from '../../dsl/probe.js';
import { setupNote } from '../results/setup-note.js';
import { evaluate } from '../loader/load.js';
import { DetailWatch, checkWindow } from '../results/details.js';
import { runRecord } from '../results/run-record.js';
import { sidebandDigest } from './digest.js';
import type { Returned } from './format.js';
import { describeEntry, inputsOf } from './inputs.js';
import type { Job } from './ledger.js';
import type { Workload } from './pool.js';
import { Reads, installWatch, watch } from './watch.js';

/** Instants between two signs of life. */
const SLICE = 256;

export interface Assignment extends Job, Workload {
  /** Shared with the pool, which takes a run whose count stands still for hung. */
  readonly pulse: Int32Array;
}

Error.stackTraceLimit = 50;
// It would end this thread without a word to the pool.
process.exit = () => {
  throw new SidebandError('The scenario called process.exit(). To end a run early, call net.stop().');
};

// A thread can start long after its sweep, and Sideband may have been built anew since.
const sideband = sidebandDigest();
installWatch();

/** What loading the scenario first read. Its packages are loaded only then, but serve every run of the thread. */
let loaded: Pick<Reads, 'files' | 'variables'> | undefined;

export default async function work(assignment: Assignment): Promise<Returned | string> {
  const { bundle, params, seed, duration, details, setupOnly, pulse } = assignment;
  const reads = new Reads();
  Atomics.add(pulse, 0, 1);
  try {
    let run, result;
    let watched: DetailWatch | undefined;
    watch(reads);
    try {
      // A package can be upgraded while a sweep runs, or waits in a queue.
      if (!loaded) for (const path of bundle.manifests) reads.begin(path);
      // Evaluated anew, or a variable at the file's top level would carry over from this thread's last run.
      const scenario = await evaluate(bundle);
      loaded ??= { files: new Map(reads.files), variables: new Map(reads.variables) };
      run = new Run(scenario, {
        params,
        seed,
        duration,
        prepare: (net) =>
          details && void (watched = new DetailWatch(new Probe(net), checkWindow(net, details.window))),
      });
      while (!run.done && !setupOnly) {
        Atomics.add(pulse, 0, 1);
        run.step(SLICE);
      }
      result = run.result();
    } finally {
      watch(undefined);
      reads.close();
    }
    if (reads.changed)
      return `This run is left out: ${describeEntry(reads.changed)} changed while the run was reading it.`;
    const inputs = inputsOf(assignment, sideband, {
      files: new Map([...loaded.files, ...reads.files]),
      variables: new Map([...loaded.variables, ...reads.variables]),
    });
    return {
      ...runRecord(bundle.name, result),
      inputs,
      ...(watched && { details: { ...details, ...watched.finish() } }),
      note: setupNote(run.net),
      units: new Probe(run.net).units(),
    };
  } catch (error) {
    const { diagnose, formatDiagnosis } = await import('../loader/diagnose.js');
    return formatDiagnosis(await diagnose(error));
  }
}
