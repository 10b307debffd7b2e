import { refuse, SidebandError, suggest } from '../errors.js';
import { edgesBetween, isList, midpoint } from './keys.js';
import { integrate, minimum } from './numerics.js';
import { dependsOn, spans, STANDARD_DIMENSIONS, type Shape } from './shape.js';

/**
 * A part of a mapping's domain. Each dimension has a range `[from, to]` that leaves out `to`, or a single
 * place. A range may be infinite where the mapping is constant.
 */
export type Region = Readonly<Record<string, readonly [from: number, to: number] | number | undefined>>;

/** A checked range. Its ends may be infinite. */
export function readRange(what: string, dimension: string, range: unknown): readonly [number, number] {
  if (isList(range) && range.length === 2) {
    const [from, to] = [range[0], range[1]];
    const numbers = typeof from === 'number' && typeof to === 'number';
    if (numbers && from <= to && from < Infinity && to > -Infinity) return [from, to];
    // Spelt out, since JSON has no NaN.
    throw new SidebandError(
      `${what}: ${dimension} is [${String(from)}, ${String(to)}], but it must be two numbers in ascending order.`,
    );
  }
  return refuse(`${what}: ${dimension}`, range, 'a range [from, to]');
}

/** The entries of a region, without those left undefined. */
export function entriesOf(what: string, region: Region): [string, unknown][] {
  if (typeof region !== 'object' || region === null || isList(region)) {
    refuse(`${what}: the region`, region, 'ranges by dimension, such as { time: [0, 1] }');
  }
  return Object.entries(region).filter(([, range]) => range !== undefined);
}

/** What a query covers along one dimension. */
interface Extent {
  readonly dimension: string;
  readonly from: number;
  readonly to: number;
  /** Whether `to` belongs to it. */
  readonly closed: boolean;
}

/** One piece of an extent: the open span from `from` to `to`, or a single place if they are equal. */
interface Piece {
  readonly dimension: string;
  readonly from: number;
  readonly to: number;
  readonly degree: number;
}

/** The extents of a region. `unnamed` supplies those that the shape needs and the region leaves out. */
function readExtents(
  what: string,
  shape: Shape,
  region: Region,
  unnamed: (dimension: string) => Extent,
): Extent[] {
  const extents = entriesOf(what, region).map(([dimension, range]): Extent => {
    if (typeof range === 'number' && Number.isFinite(range))
      return { dimension, from: range, to: range, closed: true };
    const [from, to] = readRange(what, dimension, range);
    return { dimension, from, to, closed: false };
  });
  const missing = shape.dimensions.filter((name) => region[name] === undefined && dependsOn(shape, name));
  const stray = extents.find(
    ({ dimension }) => !shape.dimensions.includes(dimension) && !STANDARD_DIMENSIONS.includes(dimension),
  );
  if (stray && missing.length > 0) {
    throw new SidebandError(
      `${what}: the mapping has no dimension "${stray.dimension}". ${suggest(stray.dimension, missing)}`,
    );
  }
  return [...missing.map(unnamed), ...extents];
}

function needsRange(what: string, dimension: string): never {
  throw new SidebandError(
    `${what}: the mapping depends on ${dimension}, so the region needs a finite range there: { ${dimension}: [from, to] }.`,
  );
}

const insideOf = (from: number, to: number): number =>
  from === -Infinity && to === Infinity ? 0 : midpoint(from, to);

/** Calls `visit` for every cell that the breaks cut out of the extents, and with `borders` for their borders too. */
function forEachCell(
  what: string,
  whole: Shape,
  extents: readonly Extent[],
  borders: boolean,
  visit: (shape: Shape, cell: readonly Piece[], inside: Record<string, number>) => void,
): void {
  const descend = (outer: Shape, cell: readonly Piece[]): void => {
    if (cell.length === extents.length) {
      return visit(outer, cell, Object.fromEntries(cell.map((p) => [p.dimension, insideOf(p.from, p.to)])));
    }
    const extent = extents[cell.length];
    const { dimension } = extent;
    const at = (shape: Shape, x: number) =>
      descend(shape, [...cell, { dimension, from: x, to: x, degree: 0 }]);
    if (extent.from === extent.to) return at(outer, extent.from);
    const edges = edgesBetween(outer.breaks(dimension), extent.from, extent.to);
    for (const { shape, from, to } of spans(outer, dimension, edges)) {
      const degree = shape.degree(dimension, insideOf(from, to));
      if (degree > 0 && to - from === Infinity) needsRange(what, dimension);
      if (borders && from > -Infinity) at(shape, from);
      descend(shape, [...cell, { dimension, from, to, degree }]);
    }
    if (borders && extent.closed) at(outer, extent.to);
  };
  descend(whole, []);
}

/** The least value if `sign` is 1, and the greatest if it is -1. */
export function extreme(what: string, whole: Shape, region: Region, sign: 1 | -1): number {
  const extents = readExtents(what, whole, region, (dimension) => {
    if (whole.degree(dimension, Infinity) === 0)
      return { dimension, from: -Infinity, to: Infinity, closed: false };
    // A formula cannot be searched for ever, so its keys set the limits.
    const keys = whole.keys(dimension);
    if (keys.length === 0) needsRange(what, dimension);
    return { dimension, from: keys[0], to: keys[keys.length - 1], closed: true };
  });
  let least = Infinity;
  forEachCell(what, whole, extents, true, (shape, cell, inside) => {
    const point = { ...inside };
    const varying = cell.filter(({ degree }) => degree > 0).sort((a, b) => (a.degree < b.degree ? -1 : 1));
    const search = (depth: number): number => {
      if (depth === varying.length) return sign * shape.valueAt(point, inside);
      const { dimension, from, to, degree } = varying[depth];
      // The least of many straight lines is least at an end, but the least of many polynomials is no polynomial.
      const known = degree === 1 || depth === varying.length - 1;
      const along = (x: number) => {
        point[dimension] = x;
        return search(depth + 1);
      };
      return minimum(along, from, to, known ? degree : Infinity);
    };
    least = Math.min(least, search(0));
  });
  return sign * least;
}

/** The integral over the region's ranges, at its single places. */
export function integral(what: string, whole: Shape, region: Region): number {
  const extents = readExtents(what, whole, region, (dimension) => needsRange(what, dimension));
  return extents.some(({ from, to, closed }) => from === to && !closed) ? 0 : sumCells(what, whole, extents);
}

/** The integral over the size of the region. A range of no width counts as a single place. */
export function mean(what: string, whole: Shape, region: Region): number {
  const extents = readExtents(what, whole, region, (dimension) => needsRange(what, dimension));
  let size = 1;
  for (const { dimension, from, to } of extents) {
    if (to - from === Infinity)
      throw new SidebandError(`${what}: ${dimension} is [${from}, ${to}], but it must be finite.`);
    if (to > from) size *= to - from;
  }
  return sumCells(what, whole, extents) / size;
}

function sumCells(what: string, whole: Shape, extents: readonly Extent[]): number {
  let sum = 0;
  forEachCell(what, whole, extents, false, (shape, cell, inside) => {
    const point = { ...inside };
    const over = (depth: number): number => {
      if (depth === cell.length) return shape.valueAt(point, inside);
      const { dimension, from, to, degree } = cell[depth];
      if (degree === 0) {
        const value = over(depth + 1);
        // Zero adds nothing, even over an endless span.
        return from === to || value === 0 ? value : value * (to - from);
      }
      const along = (x: number) => {
        point[dimension] = x;
        return over(depth + 1);
      };
      return integrate(along, from, to, degree);
    };
    sum += over(0);
  });
  return sum;
}
