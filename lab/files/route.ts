import { waypoints, type Mobility, type Point, type Trajectory } from '../../dsl/index.js';
import type { Source } from './source.js';

export interface TimedPoint extends Point {
  readonly time: number;
}

/** One node of a movement file, ready for `net.station(movement)`. */
export interface Movement {
  /** The node's id in the file, or else its place there, counted from 0. */
  readonly name: string;
  /** How the node moves. `mobility.at(seconds)` gives its position in metres. */
  readonly mobility: Mobility & Trajectory;
  /** The periods in which the node is on, in order. Only ns-2 and SUMO files give other periods than 0 to Infinity. */
  readonly active: readonly {
    /** When the node is switched on, in seconds. It is on at this instant. */
    readonly from: number;
    /** When the node is switched off, in seconds, or Infinity. It is off at this instant. */
    readonly to: number;
  }[];
}

export type Period = Movement['active'][number];

export const ALWAYS: readonly Period[] = Object.freeze([Object.freeze({ from: 0, to: Infinity })]);

/** `points` are in time order. */
export function movement(name: string, points: readonly TimedPoint[], active = ALWAYS): Movement {
  return { name, mobility: waypoints(points), active };
}

/** Numbered nodes in order of number, then the others as they came. */
export function inNodeOrder(nodes: Movement[]): Movement[] {
  const rank = ({ name }: Movement) => (/^\d{1,15}$/.test(name) ? Number(name) : Number.MAX_SAFE_INTEGER);
  return nodes.sort((a, b) => rank(a) - rank(b));
}

/** Turns orders, given in time order, into waypoints. Each order cuts short the leg in progress. */
export class Route {
  readonly points: TimedPoint[];

  constructor({ x, y, z }: Point) {
    this.points = [{ time: 0, x, y, z }];
  }

  /** Stops the node, and returns where. */
  stop(time: number): TimedPoint {
    const { points } = this;
    const last = points[points.length - 1];
    if (last.time === time) return last;
    let { x, y, z } = last;
    if (last.time > time) {
      points.pop();
      const from = points[points.length - 1];
      if (from.time === time) return from;
      const share = (time - from.time) / (last.time - from.time);
      x = from.x + (x - from.x) * share;
      y = from.y + (y - from.y) * share;
      z = from.z + (z - from.z) * share;
    }
    const here = { time, x, y, z };
    points.push(here);
    return here;
  }

  /** Goes straight on from the last stop, to arrive at `time`. */
  arrive(time: number, { x, y, z }: Point): void {
    this.points.push({ time, x, y, z });
  }

  /** Goes straight on from the last stop. At speed 0 the node stays where it is. */
  travel(source: Source, line: number, to: Point, speed: number): void {
    if (speed === 0) return;
    const from = this.points[this.points.length - 1];
    const time = from.time + Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z) / speed;
    if (!Number.isFinite(time))
      source.fail(line, 'The node would never arrive.', 'Check its destination and speed.');
    this.arrive(time, to);
  }
}
