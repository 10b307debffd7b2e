// Finds the processes that seem to wait for an answer that will not come.
import { Probe, type ProcessState } from '../../dsl/probe.js';
import type { Network } from '../../dsl/index.js';
import { linesOf } from '../loader/place.js';
import type { Call } from './stacks.js';

/** So many checkpoints for each doubling of the time, down to this share of the run. */
const CHECKPOINTS = { perDoubling: 4, least: 1e-9 };
const MOST_EXAMINED = 2000;

/** Waits that something is bound to end, so that a long one is suspect even at the top of a loop. */
const AN_ANSWER = /the outcome of|the end of|room in a mailbox|READY/;
/** Waits for work, which are never suspect. */
const IDLE = /^ARRIVAL$|^a packet to send$/;

export interface Hang {
  readonly state: ProcessState;
  readonly calls: readonly Call[];
  /** Its wait began no later than this, in seconds. */
  readonly since: number;
}

/** Notes how many waits have begun at a few times. That dates every wait roughly, and costs the run nothing. */
export class HangWatch {
  private readonly probe: Probe;
  private readonly checkpoints: { time: number; waitsBegun: number }[] = [];

  constructor(private readonly net: Network) {
    const probe = (this.probe = new Probe(net));
    for (
      let k = CHECKPOINTS.perDoubling, share;
      (share = 2 ** (-k / CHECKPOINTS.perDoubling)) > CHECKPOINTS.least;
      k++
    ) {
      const note = (): void => void this.checkpoints.push({ time: net.now, waitsBegun: probe.waitsBegun });
      probe.afterTick(net.toTicks(net.duration * share), note);
    }
  }

  /** The author's processes that have waited for half of the run or more, with no timer, in the middle of their work. */
  async find(): Promise<Hang[]> {
    const { net, probe, checkpoints } = this;
    const half = checkpoints.findLast(({ time }) => time <= net.now / 2 && time < net.now);
    if (!half) return [];
    const states: ProcessState[] = [];
    for (const station of net.stations) {
      if (states.length >= MOST_EXAMINED) break;
      if (!probe.hasWaitedSince(station, half.waitsBegun)) continue;
      const isOld = ({ until, waitNumber = Infinity, waitsFor }: ProcessState): boolean =>
        until === undefined && waitNumber < half.waitsBegun && !IDLE.test(waitsFor);
      states.push(...probe.processesOf(station).filter(isOld));
    }
    if (states.length === 0) return [];
    const stacks = new (await import('./stacks.js')).Stacks();
    const verdicts = new Map<readonly Call[], boolean>();
    const hangs: Hang[] = [];
    for (const state of states) {
      const calls = await stacks.of(state);
      if (!verdicts.has(calls)) verdicts.set(calls, calls.some(isInMidWork));
      if (!verdicts.get(calls) && !(AN_ANSWER.test(state.waitsFor) && calls.some(({ place }) => place)))
        continue;
      hangs.push({
        state,
        calls,
        since: checkpoints.find(({ waitsBegun }) => state.waitNumber! < waitsBegun)!.time,
      });
    }
    return hangs;
  }
}

/** A process that waits at the top of its loop, as a receiver does, is only idle. */
function isInMidWork({ place, start }: Call): boolean {
  if (!place || start?.file !== place.file) return false;
  const lines = linesOf(place.file).slice(start.line - 1, place.line);
  lines.push((lines.pop() ?? '').slice(0, place.column - 1));
  lines[0] = lines[0].slice(start.column - 1);
  const before = lines.join('\n').replace(/\/\/.*|\/\*[^]*?\*\//g, '');
  const loop = before.search(/\bwhile\s*\(\s*(true|yield)\b|\bfor\s*\([^;)]*;\s*;/);
  return /\byield\b[^]*[;\n]/.test(before.slice(Math.max(0, loop)));
}
