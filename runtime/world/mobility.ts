import { refuse } from '../errors.js';
import type { Random } from '../random/random.js';
import type { Barriers, Course, FindMeeting, Meeting } from './contact.js';
import type { Point, Trajectory } from './geometry.js';
import type { Playground } from './playground.js';
import { Scripted } from './scripted.js';
import { Walk } from './walk.js';

/** What a mobility model is told when a station starts to follow it. */
export interface MobilityContext {
  /** When the movement starts, in seconds. */
  readonly start: number;
  /** Where the station is, if it has been given a place. */
  readonly position: Point | undefined;
  /** A random stream for this movement alone. Models replay it from its beginning. */
  readonly random: Random;
  /** The scenario's playground, if it has one. The model need not apply the border policy itself. */
  readonly playground: Playground | undefined;
}

/** A way of moving. It holds no state of a run, so stations and runs can share one. */
export interface Mobility {
  /**
   * Returns the path to follow. It is called each time that a station or an obstacle starts to follow the
   * model.
   */
  start(context: MobilityContext): Trajectory;
}

/** A trajectory under the border policy and among obstacles. Before its start it rests where it starts. */
export interface Launched extends Course {
  /**
   * The time before `until` at which it crosses a border whose policy is 'error', else Infinity. The search
   * goes on from where the last one ended, and takes time in proportion: `until` should be finite.
   */
  leavesAt(until: number): number;
  /** When a `moveTo` ends, at its target or at an obstacle. Infinity for other models. */
  readonly arrivesAt: number;
  /** The first meeting from `from` to before `until` with obstacles that it takes no account of. */
  firstMeeting(find: FindMeeting, from: number, until: number): Meeting | undefined;
  /** The path that is the same from `now` until that meeting, and halts or bounces there. */
  deflected(meeting: Meeting, now: number): Launched;
}

/** Starts a model, and applies the playground's border policy and the blocking obstacles to it. */
export function launch(mobility: Mobility, context: MobilityContext, obstacles?: Barriers): Launched {
  if (typeof mobility?.start !== 'function')
    refuse('mobility', mobility, 'a mobility model, such as constantVelocity({ x: 1, y: 0 })');
  const path = mobility.start(context);
  if (path instanceof Walk) return path.within(context.playground, obstacles);
  if ((['at', 'velocityAt', 'excursion'] as const).some((method) => typeof path?.[method] !== 'function'))
    refuse("What a mobility model's start() returned", path, 'an object with at, velocityAt and excursion');
  return new Scripted(path, context, obstacles);
}
