import { ROUNDING, type Contact } from './contact.js';
import type { Point } from './geometry.js';

/** A corner of an outline, in metres. */
export interface Corner {
  /** Metres along the x axis. */
  readonly x: number;
  /** Metres along the y axis. */
  readonly y: number;
}

/** The part of a segment that lies in an obstacle. */
export interface Passage {
  walls: number;
  /** The share of the segment's length that is inside. */
  share: number;
}

/** How far from a wall a station halts, in metres, so that it is never in doubt on which side it is. */
export const STANDOFF = 1e-6;

const cross = (ax: number, ay: number, bx: number, by: number): number => ax * by - ay * bx;

/** Twice the area; positive if the corners run anticlockwise. */
export function signedArea(corners: readonly Corner[]): number {
  const { x, y } = corners[0];
  return corners.reduce((sum, a, i) => {
    const b = corners[(i + 1) % corners.length];
    return sum + cross(a.x - x, a.y - y, b.x - x, b.y - y);
  }, 0);
}

export function crossesItself(corners: readonly Corner[]): boolean {
  const side = (a: Corner, b: Corner, p: Corner) =>
    Math.sign(cross(b.x - a.x, b.y - a.y, p.x - a.x, p.y - a.y));
  const edges = corners.map((a, i) => [a, corners[(i + 1) % corners.length]]);
  return edges.some(([a, b], i) =>
    edges.some(
      ([c, d], j) => j > i && side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0,
    ),
  );
}

/** An outline, anticlockwise, drawn up from `bottom` to `top`. Two corners make a wall without thickness. */
export class Prism {
  constructor(
    readonly corners: readonly Corner[],
    readonly bottom: number,
    readonly top: number,
  ) {}

  /** What lies inside of the segment from `from` to `from` + `way`, if anything does. */
  passage(from: Point, way: Point): Passage | undefined {
    // A station that stands on the floor is inside, and one on the roof is outside.
    const floor = this.bottom - STANDOFF;
    let low = -Infinity;
    let high = Infinity;
    if (way.z !== 0) {
      low = ((way.z > 0 ? floor : this.top) - from.z) / way.z;
      high = ((way.z > 0 ? this.top : floor) - from.z) / way.z;
    } else if (from.z < floor || from.z >= this.top) return undefined;

    const slack = ROUNDING / Math.sqrt(way.x * way.x + way.y * way.y + way.z * way.z);
    const cuts = this.cuts(from, way);
    if (this.corners.length === 2) {
      const through = cuts[0] > Math.max(low, slack) && cuts[0] < Math.min(high, 1 - slack);
      return through ? { walls: 1, share: 0 } : undefined;
    }
    let passage: Passage | undefined;
    for (let i = 0; i < cuts.length; i += 2) {
      const enters = Math.max(cuts[i], low);
      // Touching an inner corner from within is no way out.
      while (cuts[i + 2] - cuts[i + 1] <= slack) i += 2;
      const leaves = Math.min(cuts[i + 1], high);
      const share = Math.min(leaves, 1) - Math.max(enters, 0);
      if (!(share > slack)) continue;
      passage ??= { walls: 0, share: 0 };
      passage.walls += Number(enters >= -slack) + Number(leaves <= 1 + slack);
      passage.share += share;
    }
    return passage;
  }

  /** The first halt before a face of a ray from outside, at a parameter from `earliest` to `latest`, that `counts`. */
  firstContact(
    from: Point,
    velocity: Point,
    earliest: number,
    latest: number,
    counts?: (contact: Contact) => boolean,
  ): Contact | undefined {
    let first: Contact | undefined;
    /** A face at this distance, which the ray nears at this rate, and hits if `covers` the point. */
    const face = (distance: number, rate: number, normal: Point, covers: (after: number) => boolean) => {
      const hits = distance / rate;
      if (!(rate > 0 && distance >= -ROUNDING && Math.max(hits, 0) >= earliest)) return;
      const after = Math.max(earliest, (distance - STANDOFF) / rate);
      if (after <= (first?.after ?? latest) && covers(hits) && (counts?.({ after, normal }) ?? true))
        first = { after, normal };
    };
    const { corners, bottom, top } = this;
    corners.forEach((a, i) => {
      const b = corners[(i + 1) % corners.length];
      const length = Math.hypot(b.x - a.x, b.y - a.y);
      const x = (b.y - a.y) / length;
      const y = (a.x - b.x) / length;
      const distance = (from.x - a.x) * x + (from.y - a.y) * y;
      face(distance, -(velocity.x * x + velocity.y * y), { x, y, z: 0 }, (after) => {
        const z = from.z + velocity.z * after;
        const offset = cross(x, y, from.x + velocity.x * after - a.x, from.y + velocity.y * after - a.y);
        return z >= bottom - ROUNDING && z < top && offset >= -ROUNDING && offset <= length + ROUNDING;
      });
    });
    if (top < Infinity) {
      const covers = (after: number) => this.covers(from.x + velocity.x * after, from.y + velocity.y * after);
      face(from.z - top, -velocity.z, { x: 0, y: 0, z: 1 }, covers);
      face(bottom - from.z, velocity.z, { x: 0, y: 0, z: -1 }, covers);
    }
    return first;
  }

  /** Metres from the point to the prism; 0 inside. */
  distance({ x, y, z }: Point): number {
    const level = this.covers(x, y) ? 0 : this.toOutline(x, y);
    return Math.hypot(level, Math.max(0, this.bottom - z, z - this.top));
  }

  /** Metres from the point to the nearest face, from inside too. One that keeps its height there meets only walls. */
  clearance(point: Point, keepsHeight: boolean): number {
    const { x, y, z } = point;
    const toFloorOrRoof = keepsHeight ? Infinity : Math.min(z - this.bottom, this.top - z);
    return this.distance(point) || Math.min(this.toOutline(x, y), toFloorOrRoof);
  }

  private toOutline(x: number, y: number): number {
    let level = Infinity;
    this.corners.forEach((a, i) => {
      const b = this.corners[(i + 1) % this.corners.length];
      const dx = b.x - a.x;
      const dy = b.y - a.y;
      const share = Math.min(1, Math.max(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy)));
      level = Math.min(level, Math.hypot(a.x + share * dx - x, a.y + share * dy - y));
    });
    return level;
  }

  private covers(x: number, y: number): boolean {
    if (this.corners.length === 2) return false;
    return this.cuts({ x, y }, { x: 1, y: 0 }).filter((cut) => cut > 0).length % 2 === 1;
  }

  /**
   * The parameters, in order, at which the whole line enters and leaves the outline. A corner on the line counts
   * as lying to its right, so a line along the seam of two obstacles passes through exactly one of them.
   */
  private cuts(from: Corner, way: Corner): number[] {
    const square = way.x * way.x + way.y * way.y;
    if (square === 0) return this.covers(from.x, from.y) ? [-Infinity, Infinity] : [];
    const { corners } = this;
    const cuts: number[] = [];
    let a = corners[corners.length - 1];
    let sideA = cross(way.x, way.y, a.x - from.x, a.y - from.y);
    for (const b of corners) {
      const sideB = cross(way.x, way.y, b.x - from.x, b.y - from.y);
      if (sideA > 0 !== sideB > 0) {
        const share = sideA / (sideA - sideB);
        const x = a.x + share * (b.x - a.x) - from.x;
        const y = a.y + share * (b.y - a.y) - from.y;
        cuts.push((x * way.x + y * way.y) / square);
      }
      a = b;
      sideA = sideB;
    }
    return cuts.length > 1 ? cuts.sort((p, q) => p - q) : cuts;
  }
}
