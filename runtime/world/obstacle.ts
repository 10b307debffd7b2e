import { finite, flag, knownKeys, positive, refuse, SidebandError } from '../errors.js';
import type { Body } from './body.js';
import { union, type Bounds } from './box-tree.js';
import { ROUNDING } from './contact.js';
import { ORIGIN, toPoint, type Point, type Position, type Space } from './geometry.js';
import type { Launched, Mobility } from './mobility.js';
import { crossesItself, Prism, signedArea, type Corner, type Passage } from './prism.js';
import { along } from './vectors.js';

/** What an obstacle's loss may depend on. */
export interface Wave {
  /** The signal's frequency, in hertz. */
  readonly frequency: number;
  /** The channel's name. */
  readonly channel: string;
}

/** Decibels, 0 or more; Infinity lets nothing through. A function must depend on its argument alone. */
export type ObstacleLoss = number | ((wave: Wave) => number);

/** An obstacle has one shape (`box`, `polygon` or `wall`), and a loss or `blocks`. Lengths are in metres. */
export interface ObstacleOptions {
  /** The obstacle's name, by default its number. A moving obstacle's random stream follows from it. */
  readonly name?: string;
  /** A rectangle centred on `position`: `width` along x and `length` along y, before rotation. */
  readonly box?: { readonly width: number; readonly length: number };
  /** An outline that does not cross itself: three or more corners, in either order, measured from `position`. */
  readonly polygon?: readonly Corner[];
  /** The two ends of a single wall without thickness, measured from `position`. */
  readonly wall?: readonly [Corner, Corner];
  /**
   * Where the obstacle stands, by default at the origin. For one that rides on a station, the offset from the
   * station.
   */
  readonly position?: Position;
  /** How far it reaches up from `position`. Without a height nothing passes over or under it. */
  readonly height?: number;
  /** Radians anticlockwise about `position`, or a function of the time in seconds that gives them. The default is 0. */
  readonly rotation?: number | ((time: number) => number);
  /** Decibels for each wall, roof or floor crossed: twice for a signal that passes right through a box. */
  readonly wallLossDb?: ObstacleLoss;
  /** Decibels for each metre inside. */
  readonly lossDbPerMetre?: ObstacleLoss;
  /** Whether stations cannot walk into it. The default is false. If it moves, it passes over a station that it runs into. */
  readonly blocks?: boolean;
  /** How it moves, from `position`. The border policy 'error' does not apply to it. */
  readonly mobility?: Mobility;
  /** A station that carries the obstacle. */
  readonly ridesOn?: {
    /** Where the carrier is at this time, in seconds. */
    positionAt(time: number): Point;
    /** @internal */
    readonly body?: Body;
  };
  /** Whether it also weakens its carrier's own signals, as a body does a phone's. The default is false. */
  readonly shadowsCarrier?: boolean;
}

/** Where an obstacle is at one time, in metres. Without a height, `bottom` and `top` are infinite. */
export interface Outline {
  /** The outline's corners, anticlockwise. A wall has two. */
  readonly corners: readonly Corner[];
  /** The z of its floor. */
  readonly bottom: number;
  /** The z of its roof. */
  readonly top: number;
}

const SHAPES = ['box', 'polygon', 'wall'] as const;
const LOSSES = ['wallLossDb', 'lossDbPerMetre'] as const;
const PLACING = ['position', 'height', 'rotation', 'mobility', 'ridesOn'];

function readCorners(what: string, options: ObstacleOptions): Corner[] {
  const shapes = SHAPES.filter((shape) => options[shape] !== undefined);
  if (shapes.length !== 1)
    throw new SidebandError(`${what} has ${shapes.length} shapes. Give it one of box, polygon and wall.`);
  const { box, polygon, wall } = options;
  const label = `${what}: ${shapes[0]}`;
  if (box !== undefined) {
    knownKeys(label, box, ['width', 'length']);
    const x = positive(`${label}.width`, box.width) / 2;
    const y = positive(`${label}.length`, box.length) / 2;
    return [
      { x: -x, y: -y },
      { x, y: -y },
      { x, y },
      { x: -x, y },
    ];
  }
  const given = polygon ?? wall;
  const expected = polygon
    ? 'a list of three or more corners that enclose an area'
    : 'a list of two different ends';
  if (!Array.isArray(given)) refuse(label, given, expected);
  // Map data often repeats the first corner at the end.
  const corners = (given as readonly Corner[])
    .map((corner, i) => toPoint(`${label}[${i}]`, corner))
    .filter((a, i, all) => a.x !== all[(i + 1) % all.length].x || a.y !== all[(i + 1) % all.length].y);
  if (!polygon) return corners.length === 2 ? corners : refuse(label, given, expected);
  if (crossesItself(corners))
    refuse(label, given, 'an outline that does not cross itself: list the corners in turn');
  const area = corners.length < 3 ? 0 : signedArea(corners);
  if (area === 0) refuse(label, given, expected);
  return area > 0 ? corners : corners.reverse();
}

function decibels(what: string, value: number): number {
  return typeof value === 'number' && value >= 0
    ? value
    : refuse(what, value, 'a loss in decibels, 0 or more');
}

function readLoss(what: string, loss: ObstacleLoss = 0): (wave: Wave) => number {
  if (typeof loss === 'function') return (wave) => decibels(what, loss(wave));
  decibels(what, loss);
  return () => loss;
}

/** Something that weakens the signals that pass through it. */
export class Obstacle {
  /** The name that the obstacle was given, or else its number. */
  readonly name: string;
  /** Whether stations cannot walk into it. */
  readonly blocks: boolean;
  /** Whether it moves, turns or rides on a station. */
  readonly moving: boolean;
  /** @internal How far its corners are from its position. */
  readonly radius: number;
  /** @internal Whether its rotation is a function of time. */
  readonly turns: boolean;
  /** @internal About the origin, and not turned. */
  readonly shape: Prism;
  /** @internal */
  readonly rotation: (time: number) => number;
  /** Its own movement, if it has a mobility. */
  private readonly trajectory: Launched | undefined;
  private readonly corners: readonly Corner[];
  private readonly position: Point;
  private readonly height: number | undefined;
  private readonly carrier: ObstacleOptions['ridesOn'];
  private readonly shadowsCarrier: boolean;
  private readonly wallLoss: (wave: Wave) => number;
  private readonly metreLoss: (wave: Wave) => number;

  /** @internal */
  constructor(
    options: ObstacleOptions,
    defaultName: string,
    /** @internal The time from which it exists. */
    readonly since: number,
    launch: (mobility: Mobility, position: Point | undefined, name: string) => Launched,
  ) {
    knownKeys('obstacle', options, ['name', ...SHAPES, ...PLACING, ...LOSSES, 'blocks', 'shadowsCarrier']);
    const { name = defaultName, position, height, rotation = 0, mobility, ridesOn } = options;
    this.name = typeof name === 'string' ? name : refuse('obstacle: name', name, 'a string');
    const what = `Obstacle "${name}"`;
    this.corners = readCorners(what, options);
    this.radius = this.corners.reduce((most, { x, y }) => Math.max(most, Math.hypot(x, y)), 0);
    this.position = position === undefined ? ORIGIN : toPoint(`${what}: position`, position);
    this.height = height === undefined ? undefined : positive(`${what}: height`, height);
    this.shape = new Prism(this.corners, height === undefined ? -Infinity : 0, height ?? Infinity);
    const turns = typeof rotation === 'function';
    this.turns = turns;
    this.rotation = (time) => finite(`${what}: rotation`, turns ? rotation(time) : rotation);
    if (!turns) this.rotation(since);
    this.wallLoss = readLoss(`${what}: wallLossDb`, options.wallLossDb);
    this.metreLoss = readLoss(`${what}: lossDbPerMetre`, options.lossDbPerMetre);
    this.blocks = flag(`${what}: blocks`, options.blocks ?? false);
    this.shadowsCarrier = flag(`${what}: shadowsCarrier`, options.shadowsCarrier ?? false);
    if (
      ridesOn !== undefined &&
      (typeof ridesOn?.positionAt !== 'function' || (this.blocks && !ridesOn.body))
    )
      refuse(`${what}: ridesOn`, ridesOn, 'a station');
    this.carrier = ridesOn;
    this.moving = turns || mobility !== undefined || ridesOn !== undefined;

    const fail = (problem: string): never => {
      throw new SidebandError(`${what} ${problem}.`);
    };
    if (!this.blocks && LOSSES.every((loss) => options[loss] === undefined))
      fail('would have no effect. Give it wallLossDb, lossDbPerMetre or blocks');
    if (options.wall && options.lossDbPerMetre !== undefined)
      fail('is a wall without thickness, so lossDbPerMetre would do nothing. Use wallLossDb, or a box');
    if (mobility && ridesOn) fail('has both mobility and ridesOn. Keep one of them');
    this.trajectory = mobility === undefined ? undefined : launch(mobility, position && this.position, name);
  }

  /** The obstacle's corners, bottom and top at this time, in seconds, as for drawing it. */
  outlineAt(time: number): Outline {
    const { corners, bottom, top } = this.prismAt(time);
    return { corners, bottom, top };
  }

  /** @internal */
  positionAt(time: number): Point {
    if (this.carrier) return along(this.carrier.positionAt(time), this.position, 1);
    return this.trajectory ? this.trajectory.at(time) : this.position;
  }

  /** @internal A bound on how far its position gets from where it is at `from`, unless a move is commanded. */
  excursion(from: number, to: number): number {
    const { carrier } = this;
    if (carrier && !carrier.body) return Infinity;
    return (carrier?.body?.path ?? this.trajectory)?.excursion(from, to) ?? 0;
  }

  /** @internal Like `excursion`, but it may leave out jumps at the border. */
  travel(from: number, to: number): number {
    return (this.carrierBody?.path ?? this.trajectory)?.travel(from, to) ?? 0;
  }

  /** @internal */
  get carrierBody(): Body | undefined {
    return this.carrier?.body;
  }

  /** @internal */
  onCommandedMove(listener: () => void): void {
    const body = this.carrierBody;
    if (body) body.onMove = body.onMove.concat({ moved: listener });
  }

  /** @internal */
  prismAt(time: number): Prism {
    const { x, y, z } = this.positionAt(time);
    const angle = this.rotation(time);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const corners = this.corners.map((c) => ({ x: x + c.x * cos - c.y * sin, y: y + c.x * sin + c.y * cos }));
    return this.height === undefined
      ? new Prism(corners, -Infinity, Infinity)
      : new Prism(corners, z, z + this.height);
  }

  /** @internal Whether a link between these points is its carrier's own, and so passes freely. */
  spares(from: Point, to: Point, time: number, space: Space): boolean {
    if (!this.carrier || this.shadowsCarrier) return false;
    // On a torus, an end may be a copy of the carrier's place.
    const place = this.carrier.positionAt(time);
    return space.distance(place, from) <= ROUNDING || space.distance(place, to) <= ROUNDING;
  }

  /** @internal */
  lossDb({ walls, share }: Passage, metres: number, wave: Wave): number {
    // The tests keep 0 × Infinity out.
    return (
      (walls > 0 ? walls * this.wallLoss(wave) : 0) + (share > 0 ? share * metres * this.metreLoss(wave) : 0)
    );
  }
}

export const boundsOf = ({ corners }: Outline): Bounds =>
  union(corners.map(({ x, y }) => ({ minX: x, minY: y, maxX: x, maxY: y })));
