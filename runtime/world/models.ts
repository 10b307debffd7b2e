// Movement without chance, and the two helpers with which an author adds a model.
import { finite, knownKeys, nonNegative, positive, refuse, SidebandError } from '../errors.js';
import { ROUNDING, type Path } from './contact.js';
import { ORIGIN, toPoint, type Point, type Position, type Trajectory } from './geometry.js';
import type { Leg, Plan } from './legs.js';
import type { Mobility, MobilityContext } from './mobility.js';
import type { Playground } from './playground.js';
import { along, gap, minus, padded, scaled } from './vectors.js';
import { Walk, type Traits } from './walk.js';

export const planned = (plan: Plan, traits: Traits = {}): Mobility => ({
  start: (context) => new Walk(plan, context, traits),
});

/**
 * A model written as a generator of legs. Each `yield` returns where the leg ended, and the station rests when
 * the generator does. It is run ahead of time and may be run again, so it must depend on its context alone.
 */
export function legMobility(plan: (context: MobilityContext) => Iterator<Leg, void, Point>): Mobility {
  if (typeof plan !== 'function') refuse('legMobility: plan', plan, 'a generator function');
  return planned((context) => plan(context), { heedsPlaces: true });
}

/** Moves for ever at this velocity, in metres per second. A station without a position starts at the origin. */
export function constantVelocity(velocity: Position): Mobility {
  const leg = { velocity: toPoint('constantVelocity: velocity', velocity), duration: Infinity };
  return planned(() => [leg].values());
}

/**
 * Goes straight to `target` at `speed` metres per second, and rests there or at a blocking obstacle on the way.
 * A target without z is at the station's own height.
 */
export function moveTo(target: Position, speed: number): Mobility {
  const { x, y, z } = toPoint('moveTo: target', target);
  const level = target.z === undefined;
  positive('moveTo: speed', speed);
  return planned(({ position = ORIGIN }) => [{ to: { x, y, z: level ? position.z : z }, speed }].values(), {
    arrives: true,
  });
}

/** Options of {@link circularMotion}. The circle is level. */
export interface CircularMotionOptions {
  /** The circle's centre, in metres. Without z, the circle is at the station's own height. */
  readonly centre: Position;
  /** The circle's radius, in metres. */
  readonly radius: number;
  /** Metres per second, anticlockwise. A negative speed goes clockwise. */
  readonly speed: number;
  /**
   * Where on the circle to start, in radians from the x axis. By default at the point nearest to the station,
   * or at 0 if that has no position.
   */
  readonly startAngle?: number;
}

const TURN = 2 * Math.PI;

class Orbit implements Path {
  constructor(
    private readonly centre: Point,
    private readonly radius: number,
    /** Radians per second. */
    private readonly rate: number,
    private readonly angleAt: (time: number) => number,
  ) {}

  at(time: number): Point {
    const { centre, radius } = this;
    const angle = this.angleAt(time);
    return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle), z: centre.z };
  }

  velocityAt(time: number): Point {
    const angle = this.angleAt(time);
    return scaled({ x: -Math.sin(angle), y: Math.cos(angle), z: 0 }, this.rate * this.radius);
  }

  excursion(from: number, to: number): number {
    if (this.rate === 0) return 0;
    return padded(2 * this.radius * Math.sin(Math.min(Math.abs(this.rate) * (to - from), Math.PI) / 2));
  }

  firstOutside(playground: Playground, offset: Point, from: number, until: number): number {
    const { radius, rate } = this;
    const { x, y } = along(this.centre, offset, 1);
    let first = Infinity;
    // The room towards each border, anticlockwise from the x axis. An arc about that direction lies outside.
    [playground.width - x, playground.length - y, x, y].forEach((room, quarter) => {
      if (rate === 0 || room >= radius - ROUNDING) return;
      const halfArc = Math.acos(Math.max(-1, room / radius));
      const ahead = Math.sign(rate) * ((quarter * TURN) / 4 - this.angleAt(from));
      const toMiddle = ahead - TURN * Math.floor(ahead / TURN);
      first = Math.min(first, from + Math.max(0, toMiddle - halfArc) / Math.abs(rate));
    });
    return first <= until ? first : Infinity;
  }
}

/** Goes round a circle at a steady speed. */
export function circularMotion(options: CircularMotionOptions): Mobility {
  knownKeys('circularMotion', options, ['centre', 'radius', 'speed', 'startAngle']);
  const { x, y, z } = toPoint('circularMotion: centre', options.centre);
  const level = options.centre.z === undefined;
  const radius = positive('circularMotion: radius', options.radius);
  const rate = finite('circularMotion: speed', options.speed) / radius;
  const { startAngle } = options;
  if (startAngle !== undefined) finite('circularMotion: startAngle', startAngle);
  return {
    start({ start, position }) {
      const first = startAngle ?? (position ? Math.atan2(position.y - y, position.x - x) : 0);
      const centre = { x, y, z: level ? (position?.z ?? 0) : z };
      return new Orbit(centre, radius, rate, (time) => first + rate * (time - start));
    },
  };
}

/** Seconds on either side of a time, over which a formula's velocity is measured. */
const DIFFERENCE = 1e-5;

class Formula implements Trajectory {
  private lastTime = NaN;
  private lastPoint = ORIGIN;

  constructor(
    private readonly formula: (elapsed: number) => Position,
    private readonly start: number,
    private readonly maxSpeed: number,
    private readonly height: number,
  ) {}

  at(time: number): Point {
    const point = toPoint(
      "formulaMobility: the formula's result",
      this.formula(Math.max(0, time - this.start)),
      this.height,
    );
    // A bound that is too low would make the neighbour search miss receivers in silence.
    const metres = gap(point, this.lastPoint);
    const seconds = Math.abs(time - this.lastTime);
    if (metres > this.maxSpeed * seconds + 1e-6) {
      throw new SidebandError(
        `formulaMobility: the formula moves ${metres} m in the ${seconds} s next to ${time} s, which is faster ` +
          `than its maxSpeed of ${this.maxSpeed}. Raise maxSpeed, and let the formula depend on its arguments alone.`,
      );
    }
    this.lastTime = time;
    this.lastPoint = point;
    return point;
  }

  velocityAt(time: number): Point {
    const before = Math.max(this.start, time - DIFFERENCE);
    const after = Math.max(this.start, time) + DIFFERENCE;
    return scaled(minus(this.at(after), this.at(before)), 1 / (after - before));
  }

  excursion(from: number, to: number): number {
    return this.maxSpeed === 0 ? 0 : padded(this.maxSpeed * (to - from));
  }
}

/**
 * A model written as a formula of the seconds since it started and of the place where the station then was.
 * `maxSpeed`, in metres per second, must never be exceeded: the search for neighbours relies on it.
 */
export function formulaMobility(
  formula: (elapsed: number, origin: Point) => Position,
  options: { readonly maxSpeed: number },
): Mobility {
  if (typeof formula !== 'function') refuse('formulaMobility: formula', formula, 'a function of time');
  knownKeys('formulaMobility', options, ['maxSpeed']);
  const maxSpeed = nonNegative('formulaMobility: maxSpeed', options.maxSpeed);
  return {
    start: ({ start, position = ORIGIN }) =>
      new Formula((elapsed) => formula(elapsed, position), start, maxSpeed, position.z),
  };
}
