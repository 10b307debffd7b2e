import type { Point, Position } from 'sideband';
import { between, finite, knownKeys, nonNegative, oneOf, refuse } from '../checks.js';

/** A measured distance to a known place. */
export interface MeasuredRange {
  /** The known place, in metres. */
  readonly position: Position;
  /** The measured distance, in metres. */
  readonly distance: number;
  /** How much this range's squared error counts. Default 1. */
  readonly weight?: number;
}

/** Options of {@link multilaterate}. */
export interface MultilaterateOptions {
  /** With 2, the default, heights are ignored and the result has z = 0. */
  dimensions?: 2 | 3;
  /**
   * The least width that the known places must have, as a share of their length. If they lie more nearly in a line,
   * a mirror image fits too, and the result is 'collinear'. Default 1e-6.
   */
  minSpread?: number;
  /** A position to search from, besides the solution of the linearised equations. */
  start?: Position;
}

/** A position, or why there is none. 'collinear' also stands for places in one plane, in three dimensions. */
export type PositionFix =
  | {
      readonly ok: true;
      /** The position that fits best, in metres. */
      readonly position: Point;
      /** The weighted root mean square of the ranges' misfits, in metres. */
      readonly residual: number;
    }
  | { readonly ok: false; readonly reason: 'too-few' | 'collinear' };

export type Fit = Extract<PositionFix, { ok: true }>;

type Vector = number[];

interface Sphere {
  readonly centre: Vector;
  readonly radius: number;
  /** The weights sum to 1. */
  readonly weight: number;
}

const sum = <T>(items: readonly T[], term: (item: T, index: number) => number): number =>
  items.reduce((total, item, index) => total + term(item, index), 0);
const minus = (a: Vector, b: Vector): Vector => a.map((value, axis) => value - b[axis]);
const norm = (a: Vector): number => Math.sqrt(sum(a, (value) => value * value));

/** Solves a small symmetric system by elimination. Undefined unless it is positive definite. */
function solve(matrix: Vector[], right: Vector): Vector | undefined {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  for (const [i, pivot] of rows.entries()) {
    if (!(pivot[i] > 0)) return undefined;
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let column = i; column < row.length; column++) row[column] -= factor * pivot[column];
    }
  }
  return rows.map((row, i) => row[right.length] / row[i]);
}

/** The normal equations of the weighted system `rows · x = values`. */
function normalEquations(spheres: Sphere[], rows: Vector[], values: Vector): [Vector[], Vector] {
  const axes = rows[0].map((_, axis) => axis);
  return [
    axes.map((i) => axes.map((j) => sum(spheres, ({ weight }, n) => weight * rows[n][i] * rows[n][j]))),
    axes.map((i) => sum(spheres, ({ weight }, n) => weight * rows[n][i] * values[n])),
  ];
}

const misfit = (spheres: Sphere[], at: Vector): number =>
  sum(spheres, ({ centre, radius, weight }) => weight * (norm(minus(at, centre)) - radius) ** 2);

/** Gauss–Newton steps, each halved until it helps. */
function descend(spheres: Sphere[], start: Vector, precision: number): Vector {
  let at = start;
  for (let iteration = 0; iteration < 50; iteration++) {
    const offsets = spheres.map(({ centre }) => minus(at, centre));
    const lengths = offsets.map(norm);
    const directions = offsets.map((offset, n) => offset.map((value) => value / (lengths[n] || 1)));
    const excesses = spheres.map(({ radius }, n) => lengths[n] - radius);
    let step = solve(...normalEquations(spheres, directions, excesses));
    const before = sum(spheres, ({ weight }, n) => weight * excesses[n] ** 2);
    while (step && norm(step) > precision && misfit(spheres, minus(at, step)) >= before)
      step = norm(step) < Infinity ? step.map((value) => value / 2) : undefined;
    if (!step || !(norm(step) > precision)) break;
    at = minus(at, step);
  }
  return at;
}

function coordinates(what: string, position: Position, dimensions: number): Vector {
  if (typeof position !== 'object' || position === null) refuse(what, position, 'such as { x: 10, y: 0 }');
  const { x, y, z = 0 } = position;
  return [finite(`${what}.x`, x), finite(`${what}.y`, y), finite(`${what}.z`, z)].slice(0, dimensions);
}

function spheresOf(ranges: readonly MeasuredRange[], dimensions: number): Sphere[] {
  return ranges
    .map((range: MeasuredRange) => ({
      centre: coordinates('multilaterate: position', range?.position, dimensions),
      radius: nonNegative('multilaterate: distance', range.distance),
      weight: nonNegative('multilaterate: weight', range.weight ?? 1),
    }))
    .filter(({ weight }) => weight > 0);
}

/** About the centroid, the unknown |x|² drops out of the spheres' equations, and far origins cost no precision. */
function centred(given: Sphere[]) {
  const total = sum(given, ({ weight }) => weight);
  const centroid = given[0].centre.map((_, i) => sum(given, (s) => s.weight * s.centre[i]) / total);
  const spheres = given.map((s) => ({ ...s, centre: minus(s.centre, centroid), weight: s.weight / total }));
  const [scatter, moment] = normalEquations(
    spheres,
    spheres.map(({ centre }) => centre),
    spheres.map(({ centre, radius }) => (norm(centre) ** 2 - radius ** 2) / 2),
  );
  return { centroid, spheres, scatter, moment, extent: Math.sqrt(sum(scatter, (row, i) => row[i])) };
}

function fixAt(at: Vector, centroid: Vector, spheres: Sphere[]): Fit {
  const [x, y, z = 0] = at.map((value, i) => value + centroid[i]);
  return { ok: true, position: { x, y, z }, residual: Math.sqrt(misfit(spheres, at)) };
}

/** The position that fits the ranges best, by weighted least squares. It needs one range more than dimensions. */
export function multilaterate(
  ranges: readonly MeasuredRange[],
  options: MultilaterateOptions = {},
): PositionFix {
  knownKeys('multilaterate', options, ['dimensions', 'minSpread', 'start']);
  if (!Array.isArray(ranges)) refuse('multilaterate: ranges', ranges, 'an array of { position, distance }');
  const dimensions = oneOf('multilaterate: dimensions', options.dimensions ?? 2, [2, 3]);
  const minSpread = between('multilaterate: minSpread', options.minSpread ?? 1e-6, 0, 1);
  const given = spheresOf(ranges, dimensions);
  if (given.length <= dimensions) return { ok: false, reason: 'too-few' };

  const { centroid, spheres, scatter, moment, extent } = centred(given);
  const unit = (axis: number): Vector => centroid.map((_, i) => Number(i === axis));
  const thickness = sum(scatter, (_, i) => solve(scatter, unit(i))?.[i] ?? Infinity) ** -0.5;
  const linear = solve(scatter, moment);
  if (!linear || !(thickness > minSpread * extent)) return { ok: false, reason: 'collinear' };

  const starts = [linear];
  if (options.start)
    starts.push(minus(coordinates('multilaterate: start', options.start, dimensions), centroid));
  const best = starts
    .map((start) => descend(spheres, start, 1e-7 * extent))
    .reduce((a, b) => (misfit(spheres, b) < misfit(spheres, a) ? b : a));
  return fixAt(best, centroid, spheres);
}

/** The best fit on the other side of the line or plane that the places lie nearest to. It may be `position` again. */
export function mirrorImage(ranges: readonly MeasuredRange[], position: Point, dimensions: number): Fit {
  const { centroid, spheres, scatter, extent } = centred(spheresOf(ranges, dimensions));
  const at = minus(coordinates('position', position, dimensions), centroid);
  // Inverse iteration finds the direction in which the places are thinnest.
  let normal = at;
  for (let iteration = 0; iteration < 8; iteration++) {
    const next = solve(scatter, normal) ?? normal;
    normal = next.map((value) => value / (norm(next) || 1));
  }
  const height = sum(at, (value, i) => value * normal[i]);
  const reflected = at.map((value, i) => value - 2 * height * normal[i]);
  return fixAt(descend(spheres, reflected, 1e-4 * extent), centroid, spheres);
}

/** How many times the deviation of a range the error of a fix here is: the geometric dilution of precision. */
export function dilution(ranges: readonly MeasuredRange[], position: Point, dimensions: number): number {
  const at = coordinates('position', position, dimensions);
  const spheres = spheresOf(ranges, dimensions).map((sphere) => ({ ...sphere, weight: 1 }));
  const offsets = spheres.map(({ centre }) => minus(at, centre));
  const directions = offsets.map((offset) => offset.map((value) => value / (norm(offset) || 1)));
  const [information] = normalEquations(spheres, directions, []);
  const unit = (axis: number): Vector => at.map((_, i) => Number(i === axis));
  return Math.sqrt(sum(at, (_, i) => solve(information, unit(i))?.[i] ?? Infinity));
}

/** The centre of the box that every range allows. It is coarse, but little hurt by ranges that are too long. */
export function minMax(ranges: readonly MeasuredRange[], dimensions: number): Point {
  const middle = (axis: 'x' | 'y' | 'z'): number =>
    (Math.max(...ranges.map(({ position, distance }) => (position[axis] ?? 0) - distance)) +
      Math.min(...ranges.map(({ position, distance }) => (position[axis] ?? 0) + distance))) /
    2;
  return { x: middle('x'), y: middle('y'), z: dimensions === 3 ? middle('z') : 0 };
}
