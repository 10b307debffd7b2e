import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { ParamError, SidebandError, checks } from '../../dsl/index.js';
import { show } from '../../dsl/probe.js';
import type { SweepFolder } from './folder.js';
import type { Job } from './ledger.js';
import { failure, type Workload } from './pool.js';
import { JobArray } from './slurm-array.js';

/** A run that was under way when its task died this many times is recorded as failed. */
const MAX_LOSSES = 3;
/** The sweep stops after this many arrays in a row in which no task even started. */
const MAX_BARREN = 2;
const MAX_SQUEUE_FAILURES = 8;
/** Milliseconds between two questions to the controller, which many users share. */
const POLL = { first: 250, last: 20_000 };
/** In milliseconds. By default NFS may hide a new file, or its growth, for 60 s (acdirmax and acregmax). */
const LATE_FILES = { patience: 90_000, poll: 500, noteAfter: 5000 };
/** Defaults that would filter the array out, make a command ask or wait, or send the logs elsewhere. */
const MISLEADING = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX|JOB_NAME|OUTPUT|ERROR)$)/;
const RESERVED = /^(--(array|job-name|output|chdir|wrap|wait|clusters?|test-only)(=|$)|-[aJoDWM])/;

/** How to run a sweep on Slurm. */
export interface SlurmOptions {
  /** The most tasks in one job array. Each makes its share of the runs, on one core. Default 100. */
  tasks?: number;
  /** Options for sbatch, one word each, such as `--partition=short`. The array's range, name and output cannot be set. */
  sbatch?: readonly string[];
}

export function checkSlurmOptions(options: SlurmOptions): void {
  checks.knownKeys('slurm', options, ['tasks', 'sbatch']);
  checks.wholeNumber('The number of tasks', options.tasks ?? 1, 1);
  for (const word of options.sbatch ?? []) {
    if (RESERVED.test(word))
      throw new ParamError(`A sweep cannot pass ${show(word)} to sbatch. Leave it out.`);
    if (!word.startsWith('-')) {
      throw new ParamError(`${show(word)} is not an option of sbatch. Write it as one word: --name=value.`);
    }
  }
}

/** Submits job arrays until no run is due, and merges their shards as they grow. */
export class SlurmDriver {
  private readonly losses = new Map<string, number>();
  private barren = 0;

  constructor(
    private readonly folder: SweepFolder,
    private readonly workload: Workload,
    private readonly options: SlurmOptions,
    private readonly progress: (due: number) => void,
    private readonly signal: AbortSignal | undefined,
    private readonly onNote?: (text: string) => void,
  ) {}

  /** First takes up the arrays that an earlier command left. */
  async run(left: readonly JobArray[]): Promise<void> {
    for (const array of left) {
      await this.follow(array);
      // The last runs of one that was just cancelled may not show yet.
      if (this.signal?.aborted) array.abandon();
      else if (!array.abandoned) array.retire();
    }
    for (let jobs; !this.signal?.aborted && (jobs = this.folder.ledger.due()).length > 0;) {
      const array = await this.submit(jobs);
      await this.follow(array);
      if (this.signal?.aborted) return array.abandon();
      try {
        this.countLosses(array);
      } finally {
        array.retire();
      }
    }
  }

  private async submit(jobs: Job[]): Promise<JobArray> {
    const tasks = Array.from({ length: Math.min(jobs.length, this.options.tasks ?? 100) }, (): Job[] => []);
    // Each round of dealing starts one task later, or a task could get the same costly point every time.
    jobs.forEach((job, i) => tasks[(i + Math.floor(i / tasks.length)) % tasks.length].push(job));
    const { sideband } = this.folder.ledger.manifest.digests;
    const array = JobArray.create(this.folder.path, { workload: this.workload, sideband, tasks });
    const ours = [
      `--array=0-${tasks.length - 1}`,
      `--job-name=${array.name}`,
      `--output=${array.logPattern}`,
      array.script,
    ];
    try {
      await slurm('sbatch', [...(this.options.sbatch ?? []), ...ours]);
    } catch (error) {
      // If there is an sbatch the plan stays, because it can time out on a job that was accepted after all.
      if (error instanceof ParamError) array.retire();
      else array.abandon();
      throw error;
    }
    return array;
  }

  /** Returns once the array has left the queue, and all that it wrote is merged. */
  private async follow(array: JobArray): Promise<void> {
    const { signal } = this;
    let failures = 0;
    for (let pause = POLL.first, queued = true; queued; pause = Math.min(1.15 * pause, POLL.last)) {
      await sleep(pause * 2 ** failures, undefined, { signal }).catch(() => {});
      if (signal?.aborted) {
        await slurm('scancel', [`--name=${array.name}`]);
        queued = false;
      } else {
        try {
          const listed = await slurm('squeue', [
            '--noheader',
            '--all',
            '--format=%i',
            `--name=${array.name}`,
          ]);
          // With SLURM_CLUSTERS, squeue may print a cluster's name besides the ids.
          queued = /^\s*\d/m.test(listed);
          failures = 0;
        } catch (error) {
          if (error instanceof ParamError || ++failures === MAX_SQUEUE_FAILURES) throw error;
        }
      }
      this.merge(array);
    }
    if (!array.abandoned) await this.awaitLateFiles(array);
  }

  private merge(array: JobArray): void {
    for (const outcome of array.news()) this.folder.record(outcome);
    this.progress(this.folder.ledger.due().length);
  }

  /** A task that has left the queue is not lost just because this machine cannot see its shard yet. */
  private async awaitLateFiles(array: JobArray): Promise<void> {
    const { folder, signal } = this;
    const { patience, poll, noteAfter } = LATE_FILES;
    const settled = (jobs: readonly Job[], task: number): boolean =>
      jobs.every((job) => folder.ledger.has(job)) || array.drained(task);
    for (let waited = 0; waited < patience; waited += poll) {
      if (signal?.aborted || array.plan.tasks.every(settled)) return;
      if (waited === noteAfter)
        this.onNote?.(
          `Some tasks have ended, but their files do not show yet. Waiting up to ${patience / 1000} s.`,
        );
      await sleep(poll, undefined, { signal }).catch(() => {});
      this.merge(array);
    }
  }

  /** Runs without an outcome stay due, so they go into the next array. This keeps that from going on for ever. */
  private countLosses(array: JobArray): void {
    const { ledger } = this.folder;
    const started = [...array.plan.tasks.keys()].filter((task) => existsSync(array.shard(task)));
    this.barren = started.length > 0 ? 0 : this.barren + 1;
    if (this.barren === MAX_BARREN) {
      throw new SidebandError(
        `No task started in ${MAX_BARREN} job arrays in a row. Unless they were cancelled, check that the nodes ` +
          `see Node, Sideband and ${this.folder.path} under the same paths.${lastWords(array.log(0))}`,
      );
    }
    for (const task of started) {
      const suspect = array.plan.tasks[task].find((job) => !ledger.has(job));
      if (!suspect) continue;
      const key = `${ledger.keyOf(suspect.params)} ${suspect.seed}`;
      this.losses.set(key, (this.losses.get(key) ?? 0) + 1);
      if (this.losses.get(key)! < MAX_LOSSES) continue;
      const error = `Its Slurm task died ${MAX_LOSSES} times. It may need more time or memory.`;
      this.folder.record(failure(this.workload, suspect, error + lastWords(array.log(task))));
    }
  }
}

function lastWords(log: string): string {
  const text = existsSync(log) ? readFileSync(log, 'utf8').trim() : '';
  return text && ` ${log} ends:\n${text.split('\n').slice(-5).join('\n')}`;
}

/** Runs one of Slurm's commands, without a shell. */
async function slurm(command: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name)));
  // Only sbatch reads the first, and the others must look where it sent the array.
  if (env.SBATCH_CLUSTERS) env.SLURM_CLUSTERS = env.SBATCH_CLUSTERS;
  try {
    return (await promisify(execFile)(command, args, { env })).stdout.trim();
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === 'ENOENT') {
      throw new ParamError(`Slurm's ${command} is not on the PATH. Use a login node, or leave out --slurm.`);
    }
    throw new SidebandError(
      `${command} failed. Once that is put right, the sweep can resume.\n${stderr?.trim() || message}`,
    );
  }
}
