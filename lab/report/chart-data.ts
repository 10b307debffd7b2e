// A sweep's results, in the form that charts are made from.
import type { ParamValue } from '../../dsl/index.js';
import type { Estimate, Results } from '../charts/data.js';
import { crossingsOf } from '../sweep/crossings.js';
import { differencesOf } from '../sweep/differences.js';
import type { SweepPoint, SweepResult } from '../sweep/ledger.js';
import { estimateAt, metricNames } from '../sweep/summary.js';

/** Without details. Its points are in the order of the sweep's. */
export function resultsOf(result: SweepResult): Results {
  const { axes, params, units, baseline, crossing } = result;
  const metrics = metricNames(result);
  const unitOf = (name: string, all = units?.params ?? {}): string | undefined =>
    Object.hasOwn(all, name) ? all[name] : undefined;
  const axisOf = (name: string): number => axes.findIndex((axis) => axis.name === name);
  const indexes = axes.map(({ values }) => new Map(values.map((value, i) => [value, i])));
  const at = (values: Readonly<Record<string, ParamValue>>, along?: string): number[] =>
    axes.map(({ name }, i) => (name === along ? -1 : indexes[i].get(values[name])!));
  const estimatesAt = (point: SweepPoint): (Estimate | null)[] =>
    metrics.map((name) => {
      const found = estimateAt(point, name);
      return found ? [found.mean, found.ci95 ?? null, found.n] : null;
    });
  const differences = new Map(
    differencesOf(result)?.points.map((point) => [point.params, estimatesAt(point)]),
  );
  const compared = baseline ? axisOf(baseline.name) : -1;
  return {
    axes: axes.map(({ name, values }) => ({
      name,
      unit: unitOf(name),
      labels: values.map(String),
      numbers: values.every(Number.isFinite) ? values.map(Number) : undefined,
    })),
    constants: Object.entries(params)
      .filter(([name]) => axisOf(name) < 0)
      .map(([name, value]) => ({ name, label: String(value), unit: unitOf(name) })),
    metrics: metrics.map((name) => ({ name, unit: unitOf(name, units?.metrics ?? {}) })),
    points: result.points.map((point) => ({
      at: at(point.params),
      estimates: estimatesAt(point),
      differences: differences.get(point.params),
    })),
    formulas: result.formulas?.map((each) => ({
      metric: each.metric,
      at: at(each.at, each.parameter),
      points: each.points,
    })),
    baseline: compared < 0 ? undefined : { axis: compared, value: indexes[compared].get(baseline!.value)! },
    crossings: crossing && {
      metric: crossing.metric,
      level: crossing.level,
      axis: axisOf(crossing.parameter),
      found: crossingsOf(result).map(({ params, value, ci95 }) => ({
        at: at(params, crossing.parameter),
        value,
        ci95: ci95 ?? null,
      })),
    },
  };
}
