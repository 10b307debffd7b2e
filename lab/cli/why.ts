import type { Command } from 'commander';
import { ParamError, Run } from '../../dsl/index.js';
import { Probe, show } from '../../dsl/probe.js';
import { NO_RECEIVER } from '../explain/losses.js';
import { FrameWatch } from '../explain/story.js';
import { loadScenario } from '../loader/load.js';
import { drive } from './drive.js';
import { EXIT } from './exit.js';
import {
  ACTS_OPTION,
  actsOf,
  addRunOptions,
  noSuchStation,
  numeric,
  scenarioAction,
  toRunOptions,
  type RunFlags,
} from './options.js';
import { count, figure } from './table.js';
import { reserveStdout } from './terminal.js';
import { overview, tell } from './why-output.js';

type Flags = RunFlags & { frame?: number; station?: string; json?: true };

export function define(command: Command): void {
  addRunOptions(command)
    .option(...ACTS_OPTION)
    .option('--frame <n>', 'the number of the frame, from --losses or a trace', numeric)
    .option(
      '--station <name>',
      'the receiver to explain (default: the addressee, or for a broadcast the first loss that is not too-weak)',
    )
    .option('--json', 'print the story as one JSON object');
  scenarioAction<Flags>(command, why);
}

async function why(file: string, flags: Flags): Promise<void> {
  const { frame = NaN } = flags;
  if (!Number.isInteger(frame) || frame < 1) {
    throw new ParamError(
      'Name a frame with --frame N, counting from 1. sideband run --losses lists some that were lost.',
    );
  }
  const print = reserveStdout();
  const scenario = await loadScenario(file);
  const scheduleActs = await actsOf(flags);
  let watch!: FrameWatch;
  const run = new Run(scenario, {
    ...toRunOptions(scenario, flags),
    prepare: (net) => (scheduleActs(net), (watch = new FrameWatch(net, frame))),
  });
  try {
    drive(run);
  } catch (error) {
    // What goes wrong after the frame has passed is no part of its story.
    if (!watch?.hasPassed) throw error;
  }
  if (!run.done && !watch.hasPassed) return void (process.exitCode = EXIT.interrupted);
  const { sent } = watch;
  const probe = new Probe(run.net);
  if (!sent) {
    throw new ParamError(
      `There is no frame ${frame}: this run has ${probe.frames.sent}. Give the same --set, --seed and --duration as before.`,
    );
  }

  const names = run.net.stations.map(({ name }) => name);
  if (flags.station !== undefined && !names.includes(flags.station))
    throw new ParamError(noSuchStation(flags.station, names));
  const { to } = sent.packet;
  const isForMany = to === undefined || run.net.membersOf(to) !== undefined;
  // Of a broadcast, the first loss that is not mere distance is the likeliest to be the question.
  let subject = flags.station ?? (to === undefined ? undefined : names[to]);
  const chapters = watch.chapters(({ station, reason, addressed }) => {
    if (isForMany && addressed && reason !== undefined && reason !== 'too-weak') subject ??= station;
    return station === subject;
  });
  if (flags.json) {
    const { time, station: sender, medium, duration } = sent;
    return print(
      `${JSON.stringify({ format: 1, frame, time, sender, medium, duration, to: to ?? null, receivers: chapters })}\n`,
    );
  }

  const addressee =
    to === undefined
      ? 'all'
      : isForMany
        ? 'any of a group'
        : names[to] === undefined
          ? `the id ${to}`
          : show(names[to]);
  const sections = [
    `Frame ${frame}, from station ${show(sent.station)} to ${addressee}: ${count(sent.packet.bits, 'bit')}, ` +
      `sent at ${sent.time} s for ${figure(sent.duration)} s.`,
  ];
  const told = chapters.filter(({ station }) => station === subject);
  sections.push(...told.flatMap(tell));
  if (!watch.reachesAddressee) {
    const cause =
      names[to!] === sent.station
        ? `${NO_RECEIVER.itself}, and a radio or port does not receive its own frames. Check the packet's "to"`
        : NO_RECEIVER.absent;
    sections.push(`It was lost because ${cause}.`);
  } else if (subject !== undefined && told.length === 0)
    sections.push(`It did not end at ${show(subject)} within the run.`);
  if (isForMany && flags.station === undefined)
    sections.push(overview(chapters.filter(({ addressed }) => addressed)));
  print(`${sections.join('\n\n')}\n`);
}
