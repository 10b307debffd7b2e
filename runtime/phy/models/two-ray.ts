import { SidebandError, between, oneOf, positive, refuse } from '../../errors.js';
import { SPEED_OF_LIGHT } from '../../units.js';
import type { Endpoint, Site } from '../api/hooks.js';
import type { GainModel, PathLoss } from '../api/model.js';
import { friis } from './path-loss.js';
import { checkOptions } from './options.js';

/** Options of {@link twoRay}. */
export interface TwoRayOptions {
  /** The heights of a link's two antennas, in metres. By default each station's z, with the ground at 0. */
  heights?: readonly [number, number];
  /**
   * With 'switched', the default, the loss is that of free space up to 4π h₁h₂/λ, and then 40 dB a decade.
   * With 'sum', the rays add with their phases, which gives peaks and nulls.
   */
  form?: 'switched' | 'sum';
  /** With `form: 'sum'`, the ground's reflection coefficient, from −1, the default, to 1. */
  reflection?: number;
}

/** The gain over `ground` metres between antennas at the heights `a` and `b`. */
type Rays = (ground: number, a: number, b: number, frequency: number) => number;

const switched: Rays = (ground, a, b, frequency) => {
  const square = ground * ground + (a - b) * (a - b);
  return Math.min(friis(Math.sqrt(square), frequency), ((a * b) / square) ** 2);
};

function summed(reflection: number): Rays {
  return (ground, a, b, frequency) => {
    const direct = Math.hypot(ground, a - b);
    const reflected = Math.hypot(ground, a + b);
    // Far away the rays nearly cancel, so neither their lengths nor their amplitudes are subtracted.
    const detour = (4 * a * b) / (direct + reflected);
    const inPhase = 1 + reflection - (reflection * detour) / reflected;
    const swing = Math.sin((Math.PI * detour * frequency) / SPEED_OF_LIGHT);
    const factor = inPhase * inPhase - (4 * reflection * direct * swing * swing) / reflected;
    return Math.min(1, friis(direct, frequency) * Math.max(0, factor));
  };
}

/** A direct ray and one reflected by flat ground. */
export function twoRay(options: TwoRayOptions = {}): PathLoss | GainModel {
  const name = 'twoRay';
  checkOptions(name, options, ['heights', 'form', 'reflection']);
  const { heights, form = 'switched', reflection } = options;
  if (oneOf('twoRay: form', form, ['switched', 'sum']) === 'switched' && reflection !== undefined)
    throw new SidebandError("twoRay: a reflection coefficient needs form: 'sum'.");
  const rays = form === 'sum' ? summed(between('twoRay: reflection', reflection ?? -1, -1, 1)) : switched;
  if (heights === undefined) {
    return {
      name,
      dependsOn: 'link',
      gain({ senderSite: from, receiverSite: to, sender, receiver, signal }) {
        const ground = Math.hypot(to.position.x - from.position.x, to.position.y - from.position.y);
        return rays(ground, heightOf(from, sender), heightOf(to, receiver), signal.frequency);
      },
    };
  }
  if (heights?.length !== 2) refuse('twoRay: heights', heights, 'two heights in metres, such as [1.5, 1.5]');
  const [a, b] = [0, 1].map((i) => positive(`twoRay: heights[${i}]`, heights[i]));
  return {
    name,
    monotone: form === 'switched',
    gainAtDistance: (distance, frequency) => rays(distance, a, b, frequency),
  };
}

function heightOf({ position }: Site, { station }: Endpoint): number {
  if (position.z > 0) return position.z;
  throw new SidebandError(
    `twoRay: station ${station.name} is at z = ${position.z}, but an antenna must be above the ground. ` +
      'Give it a z, or write twoRay({ heights: [1.5, 1.5] }).',
  );
}
