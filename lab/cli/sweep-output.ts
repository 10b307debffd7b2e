// What `sideband sweep` prints when it ends.
import { suggest } from '../../dsl/probe.js';
import { byInterest } from '../results/interest.js';
import { crossingsOf } from '../sweep/crossings.js';
import { differencesOf } from '../sweep/differences.js';
import { FILES } from '../sweep/format.js';
import type { SweepPoint, SweepResult } from '../sweep/ledger.js';
import {
  INFINITIES,
  caveats,
  countOf,
  estimateAt,
  firstFew,
  hasGaps,
  metricNames,
} from '../sweep/summary.js';
import { replayCommand } from './options.js';
import { count, figure, table } from './table.js';

const SHOWN = { points: 40, metrics: 4, failures: 3 };

export function heading({ scenario, points, complete }: SweepResult, resumed = 0): string {
  const runs = points.reduce((sum, { runs, failures }) => sum + runs.length + failures.length, 0);
  const size = `${count(runs, 'run')} at ${count(points.length, 'point')}`;
  return `${scenario}: ${complete ? '' : 'PARTIAL results, '}${size}${resumed > 0 ? `, ${resumed} from before` : ''}`;
}

const namesOf = (result: SweepResult): string[] =>
  byInterest(metricNames(result), (name) =>
    result.points.every(({ runs }) => runs.every(({ metrics }) => Number.isInteger(metrics[name] ?? 0))),
  );

export function overview(result: SweepResult, chosen: readonly string[]): string {
  const all = namesOf(result);
  const known = [...new Set(chosen)].filter((name) => all.includes(name));
  const names = known.length > 0 ? known : all.slice(0, SHOWN.metrics);
  const axes = result.axes.map(({ name }) => name);
  const rows = result.points
    .slice(0, SHOWN.points)
    .map((point) => [
      ...axes.map((name) => String(point.params[name])),
      ...names.map((name) => cell(point, name)),
      String(point.runs.length),
    ]);
  const rest = [
    result.points.length > rows.length && count(result.points.length - rows.length, 'more point'),
    all.length > names.length &&
      `${count(all.length - names.length, 'more metric')} (--metric NAME picks which to show)`,
  ].filter(Boolean);
  return (
    table([[...axes, ...names, 'runs'], ...rows]) + (rest.length > 0 ? `\n  and ${rest.join(' and ')}` : '')
  );
}

export function comparison(result: SweepResult, chosen: readonly string[]): string | undefined {
  const differences = differencesOf(result);
  if (!differences) return undefined;
  const { name, value } = result.baseline!;
  // The same columns as above.
  const names = chosen.some((metric) => metricNames(result).includes(metric))
    ? chosen
    : namesOf(result).slice(0, SHOWN.metrics);
  return `Less ${name}=${value}, seed by seed:\n${overview(differences, names)}`;
}

export function crossings(result: SweepResult): string | undefined {
  if (!result.crossing || !result.complete) return undefined;
  const { metric, level, parameter } = result.crossing;
  const others = result.axes.filter(({ name }) => name !== parameter);
  const rows = crossingsOf(result).map(({ params, value, ci95, direction }) => [
    ...others.map(({ name }) => `${name}=${params[name]}`),
    `${direction} at ${parameter}=${withInterval(value, ci95)}`,
  ]);
  return rows.length > 0
    ? `Where ${metric} crosses ${level}:\n${table(rows.slice(0, SHOWN.points))}`
    : `${metric} does not cross ${level} between these points. Give ${parameter} values on both sides of the crossing.`;
}

const withInterval = (value: number, ci95: number | undefined): string =>
  figure(value) + (ci95 ? ` ± ${Number(ci95.toPrecision(2))}` : '');

function cell(point: SweepPoint, name: string): string {
  const { mean, ci95 } = estimateAt(point, name) ?? {};
  const parts = mean === undefined ? [] : [withInterval(mean, ci95)];
  for (const value of INFINITIES) {
    const runs = countOf(point, name, value);
    if (runs > 0) parts.push(runs === point.runs.length ? value : `${value} in ${runs}`);
  }
  return parts.join(', ') || 'n/a';
}

export function notes(result: SweepResult, chosen: readonly string[]): string[] {
  if (!result.complete) return ['The sweep was interrupted. The same command resumes it.'];
  const { precision, points } = result;
  const names = metricNames(result);
  const lines = chosen
    .filter((name) => !names.includes(name))
    .map((name) => `No run has a metric "${name}". ${suggest(name, names)}`);
  const imprecise = points.filter(({ precise }) => precise === false);
  const blank = precision?.metrics.find((name) => imprecise.some((point) => !estimateAt(point, name)));
  if (blank && lines.length === 0)
    lines.push(
      `At some points no run has a finite value for ${blank}, so the precision cannot be reached there.`,
    );
  const short = imprecise.filter(
    ({ runs, failures }) => runs.length + failures.length >= precision!.maxReplications,
  ).length;
  if (precision && short > 0) {
    lines.push(
      `The precision of ${figure(100 * precision.share)}% was not reached at ${count(short, 'point')}, with a cap ` +
        `of ${precision.maxReplications} replications. Raise --max-replications, or pick metrics with --metric.`,
    );
  }
  const gaps = names.filter((name) => hasGaps(result, name));
  if (gaps.length > 0) {
    lines.push(
      `Some runs have no finite value for ${firstFew(gaps, 3)}. ` +
        'Such a mean is over the other runs, which the column NAME.n counts.',
    );
  }
  return [...lines, ...caveats(result)];
}

export function failureReports({ points, duration }: SweepResult, file: string): string[] {
  const failures = points.flatMap(({ failures }) => failures);
  if (failures.length === 0) return [];
  const reports = failures.slice(0, SHOWN.failures).map(({ params, seed, error }) => {
    const set = Object.entries(params).map((setting) => setting.join('='));
    return `\n${error}\n  To repeat it: ${replayCommand('run', file, { set, seed, duration })}`;
  });
  return [
    `error: ${count(failures.length, 'run')} failed, and the means leave ${failures.length === 1 ? 'it' : 'them'} out. ` +
      `${FILES.runs} has every error, and --retry tries again.`,
    ...reports,
  ];
}
