// A line between a formula's values at the points can leave the formula far behind. So it is asked between them too.
import type { Param, ParamValue } from '../../dsl/index.js';
import { failed, toJson, type FormulaCurve } from './format.js';
import { curvesAlong } from './grid.js';
import type { Job, SweepPoint, SweepResult } from './ledger.js';
import { runOnThreads, type Workload } from './pool.js';
import { estimateAt, metricNames } from './summary.js';

/** A step is halved while its middle is off the straight line by this share of the curve's height, so many times at most. */
const TOLERANCE = 0.002;
const MOST_HALVINGS = 7;
const MOST_POINTS = 1000;

const isTheory = (metric: string): boolean => metric === 'theory' || metric.endsWith('.theory');

type Metrics = Readonly<Record<string, number | null>>;

/** One step of a curve, whose middle is to be asked for. */
interface Step {
  readonly ends: readonly [number, number];
  readonly depth: number;
}

class Curve {
  readonly values = new Map<number, Metrics>();
  readonly grid: readonly number[];
  private readonly steps = new Map<number, Step>();

  constructor(
    readonly parameter: string,
    readonly points: readonly SweepPoint[],
    private readonly isWhole: boolean,
    private readonly names: readonly string[],
  ) {
    this.grid = points.map(({ params }) => Number(params[parameter]));
  }

  /** Those that the setup alone gives just as the runs do. */
  get formulas(): string[] {
    return this.names.filter((name) =>
      this.points.every((point, i) => {
        const [run, setup] = [
          estimateAt(point, name)?.mean,
          this.values.get(this.grid[i])?.[name] ?? undefined,
        ];
        return run === setup;
      }),
    );
  }

  /** Returns the further values to ask for. */
  note(x: number, metrics: Metrics): number[] {
    this.values.set(x, metrics);
    const step = this.steps.get(x);
    if (!step) {
      const isReady = this.values.size === this.grid.length && this.formulas.length > 0;
      return isReady
        ? this.grid.slice(1).flatMap((end, i) => this.split({ ends: [this.grid[i], end], depth: 0 }))
        : [];
    }
    const [a, b] = step.ends;
    // One that is straight so far is split if it is long, also on a logarithmic axis.
    const isLong = b - a > (this.grid.at(-1)! - this.grid[0]) / 8 || (a > 0 && b > 2 * a);
    if (!isLong && !this.formulas.some((name) => this.bends(name, a, x, b))) return [];
    const depth = step.depth + 1;
    return [...this.split({ ends: [a, x], depth }), ...this.split({ ends: [x, b], depth })];
  }

  private split(step: Step): number[] {
    const [a, b] = step.ends;
    const exact = a > 0 && b > 4 * a ? Math.sqrt(a * b) : (a + b) / 2;
    const middle = this.isWhole ? Math.round(exact) : Number(exact.toPrecision(9));
    if (step.depth >= MOST_HALVINGS || middle <= a || middle >= b) return [];
    this.steps.set(middle, step);
    return [middle];
  }

  private bends(name: string, a: number, x: number, b: number): boolean {
    const [left, middle, right] = [a, x, b].map((at) => this.values.get(at)![name] ?? NaN);
    if ([left, middle, right].some(Number.isNaN)) return ![left, middle, right].every(Number.isNaN);
    const heights = this.grid.map((at) => Math.abs(this.values.get(at)![name] ?? 0));
    return Math.abs(left + ((right - left) * (x - a)) / (b - a) - middle) > TOLERANCE * Math.max(...heights);
  }
}

/** Sets the scenario up at further values of each swept number, and runs none of them. Undefined if it is stopped. */
export async function formulasOf(
  result: SweepResult,
  params: Readonly<Record<string, Param>>,
  workload: Workload,
  workers: number,
  signal: AbortSignal | undefined,
): Promise<FormulaCurve[] | undefined> {
  const names = metricNames(result).filter(isTheory);
  const { axes, points, seed } = result;
  if (names.length === 0 || points.length > MOST_POINTS) return undefined;
  const curves = axes.flatMap(({ name }) =>
    params[name].choices
      ? []
      : curvesAlong(
          name,
          points.filter(({ runs }) => runs.length > 0),
        )
          .filter((curve) => curve.length > 1)
          .map((curve) => new Curve(name, curve, params[name].integer ?? false, names)),
  );
  const answers = new Map<string, Metrics>();
  const askers = new Map<string, { curve: Curve; x: number }[]>();
  const ask = (curve: Curve, x: number): Job[] => {
    const job = { params: { ...curve.points[0].params, [curve.parameter]: x }, seed };
    const key = toJson(job.params);
    if (answers.has(key)) return tell(curve, x, answers.get(key)!);
    if (askers.get(key)?.push({ curve, x })) return [];
    askers.set(key, [{ curve, x }]);
    return [job];
  };
  const tell = (curve: Curve, x: number, metrics: Metrics): Job[] =>
    curve.note(x, metrics).flatMap((next) => ask(curve, next));
  await runOnThreads(
    { ...workload, details: undefined, setupOnly: true },
    curves.flatMap((curve) => curve.grid.flatMap((x) => ask(curve, x))),
    workers,
    (outcome) => {
      const [key, metrics] = [toJson(outcome.params), failed(outcome) ? {} : outcome.metrics];
      answers.set(key, metrics);
      return askers.get(key)!.flatMap(({ curve, x }) => tell(curve, x, metrics));
    },
    signal,
  );
  if (signal?.aborted) return undefined;
  return curves.flatMap(({ parameter, points: [{ params: own }], values, formulas }) => {
    const at = axes.flatMap(({ name }): [string, ParamValue][] =>
      name === parameter ? [] : [[name, own[name]]],
    );
    // A value that the setup refuses, such as half a station, is no gap in the curve.
    const xs = [...values.keys()].filter((x) => Object.keys(values.get(x)!).length > 0).sort((a, b) => a - b);
    return formulas.map((metric) => ({
      metric,
      parameter,
      at: Object.fromEntries(at),
      points: xs.map((x) => [x, values.get(x)![metric] ?? null] as const),
    }));
  });
}
