import { finite, knownKeys, nonNegative, refuse, wholeNumber } from '../errors.js';
import type { Random } from '../random/random.js';
import { ORIGIN, toPoint, type Point, type Position } from './geometry.js';
import { Playground, demandLength } from './playground.js';
import { along } from './vectors.js';

function places(what: string, count: number, place: (index: number) => Point): Point[] {
  return Array.from({ length: wholeNumber(`${what}: count`, count) }, (_, index) => place(index));
}

/** `count` places `spacing` metres apart, row by row from `origin`, by default (0, 0). Without `columns` it is as square as can be. */
export function gridPositions(
  count: number,
  options: { readonly spacing: number; readonly columns?: number; readonly origin?: Position },
): Point[] {
  knownKeys('gridPositions', options, ['spacing', 'columns', 'origin']);
  const spacing = nonNegative('gridPositions: spacing', options.spacing);
  const columns = wholeNumber(
    'gridPositions: columns',
    options.columns ?? (Math.ceil(Math.sqrt(count)) || 1),
    1,
  );
  const origin = toPoint('gridPositions: origin', options.origin ?? ORIGIN);
  return places('gridPositions', count, (i) =>
    along(origin, { x: i % columns, y: Math.floor(i / columns), z: 0 }, spacing),
  );
}

/** `count` places `spacing` metres apart from `origin`, at `angle` radians from the x axis. Both are 0 by default. */
export function linePositions(
  count: number,
  options: { readonly spacing: number; readonly angle?: number; readonly origin?: Position },
): Point[] {
  knownKeys('linePositions', options, ['spacing', 'angle', 'origin']);
  const spacing = nonNegative('linePositions: spacing', options.spacing);
  const direction = towards(finite('linePositions: angle', options.angle ?? 0));
  const origin = toPoint('linePositions: origin', options.origin ?? ORIGIN);
  return places('linePositions', count, (i) => along(origin, direction, i * spacing));
}

/** `count` places spread evenly round a circle of `radius` metres about `centre`, by default (0, 0), anticlockwise from the x axis. */
export function circlePositions(
  count: number,
  options: { readonly radius: number; readonly centre?: Position },
): Point[] {
  knownKeys('circlePositions', options, ['radius', 'centre']);
  const radius = nonNegative('circlePositions: radius', options.radius);
  const centre = toPoint('circlePositions: centre', options.centre ?? ORIGIN);
  return places('circlePositions', count, (i) => along(centre, towards((2 * Math.PI * i) / count), radius));
}

/**
 * `count` places drawn uniformly from a region that starts at the origin, such as `net.playground`. Its sizes
 * are in metres.
 */
export function uniformPositions(
  count: number,
  region: { readonly width: number; readonly length: number; readonly height?: number },
  random: Random,
): Point[] {
  if (typeof region !== 'object' || region === null)
    refuse('uniformPositions: region', region, 'an object such as { width: 100, length: 100 }');
  if (!(region instanceof Playground))
    knownKeys('uniformPositions', region, ['width', 'length', 'height', 'torus', 'border']);
  if (typeof random?.next !== 'function') refuse('uniformPositions: random', random, 'a random stream');
  demandLength('uniformPositions: region', region);
  const width = nonNegative('uniformPositions: width', region.width);
  const length = nonNegative('uniformPositions: length', region.length);
  const height = nonNegative('uniformPositions: height', region.height ?? 0);
  return places('uniformPositions', count, () => ({
    x: width * random.next(),
    y: length * random.next(),
    z: height * random.next(),
  }));
}

const towards = (angle: number): Point => ({ x: Math.cos(angle), y: Math.sin(angle), z: 0 });
