import { randomBytes } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readdirSync,
  rmSync,
  rmdirSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { installed } from '../installation.js';
import { posixCommand } from '../shell.js';
import { replaceFile, writing } from './disk.js';
import { fromJson, toJson, type Returned } from './format.js';
import type { Job } from './ledger.js';
import type { Workload } from './pool.js';
import { readOutcomes } from './reader.js';

const PLAN = 'plan.json';
const SCRIPT = 'task.sh';
const ABANDONED = 'abandoned';

interface Plan {
  readonly workload: Workload;
  /** The digest of the Sideband that submitted it. */
  readonly sideband: string;
  /** The runs of each task, in order. */
  readonly tasks: readonly (readonly Job[])[];
}

/** The files of one job array: its plan, and for each task a shard of results, a log, and a mark of its end. */
export class JobArray {
  private readonly sizesRead = new Map<string, number>();

  private constructor(
    readonly path: string,
    readonly plan: Plan,
  ) {}

  static create(sweepFolder: string, plan: Plan): JobArray {
    const path = join(sweepFolder, 'slurm', `sideband-${randomBytes(6).toString('hex')}`);
    const script = [
      '#!/bin/sh',
      `task=${posixCommand([path])}/$SLURM_ARRAY_TASK_ID`,
      'rm -f "$task.end"',
      // The mark holds the shard's size, as another machine may see the mark before it sees all of the shard.
      `trap 'cat "$task.jsonl" 2>/dev/null | wc -c >"$task.end"' EXIT`,
      "trap 'exit 143' TERM",
      `${posixCommand(['cd', process.cwd()])} || exit 1`,
      posixCommand([process.execPath, installed('dist/slurm-task.js'), path]),
    ];
    writing(path, () => mkdirSync(path, { recursive: true }));
    replaceFile(join(path, SCRIPT), [script.join('\n'), '\n']);
    replaceFile(join(path, PLAN), [toJson(plan)]);
    return new JobArray(path, plan);
  }

  static open(path: string): JobArray {
    return new JobArray(path, fromJson(readFileSync(join(path, PLAN), 'utf8')) as Plan);
  }

  /** The arrays of a sweep that was killed before it had merged them. */
  static leftIn(sweepFolder: string): JobArray[] {
    const parent = join(sweepFolder, 'slurm');
    const paths = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
    return paths.filter((path) => existsSync(join(path, PLAN))).map((path) => JobArray.open(path));
  }

  /** Slurm knows the job by this name. Unlike a job id, it is on disk before the job exists. */
  get name(): string {
    return basename(this.path);
  }

  /** It exists from the moment that the task starts work. */
  shard(task: number): string {
    return join(this.path, `${task}.jsonl`);
  }

  log(task: number): string {
    return join(this.path, `${task}.log`);
  }

  /** The logs' paths as sbatch takes them. It expands % in a path, and cannot be given a backslash at all. */
  get logPattern(): string {
    return this.path.includes('\\') ? '/dev/null' : join(this.path.replaceAll('%', '%%'), '%a.log');
  }

  get script(): string {
    return join(this.path, SCRIPT);
  }

  /** The outcomes in each shard that has grown since the last call. */
  *news(): Generator<Returned> {
    for (const task of this.plan.tasks.keys()) {
      const shard = this.shard(task);
      const bytes = readIfGrown(shard, this.sizesRead.get(shard) ?? 0);
      if (!bytes) continue;
      this.sizesRead.set(shard, bytes.length);
      yield* readOutcomes(shard, bytes).lines.values();
    }
  }

  /** Whether the task is known to have ended, and `news` has given all that it wrote. */
  drained(task: number): boolean {
    const mark = readIfGrown(join(this.path, `${task}.end`), 0);
    return mark !== undefined && Number(String(mark)) <= (this.sizesRead.get(this.shard(task)) ?? 0);
  }

  /** Whether it was cancelled, or sbatch failed, so that tasks without a mark are no surprise. */
  get abandoned(): boolean {
    return existsSync(join(this.path, ABANDONED));
  }

  abandon(): void {
    replaceFile(join(this.path, ABANDONED), []);
  }

  /** Removes all but the logs that say something. */
  retire(): void {
    rmSync(join(this.path, PLAN));
    try {
      for (const name of readdirSync(this.path)) {
        const path = join(this.path, name);
        if (!name.endsWith('.log') || statSync(path).size === 0) rmSync(path);
      }
      for (const path of [this.path, dirname(this.path)]) if (readdirSync(path).length === 0) rmdirSync(path);
    } catch {
      // On NFS a listing can be out of date. What stays behind has no plan, and is not read again.
    }
  }
}

/** Opens the file first, because NFS answers a bare stat from its cache. */
function readIfGrown(path: string, known: number): Buffer | undefined {
  let file;
  try {
    file = openSync(path, 'r');
    if (fstatSync(file).size <= known) return undefined;
    const bytes = readFileSync(file);
    // NFS shows zeros for what is still on its way.
    return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
