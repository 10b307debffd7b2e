import { limit, positive, refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import { Judge, maxMisfitOf, meanOf } from './judge.js';
import { separation, type Localizer } from './localizer.js';
import { peaksOf, type Peak, type Ring } from './probability-map.js';
import { checkRanging, type Ranging } from './ranging.js';
import { Survey, type MultiHopOptions, type Notes } from './survey.js';

/** Options of {@link statisticalPositioning}. */
export interface StatisticalPositioningOptions extends MultiHopOptions {
  /** How the station measures the distance to a neighbour. */
  ranging: Ranging;
  /**
   * The side of a cell of the map, in metres. It limits the accuracy even on exact ranges. Default: a twentieth of
   * the station's mean range.
   */
  cellSize?: number;
  /** The most times that a station changes what it tells its neighbours. Default 100. */
  refinements?: number;
  /**
   * About twice the ranging's error, as a share of the distance. It is used only if the ranging has no
   * `deviationAt`. Default 0.05.
   */
  maxMisfit?: number;
}

interface Candidates extends Notes {
  /** One place, or two that the station cannot tell apart. */
  readonly peaks: readonly Peak[];
}

const NAME = 'statisticalPositioning';
/** The share of the probability that the places it tells of must hold. */
const ENOUGH = 0.95;
/** A second place that holds less than this share is forgotten. */
const UNLIKELY = 0.001;

/**
 * Statistic-based localization, after Parker and Langendoen. A station multiplies a ring of probability round each
 * neighbour into a map, and tells its neighbours the likeliest place, or a pair of places that it cannot tell apart.
 */
export function statisticalPositioning(lower: Layer, options: StatisticalPositioningOptions): Localizer {
  const ranging = checkRanging(NAME, options?.ranging);
  const own = ['ranging', 'cellSize', 'refinements', 'maxMisfit'];
  const survey = new Survey<Candidates>(NAME, lower, options, own, ranging, 'length');
  const { anchor, dimensions } = survey.settings;
  if (dimensions !== 2) refuse(`${NAME}: dimensions`, dimensions, '2, as its map is flat');
  if (options.cellSize !== undefined) positive(`${NAME}: cellSize`, options.cellSize);
  const refinements = limit(`${NAME}: refinements`, options.refinements ?? 100);
  const judge = new Judge(survey, maxMisfitOf(NAME, options));
  let told: readonly Peak[] = [];
  let changes = 0;
  /** What the last map was made from. */
  let basis: Ring[] = [];
  let isCertain = false;
  survey.station.onCrash(() => ([told, changes, basis] = [[], 0, []]));

  const ringsNow = (): Ring[] =>
    survey.ranged().flatMap(({ advert: { notes, belief }, distance }) => {
      const peaks = belief?.grounded ? [{ position: belief.position, spread: 0 }] : notes?.peaks;
      return peaks?.length ? { peaks, distance, deviation: judge.noiseAt(distance) } : [];
    });

  const isSamePeak = (a: Peak, b: Peak, within: number): boolean =>
    separation(a.position, b.position, 2) <= within && Math.abs(a.spread - b.spread) <= within;
  const areSame = (these: readonly Peak[], those: readonly Peak[], within: number): boolean =>
    these.length === those.length && these.every((a) => those.some((b) => isSamePeak(a, b, within)));

  function think(): void {
    const rings = ringsNow();
    const isOld =
      rings.length === basis.length && rings.every((ring, i) => areSame(ring.peaks, basis[i].peaks, 0));
    if (rings.length === 0 || (isOld && survey.quietRounds > 0)) return;
    basis = rings;
    const links = survey.ranged();
    const [reach, noise] = [meanOf(links, ({ distance }) => distance), judge.noise(links)];
    if (reach === 0) return;
    const cellSize = options.cellSize ?? reach / 20;
    // No anchor is farther away than the path to it is long.
    const discs = survey
      .nearest()
      .map(({ position, length, hops }) => ({ position, radius: length + 4 * noise * Math.sqrt(hops) }));
    const radius = Math.max(reach / 4, 3 * noise, 2 * cellSize);
    const peaks = peaksOf(rings, discs, cellSize, radius).filter(({ share }) => share >= UNLIKELY);
    const isUseful = peaks.reduce((sum, { share }) => sum + share, 0) >= ENOUGH;
    const [best] = peaks;
    const isPlaced = isUseful && best.share >= ENOUGH;
    survey.belief = isPlaced ? { position: best.position, confidence: best.share, sound: false } : undefined;
    const misses = (ring: Ring): boolean =>
      ring.peaks.every(
        ({ position, spread }) =>
          Math.abs(separation(position, best.position, 2) - ring.distance) >
          4 * Math.hypot(ring.deviation, spread, cellSize / 2),
      );
    isCertain = isPlaced && peaks.length === 1 && rings.length > 2 && !rings.some(misses);
    // A pair is told as equals. Odds would come back from the neighbours, and grow with each telling.
    const next = isUseful ? peaks.map(({ position, spread }) => ({ position, spread })) : [];
    if (changes >= refinements || areSame(next, told, cellSize / 4)) return;
    changes++;
    told = next;
    survey.announce();
  }

  return survey.start({
    think,
    notes: () => (anchor ? undefined : { bits: 48 * told.length, peaks: told }),
    doubts: () => !isCertain,
  });
}
