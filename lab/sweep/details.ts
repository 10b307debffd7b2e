// The details of a point's runs, joined into means with intervals.
import { groupsBy } from '../groups.js';
import type { Breakdown, Distribution, RunDetails, Series } from '../results/detail-data.js';
import { inNaturalOrder } from '../results/details.js';
import { estimate, type Estimate } from './estimate.js';
import type { StoredRun } from './format.js';
import type { SweepPoint } from './ledger.js';

/** {@link RunDetails} over replications. An estimate is undefined where no run has a value. */
export interface PointDetails extends Pick<RunDetails, 'edges' | 'warmup'> {
  readonly series: readonly (Omit<Series, 'values'> & {
    readonly values: readonly (Estimate | undefined)[];
  })[];
  readonly distributions: readonly (Omit<Distribution, 'count' | 'quantiles' | 'histogram'> & {
    readonly quantiles: readonly Estimate[];
    /** Of each run's values, the share in each bin. */
    readonly histogram: {
      readonly width: number;
      readonly first: number;
      readonly shares: readonly Estimate[];
    };
  })[];
  readonly breakdowns: readonly (Omit<Breakdown, 'values' | 'fairness'> & {
    readonly values: readonly Estimate[];
    readonly fairness: Estimate | undefined;
  })[];
}

const MOST_BINS = 1000;

/** The details of those of a point's runs that have any. */
export const runDetailsAt = ({ runs }: SweepPoint): RunDetails[] =>
  (runs as readonly StoredRun[]).flatMap(({ details }) => details ?? []);

/** None if no run has details. */
export function detailsAt(point: SweepPoint): PointDetails | undefined {
  const all = runDetailsAt(point);
  return all.length === 0 ? undefined : joinDetails(all);
}

/** Of one run or more. */
export function joinDetails(all: readonly RunDetails[]): PointDetails {
  const edges = commonEdges(all);
  const series = alike(
    all.flatMap((run) =>
      run.series.map((each) => ({ ...each, values: onto(edges, run.edges, each.values) })),
    ),
  );
  return {
    edges,
    warmup: all[0].warmup,
    series: series.map((same) => ({
      ...same[0],
      values: same[0].values.map((_, i) => over(same.map(({ values }) => values[i]))),
    })),
    distributions: alike(all.flatMap(({ distributions }) => distributions)).map(joinDistributions),
    breakdowns: alike(all.flatMap(({ breakdowns }) => breakdowns)).map(joinBreakdowns),
  };
}

function over(values: readonly (number | null | undefined)[]): Estimate | undefined {
  const known = values.filter((value) => typeof value === 'number');
  return known.length > 0 ? estimate(known) : undefined;
}

/** Groups what is about the same result and part. */
function alike<T extends { name: string; labels?: object | undefined; label?: string }>(
  items: readonly T[],
): T[][] {
  return groupsBy(items, ({ name, labels, label }) => JSON.stringify([name, labels, label]));
}

/** Runs that stop by themselves differ in their windows. The widest are taken, as far as the shortest run goes. */
function commonEdges(runs: readonly RunDetails[]): number[] {
  const end = runs.reduce((least, { edges }) => Math.min(least, edges.at(-1)!), Infinity);
  const { edges } = runs.reduce((a, b) => (b.edges[1] > a.edges[1] ? b : a));
  return [...edges.filter((edge) => edge < end), end];
}

/** Each new window gets the mean of the old ones that it covers, by their shares of it. */
function onto(edges: readonly number[], own: readonly number[], values: Series['values']): (number | null)[] {
  let next = 0;
  return edges.slice(1).map((to, i) => {
    const from = edges[i];
    while (own[next + 1] <= from) next++;
    if (own[next] === from && own[next + 1] === to) return values[next] ?? null;
    let [sum, covered] = [0, 0];
    for (let k = next; k < values.length && own[k] < to; k++) {
      const overlap = values[k] === null ? 0 : Math.min(to, own[k + 1]) - Math.max(from, own[k]);
      [sum, covered] = [sum + overlap * (values[k] ?? 0), covered + overlap];
    }
    return covered > 0 ? sum / covered : null;
  });
}

function joinDistributions(same: readonly Distribution[]): PointDetails['distributions'][number] {
  const [{ name, unit, labels, quantiles }] = same;
  const extreme = (
    pick: (a: number, b: number) => number,
    of: (histogram: Distribution['histogram']) => number,
  ): number => same.map(({ histogram }) => of(histogram)).reduce((a, b) => pick(a, b));
  const span =
    extreme(Math.max, ({ first, counts, width }) => (first + counts.length) * width) -
    extreme(Math.min, ({ first, width }) => first * width);
  const width = Math.max(
    extreme(Math.max, ({ width }) => width),
    Number(`1e${Math.ceil(Math.log10(span / MOST_BINS))}`),
  );
  const binOf = (bin: number, own: number): number => Math.floor(bin / Math.round(width / own));
  const first = extreme(Math.min, (own) => binOf(own.first, own.width));
  const length = extreme(Math.max, (own) => binOf(own.first + own.counts.length - 1, own.width)) - first + 1;
  const byRun = same.map(({ count, histogram: own }) => {
    const counts = new Array<number>(length).fill(0);
    own.counts.forEach((times, i) => (counts[binOf(own.first + i, own.width) - first] += times));
    return counts.map((times) => times / count);
  });
  return {
    name,
    unit,
    labels,
    quantiles: quantiles.map((_, i) => estimate(same.map((run) => run.quantiles[i]))),
    histogram: { width, first, shares: byRun[0].map((_, i) => estimate(byRun.map((shares) => shares[i]))) },
  };
}

function joinBreakdowns(same: readonly Breakdown[]): PointDetails['breakdowns'][number] {
  const byRun = same.map(({ parts, values }) => new Map(parts.map((part, i) => [part, values[i]])));
  const parts = [...new Set(same.flatMap((run) => run.parts))].sort(inNaturalOrder);
  // A counter's or gauge's part that a run never made was 0 there. A sample's had no value.
  const missing = same[0].kind === 'sample' ? undefined : 0;
  return {
    ...same[0],
    parts,
    values: parts.map((part) => over(byRun.map((values) => values.get(part) ?? missing))!),
    fairness: over(same.map(({ fairness }) => fairness)),
  };
}
