import { ParamError, type Network } from '../../dsl/index.js';
import { breakdown, fairness, type Probe, type Reading } from '../../dsl/probe.js';
import { MOST_CURVES } from '../charts/chart.js';
import { groupsBy } from '../groups.js';
import { SHARES, type Breakdown, type Distribution, type RunDetails } from './detail-data.js';
import { Timeline } from './timeline.js';

const MOST_BINS = 400;
const MOST_WINDOWS = 10_000;

export function checkWindow(net: Network, seconds: number | undefined): number | undefined {
  const least = Math.max(net.duration / MOST_WINDOWS, net.toSeconds(1));
  if (seconds === undefined || (seconds >= least && seconds < Infinity)) return seconds;
  throw new ParamError(
    `The window must be ${least} seconds or more, as a run has ${MOST_WINDOWS} of them at most. For every single value, use sideband run --samples.`,
  );
}

/** Gathers a run's details. Make it before the scenario's setup. `window` is in seconds. */
export class DetailWatch {
  private readonly timeline: Timeline;
  private details: RunDetails | undefined = undefined;

  constructor(
    private readonly probe: Probe,
    window?: number,
  ) {
    probe.keepParts();
    // The parts of a result get curves of their own only if one chart can hold them all.
    this.timeline = new Timeline(probe, MOST_CURVES, window);
  }

  finish(): RunDetails {
    if (this.details) return this.details;
    const { probe } = this;
    const { edges, tracks } = this.timeline.finish();
    const series = tracks.map(({ windows, ...about }) => ({
      ...about,
      // A window's value is a difference of totals, whose last digits are rounding.
      values: windows.map(({ sum, weight }) => (weight > 0 ? Number((sum / weight).toPrecision(9)) : null)),
    }));
    return (this.details = {
      edges,
      warmup: probe.measuredSince,
      series,
      distributions: probe
        .readings(MOST_CURVES)
        .filter(({ count = 0 }) => count > 0)
        .map(distributionOf),
      breakdowns: breakdownsOf(probe.readings(Infinity)),
    });
  }
}

function distributionOf({ name, unit, labels, count = 0, tallies }: Reading): Distribution {
  const values = tallies!();
  let [next, below] = [0, 0];
  const quantiles = SHARES.map((share) => {
    while (below < Math.max(1, Math.ceil(share * count * (1 - 1e-15)))) below += values[next++][1];
    return values[next - 1][0];
  });
  const [least, most] = [values[0][0], values.at(-1)![0]];
  const finest = values.every(([value]) => Number.isInteger(value)) ? 1 : 1e-9 * Math.max(-least, most);
  const width = Number(`1e${Math.ceil(Math.log10(Math.max(finest, (most - least) / MOST_BINS)))}`);
  // The slack keeps 0.3 out of the bin that ends there.
  const binOf = (value: number): number => Math.floor(value / width + 1e-6);
  const first = binOf(least);
  const counts = new Array<number>(binOf(most) - first + 1).fill(0);
  for (const [value, times] of values) counts[binOf(value) - first] += times;
  return { name, unit, labels, count, quantiles, histogram: { width, first, counts } };
}

function breakdownsOf(readings: readonly Reading[]): Breakdown[] {
  return groupsBy(readings, ({ name }) => name).flatMap(([{ name, kind, unit }, ...all]) =>
    [...new Set(all.flatMap(({ labels }) => Object.keys(labels!)))].flatMap((label) => {
      const joined = breakdown(all, label);
      const [parts, values] = [[...joined.keys()].sort(inNaturalOrder), [...joined.values()]];
      if (parts.length === 0) return [];
      const index = fairness(values);
      return {
        name,
        kind,
        unit,
        label,
        parts,
        values: parts.map((part) => joined.get(part)!),
        fairness: Number.isNaN(index) ? null : index,
      };
    }),
  );
}

/** Station 2 comes before station 10. */
export const inNaturalOrder = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });
