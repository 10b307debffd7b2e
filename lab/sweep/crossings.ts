// Where a metric crosses a level, and which values of the parameter to try next.
import type { Param, ParamValue } from '../../dsl/index.js';
import { estimate, type Estimate } from './estimate.js';
import { curvesAlong } from './grid.js';
import type { SweepPoint, SweepResult } from './ledger.js';
import { estimateAt } from './summary.js';

/** A mean within this share of the metric's range is at the level, and a step of this share of the axis is not split. */
const TOLERANCE = 1e-3;
const MOST_ADDED = 100;

/** One place where a metric crosses the level that was asked for. */
export interface Crossing {
  /** Every parameter's value at the crossing. */
  readonly params: Record<string, ParamValue>;
  /** The value of the searched parameter at the crossing, on the straight line between the nearest points. */
  readonly value: number;
  /** The half-width of the 95% interval of `value`. Undefined for a single replication. */
  readonly ci95: number | undefined;
  /** Whether the metric rises or falls through the level as the parameter grows. */
  readonly direction: 'rising' | 'falling';
  /** The searched parameter's values at the nearest points on either side. */
  readonly between: readonly [number, number];
}

interface Spot {
  readonly point: SweepPoint;
  readonly x: number;
  /** The metric's mean less the level. */
  readonly y: number;
  /** Whether it lies clearly above or below. */
  readonly isClear: boolean;
}

/** The stretches of each curve that lead from clearly one side of the level to clearly the other. */
function stretches({ crossing, points }: SweepResult): { spots: Spot[]; range: number }[] {
  if (!crossing) return [];
  const { metric, level, parameter } = crossing;
  return curvesAlong(
    parameter,
    points.filter((point) => estimateAt(point, metric)),
  ).flatMap((curve) => {
    const found = curve.map((point): Estimate => estimateAt(point, metric)!);
    const means = found.map(({ mean }) => mean).sort((a, b) => a - b);
    const slack = TOLERANCE * (means.at(-1)! - means[0]);
    const spots = curve.map((point, i): Spot => {
      const y = found[i].mean - level;
      return {
        point,
        x: Number(point.params[parameter]),
        y,
        isClear: Math.abs(y) > Math.max(found[i].ci95 ?? 0, slack),
      };
    });
    const ends = [...spots.keys()].filter((i) => spots[i].isClear || i === 0 || i === spots.length - 1);
    return ends
      .slice(1)
      .map((end, i) => ({ spots: spots.slice(ends[i], end + 1), range: spots.at(-1)!.x - spots[0].x }))
      .filter(({ spots: [first, ...rest] }) => first.y * rest.at(-1)!.y <= 0 && first.y !== rest.at(-1)!.y);
  });
}

/** The crossings that a sweep was asked to find, curve by curve and in order along each. Empty if it was asked for none. */
export function crossingsOf(result: SweepResult): Crossing[] {
  return stretches(result).map(({ spots }) => {
    const { metric, parameter } = result.crossing!;
    const [first, last] = [spots[0], spots.at(-1)!];
    const after = spots.findIndex(({ y }, i) => i > 0 && y * spots[i - 1].y <= 0 && y !== spots[i - 1].y);
    const [a, b] = [spots[after - 1], spots[after]];
    const share = a.y / (a.y - b.y);
    const value = a.x + share * (b.x - a.x);
    // The line between the two, seed by seed. The slope comes from the clear points, since noise swamps the near ones'.
    const others = new Map(b.point.runs.map(({ seed, metrics }) => [seed, metrics[metric]]));
    const mixed = a.point.runs.flatMap(({ seed, metrics }) => {
      const [own, other] = [metrics[metric], others.get(seed)];
      return typeof own === 'number' && typeof other === 'number' ? own + share * (other - own) : [];
    });
    const slope = (last.y - first.y) / (last.x - first.x);
    const { ci95 } = estimate(mixed);
    // Between two clear points, the metric may jump anywhere.
    const jump = spots.length === 2 ? Math.max(value - a.x, b.x - value) : 0;
    return {
      params: { ...a.point.params, [parameter]: value },
      value,
      ci95: ci95 === undefined ? undefined : Math.max(jump, ci95 / Math.abs(slope)),
      direction: slope > 0 ? 'rising' : 'falling',
      between: [a.x, b.x],
    };
  });
}

/**
 * None once each crossing has a point at the level, within its interval, with clear ones close on either side; or
 * lies in a step too narrow to split.
 */
export function valuesToTry(result: SweepResult, param: Param): number[] {
  const { crossing, added, axes } = result;
  if (!crossing || param.choices || (added?.[crossing.parameter]?.length ?? 0) >= MOST_ADDED) return [];
  const tried = axes.find(({ name }) => name === crossing.parameter)!.values;
  const wanted = stretches(result).flatMap(({ spots, range }) => {
    const gaps = spots.length === 2 ? [spots] : [spots.slice(0, 2), spots.slice(-2)];
    return gaps.flatMap(([a, b]) => {
      if (b.x - a.x <= TOLERANCE * range) return [];
      if (spots.length === 2) return a.isClear && b.isClear ? [{ a, b, share: a.y / (a.y - b.y) }] : [];
      // A clear point far from the level would give the slope of another part of the curve.
      const [clear, near] = a === spots[0] ? [a, b] : [b, a];
      const noise = estimateAt(near.point, crossing.metric)!.ci95 ?? 0;
      return clear.isClear && noise > 0 && Math.abs(clear.y) > 6 * noise
        ? [{ a, b, share: a === clear ? 0.7 : 0.3 }]
        : [];
    });
  });
  const values = wanted.map(({ a, b, share }) => {
    const exact = a.x + Math.min(0.9, Math.max(0.1, share)) * (b.x - a.x);
    const whole = Math.min(Math.max(Math.round(exact), a.x + 1), b.x - 1);
    const looksWhole = [param.default, ...tried].every(Number.isInteger) && b.x - a.x > 1;
    if (param.integer || looksWhole) return whole;
    const step = Math.floor(Math.log10((b.x - a.x) / 20));
    return Number(`${Math.round(exact / 10 ** step)}e${step}`);
  });
  return [...new Set(values)].filter((value) => !tried.includes(value));
}
