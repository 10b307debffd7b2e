// The options, and the readers of their values, that several commands share.
import { InvalidArgumentError, type Command } from 'commander';
import {
  ParamError,
  SidebandError,
  type Network,
  type Param,
  type RunOptions,
  type Scenario,
} from '../../dsl/index.js';
import { Probe, describeParams, show, suggest } from '../../dsl/probe.js';
import { InputError } from '../input-error.js';
import { bundleScenario, type Bundle } from '../loader/bundle.js';
import { compilation } from '../loader/compilation.js';
import { loadScenario } from '../loader/load.js';
import { slipsIn } from '../loader/slips.js';
import { parseNumber, parseSettings } from '../settings.js';
import { shellCommand } from '../shell.js';
import { colours } from './colours.js';
import { describeFinding } from './findings.js';
import { table } from './table.js';
import { markError, note } from './terminal.js';

/** The values of the options that {@link addRunOptions} adds. */
export interface RunFlags {
  set?: string[];
  seed?: number;
  duration?: number;
  order?: number;
  acts?: string;
}

/** Parses an option's value as a number. */
export function numeric(text: string): number {
  const value = parseNumber(text);
  if (value === undefined) throw new InvalidArgumentError('It must be a plain number, such as 10.');
  return value;
}

/** Parses FROM:TO, in seconds. */
export function timeSpan(option: string, text: string): [from: number, to: number] {
  const ends = text.split(':');
  const [from, to] = [0, Infinity].map((open, i) => (ends[i] === '' ? open : parseNumber(ends[i] ?? '')));
  if (ends.length === 2 && from !== undefined && to !== undefined && from <= to) return [from, to];
  throw new ParamError(
    `${option} is "${text}", but it must be FROM:TO in seconds, such as 1.5:2. Either may be left out.`,
  );
}

/** Gathers the values of an option that can be repeated. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Parses a list with commas or spaces between its items. An empty item keeps its place. */
export function commaList(text: string): string[] {
  return text.trim().split(/\s*,\s*|\s+/);
}

/** Runs checks that are meant for a scenario's code. What they refuse here is bad input, not a failed run. */
export function checkFlags(command: Command, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (error instanceof SidebandError) command.error(`error: ${error.message}`);
    throw error;
  }
}

/** Adds the options that pick one run of a scenario. */
export function addRunOptions(command: Command): Command {
  return command
    .option(
      '--set <name=value>',
      'set a parameter to a number, true, false or text, whichever its default is; can be repeated',
      repeated,
    )
    .option('--seed <n>', 'the seed of all random numbers (default: 1)', numeric)
    .option('--duration <seconds>', "simulated time, in place of the scenario's own", numeric)
    .option(
      '--order <n>',
      'run the processes that wake in one instant in this repeatable random order (default: 0, as they were scheduled)',
      numeric,
    );
}

/** For {@link actsOf}. */
export const ACTS_OPTION = [
  '--acts <file>',
  'repeat what was done by hand in the studio, from the file that it saved',
] as const;

/** What schedules the acts of `--acts`, before the scenario's setup. */
export async function actsOf({ acts: file }: RunFlags): Promise<(net: Network) => void> {
  if (file === undefined) return () => {};
  const [{ readActs }, { schedule }] = await Promise.all([import('../files/acts.js'), import('../acts.js')]);
  const acts = readActs(file);
  return (net) => schedule(new Probe(net), acts);
}

/** Adds `--compile` and `--no-compile`, for {@link bundleFor}. */
export function addCompileOptions(command: Command): Command {
  return command
    .option('--compile', "lower the scenario's generators to flat state machines")
    .option('--no-compile', 'run everything as plain generators, sideband/protocols too');
}

/** For {@link noteSlips}. */
export const NO_CHECK_OPTION = [
  '--no-check',
  'do not look first for a forgotten yield*, a loop that never waits or Math.random; SIDEBAND_NO_CHECK=1 does the same',
] as const;

/** Call this before any run, as a loop that has lost its only wait never ends. */
export async function noteSlips(bundle: Bundle, flags: { check: boolean; compile?: boolean }): Promise<void> {
  if (!flags.check || process.env.SIDEBAND_NO_CHECK) return;
  for (const finding of await slipsIn(bundle, flags.compile === true))
    note(describeFinding(finding, colours.stderr));
}

export const bundleFor = (file: string, compile: boolean | undefined): Promise<Bundle> =>
  bundleScenario(file, compilation(compile, note));

export function toRunOptions(scenario: Scenario, { set = [], seed, duration, order }: RunFlags): RunOptions {
  return { params: parseSettings(scenario.params, set), seed, duration, order };
}

/** The command line that repeats a run, ready to paste. */
export function replayCommand(command: string, file: string, flags: RunFlags, ...more: string[]): string {
  const { set = [], seed, duration, order } = flags;
  const numbers = Object.entries({ seed, duration, order: order || undefined });
  return shellCommand([
    ...['sideband', command, file],
    ...set.flatMap((setting) => ['--set', setting]),
    ...numbers.flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, String(value)])),
    ...(flags.acts === undefined ? [] : ['--acts', flags.acts]),
    ...more,
  ]);
}

/** Says that an option names no station, and offers the nearest name, or else the first few. */
export function noSuchStation(name: string, names: readonly string[]): string {
  const hint = suggest(name, names.slice(0, 10_000));
  const short = hint.length > 200 ? `${hint.slice(0, 200)}...` : hint;
  return `No station is named ${show(name)}. ${short}`;
}

/** Catches `--option scenario.ts`, where the option's own value was forgotten. */
export function refuseSourceFile(option: string, path: string, example: string): void {
  if (!/\.[cm]?[jt]s$/i.test(path)) return;
  throw new InputError(
    path,
    undefined,
    `${option} would write over a source file.`,
    `Give it a name such as ${example}.`,
  );
}

/** Gives a command a scenario as its argument, and a `--help` that lists that scenario's parameters. */
export function scenarioAction<Flags>(
  command: Command,
  action: (file: string, flags: Flags) => Promise<void>,
): void {
  command
    .usage('<file> [options]')
    .argument('[file]', 'a .ts or .js file whose default export is a scenario')
    .helpOption(false)
    .configureOutput({
      outputError(text, write) {
        const unknown = /^error: unknown option '--(\w+)'/.exec(text)?.[1];
        const advice = unknown ? `If it is a parameter of the scenario, write --set ${unknown}=VALUE.\n` : '';
        write(markError(text) + advice);
      },
    })
    .option('-h, --help', "show this help, and the file's parameters with their defaults and limits")
    .action(async (file: string | undefined, flags: Flags & { help?: true }) => {
      if (flags.help) {
        const about = file === undefined ? '' : describeScenario(file, await loadScenario(file));
        process.stdout.write(command.helpInformation() + about);
      } else if (file === undefined) {
        command.error(`error: Name a scenario: sideband ${command.name()} FILE`);
      } else {
        await action(file, flags);
      }
    });
}

function describeScenario(file: string, { description, params }: Scenario): string {
  const rows = Object.entries(describeParams(params)).map(([name, param]) => [
    name,
    show(param.default),
    [param.help, limits(param)].filter(Boolean).join(' '),
  ]);
  const list = rows.length > 0 ? `Parameters and their defaults:\n${table(rows)}` : 'It has no parameters.';
  return `\n${file}${description ? `: ${description}` : ''}\n\n${list}\n`;
}

function limits({ choices, integer, min, max }: Param): string {
  const rules = [
    choices && `one of ${choices.join(', ')}`,
    integer && 'a whole number',
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
  ].filter(Boolean);
  return rules.length > 0 ? `(${rules.join(', ')})` : '';
}
