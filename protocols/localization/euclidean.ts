import { oneOf, refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import { Judge, maxMisfitOf, meanOf } from './judge.js';
import { separation, type Localizer } from './localizer.js';
import { multilaterate, type MeasuredRange } from './multilaterate.js';
import { byCommonNeighbour, byVote } from './quadrilaterals.js';
import { checkRanging, type Ranging } from './ranging.js';
import {
  RANGE_BITS,
  Survey,
  type MultiHopOptions,
  type Neighbour,
  type Notes,
  type RangeTable,
} from './survey.js';

/** Options of {@link euclideanPositioning}. */
export interface EuclideanPositioningOptions extends MultiHopOptions {
  /** How the station measures the distance to a neighbour. */
  ranging: Ranging;
  /**
   * How a station chooses between the two distances to an anchor that a pair of neighbours allows. 'vote' takes the
   * one on which several pairs agree, and 'common-neighbour' the one shown by a third neighbour that hears both. The
   * default, 'both', tries the vote first.
   */
  method?: 'vote' | 'common-neighbour' | 'both';
  /**
   * About twice the ranging's error, as a share of the distance. It is used only if the ranging has no
   * `deviationAt`. Default 0.05.
   */
  maxMisfit?: number;
}

interface Distances extends Notes {
  readonly toAnchors: RangeTable;
}

const NAME = 'euclideanPositioning';

/**
 * Euclidean propagation, after Niculescu and Nath. From two neighbours' distances to an anchor, to each other and to
 * itself, a station works out its own straight distance to that anchor. It multilaterates from three or more.
 */
export function euclideanPositioning(lower: Layer, options: EuclideanPositioningOptions): Localizer {
  const ranging = checkRanging(NAME, options?.ranging);
  const survey = new Survey<Distances>(NAME, lower, options, ['ranging', 'method', 'maxMisfit'], ranging);
  const { anchor, dimensions, minSpread } = survey.settings;
  if (dimensions !== 2) refuse(`${NAME}: dimensions`, dimensions, '2, as it works in the plane');
  const method = oneOf(`${NAME}: method`, options.method ?? 'both', ['vote', 'common-neighbour', 'both']);
  survey.tradesRanges = true;
  const judge = new Judge(survey, maxMisfitOf(NAME, options));
  let toAnchors: RangeTable = {};
  let isCertain = false;
  /** The ranges that its belief comes from. */
  let basis: MeasuredRange[] = [];
  survey.station.onCrash(() => ([toAnchors, basis] = [{}, []]));

  function workOut(place: string, neighbours: Neighbour<Distances>[]): number | undefined {
    const witnesses = neighbours.flatMap((neighbour) => {
      const toAnchor = neighbour.advert.notes?.toAnchors[place];
      return toAnchor === undefined ? [] : { ...neighbour, toAnchor };
    });
    if (witnesses.length < 3) return undefined;
    const noise = judge.noise(witnesses);
    const voted = method === 'common-neighbour' ? undefined : byVote(witnesses, noise);
    return voted ?? (method === 'vote' ? undefined : byCommonNeighbour(witnesses, noise));
  }

  function prepare(): void {
    const [before, neighbours] = [toAnchors, survey.ranged()];
    if (anchor) toAnchors = { [survey.place]: 0 };
    for (const { place, position } of survey.nearest()) {
      const distance = anchor
        ? separation(position, survey.station.position, 2)
        : (neighbours.find(({ advert }) => advert.place === place)?.distance ??
          toAnchors[place] ??
          workOut(place, neighbours));
      if (distance !== undefined) toAnchors = { ...toAnchors, [place]: distance };
    }
    if (Object.entries(toAnchors).some(([place, distance]) => distance !== before[place])) survey.announce();
  }

  function think(): void {
    const ranges = survey.nearest().flatMap(({ place, position, hops }) => {
      const distance = toAnchors[place];
      return distance === undefined ? [] : { position, distance, hops };
    });
    const isOld = ({ position, distance }: MeasuredRange, i: number): boolean =>
      position === basis[i].position && distance === basis[i].distance;
    if (ranges.length === basis.length && ranges.every(isOld)) return;
    basis = ranges;
    const fix = multilaterate(ranges, { dimensions, minSpread });
    if (!fix.ok) return;
    const noise = judge.noise(survey.ranged()) * meanOf(ranges, ({ hops }) => hops);
    isCertain = judge.onlyFit(ranges, noise) !== undefined;
    survey.belief = { position: fix.position, confidence: 0, sound: false };
  }

  function notes(): Distances {
    const wanted = [survey.place, ...survey.nearest().map(({ place }) => place)];
    const told = Object.entries(toAnchors).filter(([place]) => wanted.includes(place));
    return { bits: RANGE_BITS * told.length, toAnchors: Object.fromEntries(told) };
  }

  return survey.start({ prepare, think, notes, doubts: () => !isCertain });
}
