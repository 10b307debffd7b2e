import type { BlockedProcess, Network, RunResult } from '../../dsl/index.js';
import { Probe, show } from '../../dsl/probe.js';
import { groupsBy } from '../groups.js';
import { setupNote } from '../results/setup-note.js';
import { count, figure } from './table.js';

const MAX_BLOCKED_LINES = 5;

/** What is no error in a run, but may not be what its author meant. */
export function runNotes(net: Network, { blocked, partial }: RunResult): string[] {
  const { frames, media } = new Probe(net);
  const { stations } = net;
  const notes = blocked ? [blockedNote(blocked.since, blocked.processes)] : [];
  const setup = setupNote(net);
  if (setup) notes.push(setup);
  if (partial) return notes;
  if (media.length > 0 && frames.sent === 0) {
    notes.push(
      'No frame was sent. Times are in seconds: is a wait longer than the run? "sideband check" finds a forgotten yield*.',
    );
  }
  if (frames.highestAddressee >= stations.length) {
    notes.push(
      `A frame was sent to the id ${frames.highestAddressee}, but the stations' ids end at ${stations.length - 1}. ` +
        'Address a packet as in { to: hub.id }, or leave out "to" to broadcast. --losses counts such frames as no-receiver.',
    );
  }
  return notes;
}

/** Who waits for what, with like processes on one line. */
function blockedNote(since: number, processes: readonly BlockedProcess[]): string {
  const groups = groupsBy(processes, ({ process, waitsFor }) => `${process}\n${waitsFor}`);
  const lines = groups.slice(0, MAX_BLOCKED_LINES).map(([first, ...alike]) => {
    const others = alike.length > 0 ? ` (and ${alike.length} more like it)` : '';
    return `  ${first.process} of station ${show(first.station)} waits for ${first.waitsFor}${others}`;
  });
  const rest = groups.slice(MAX_BLOCKED_LINES).flat().length;
  if (rest > 0) lines.push(`  and ${count(rest, 'other process', 'other processes')}`);
  return [
    `Nothing was left to do after ${figure(since)} s, as is normal once the traffic has ended. Still waiting:`,
    ...lines,
  ].join('\n');
}
