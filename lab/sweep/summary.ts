import { csvTable, type CsvCell } from '../results/csv.js';
import type { Estimate } from './estimate.js';
import type { SweepPoint, SweepResult } from './ledger.js';

type Column = [name: string, cell: (point: SweepPoint) => CsvCell];

/** Every metric that any run reports, in order of first appearance. */
export function metricNames({ points }: SweepResult): string[] {
  const names = new Set<string>();
  for (const { runs } of points) for (const run of runs) for (const name in run.metrics) names.add(name);
  return [...names];
}

/** A metric can have any name, even `constructor`. */
export const estimateAt = ({ metrics }: SweepPoint, name: string): Estimate | undefined =>
  Object.hasOwn(metrics, name) ? metrics[name] : undefined;

/** Whether some point's mean of this metric rests on only a part of its runs. */
export const hasGaps = ({ points }: SweepResult, name: string): boolean =>
  points.some((point) => (estimateAt(point, name)?.n ?? Infinity) < point.runs.length);

export const INFINITIES = ['Infinity', '-Infinity'] as const;

/** In how many of a point's runs a metric has this infinite value. */
export const countOf = ({ runs }: SweepPoint, name: string, value: (typeof INFINITIES)[number]): number =>
  runs.reduce((sum, { infinite }) => sum + Number(infinite?.[name] === value), 0);

/** The metrics that are infinite in some run. */
const infiniteNames = ({ points }: SweepResult): string[] => [
  ...new Set(points.flatMap(({ runs }) => runs.flatMap(({ infinite = {} }) => Object.keys(infinite)))),
];

/** "a, b and others". */
export const firstFew = (names: readonly string[], most: number): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ' and others' : '');

/** What a reader of the means should know about infinite values and engines. */
export function caveats(result: SweepResult): string[] {
  const names = infiniteNames(result);
  const { engines = [] } = result;
  return [
    names.length > 0 &&
      `Some runs have an infinite value for ${firstFew(names, 3)}. ` +
        'The means leave these out, and summary.csv counts them in NAME.inf and NAME.neginf.',
    engines.length > 1 && `The runs were made by ${engines.join(' and ')}.`,
  ].filter((text) => text !== false);
}

/** The text of summary.csv. */
export function summaryCsv(result: SweepResult): string {
  const metrics = metricNames(result);
  // A metric always keeps its own name. Any other column gives way to it.
  const taken = new Set(metrics);
  const claim = (name: string, prefix = '_'): string => {
    while (taken.has(name)) name = prefix + name;
    taken.add(name);
    return name;
  };

  const columns = Object.keys(result.params).map((name): Column => [
    claim(name, 'param.'),
    ({ params }) => params[name],
  ]);
  const infinite = new Set(infiniteNames(result));
  for (const name of metrics) {
    columns.push([name, (point) => estimateAt(point, name)?.mean]);
    columns.push([claim(`${name}.ci95`), (point) => estimateAt(point, name)?.ci95]);
    if (hasGaps(result, name)) columns.push([claim(`${name}.n`), (point) => estimateAt(point, name)?.n ?? 0]);
    for (const value of infinite.has(name) ? INFINITIES : []) {
      if (result.points.some((point) => countOf(point, name, value) > 0))
        columns.push([
          claim(`${name}.${value === 'Infinity' ? 'inf' : 'neginf'}`),
          (point) => countOf(point, name, value),
        ]);
    }
  }
  columns.push([claim('sweep.runs'), ({ runs }) => runs.length]);
  columns.push([claim('sweep.failed'), ({ failures }) => failures.length]);
  if (result.precision) columns.push([claim('sweep.precise'), ({ precise }) => precise]);
  return csvTable(
    columns.map(([name]) => name),
    result.points.map((point) => columns.map(([, cell]) => cell(point))),
  );
}
