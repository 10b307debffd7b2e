// What robust positioning and n-hop multilateration share: a coarse position, refined by the ranges to neighbours.
import type { Point } from 'sideband';
import { flag, limit, nonNegative } from '../checks.js';
import { Judge, maxMisfitOf } from './judge.js';
import { LocalFrames, type FrameNotes } from './local-frames.js';
import { separation, type Localizer } from './localizer.js';
import { multilaterate, type MeasuredRange } from './multilaterate.js';
import type { Ranging } from './ranging.js';
import type { Belief, MultiHopOptions, Survey } from './survey.js';

/** Options that {@link robustPositioning} and {@link nHopMultilateration} share. */
export interface RefinementOptions extends MultiHopOptions {
  /** How the station measures the distance to a neighbour. */
  ranging: Ranging;
  /**
   * The most times that a station moves its estimate. With 0 it gives its coarse first position, untested. Default
   * 100.
   */
  refinements?: number;
  /** A move of fewer metres than this is not made, so that the network falls silent. Default 0.01. */
  tolerance?: number;
  /**
   * Whether stations trade their ranges and build local frames round the anchors, which undoes folds. The published
   * algorithms do not. Default true.
   */
  unfold?: boolean;
  /**
   * The root mean square by which a position may miss its ranges, as a share of their mean. Set it to about twice
   * the ranging's relative error. N-hop multilateration withholds a position that fits worse, or whose mirror image
   * fits this well. Both algorithms take half of it for the relative error of a ranging that has no `deviationAt`.
   * Default 0.05.
   */
  maxMisfit?: number;
}

/** A range to a neighbour, and what that neighbour believes. */
export type Reference = MeasuredRange & Belief;

/** The stages in which the two algorithms differ. */
interface Method {
  coarse(): Point | undefined;
  /** Decides whether the station is sound, and so takes part. Returns `present` itself if nothing changes. */
  qualify(present: Belief): Belief;
  refine(references: readonly Reference[], present: Belief): Belief;
  /** Whether a position is possible at all. */
  allows?(position: Point): boolean;
  /** Whether a belief is good enough to give out as the station's position. By default all are. */
  readonly vouchesFor?: (belief: Belief) => boolean;
}

export const REFINEMENT_OPTIONS = ['ranging', 'refinements', 'tolerance', 'unfold', 'maxMisfit'];
/** Rounds without news of anchors after which refinement begins. */
const SETTLING_ROUNDS = 3;
const FIRST_CONFIDENCE = 0.1;
export const GROUNDED_CONFIDENCE = 0.9;
/** A smaller change of confidence is not worth a message. */
const CONFIDENCE_STEP = 0.02;

export function refining(survey: Survey<FrameNotes>, options: RefinementOptions, method: Method): Localizer {
  const { name } = survey;
  const refinements = limit(`${name}: refinements`, options.refinements ?? 100);
  const tolerance = nonNegative(`${name}: tolerance`, options.tolerance ?? 0.01);
  const { dimensions, minSpread } = survey.settings;
  const judge = new Judge(survey, maxMisfitOf(name, options));
  const unfold = flag(`${name}: unfold`, options.unfold ?? true) && refinements > 0;
  const frames = unfold ? new LocalFrames(survey, judge) : undefined;
  let moves = 0;
  /** What the last refinement was worked out from, if it changed nothing. */
  let settledOn: (Belief | number)[] = [];
  survey.station.onCrash(() => {
    moves = 0;
    settledOn = [];
  });

  /** A moving anchor has no hop size, and its nearest places may lie in a line. */
  function fromAnchorsInRange(): Point | undefined {
    const ranges = [...survey.contacts.values()].flatMap(({ advert, distance }) => {
      const [own] = advert.landmarks;
      return own?.hops === 0 && distance !== undefined ? { position: own.position, distance } : [];
    });
    const fix = multilaterate(ranges, { dimensions, minSpread });
    return fix.ok ? fix.position : undefined;
  }

  function believe(belief: Belief | undefined): void {
    survey.belief = belief;
    survey.announce();
  }

  const referencesThat = (counts: (belief: Belief) => boolean | undefined): Reference[] =>
    survey
      .ranged()
      .flatMap(({ advert: { belief }, distance }) =>
        belief && counts(belief) ? { ...belief, distance } : [],
      );

  /** Leaves whatever it believed for a position that has no mirror image, if it can find one. */
  function ground(): boolean {
    const references = referencesThat(({ grounded }) => grounded);
    const position = judge.onlyFit(references) ?? frames?.position() ?? judge.onlyCrossing(references);
    if (!position || method.allows?.(position) === false) return false;
    moves = 1;
    settledOn = [];
    believe({ position, confidence: GROUNDED_CONFIDENCE, sound: true, grounded: true });
    return true;
  }

  /** A grounded station heeds only its like and those that agree with it, and leaps only to a place that they leave no doubt of. */
  function refineGrounded(all: readonly Reference[], present: Belief): Belief {
    const references = all.filter((other) => other.grounded || judge.agrees(present.position, other));
    if (references.length <= dimensions) return present;
    const next = { ...method.refine(references, present), grounded: true };
    const leaps = separation(next.position, present.position, dimensions) > judge.slack(references);
    return leaps && !judge.onlyFit(all.filter(({ grounded }) => grounded)) ? present : next;
  }

  function doubts({ position, sound, grounded }: Belief): boolean {
    if (!sound || (unfold && !grounded)) return true;
    return !judge.fits(
      position,
      referencesThat((other) => (grounded ? other.grounded : other.sound)),
    );
  }

  function think(): void {
    const { belief } = survey;
    if (unfold && !belief?.grounded && ground()) return;
    if (moves === 0 && (survey.quietRounds === 0 || !belief)) {
      const position = method.coarse() ?? fromAnchorsInRange();
      if (position || belief) believe(position && { position, confidence: FIRST_CONFIDENCE, sound: false });
      return;
    }
    if (moves >= refinements || (moves === 0 && survey.quietRounds < SETTLING_ROUNDS)) return;
    if (!belief) return;
    const qualified = belief.grounded ? belief : method.qualify(belief);
    if (qualified !== belief) {
      settledOn = [];
      return believe(qualified);
    }
    if (!belief.sound) return;

    const usable = survey.ranged().filter(({ advert }) => advert.belief?.sound);
    const inputs = usable.flatMap(({ advert, distance }) => [advert.belief!, distance]);
    if (inputs.length === settledOn.length && inputs.every((input, i) => input === settledOn[i])) return;
    const references = usable.map(({ advert, distance }) => ({ ...advert.belief!, distance }));
    const next = belief.grounded ? refineGrounded(references, belief) : method.refine(references, belief);
    const moved = separation(next.position, belief.position, dimensions) > tolerance;
    const changed = moved || Math.abs(next.confidence - belief.confidence) > CONFIDENCE_STEP;
    settledOn = changed ? [] : inputs;
    if (!changed) return;
    moves++;
    believe(next);
  }

  return survey.start({
    think,
    doubts,
    prepare: () => frames?.grow(),
    notes: () => frames?.notes(),
    vouchesFor: refinements > 0 ? method.vouchesFor : undefined,
  });
}
