// What `sideband run` prints about processes: all of them at --stop-at, and those that seem to hang.
import { show, type Probe, type ProcessState } from '../../dsl/probe.js';
import type { Hang } from '../explain/hangs.js';
import { Stacks, type Call } from '../explain/stacks.js';
import { groupsBy } from '../groups.js';
import { count, figure, table } from './table.js';
import { printable } from './terminal.js';

const MOST = { names: 6, hangs: 3 };

interface Waiting {
  readonly state: ProcessState;
  readonly calls: readonly Call[];
}

/** Every process, with the stations that are alike together. The JSON has each process by itself. */
export async function describeProcesses(probe: Probe): Promise<{ text: string; json: object[] }> {
  const stacks = new Stacks();
  const stations: { name: string; alive: boolean; processes: Waiting[] }[] = [];
  for (const station of probe.net.stations) {
    const processes = [];
    for (const state of probe.processesOf(station)) processes.push({ state, calls: await stacks.of(state) });
    stations.push({ name: station.name, alive: station.alive, processes });
  }
  const groups = groupsBy(stations, ({ alive, processes }) =>
    [alive, ...processes.map(likenessOf)].join('\n'),
  );
  const sections = groups.map((group) => {
    const [{ alive, processes }] = group;
    const heading = nameStations(group.map(({ name }) => name));
    if (processes.length === 0) return `${heading}: ${alive ? 'no processes' : 'dead'}`;
    const alike = groupsBy(processes.keys(), (i) => likenessOf(processes[i]));
    const lines = alike.map((places) => {
      const states = group.flatMap((station) => places.map((i) => station.processes[i].state));
      const copies = places.length > 1 ? ` (${places.length} of them)` : '';
      const times = [
        timeRange(
          'since',
          states.map(({ since }) => since),
        ),
        timeRange(
          'until',
          states.map(({ until }) => until),
        ),
      ];
      return describe(processes[places[0]], copies, times.filter(Boolean).join(', '));
    });
    return [`${heading}:`, ...lines].join('\n');
  });
  const json = stations.flatMap(({ processes }) =>
    processes.map(({ state: { station, name, waitsFor, since, until }, calls }) => ({
      station,
      process: name,
      waitsFor,
      since,
      until,
      stack: calls.map(({ name, place }) => ({ name, file: place?.file, line: place?.line })),
    })),
  );
  return { text: [`Processes at ${probe.net.now} s`, ...sections].join('\n\n'), json };
}

/** `replay` gives the command that stops the run at a time. */
export function hangNote(hangs: readonly Hang[], replay: (time: number) => string): string {
  const groups = groupsBy(
    hangs.toSorted((a, b) => a.since - b.since),
    likenessOf,
  );
  const lines = groups.slice(0, MOST.hangs).map((group) => {
    const where = ` of ${nameStations(group.map(({ state }) => state.station)).replace('S', 's')}`;
    return describe(group[0], where, `since ${figure(group[0].since)} s or earlier`);
  });
  if (groups.length > MOST.hangs)
    lines.push(`  and ${count(groups.slice(MOST.hangs).flat().length, 'other')}`);
  return [
    `${hangs.length > 1 ? 'Some processes have' : 'A process has'} waited for half of the run or more, with no timeout:`,
    ...lines,
    `If that is not meant, give the wait a timer with any(). To look: ${replay(Number(figure(groups[0][0].since)))}`,
  ].join('\n');
}

/** The length of a timer differs from one wait to the next. */
const awaited = ({ waitsFor }: ProcessState): string =>
  waitsFor.replace(/\b(timer|until)\([^)]*\)/g, 'a timer');

const likenessOf = ({ state, calls }: Waiting): string =>
  JSON.stringify([awaited(state), calls.map(({ name, place }) => [name, place?.file, place?.line])]);

function describe({ state, calls }: Waiting, which: string, times: string): string {
  const rows = calls.map(({ name, place }) =>
    place
      ? [`  in ${name}`, `${place.file}:${place.line}`, place.text.trim()]
      : [`  in ${name}`, 'the library'],
  );
  const heading = `  ${state.name}${which} waits for ${awaited(state)}${times && `, ${times}`}`;
  return `${printable(heading)}\n${table(rows.map((row) => row.map(printable)))}`;
}

function nameStations(all: readonly string[]): string {
  const names = [...new Set(all)];
  const rest = names.length > MOST.names ? ` and ${names.length - MOST.names} more` : '';
  return `Station${names.length > 1 ? 's' : ''} ${names.slice(0, MOST.names).map(show).join(', ')}${rest}`;
}

function timeRange(word: string, all: (number | undefined)[]): string {
  const times = all.filter((time) => time !== undefined).sort((a, b) => a - b);
  if (times.length === 0) return '';
  return times[0] === times.at(-1)
    ? `${word} ${times[0]} s`
    : `${word} ${figure(times[0])} to ${figure(times.at(-1)!)} s`;
}
