// Fading as a sum of rays. A ray's phase follows from where the two ends are, not from speed × time, so the gain
// needs no memory and does not jump when a speed changes.
import { nonNegative, positive, wholeNumber } from '../../errors.js';
import { HashedRandom, type Random } from '../../random/random.js';
import { SPEED_OF_LIGHT } from '../../units.js';
import type { Arrival, Site } from '../api/hooks.js';
import type { GainModel } from '../api/model.js';
import { AntennaPairs } from './antenna-pairs.js';
import { checkSteps } from './blocks.js';
import { Layout, lowerEdges } from './layout.js';
import { isReversed, keyedModel, linkKey, readReciprocal, receiverPosition } from './link.js';
import { checkOptions } from './options.js';

/** Options of {@link jakes}. */
export interface JakesOptions {
  /**
   * How many rays of equal power are summed. Default 32. The power's variance is 1 − 1/`paths`, against
   * Rayleigh's 1.
   */
  paths?: number;
  /** The rms spread of the rays' delays, which are exponential, in seconds. Default 0: flat fading. */
  delaySpread?: number;
  /** Into how many equal parts the sender's band is cut. By default 20 × bandwidth × delaySpread, up to 256. */
  subcarriers?: number;
  /** The greatest Doppler shift that moving surroundings add, in hertz, so that still stations fade too. Default 0. */
  doppler?: number;
  /** The longest time for which the gain is held, in seconds. By default 1/50 of the shortest Doppler period. */
  interval?: number;
  /**
   * The frequency in hertz whose wavelength turns movement into phase. By default each frame's own. Set it
   * when radios hop, so that only `delaySpread` decides how alike their frequencies fade.
   */
  frequency?: number;
  /** Whether both directions of a link have the same gain. Default true. */
  reciprocal?: boolean;
}

const TURN = 2 * Math.PI;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const STEPS_PER_PERIOD = 50;
const BANDS_PER_INVERSE_SPREAD = 20;
const MAX_DEFAULT_BANDS = 256;

/** One frame's view of a link, and the middles of the cells in which its gain is wanted. */
interface View {
  readonly ends: readonly Site[];
  readonly start: number;
  readonly carrier: number;
  /** In seconds from the first bit. */
  readonly moments: readonly number[];
  readonly bands: number;
  /** The middle of the lowest band and the width of each, in hertz. */
  readonly lowest: number;
  readonly spacing: number;
}

type Scattering = Required<Pick<JakesOptions, 'paths' | 'delaySpread' | 'doppler'>>;

/** Rayleigh fading that is correlated in time by the stations' movement, and in frequency by a delay spread. */
export function jakes(options: JakesOptions = {}): GainModel {
  const name = 'jakes';
  checkOptions(name, options, [
    'paths',
    'delaySpread',
    'subcarriers',
    'doppler',
    'interval',
    'frequency',
    'reciprocal',
  ]);
  const scattering = {
    paths: wholeNumber('jakes: paths', options.paths ?? 32, 1),
    delaySpread: nonNegative('jakes: delaySpread', options.delaySpread ?? 0),
    doppler: nonNegative('jakes: doppler', options.doppler ?? 0),
  };
  const { subcarriers, interval, frequency: fixedCarrier } = options;
  if (subcarriers !== undefined) wholeNumber('jakes: subcarriers', subcarriers, 1);
  if (interval !== undefined) positive('jakes: interval', interval);
  if (fixedCarrier !== undefined) positive('jakes: frequency', fixedCarrier);
  const reciprocal = readReciprocal(name, options.reciprocal);
  const layout = new Layout(name);

  return keyedModel(name, 'frame', (salt) => (arrival) => {
    const { start, duration, frequency, bandwidth = 0 } = arrival.signal;
    const carrier = fixedCarrier ?? frequency;
    const reversed = reciprocal && isReversed(arrival, 'radio');
    const from = { position: arrival.senderSite.position, velocity: arrival.senderSite.velocity };
    const to = { position: receiverPosition(arrival), velocity: arrival.receiverSite.velocity };

    const shift = ((speedOf(from) + speedOf(to)) * carrier) / SPEED_OF_LIGHT + scattering.doppler;
    const longest = shift === 0 ? Infinity : (interval ?? 1 / (STEPS_PER_PERIOD * shift));
    checkSteps('jakes: interval', longest, arrival.signal);
    const steps = Math.max(1, Math.ceil(duration / longest));
    const times = Array.from({ length: steps }, (_, step) => (duration * step) / steps);

    const bands = bandsOf(arrival, scattering.delaySpread, subcarriers);
    const spacing = bandwidth / bands;
    const view = {
      ends: reversed ? [to, from] : [from, to],
      start,
      carrier,
      moments: times.map((time) => time + duration / steps / 2),
      bands,
      lowest: bands > 1 ? lowerEdges(name, arrival, bands)[0] + spacing / 2 : frequency,
      spacing,
    };
    const random = new HashedRandom(linkKey(arrival, 'radio', salt, reciprocal));
    const pairs = new AntennaPairs(arrival, reversed);
    const gains = gainsOf(view, scattering, pairs, random);
    pairs.keep(times, bands);
    return layout.gain(arrival, times, bands, gains);
  });
}

const speedOf = ({ velocity }: Site): number => Math.hypot(velocity.x, velocity.y);

function bandsOf({ signal }: Arrival, delaySpread: number, subcarriers: number | undefined): number {
  if (delaySpread === 0) return 1;
  const needed = Math.ceil(BANDS_PER_INVERSE_SPREAD * (signal.bandwidth ?? 0) * delaySpread);
  return subcarriers ?? Math.max(1, Math.min(needed, MAX_DEFAULT_BANDS));
}

function gainsOf(view: View, scattering: Scattering, pairs: AntennaPairs, random: Random): number[] {
  const sums = Array.from({ length: pairs.size }, () => sumRays(view, scattering, random));
  const gains: number[] = [];
  for (let at = 0; at < sums[0].length; at += 2) {
    const real = sums.map((sum) => sum[at]);
    const imaginary = sums.map((sum) => sum[at + 1]);
    pairs.correlate(real);
    pairs.correlate(imaginary);
    pairs.collectAmplitudes(real, imaginary, gains, scattering.paths);
  }
  return gains;
}

/** The amplitude between one pair of antennas, laid out [moment][band][real, imaginary]. */
function sumRays(view: View, { paths, delaySpread, doppler }: Scattering, random: Random): number[] {
  const { ends, moments, bands } = view;
  const sum = new Array<number>(2 * moments.length * bands).fill(0);
  const wavenumber = (TURN * view.carrier) / SPEED_OF_LIGHT;
  // Angles and delays step evenly from random starts. That gives one link the statistics of many, with few rays.
  const [first, second, ambient, late] = [random.next(), random.next(), random.next(), random.next()];
  for (let ray = 0; ray < paths; ray++) {
    let pace = doppler && TURN * doppler * Math.cos(TURN * (ambient + ray * Math.SQRT2));
    let phase = TURN * random.next() + pace * view.start;
    for (let end = 0; end < 2; end++) {
      const { position, velocity } = ends[end];
      const angle = TURN * (end === 0 ? first + ray / paths : second + ray * GOLDEN_RATIO);
      const x = wavenumber * Math.cos(angle);
      const y = wavenumber * Math.sin(angle);
      phase += x * position.x + y * position.y;
      pace += x * velocity.x + y * velocity.y;
    }
    const perHertz = delaySpread && TURN * delaySpread * Math.log(1 - ((late + ray * Math.sqrt(3)) % 1));
    phase += perHertz * view.lowest;
    const turnReal = Math.cos(perHertz * view.spacing);
    const turnImaginary = Math.sin(perHertz * view.spacing);
    for (let step = 0, at = 0; step < moments.length; step++) {
      let real = Math.cos(phase + pace * moments[step]);
      let imaginary = Math.sin(phase + pace * moments[step]);
      for (let band = 0; band < bands; band++) {
        sum[at++] += real;
        sum[at++] += imaginary;
        const turned = real * turnReal - imaginary * turnImaginary;
        imaginary = real * turnImaginary + imaginary * turnReal;
        real = turned;
      }
    }
  }
  return sum;
}
