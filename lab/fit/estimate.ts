// Chooses the floor and the kind of likelihood, and finds its peak.
import {
  heardTerm,
  leastSquares,
  levelAt,
  maximise,
  type Evidence,
  type Law,
  type Maximum,
} from './likelihood.js';
import { Bins, Moments, below, logBelow, peak, type Bin } from './maths.js';
import { cutAt, type Readings } from './readings.js';
import { SILENT, type Sample } from './sample.js';

/**
 * `plain`: no link was too weak to hear. `censored`: it is known which links are at or below the floor. `truncated`: such
 * links are missing without trace.
 */
export type Method = 'plain' | 'censored' | 'truncated';

export interface Problem {
  readonly sample: Sample;
  /** The levels of the links that were heard, in order. */
  readonly levels: Float64Array;
  readonly unlisted: readonly Bin[];
  readonly readings: Readings;
  readonly floor: number | undefined;
}

export interface Estimate extends Maximum {
  readonly method: Method;
  readonly floor: number;
  readonly evidence: Evidence;
  /** For a plain fit, the truncated one, if the readings hint at that without proving it. */
  readonly rival?: Estimate | undefined;
}

/** Log-likelihoods that a richer model must gain. Chance gives so much to about one sample in a hundred, or fewer. */
const LEAST_GAIN = { softEdge: 2, outage: 3.5, truncation: 5 };
/** The standard deviations, in dB, that are tried for the level from which a link is heard. */
const EDGE_WIDTHS = [0.3, 0.6, 1, 1.5, 2.2, 3.2, 4.5];
/** A floor that is raised leaves at least this share of the heard links above it. */
const LEAST_KEPT = 0.3;
/** A gain in log-likelihood that is worth a warning. */
const HINT = 2;
const LEAST_FOR_TRUNCATION = 25;

/** Undefined if the likelihood has no peak. `dependence` tells how many links are worth one independent link. */
export function estimate(problem: Problem, dependence: (plain: Estimate) => number): Estimate | undefined {
  const { sample, unlisted, readings, levels, floor } = problem;
  const hasSilent = unlisted.length > 0 || sample.links.some(({ level }) => level === SILENT);
  if (hasSilent || readings.clamp !== undefined) return withFloor(problem, 'censored', hasSilent);
  if (floor !== undefined && floor <= readings.lowest) return withFloor(problem, 'truncated');

  // Nothing shows a link that was too weak, but the readings may still end at an edge.
  const plain = fitAt(problem, 'plain', -Infinity);
  const unaided = { ...problem, floor: undefined };
  const truncated = levels.length >= LEAST_FOR_TRUNCATION ? withFloor(unaided, 'truncated') : undefined;
  let gain = 0;
  if (plain && truncated) {
    gain =
      heardTerm(truncated.law, plain.evidence.heard)[0] +
      edgeOf(problem, truncated).logLikelihood -
      plain.logLikelihood;
    if (gain > HINT) gain /= Math.max(1, dependence(plain));
  }
  const isCutOff = gain > LEAST_GAIN.truncation;
  if (floor !== undefined) return withFloor(problem, isCutOff ? 'truncated' : 'censored');
  return isCutOff ? truncated : plain && { ...plain, rival: gain > HINT ? truncated : undefined };
}

/**
 * Real links fade out over a few dB. Above that zone every link is heard, so a floor there is right whatever the
 * zone's shape, and costs only the readings below it.
 */
function withFloor(problem: Problem, method: Method, mayHaveOutage = false): Estimate | undefined {
  const { readings, levels } = problem;
  if (problem.floor !== undefined) return fitAt(problem, method, problem.floor, mayHaveOutage);
  const highest = levels[Math.floor((1 - LEAST_KEPT) * levels.length)];
  let found = fitAt(problem, method, readings.clamp ?? levels[0], mayHaveOutage);
  for (let round = 0; found && readings.clamp === undefined && round < 5; round++) {
    const floor = Math.min(highest, edgeOf(problem, found).top);
    const next = floor > found.floor + 0.1 && fitAt(problem, method, floor, mayHaveOutage);
    if (!next) break;
    found = next;
  }
  return found;
}

function fitAt(
  problem: Problem,
  method: Method,
  wanted: number,
  mayHaveOutage = false,
): Estimate | undefined {
  const { sample, unlisted } = problem;
  const { step } = problem.readings;
  const cut = cutAt(wanted, step);
  const floor = cut - step / 2;
  const [heard, bins] = [new Moments(), new Bins()];
  for (const { x, level } of sample.links) {
    if (level > cut) heard.add(x, level);
    if (method === 'censored' ? level <= cut : method === 'truncated' && level > cut) bins.add(x);
  }
  if (heard.count < 3) return undefined;
  for (const { at, count } of unlisted) bins.add(at, count);
  const [censored, truncated] = method === 'censored' ? [bins.list(), []] : [[], bins.list()];
  const evidence = { heard, cut, censored, truncated };
  let best = maximise(evidence);
  if (mayHaveOutage) {
    // One strong link that was jammed or never tried would otherwise pass for a huge sigma.
    const least = LEAST_GAIN.outage * Math.max(1, sample.links.length / sample.pairs);
    const gainOf = (other: Maximum): number => other.logLikelihood - (best?.logLikelihood ?? -Infinity);
    const other = maximise(evidence, { ...leastSquares(heard), outage: 0.1 });
    if (other && gainOf(other) > least) best = other;
  }
  return best && { ...best, method, floor, evidence };
}

/**
 * Takes the chance that a link is heard to be a normal distribution function of its level, and fits that. Returns
 * the level above which hardly any link is lost, and what the edge adds to the likelihood of the heard levels.
 */
function edgeOf(problem: Problem, { law, method }: Estimate): { top: number; logLikelihood: number } {
  const { sample, unlisted, levels, readings } = problem;
  const [heard, xs] = [new Bins(), new Bins()];
  for (const { x, level } of sample.links) {
    if (level > SILENT) heard.add(level);
    if (method === 'censored' ? level === SILENT : level > SILENT) xs.add(x);
  }
  for (const { at, count } of unlisted) xs.add(at, count);
  const [byLevel, byX] = [heard.list(), xs.list()];
  const likelihood = (middle: number, width: number): number => {
    let sum = 0;
    for (const { at, count } of width > 0 ? byLevel : []) {
      if (at > middle + 5 * width) break;
      sum += count * logBelow((at - middle) / width);
    }
    const spread = Math.hypot(law.sigmaDb, width);
    for (const { at, count } of byX)
      sum += count * selection(law, method, (middle - levelAt(law, at)) / spread);
    return sum;
  };
  const sharp = { top: levels[0], logLikelihood: likelihood(levels[0] - readings.step / 2, 0) };
  const soft = EDGE_WIDTHS.map((width) => {
    const middle = peak((each) => likelihood(each, width), levels[0] - width, levels[0] + 5 * width, 9);
    return { top: middle + 2 * width, logLikelihood: likelihood(middle, width) };
  }).reduce((best, each) => (each.logLikelihood > best.logLikelihood ? each : best));
  return soft.logLikelihood > sharp.logLikelihood + LEAST_GAIN.softEdge ? soft : sharp;
}

function selection({ outage }: Law, method: Method, z: number): number {
  if (method === 'truncated') return -logBelow(-z);
  return outage > 0 ? Math.log(outage + (1 - outage) * below(z)) : logBelow(z);
}
