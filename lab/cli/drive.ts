import { runInThisContext } from 'node:vm';
import type { Run } from '../../dsl/index.js';
import { Probe, show } from '../../dsl/probe.js';
import { figure } from './table.js';
import { Progress, note } from './terminal.js';

/** How long one slice of work should take, in milliseconds. */
const SLICE = 50;
/** A slice that has taken this long when Ctrl-C comes is probably stuck. */
const STUCK = 2000;

/** Advances a run to its end or through `stopAt` seconds, with a progress bar. Returns false if Ctrl-C came first. */
export function drive(run: Run, stopAt = Infinity): boolean {
  const probe = new Probe(run.net);
  let isThere = false;
  if (stopAt < run.duration) probe.afterTick(run.net.toTicks(stopAt), () => ((isThere = true), run.pause()));
  const progress = new Progress();
  let sliceBegan = 0;
  try {
    untilCtrlC(() => {
      for (let instants = 16; !run.done && !isThere;) {
        progress.update(run.now / run.duration || 0, `${figure(run.now)} of ${figure(run.duration)} s`);
        sliceBegan = performance.now();
        run.step(instants);
        const quick = performance.now() - sliceBegan < SLICE;
        instants = quick ? Math.min(2 * instants, 4096) : Math.ceil(instants / 2);
      }
    });
  } finally {
    progress.stop();
  }
  const task = probe.running;
  if (!run.done && task && performance.now() - sliceBegan > STUCK) {
    note(
      `The run was stuck in process ${task.name} of station ${show(task.station)}. ` +
        'Look for a loop that never waits: "sideband check" finds most of them.',
    );
  }
  return run.done || isThere;
}

/** A listener for SIGINT would never be called while a protocol loops without waiting. This stops that too. */
function untilCtrlC(work: () => void): void {
  const handle = '__sidebandWork';
  Reflect.set(globalThis, handle, work);
  try {
    runInThisContext(`${handle}()`, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
  } finally {
    Reflect.deleteProperty(globalThis, handle);
  }
}
