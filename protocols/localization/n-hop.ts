import { between } from '../checks.js';
import type { Layer } from '../layer.js';
import { maxMisfitOf } from './judge.js';
import type { FrameNotes } from './local-frames.js';
import { separation, type Localizer } from './localizer.js';
import { minMax, mirrorImage, multilaterate, type Fit } from './multilaterate.js';
import { checkRanging } from './ranging.js';
import {
  GROUNDED_CONFIDENCE,
  REFINEMENT_OPTIONS,
  refining,
  type Reference,
  type RefinementOptions,
} from './refinement.js';
import { Survey, type Belief, type Landmark } from './survey.js';

/** Options of {@link nHopMultilateration}. */
export interface NHopMultilaterationOptions extends RefinementOptions {
  /**
   * How many times as long as the straight line a path to an anchor may be. A position that lies nearer is taken
   * for a fold, and withheld. Raise it for a field with large voids. Default 1.5; may be Infinity.
   */
  maxDetour?: number;
}

const NAME = 'nHopMultilateration';
const OPTIONS = [...REFINEMENT_OPTIONS, 'maxDetour'];
// Its grades of confidence. A position is plausible if it alone fits the ranges, and confirmed if those are all to
// plausible neighbours.
const DOUBTFUL = 0.1;
const PLAUSIBLE = 0.5;
const CONFIRMED = GROUNDED_CONFIDENCE;

/**
 * Whether a station belongs to a collaborative subtree, in which each position can be unique. All begin as members,
 * and those that lack support leave, which may take the support of others.
 */
function joinSubtree(survey: Survey, present: Belief): Belief {
  const needed = survey.settings.dimensions + 1;
  const members = [...survey.contacts.values()]
    .map(({ advert }) => advert)
    .filter(({ belief }) => belief?.supports?.length !== 0);
  const places = members.map(({ place }) => place);
  const bare = places.length === needed;
  // Two that lean on each other, and otherwise on the same neighbours, can flip over those together.
  const isShared = (place: string): boolean => place === survey.place || places.includes(place);
  const hasTwin = bare && members.some(({ belief }) => belief?.supports?.every(isShared));
  const sound = places.length >= needed && !hasTwin;
  const supports = !sound ? [] : bare ? places : undefined;
  const same = sound === present.sound && supports?.join() === present.supports?.join();
  return same ? present : { ...present, sound, supports };
}

/**
 * N-hop multilateration, after Savvides, Park and Srivastava. It sums ranges along paths to anchors, starts at the
 * centre of the box that those allow, then fits itself to its neighbours by least squares, again and again.
 * A station withholds a position that its links leave in doubt.
 */
export function nHopMultilateration(lower: Layer, options: NHopMultilaterationOptions): Localizer {
  const ranging = checkRanging(NAME, options?.ranging);
  const survey = new Survey<FrameNotes>(NAME, lower, options, OPTIONS, ranging, 'length');
  const { dimensions, minSpread } = survey.settings;
  const maxMisfit = maxMisfitOf(NAME, options);
  const { maxDetour = 1.5 } = options;
  if (maxDetour !== Infinity) between(`${NAME}: maxDetour`, maxDetour, 1, Infinity);

  const reachedAnchors = (): Landmark[] => survey.nearest().filter(({ length }) => length < Infinity);

  /** `slack` is the misfit allowed, in metres. */
  function isPlausible(
    { position, residual }: Fit,
    references: readonly Reference[],
    slack: number,
  ): boolean {
    const agreesWithPaths = reachedAnchors().every((anchor) => {
      const direct = separation(position, anchor.position, dimensions);
      return (
        direct - slack <= anchor.length * (1 + maxMisfit) && anchor.length <= (direct + slack) * maxDetour
      );
    });
    if (residual > slack || !agreesWithPaths) return false;
    const rival = mirrorImage(references, position, dimensions);
    return rival.residual > slack || separation(rival.position, position, dimensions) <= slack;
  }

  /** The belief that these references lead to, with the given confidence at best. Undefined if they fix nothing. */
  function fitTo(references: readonly Reference[], present: Belief, best: number): Belief | undefined {
    const fix = multilaterate(references, { dimensions, minSpread, start: present.position });
    if (!fix.ok) return undefined;
    const slack =
      (maxMisfit * references.reduce((sum, { distance }) => sum + distance, 0)) / references.length;
    const confidence = isPlausible(fix, references, slack) ? best : DOUBTFUL;
    return { ...present, position: fix.position, confidence, fitted: true };
  }

  return refining(survey, options, {
    coarse() {
      const ranges = reachedAnchors().map(({ position, length }) => ({ position, distance: length }));
      // A box has a centre even when the anchors cannot fix a position.
      return multilaterate(ranges, { dimensions, minSpread }).ok ? minMax(ranges, dimensions) : undefined;
    },
    qualify: (present) => joinSubtree(survey, present),
    refine(references, present) {
      // Doubtful neighbours are left out where the others suffice, which undoes a fold from its edge inwards.
      // One that misses by little is no fold, and leaving it out would freeze a seam between the two.
      const isNear = ({ position, distance, fitted }: Reference): boolean =>
        fitted === true &&
        Math.abs(separation(position, present.position, dimensions) - distance) <= distance / 4;
      const mendsSeams = options.unfold !== false && !present.grounded;
      const trusted = references.filter(
        (other) => other.confidence >= PLAUSIBLE || (mendsSeams && isNear(other)),
      );
      const fitted = fitTo(trusted, present, CONFIRMED) ?? fitTo(references, present, PLAUSIBLE);
      return fitted ?? { ...present, confidence: DOUBTFUL };
    },
    vouchesFor: ({ sound, confidence }) => sound && confidence >= CONFIRMED,
  });
}
