import type { Point } from 'sideband';
import { positive } from '../checks.js';
import type { Layer } from '../layer.js';
import { positionByHops } from './dv-hop.js';
import type { FrameNotes } from './local-frames.js';
import { separation, type Localizer } from './localizer.js';
import { multilaterate } from './multilaterate.js';
import { checkRanging } from './ranging.js';
import { REFINEMENT_OPTIONS, refining, type RefinementOptions } from './refinement.js';
import { Survey } from './survey.js';

/** Options of {@link robustPositioning}. */
export interface RobustPositioningOptions extends RefinementOptions {
  /**
   * The longest link, in metres. A position farther from an anchor than its hops allow is refused, and the station's
   * confidence falls to 0. Default Infinity.
   */
  radioRange?: number;
}

/**
 * Robust positioning, after Savarese, Langendoen and Rabaey. It starts from hop counts (Hop-TERRAIN), then
 * multilaterates from its neighbours again and again, trusting each by its confidence.
 */
export function robustPositioning(lower: Layer, options: RobustPositioningOptions): Localizer {
  const name = 'robustPositioning';
  const survey = new Survey<FrameNotes>(
    name,
    lower,
    options,
    [...REFINEMENT_OPTIONS, 'radioRange'],
    checkRanging(name, options?.ranging),
  );
  const { radioRange = Infinity } = options;
  if (radioRange !== Infinity) positive(`${name}: radioRange`, radioRange);
  const { dimensions, minSpread } = survey.settings;
  const withinReach = (position: Point): boolean =>
    survey.nearest().every((to) => separation(position, to.position, dimensions) <= to.hops * radioRange);

  /** It is sound if enough different neighbours lead to anchors, or are sound themselves. */
  function isSound(): boolean {
    const ties = new Set(survey.nearest().map(({ via }) => via));
    for (const [place, { advert }] of survey.contacts) if (advert.belief?.sound) ties.add(place);
    return ties.size > dimensions;
  }

  return refining(survey, options, {
    coarse: () => positionByHops(survey),
    allows: withinReach,
    qualify: (present) => (present.sound || !isSound() ? present : { ...present, sound: true }),
    refine(references, present) {
      const ranges = references.map((reference) => ({ ...reference, weight: reference.confidence }));
      const fix = multilaterate(ranges, { dimensions, minSpread, start: present.position });
      if (!fix.ok) return present;
      if (!withinReach(fix.position)) return { ...present, confidence: 0 };
      const confidence = references.reduce((sum, each) => sum + each.confidence, 0) / references.length;
      return { position: fix.position, confidence, sound: true };
    },
  });
}
