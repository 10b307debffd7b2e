import { between, finite, knownKeys, nonNegative, positive, refuse, SidebandError } from '../errors.js';
import type { Random } from '../random/random.js';
import { ORIGIN, type Point } from './geometry.js';
import { drawFree, type Leg, type Plan } from './legs.js';
import type { Mobility, MobilityContext } from './mobility.js';
import { planned } from './models.js';
import type { Playground } from './playground.js';
import { along, gap, minus, norm } from './vectors.js';

/** A fixed value, or a range from which one is drawn uniformly each time. */
export type Spread = number | { readonly min: number; readonly max: number };

interface Range {
  readonly min: number;
  readonly max: number;
}

function toRange(what: string, spread: Spread, check: (what: string, value: number) => number): Range {
  if (typeof spread === 'number') return { min: check(what, spread), max: spread };
  if (typeof spread !== 'object' || spread === null || Array.isArray(spread))
    refuse(what, spread, 'a number, or a range such as { min: 1, max: 5 }');
  knownKeys(what, spread, ['min', 'max']);
  const min = check(`${what}.min`, spread.min);
  const max = check(`${what}.max`, spread.max);
  return max >= min ? { min, max } : refuse(`${what}.max`, max, `at least min (${min})`);
}

const draw = (random: Random, { min, max }: Range): number => min + (max - min) * random.next();

const heading = (speed: number, azimuth: number, pitch: number): Point => ({
  x: speed * Math.cos(pitch) * Math.cos(azimuth),
  y: speed * Math.cos(pitch) * Math.sin(azimuth),
  z: speed * Math.sin(pitch),
});

/** The options that all random models share. */
interface StartOptions {
  /** The height in metres on a flat playground, for a station that has no position. The default is 0. */
  readonly z?: number;
}

const levelOf = (model: string, { z = 0 }: StartOptions): Point => ({
  ...ORIGIN,
  z: finite(`${model}: z`, z),
});

/** The station's own place, or else a uniformly drawn one. */
function anyStart(
  { position, playground, random }: MobilityContext,
  level: Point,
  isFree: (point: Point) => boolean,
): Leg {
  const place = () => playground?.relocate(level, random) ?? level;
  return { jumpTo: position ?? drawFree(place, isFree) };
}

/** Options of {@link randomWaypoint}. */
export interface RandomWaypointOptions extends StartOptions {
  /** The speed of each trip in metres per second, above 0: a number, or `{ min, max }` for a uniform draw. */
  readonly speed: Spread;
  /** Seconds of rest at each waypoint: a number, or `{ min, max }` for a uniform draw. The default is 0. */
  readonly pause?: Spread;
}

function movingSpeed(what: string, speed: number): number {
  if (speed === 0)
    refuse(what, speed, 'above 0, or stations get caught in ever slower trips and never settle');
  return positive(what, speed);
}

/**
 * The trip or pause that is under way at a random instant of a long run. Each is met in proportion to the time
 * that it takes; rejection gives that weight without the mean trip length, which has no simple form.
 */
function steadyState(
  playground: Playground,
  place: () => Point,
  speed: Range,
  pause: Range,
  random: Random,
): Leg[] {
  const longest = norm(playground.size);
  const ratio = speed.max / speed.min;
  const meanSlowness = ratio === 1 ? 1 / speed.min : Math.log(ratio) / (speed.max - speed.min);
  const meanPause = (pause.min + pause.max) / 2;
  while (true) {
    const from = place();
    if (random.next() * (meanPause + longest * meanSlowness) < meanPause) {
      const whole = Math.sqrt(draw(random, { min: pause.min ** 2, max: pause.max ** 2 }));
      return [{ jumpTo: from }, { pause: whole * random.next() }];
    }
    const to = place();
    const image = playground.border === 'wrap' ? playground.space.nearestImage(from, to) : to;
    if (random.next() * longest >= gap(from, image)) continue;
    return [
      { jumpTo: along(from, minus(image, from), random.next()) },
      { to, speed: speed.min * ratio ** random.next() },
      { pause: draw(random, pause) },
    ];
  }
}

/**
 * Goes to a uniformly drawn point of the playground, pauses, and does so again. A station without a position
 * starts in the model's exact steady state, so no warm-up is needed; one with a position sets out from there.
 */
export function randomWaypoint(options: RandomWaypointOptions): Mobility {
  knownKeys('randomWaypoint', options, ['speed', 'pause', 'z']);
  const speed = toRange('randomWaypoint: speed', options.speed, movingSpeed);
  const pause = toRange('randomWaypoint: pause', options.pause ?? 0, nonNegative);
  const level = levelOf('randomWaypoint', options);
  return {
    start(context) {
      const { playground, position } = context;
      if (!playground) {
        throw new SidebandError(
          'randomWaypoint draws its waypoints from the playground, and there is none. ' +
            'Give the scenario one, such as playground: { width: 100, length: 100 }.',
        );
      }
      const plan: Plan = function* ({ random }, isFree) {
        const place = () => drawFree(() => playground.relocate(position ?? level, random), isFree);
        if (!position) {
          let legs = steadyState(playground, place, speed, pause, random);
          // A trip between two free points may pass through an obstacle, and must not start in it.
          if ('jumpTo' in legs[0] && !isFree({ ...level, ...legs[0].jumpTo })) legs = [{ jumpTo: place() }];
          for (const leg of legs) yield leg;
        }
        while (true) {
          yield { to: place(), speed: draw(random, speed) };
          if (pause.max > 0) yield { pause: draw(random, pause) };
        }
      };
      return planned(plan, { staysInside: true }).start(context);
    },
  };
}

/** Options of {@link randomWalk}. */
export interface RandomWalkOptions extends StartOptions {
  /** The speed in metres per second: a number, or `{ min, max }` for a uniform draw. */
  readonly speed: Spread;
  /** Seconds between turns: a number, or `{ min, max }` for a uniform draw. The default is 1. */
  readonly interval?: Spread;
}

/**
 * Draws a new speed and a uniform direction after each interval: in space if the playground has a height. A
 * station without a position starts at a uniformly drawn point.
 */
export function randomWalk(options: RandomWalkOptions): Mobility {
  knownKeys('randomWalk', options, ['speed', 'interval', 'z']);
  const speed = toRange('randomWalk: speed', options.speed, nonNegative);
  const interval = toRange('randomWalk: interval', options.interval ?? 1, nonNegative);
  positive('randomWalk: interval', interval.max);
  const level = levelOf('randomWalk', options);
  return planned(function* (context, isFree) {
    const { random, playground } = context;
    yield anyStart(context, level, isFree);
    while (true) {
      const pitch = playground?.height === undefined ? 0 : Math.asin(2 * random.next() - 1);
      const velocity = heading(draw(random, speed), 2 * Math.PI * random.next(), pitch);
      yield { velocity, duration: draw(random, interval) };
    }
  });
}

/** Options of {@link gaussMarkov}. */
export interface GaussMarkovOptions extends StartOptions {
  /** The mean speed in metres per second. */
  readonly speed: number;
  /** The correlation from one interval to the next: 0 has no memory, and 1 keeps a straight line. */
  readonly alpha: number;
  /** The standard deviation of the speed in the long run, in metres per second. */
  readonly speedDeviation: number;
  /** The standard deviation of the heading in the long run, in radians. */
  readonly headingDeviation: number;
  /** The mean heading in radians from the x axis. By default each station draws its own. */
  readonly heading?: number;
  /**
   * For movement in space, the standard deviation of the pitch about the level in the long run, in radians.
   * The default is 0.
   */
  readonly pitchDeviation?: number;
  /** Seconds between changes. The default is 1. */
  readonly interval?: number;
}

/**
 * Speed, heading and pitch each follow x′ = αx + (1 − α) mean + √(1 − α²) deviation × N(0, 1), and start in
 * their steady state. A speed below 0 moves the station backwards. A station without a position starts at a
 * uniformly drawn point.
 */
export function gaussMarkov(options: GaussMarkovOptions): Mobility {
  const deviationNames = ['speedDeviation', 'headingDeviation', 'pitchDeviation'] as const;
  knownKeys('gaussMarkov', options, ['speed', 'alpha', 'heading', 'interval', 'z', ...deviationNames]);
  const { speed, alpha, heading: bearing, interval = 1, pitchDeviation = 0 } = options;
  nonNegative('gaussMarkov: speed', speed);
  between('gaussMarkov: alpha', alpha, 0, 1);
  positive('gaussMarkov: interval', interval);
  if (bearing !== undefined) finite('gaussMarkov: heading', bearing);
  const given = { ...options, pitchDeviation };
  const deviations = deviationNames.map((name) => nonNegative(`gaussMarkov: ${name}`, given[name]));
  const level = levelOf('gaussMarkov', options);
  const novelty = Math.sqrt(1 - alpha * alpha);
  return planned(function* (context, isFree) {
    const { random } = context;
    yield anyStart(context, level, isFree);
    const azimuth = bearing ?? 2 * Math.PI * random.next();
    let errors = deviations.map((deviation) => random.normal(0, deviation));
    while (true) {
      yield { velocity: heading(speed + errors[0], azimuth + errors[1], errors[2]), duration: interval };
      errors = errors.map((error, i) => alpha * error + novelty * random.normal(0, deviations[i]));
    }
  });
}
