import { estimates } from './estimate.js';
import { toJson } from './format.js';
import type { SweepPoint, SweepResult } from './ledger.js';

/**
 * Takes from each run's metrics those of the baseline's run with the same seed, and returns the differences in the
 * shape of a sweep, without the baseline's own points. Undefined if the sweep has no baseline.
 */
export function differencesOf(result: SweepResult): SweepResult | undefined {
  if (!result.baseline) return undefined;
  const { name, value } = result.baseline;
  const keyOf = ({ params }: SweepPoint): string => toJson({ ...params, [name]: value });
  const bases = new Map(
    result.points.filter(({ params }) => params[name] === value).map((point) => [keyOf(point), point]),
  );
  const points = result.points.flatMap((point): SweepPoint[] => {
    const base = bases.get(keyOf(point));
    if (!base || base === point) return [];
    const bySeed = new Map(base.runs.map(({ seed, metrics }) => [seed, new Map(Object.entries(metrics))]));
    const runs = point.runs.flatMap(({ format, scenario, params, seed, duration, version, metrics }) => {
      const others = bySeed.get(seed);
      if (!others) return [];
      const gaps = Object.entries(metrics).map(([metric, own]) => {
        const other = others.get(metric) ?? null;
        return [metric, own === null || other === null ? null : own - other] as const;
      });
      return { format, scenario, params, seed, duration, version, metrics: Object.fromEntries(gaps) };
    });
    const failures = [
      ...new Map([...base.failures, ...point.failures].map((run) => [run.seed, run])).values(),
    ];
    return [{ params: point.params, runs, failures, metrics: Object.fromEntries(estimates(runs)) }];
  });
  return { ...result, precision: undefined, formulas: undefined, points };
}
