import { student95 } from '../results/student.js';

/** A metric's mean over the runs at one point of a sweep, with its confidence interval. */
export interface Estimate {
  /** The mean of the finite values, in the metric's own unit. */
  readonly mean: number;
  /** The half-width of the mean's Student-t 95% confidence interval. Undefined for a single value. */
  readonly ci95: number | undefined;
  /** How many runs gave a finite value. */
  readonly n: number;
}

export function estimate(values: readonly number[]): Estimate {
  const n = values.length;
  // A constant, such as a value from theory, must come through without rounding.
  const constant = values.every((value) => value === values[0]);
  const mean = constant ? values[0] : values.reduce((sum, value) => sum + value, 0) / n;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, ci95: n > 1 ? student95(n - 1) * Math.sqrt(squares / (n - 1) / n) : undefined, n };
}

/** Each metric's estimate, in order of first appearance. One that no run has a value for is left out. */
export function estimates(
  runs: readonly { metrics: Record<string, number | null> }[],
): Map<string, Estimate> {
  const values = new Map<string, number[]>();
  for (const { metrics } of runs) {
    for (const [name, value] of Object.entries(metrics)) {
      if (value === null) continue;
      if (!values.has(name)) values.set(name, []);
      values.get(name)!.push(value);
    }
  }
  return new Map([...values].map(([name, list]) => [name, estimate(list)]));
}
