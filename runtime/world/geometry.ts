import { finite, refuse } from '../errors.js';

/** A place as users give it, in metres. `z` is 0 if left out. */
export interface Position {
  /** Metres along the x axis. */
  readonly x: number;
  /** Metres along the y axis. */
  readonly y: number;
  /** The height in metres. Default 0. */
  readonly z?: number;
}

/** A place in metres, or a velocity in metres per second. */
export interface Point extends Position {
  /** The upward component. */
  readonly z: number;
}

export const ORIGIN: Point = { x: 0, y: 0, z: 0 };

export function toPoint(what: string, position: Position, height = 0): Point {
  if (typeof position !== 'object' || position === null || Array.isArray(position))
    refuse(what, position, 'an object such as { x: 10, y: 0 }');
  const { x, y, z = height } = position;
  return { x: finite(`${what}.x`, x), y: finite(`${what}.y`, y), z: finite(`${what}.z`, z) };
}

/**
 * Position over continuous time, in seconds. Interference is computed late, so every method must be a pure
 * function of its arguments, for any time in any order. Times near the last one asked should be quick.
 */
export interface Trajectory {
  /** The position at this time, in metres. */
  at(time: number): Point;
  /** The velocity at this time, in metres per second. */
  velocityAt(time: number): Point;
  /** A bound on how far it gets from `at(from)` until `to`, jumps included. On a torus, by the short way. */
  excursion(from: number, to: number): number;
}

/** How distances are measured. Each `wrap` is the length after which that axis repeats, or Infinity. */
export class Space {
  readonly torus: boolean;

  constructor(readonly wrap: Point = { x: Infinity, y: Infinity, z: Infinity }) {
    this.torus = Math.min(wrap.x, wrap.y, wrap.z) < Infinity;
  }

  distance(from: Point, to: Point): number {
    const image = this.torus ? this.nearestImage(from, to) : to;
    const dx = image.x - from.x;
    const dy = image.y - from.y;
    const dz = image.z - from.z;
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  /** The copy of `to` that lies nearest to `from`: on a torus it may be outside the playground. */
  nearestImage(from: Point, to: Point): Point {
    if (!this.torus) return to;
    const { x, y, z } = this.wrap;
    return { x: nearest(from.x, to.x, x), y: nearest(from.y, to.y, y), z: nearest(from.z, to.z, z) };
  }
}

function nearest(from: number, to: number, period: number): number {
  return period === Infinity ? to : to - period * Math.round((to - from) / period);
}
