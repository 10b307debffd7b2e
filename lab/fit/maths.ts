import erfc from '@stdlib/math-base-special-erfc';

const LOG_ROOT_2PI = 0.5 * Math.log(2 * Math.PI);

export const logDensity = (z: number): number => -0.5 * z * z - LOG_ROOT_2PI;

/** The standard normal distribution function. */
export const below = (z: number): number => 0.5 * erfc(-z / Math.SQRT2);

/** The logarithm of `below`, which stays finite far into the tail. */
export function logBelow(z: number): number {
  return z > -30
    ? Math.log(below(z))
    : logDensity(z) - Math.log(-z) + Math.log1p((3 / (z * z) - 1) / (z * z));
}

/** The mean of a standard normal variable, given that it is above z. */
export const meanAbove = (z: number): number => Math.exp(logDensity(z) - logBelow(-z));

/** Where a function with one peak has it, by golden section. */
export function peak(of: (x: number) => number, from: number, to: number, steps = 24): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let [left, right] = [to - ratio * (to - from), from + ratio * (to - from)];
  let [atLeft, atRight] = [of(left), of(right)];
  for (let i = 0; i < steps; i++) {
    if (atLeft > atRight) {
      [to, right, atRight] = [right, left, atLeft];
      atLeft = of((left = to - ratio * (to - from)));
    } else {
      [from, left, atLeft] = [left, right, atRight];
      atRight = of((right = from + ratio * (to - from)));
    }
  }
  return (from + to) / 2;
}

export type Matrix = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, each, i) => sum + each * b[i], 0);

/** The inverse of a symmetric matrix, or undefined unless it is positive definite. */
export function inverse(matrix: Matrix): Matrix | undefined {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => +(i === j))]);
  for (let i = 0; i < size; i++) {
    const pivot = rows[i][i];
    if (!(pivot > 1e-12 * matrix[i][i] && pivot > 0)) return undefined;
    rows[i] = rows[i].map((value) => value / pivot);
    for (let j = 0; j < size; j++) {
      const factor = rows[j][i];
      if (j !== i) rows[j] = rows[j].map((value, k) => value - factor * rows[i][k]);
    }
  }
  return rows.map((row) => row.slice(size));
}

export interface Bin {
  /** The mean of its values. */
  readonly at: number;
  readonly count: number;
}

/** Counts values in dB, in bins so narrow that their means can stand for them. This is what makes a large fit fast. */
export class Bins {
  private static readonly PER_DB = 10;
  private static readonly REACH = 200;
  static readonly SIZE = 2 * Bins.REACH * Bins.PER_DB + 1;
  private readonly counts = new Float64Array(Bins.SIZE);
  private readonly sums = new Float64Array(Bins.SIZE);

  static indexOf(value: number): number {
    return Math.round(Bins.PER_DB * (Bins.REACH + Math.max(-Bins.REACH, Math.min(Bins.REACH, value))));
  }

  add(value: number, count = 1): void {
    const i = Bins.indexOf(value);
    this.counts[i] += count;
    this.sums[i] += count * value;
  }

  list(): Bin[] {
    const bins: Bin[] = [];
    for (let i = 0; i < Bins.SIZE; i++)
      if (this.counts[i] > 0) bins.push({ at: this.sums[i] / this.counts[i], count: this.counts[i] });
    return bins;
  }
}

export const total = (bins: readonly Bin[]): number => bins.reduce((sum, { count }) => sum + count, 0);

/** The sums that least squares needs. */
export class Moments {
  count = 0;
  x = 0;
  y = 0;
  /** These three are taken about the means. */
  xx = 0;
  xy = 0;
  yy = 0;

  add(x: number, y: number): void {
    const dx = x - this.x;
    const dy = y - this.y;
    this.count++;
    this.x += dx / this.count;
    this.y += dy / this.count;
    this.xx += dx * (x - this.x);
    this.xy += dx * (y - this.y);
    this.yy += dy * (y - this.y);
  }

  get slope(): number {
    return this.xx > 1e-9 ? this.xy / this.xx : 0;
  }

  /** The sum of squares about the best line. */
  get unexplained(): number {
    return Math.max(0, this.yy - this.slope * this.xy);
  }
}

/** At most `most` indices below `count`, spread evenly but with no period that a table's order could share. */
export function spread(count: number, most: number): number[] {
  if (count <= most) return Array.from({ length: count }, (_, i) => i);
  return Array.from({ length: most }, (_, i) => Math.floor(((i + ((i * Math.SQRT2) % 1)) * count) / most));
}
