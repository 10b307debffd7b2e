import { dirname, join, resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { evaluate } from '../loader/load.js';
import { checkReportPath } from '../report/file.js';
import { writeSweepReport } from '../report/sweep-report.js';
import { parseNumber, parseValue } from '../settings.js';
import { shellWord } from '../shell.js';
import { FILES, type CrossingRequest } from '../sweep/format.js';
import { doubtfulLists, parseGrid } from '../sweep/grid.js';
import type { SweepOptions } from '../sweep/options.js';
import { sweepLoaded } from '../sweep/sweep.js';
import { EXIT } from './exit.js';
import {
  NO_CHECK_OPTION,
  addCompileOptions,
  bundleFor,
  noteSlips,
  numeric,
  repeated,
  scenarioAction,
} from './options.js';
import { comparison, crossings, failureReports, heading, notes, overview } from './sweep-output.js';
import { Progress, markError, note } from './terminal.js';

interface Flags extends Omit<
  SweepOptions,
  'out' | 'params' | 'precision' | 'slurm' | 'baseline' | 'crossing'
> {
  check: boolean;
  window?: number;
  baseline?: string;
  crossing?: CrossingRequest;
  against?: string;
  out?: string;
  report?: string;
  set?: string[];
  /** As a share. */
  precision?: number;
  metric?: string[];
  maxReplications?: number;
  slurm?: true;
  partition?: string;
  sbatch?: string[];
  tasks?: number;
}

export function define(command: Command): void {
  command
    .option('--out <folder>', 'where to save the results, or resume them (required)')
    .option(
      '--set <name=values>',
      'a value, a list a,b,c or a range from:to:step, with both ends and by default a step of 1; in text, \\, is a comma; can be repeated',
      repeated,
    )
    .option('--replications <n>', 'runs at each point; with --precision, the fewest (default: 10)', numeric)
    .option('--seed <n>', 'the seed of the first replication (default: 1)', numeric)
    .option('--duration <seconds>', "simulated time, in place of the scenario's own", numeric)
    .option(
      '--precision <percent>',
      'replicate until the 95% half-width is this much of the mean, as in 1%',
      percentage,
    )
    .option(
      '--metric <name>',
      'a metric to show, and to apply --precision to; can be repeated (default: show four, with throughput, delay and loss first, and apply it to all)',
      repeated,
    )
    .option(
      '--max-replications <n>',
      'the most runs that --precision makes at one point (default: 1000)',
      numeric,
    )
    .option('--baseline <name=value>', 'compare the other values of a parameter with this one, seed by seed')
    .option(
      '--crossing <metric=level>',
      'find where a metric crosses a level, by adding points',
      metricAndLevel,
    )
    .option('--against <name>', 'the parameter for --crossing (default: the one with the most numbers)')
    .option('--details', 'keep values over time, distributions and values by label')
    .option(
      '--window <seconds>',
      'the step of values over time; implies --details (default: a hundredth of a run)',
      numeric,
    )
    .option('--workers <n>', 'worker threads (default: one a core)', numeric)
    .option(
      '--timeout <seconds>',
      'real time after which a run counts as failed (default: after 120 s without progress)',
      numeric,
    )
    .option('--report <file>', 'draw the results as an HTML page, as sideband report does')
    .option('--retry', 'make the failed runs again')
    .option('--slurm', 'run as Slurm job arrays')
    .option('--partition <name>', "Slurm's partition")
    .option('--sbatch <option>', 'an option for sbatch, as in --sbatch=--time=30; can be repeated', repeated)
    .option('--tasks <n>', 'the most tasks in a job array, each on one core (default: 100)', numeric);
  addCompileOptions(command).option(...NO_CHECK_OPTION);
  scenarioAction<Flags>(command, (file, flags) => sweepFile(file, flags, command));
}

async function sweepFile(file: string, flags: Flags, command: Command): Promise<void> {
  const { out, report, set = [], precision: share, metric: metrics = [], maxReplications, ...rest } = flags;
  const {
    slurm,
    partition,
    sbatch = [],
    tasks,
    window,
    baseline,
    crossing,
    against,
    check,
    ...options
  } = rest;
  if (out === undefined) return command.error('error: Name a folder for the results with --out.');
  if (share === undefined && maxReplications !== undefined)
    command.error('error: --max-replications needs --precision, such as --precision 1%.');
  if (against !== undefined && !crossing)
    command.error('error: --against needs --crossing, such as --crossing delivery=0.9.');
  const [, baseName, baseValue] = /^([^=]+)=(.*)$/s.exec(baseline ?? '') ?? [];
  if (baseline !== undefined && !baseName)
    command.error('error: --baseline takes name=value, such as mac=aloha.');
  if (partition !== undefined) sbatch.push(`--partition=${partition}`);
  if (!slurm && (sbatch.length > 0 || tasks !== undefined))
    command.error('error: --partition, --sbatch and --tasks need --slurm.');
  if (report !== undefined)
    checkReportPath(report, { folderExists: dirname(resolve(report)) !== resolve(out) });

  const bundle = await bundleFor(file, flags.compile);
  const scenario = await evaluate(bundle);
  const params = parseGrid(scenario.params, set);
  await noteSlips(bundle, { check, compile: flags.compile });
  for (const setting of process.platform === 'win32' ? doubtfulLists(scenario.params, params) : []) {
    const quoted = shellWord(setting.replaceAll(' ', ','));
    note(`${setting} is taken as one value. For a list, PowerShell needs quotes: --set ${quoted}`);
  }
  const progress = new Progress();
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  let resumed: number | undefined;
  process.once('SIGINT', interrupt);
  const request: SweepOptions = {
    ...options,
    out,
    params,
    precision: share === undefined ? undefined : { share, metrics, maxReplications },
    details: window === undefined ? options.details : { window },
    baseline: baseName ? { [baseName]: parseValue(scenario.params, baseName, baseValue) } : undefined,
    crossing: crossing && { ...crossing, parameter: against },
    slurm: slurm && { tasks, sbatch },
    signal: interruption.signal,
    onProgress({ done, total }) {
      resumed ??= done;
      progress.update(done / total, `${done} of ${total} runs`);
    },
  };
  const tell = (text: string): void => {
    progress.stop();
    note(text);
  };
  const result = await sweepLoaded(bundle, scenario, request, tell).finally(() => {
    progress.stop();
    process.off('SIGINT', interrupt);
  });

  const others = [
    result.baseline && FILES.differences,
    result.crossing && FILES.crossings,
    result.details && 'series.csv, quantiles.csv, histograms.csv, parts.csv',
  ].filter(Boolean);
  const saved = `Saved in ${join(out, FILES.summary)}${others.length > 0 ? `, and beside it ${others.join(', ')}` : ''}`;
  const shown = metrics.length === 0 && crossing ? [crossing.metric] : metrics;
  const sections = [
    heading(result, resumed),
    overview(result, shown),
    comparison(result, shown),
    crossings(result),
    saved,
  ];
  console.log(sections.filter(Boolean).join('\n\n'));
  for (const text of notes(result, metrics)) note(text);
  const failures = failureReports(result, file);
  for (const text of failures) console.error(markError(text));
  if (report !== undefined) {
    writeSweepReport(result, report);
    console.log(`Wrote the report to ${report}`);
  }
  if (!result.complete) process.exitCode = EXIT.interrupted;
  else if (failures.length > 0) process.exitCode = EXIT.failed;
}

function metricAndLevel(text: string): CrossingRequest {
  const [, metric, level = ''] = /^(.+)=([^=]*)$/s.exec(text) ?? [];
  const number = parseNumber(level.replace(/%$/, 'e-2'));
  if (number === undefined)
    throw new InvalidArgumentError('It must be a metric and a number, such as delivery=0.9.');
  return { metric, level: number };
}

/** Reads 1% as 0.01. */
function percentage(text: string): number {
  const value = parseNumber(text.replace(/%$/, ''));
  // A bare 0.5 could mean half of the mean, or half a percent.
  if (value === undefined || !text.endsWith('%') || !(value > 0 && value < 100)) {
    throw new InvalidArgumentError('It must be a percentage between 0 and 100 with its sign, such as 1%.');
  }
  return value / 100;
}
