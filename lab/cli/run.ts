import { Option, type Command } from 'commander';
import { ParamError, Run, type RunResult } from '../../dsl/index.js';
import { Probe } from '../../dsl/probe.js';
import { dataNoteListeners } from '../files/data-notes.js';
import { HangWatch } from '../explain/hangs.js';
import { evaluate } from '../loader/load.js';
import { runRecord } from '../results/run-record.js';
import { ADD_ONS, refuseSharedFile, type AddOnHooks, type AddOnOutput } from './add-ons.js';
import { colours } from './colours.js';
import { drive } from './drive.js';
import { EXIT } from './exit.js';
import {
  ACTS_OPTION,
  NO_CHECK_OPTION,
  actsOf,
  addCompileOptions,
  addRunOptions,
  bundleFor,
  noteSlips,
  numeric,
  replayCommand,
  scenarioAction,
  toRunOptions,
  type RunFlags,
} from './options.js';
import { runNotes } from './run-notes.js';
import { figure, table } from './table.js';
import { note, reserveStdout } from './terminal.js';

type Flags = RunFlags & { json?: true; compile?: boolean; check: boolean; stopAt?: number };

export function define(command: Command): void {
  addRunOptions(command)
    .option(...ACTS_OPTION)
    .option('--json', 'print the results as one JSON object, and do not round them');
  command.option('--stop-at <seconds>', 'stop at this time, and print where every process waits', numeric);
  addCompileOptions(command).option(...NO_CHECK_OPTION);
  for (const { options } of ADD_ONS) for (const [flags, help] of options) command.option(flags, help);
  scenarioAction<Flags>(command, async (file, flags) => {
    refuseSharedFile(flags);
    if (flags.stopAt! < 0)
      throw new ParamError(`--stop-at is ${flags.stopAt}, but it must be 0 or more seconds.`);
    const addOns: AddOnHooks[] = [];
    try {
      for (const addOn of ADD_ONS) {
        const asked = addOn.options.some(([name]) => new Option(name).attributeName() in flags);
        if (asked) addOns.push((await addOn.load()).start(flags, file));
      }
      await runFile(file, flags, addOns);
    } finally {
      for (const addOn of addOns) addOn.close?.();
    }
  });
}

async function runFile(file: string, flags: Flags, addOns: AddOnHooks[]): Promise<void> {
  const printJson = flags.json && reserveStdout();
  const dataNotes = new Set<string>();
  dataNoteListeners.add((path, text) => dataNotes.add(`${path}: ${text}`));
  // Lowered sub-protocols have no names to show in a stack.
  const bundle = await bundleFor(file, flags.compile ?? (flags.stopAt === undefined ? undefined : false));
  const scenario = await evaluate(bundle);
  await noteSlips(bundle, flags);
  const scheduleActs = await actsOf(flags);
  let probe!: Probe;
  let hangWatch!: HangWatch;
  const run = new Run(scenario, {
    ...toRunOptions(scenario, flags),
    prepare(net) {
      scheduleActs(net);
      [probe, hangWatch] = [new Probe(net), new HangWatch(net)];
      if (flags.stopAt !== undefined) probe.timeWaits();
      for (const addOn of addOns) addOn.prepare(net, scenario);
    },
  });
  const isInterrupted = !drive(run, flags.stopAt);
  const result = run.result();

  // An add-on that cannot write its file costs neither the results of a long run nor another add-on's file.
  const failures: unknown[] = [];
  const outputs = addOns.map((addOn): AddOnOutput => {
    try {
      return addOn.finish(result);
    } catch (error) {
      failures.push(error);
      return {};
    }
  });
  const notes = [
    ...dataNotes,
    ...runNotes(run.net, result),
    ...outputs.flatMap((output) => output.notes ?? []),
  ];
  // Ctrl-C may have come in the middle of an instant, where processes cannot be looked into.
  if (!isInterrupted && flags.stopAt !== undefined) {
    const { text, json } = await (await import('./processes.js')).describeProcesses(probe);
    outputs.push({ text, json: { processes: json } });
  } else if (!isInterrupted && !result.blocked) {
    const hangs = await hangWatch.find();
    const replay = (time: number): string => replayCommand('run', file, flags, '--stop-at', String(time));
    if (hangs.length > 0) notes.push((await import('./processes.js')).hangNote(hangs, replay));
  }
  if (printJson) {
    const record = {
      ...runRecord(bundle.name, result),
      order: flags.order || undefined,
      partial: result.partial,
    };
    printJson(`${JSON.stringify(outputs.reduce((all, { json }) => ({ ...all, ...json }), record))}\n`);
  } else {
    const sections = [heading(bundle.name, result, run.duration, flags, isInterrupted), metricsTable(result)];
    console.log([...sections, ...outputs.flatMap(({ text }) => text ?? [])].join('\n\n'));
  }
  for (const text of notes) note(text);
  if (failures.length > 0) throw failures[0];
  if (isInterrupted) process.exitCode = EXIT.interrupted;
}

function heading(
  name: string,
  result: RunResult,
  planned: number,
  { order }: Flags,
  isInterrupted: boolean,
): string {
  const time = result.partial
    ? `PARTIAL results, ${isInterrupted ? 'interrupted' : 'stopped'} at ${figure(result.duration)} of ${figure(planned)} s`
    : `${figure(result.duration)} s simulated`;
  const style = result.partial ? colours.stdout.warning : colours.stdout.heading;
  const title = style(`${name}: ${time}, seed ${result.seed}${order ? `, order ${order}` : ''}`);
  const params = Object.entries(result.params).map(([name, value]) => `${name}=${value}`);
  return params.length > 0 ? `${title}\n${params.join('  ')}` : title;
}

function metricsTable({ metrics }: RunResult): string {
  const rows = Object.entries(metrics).map(([name, value]) => [name, figure(value)]);
  return rows.length > 0 ? table(rows) : 'No results. Record some with net.counter, sample, gauge or metric.';
}
