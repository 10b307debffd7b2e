import { SidebandError, flag, knownKeys, oneOf, positive } from '../errors.js';
import type { Random } from '../random/random.js';
import { Space, type Point, type Position } from './geometry.js';
import type { Axis } from './vectors.js';

const BORDERS = ['error', 'random', 'reflect', 'wrap'] as const;

/** The region that stations move in. It reaches from the origin to (width, length, height), borders included. */
export interface PlaygroundOptions {
  /** Metres along x. */
  readonly width: number;
  /** Metres along y. */
  readonly length: number;
  /** Metres along z. Without it the playground is flat, and z is free for antenna heights. */
  readonly height?: number;
  /** Joins opposite borders, so that distances are measured the short way round. The default is false. */
  readonly torus?: boolean;
  /**
   * What happens to a station that crosses a border. 'error' stops the run at that instant. 'reflect' bounces
   * it: between 0 and 100, 130 becomes 70. 'wrap' brings it in at the opposite side: 130 becomes 30. 'random'
   * puts it at a uniformly drawn point, from which it carries on. The default is 'wrap' on a torus, else
   * 'error'.
   */
  readonly border?: 'error' | 'random' | 'reflect' | 'wrap';
}

/** The region that stations move in, with its sizes in metres. */
export class Playground {
  /** Metres along x. */
  readonly width: number;
  /** Metres along y. */
  readonly length: number;
  /** Metres along z, or undefined if the playground is flat. */
  readonly height: number | undefined;
  /** Whether opposite borders are joined. */
  readonly torus: boolean;
  /** What happens to a station that crosses a border. */
  readonly border: NonNullable<PlaygroundOptions['border']>;
  /** @internal */
  readonly space: Space;
  /** @internal The axes that have borders. */
  readonly axes: readonly Axis[];
  /** @internal The far corner. */
  readonly size: Point;

  /** @internal */
  constructor(options: PlaygroundOptions) {
    knownKeys('playground', options, ['width', 'length', 'height', 'torus', 'border']);
    const { width, length, height, torus = false, border = torus ? 'wrap' : 'error' } = options;
    demandLength('playground', options);
    this.width = positive('playground: width', width);
    this.length = positive('playground: length', length);
    this.height = height === undefined ? undefined : positive('playground: height', height);
    this.torus = flag('playground: torus', torus);
    this.border = oneOf('playground: border', border, BORDERS);
    this.axes = height === undefined ? ['x', 'y'] : ['x', 'y', 'z'];
    this.size = { x: width, y: length, z: height ?? 0 };
    this.space = torus ? new Space({ x: width, y: length, z: height ?? Infinity }) : new Space();
  }

  /** Whether the point is inside or on the border. */
  contains(point: Position): boolean {
    return this.margin(point) >= 0;
  }

  /** A uniformly drawn point. On a flat playground its z is 0. */
  randomPoint(random: Random): Point {
    return {
      x: random.next() * this.width,
      y: random.next() * this.length,
      z: this.height === undefined ? 0 : random.next() * this.height,
    };
  }

  /** @internal A uniformly drawn place for a station that is now at `point`. A flat playground keeps its z. */
  relocate(point: Point, random: Random): Point {
    const drawn = this.randomPoint(random);
    return this.height === undefined ? { ...drawn, z: point.z } : drawn;
  }

  /** @internal The distance to the nearest border; negative outside. */
  margin({ x, y, z = 0 }: Position): number {
    const flat = Math.min(x, this.width - x, y, this.length - y);
    return this.height === undefined ? flat : Math.min(flat, z, this.height - z);
  }

  /** @internal Applies `rule` on every axis that has borders. */
  map({ x, y, z }: Point, rule: (value: number, size: number) => number): Point {
    const { width, length, height } = this;
    return { x: rule(x, width), y: rule(y, length), z: height === undefined ? z : rule(z, height) };
  }
}

/** A flat region is easily written as on a screen, by its width and height. */
export function demandLength(what: string, { length, height }: { length?: number; height?: number }): void {
  if (length === undefined && height !== undefined)
    throw new SidebandError(
      `${what} has a height but no length. Its width is along x, its length along y and its height along z, so a flat one is { width, length }.`,
    );
}

const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

export const clamp = (value: number, size: number): number => Math.min(Math.max(value, 0), size);

export const wrap = (value: number, size: number): number =>
  value >= 0 && value <= size ? value : clamp(modulo(value, size), size);

export const fold = (value: number, size: number): number =>
  value >= 0 && value <= size ? value : clamp(size - Math.abs(size - modulo(value, 2 * size)), size);

/** −1 where `fold` runs backwards, else 1. */
export const foldSign = (value: number, size: number): number => (modulo(value, 2 * size) > size ? -1 : 1);
