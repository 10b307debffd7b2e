import { finite, refuse } from '../errors.js';
import { borderContact, ROUNDING, type Path } from './contact.js';
import { ORIGIN, toPoint, type Point, type Position, type Trajectory } from './geometry.js';
import type { Mobility } from './mobility.js';
import type { Playground } from './playground.js';
import { along, gap, minus, padded, scaled } from './vectors.js';

/** A place in metres, and the time of the run, in seconds, at which to be there. */
export interface Waypoint extends Position {
  /** When to be there, in seconds from the start of the run, whenever the movement began. */
  readonly time: number;
}

/** Up to this many waypoints, an excursion is measured to each. Beyond, the length of the path bounds it. */
const MEASURED = 64;

class Waypoints implements Mobility, Path {
  /** Time, x, y and z of each waypoint in turn. */
  private readonly data: Float64Array;
  private readonly last: number;
  private travelled: Float64Array | undefined;
  /** Only a hint for the next search: it changes no answer. */
  private recent = 0;

  constructor(points: readonly Waypoint[]) {
    const data = (this.data = new Float64Array(4 * points.length));
    this.last = points.length - 1;
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      const { time, x, y, z = 0 } = point ?? {};
      if (!(Number.isFinite(time) && Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z))) {
        toPoint(`waypoints: points[${i}]`, point);
        finite(`waypoints: points[${i}].time`, time);
      }
      if (i > 0 && time < this.time(i - 1))
        refuse(`waypoints: points[${i}].time`, time, `${this.time(i - 1)} or more: sort the points by time`);
      data[4 * i] = time;
      data[4 * i + 1] = x;
      data[4 * i + 2] = y;
      data[4 * i + 3] = z;
    }
  }

  start(): Trajectory {
    return this;
  }

  at(time: number): Point {
    const i = this.find(time);
    if (i < 0 || i === this.last) return this.point(Math.max(i, 0));
    const { data } = this;
    const k = 4 * i;
    const share = (time - data[k]) / (data[k + 4] - data[k]);
    return {
      x: data[k + 1] + share * (data[k + 5] - data[k + 1]),
      y: data[k + 2] + share * (data[k + 6] - data[k + 2]),
      z: data[k + 3] + share * (data[k + 7] - data[k + 3]),
    };
  }

  velocityAt(time: number): Point {
    const i = this.find(time);
    if (i < 0 || i === this.last) return ORIGIN;
    return scaled(minus(this.point(i + 1), this.point(i)), 1 / (this.time(i + 1) - this.time(i)));
  }

  excursion(from: number, to: number): number {
    const end = this.at(to);
    const last = this.find(to);
    const here = this.at(from);
    const first = this.find(from) + 1;
    if (last - first > MEASURED) {
      const travelled = (this.travelled ??= this.measure());
      const between = travelled[last] - travelled[first] + 1e-12 * travelled[last];
      return padded(gap(here, this.point(first)) + between + gap(this.point(last), end));
    }
    let most = gap(here, end);
    for (let i = first; i <= last; i++) most = Math.max(most, gap(here, this.point(i)));
    return padded(most);
  }

  firstOutside(playground: Playground, offset: Point, from: number, until: number): number {
    let time = from;
    let here = along(this.at(from), offset, 1);
    for (let i = this.find(from) + 1; i <= this.last && time <= until; i++) {
      const next = along(this.point(i), offset, 1);
      if (playground.margin(next) < -ROUNDING) {
        const share = borderContact(playground, here, minus(next, here))?.after ?? 0;
        const crossing = time + share * (this.time(i) - time);
        return crossing <= until ? crossing : Infinity;
      }
      time = this.time(i);
      here = next;
    }
    return Infinity;
  }

  private time(index: number): number {
    return this.data[4 * index];
  }

  private point(index: number): Point {
    const { data } = this;
    return { x: data[4 * index + 1], y: data[4 * index + 2], z: data[4 * index + 3] };
  }

  /** The last waypoint that is not after this time, or −1. */
  private find(time: number): number {
    const { recent } = this;
    if (this.time(recent) <= time && (recent === this.last || time < this.time(recent + 1))) return recent;
    let low = -1;
    let high = this.last;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.time(middle) <= time) low = middle;
      else high = middle - 1;
    }
    this.recent = Math.max(low, 0);
    return low;
  }

  private measure(): Float64Array {
    const travelled = new Float64Array(this.last + 1);
    for (let i = 1; i <= this.last; i++)
      travelled[i] = travelled[i - 1] + gap(this.point(i - 1), this.point(i));
    return travelled;
  }
}

/**
 * Moves in straight lines through points that are in time order. Points with equal times make a jump. It rests
 * at the first point until that point's time, and at the last one ever after.
 */
export function waypoints(points: readonly Waypoint[]): Mobility & Trajectory {
  if (!Array.isArray(points) || points.length === 0)
    refuse('waypoints: points', points, 'a list with at least one { time, x, y }');
  return new Waypoints(points);
}
