import { nonNegative, positive, refuse } from '../../errors.js';
import { SPEED_OF_LIGHT, dB } from '../../units.js';
import type { PathLoss } from '../api/model.js';
import { checkOptions } from './options.js';

/** Friis's gain, capped at 1 where the far field's formula would give more than was sent. */
export function friis(distance: number, frequency: number): number {
  const amplitude = SPEED_OF_LIGHT / (4 * Math.PI * frequency * distance);
  return amplitude < 1 ? amplitude * amplitude : 1;
}

/** `x ** exponent`, by multiplication for the usual exponents: several times quicker than the general power. */
export function raise(x: number, exponent: number): number {
  if (exponent === 2) return x * x;
  if (exponent === 3) return x * x * x;
  if (exponent === 4) return x * x * (x * x);
  return Math.exp(exponent * Math.log(x));
}

/** Free-space loss by Friis's formula, at the sender's centre frequency. It is never below 0 dB. */
export function freeSpace(): PathLoss;
export function freeSpace(options: object = {}): PathLoss {
  checkOptions('freeSpace', options, []);
  return { name: 'freeSpace', gainAtDistance: friis, monotone: true };
}

/** Options of {@link logDistance}. */
export interface LogDistanceOptions {
  /** The power of distance by which the signal falls: 2 in free space. */
  exponent: number;
  /**
   * The distance at which the power law starts, in metres. Any nearer, the loss is that at this distance.
   * Default 1.
   */
  referenceDistance?: number;
  /** The loss at the reference distance, in decibels. By default that of free space at the sender's frequency. */
  referenceLossDb?: number;
}

/** A loss of `referenceLossDb + 10 · exponent · log10(distance / referenceDistance)` decibels. */
export function logDistance(options: LogDistanceOptions): PathLoss {
  checkOptions('logDistance', options, ['exponent', 'referenceDistance', 'referenceLossDb']);
  const exponent = nonNegative('logDistance: exponent', options.exponent);
  const reference = positive('logDistance: referenceDistance', options.referenceDistance ?? 1);
  const atReference = gainOfLoss('logDistance: referenceLossDb', options.referenceLossDb);
  return {
    name: 'logDistance',
    monotone: true,
    gainAtDistance(distance, frequency) {
      const gain = atReference ?? friis(reference, frequency);
      return distance > reference ? gain * raise(reference / distance, exponent) : gain;
    },
  };
}

/** No loss up to `range` metres, that distance included, and no signal beyond. */
export function unitDisk(options: { range: number }): PathLoss {
  checkOptions('unitDisk', options, ['range']);
  const range = nonNegative('unitDisk: range', options.range);
  return { name: 'unitDisk', monotone: true, gainAtDistance: (distance) => (distance <= range ? 1 : 0) };
}

/** Options of {@link breakpoint}. */
export interface BreakpointOptions {
  /** Where the slope changes, in metres: `referenceDistance` or more. */
  distance: number;
  /** The path-loss exponent up to the breakpoint. Default 2. */
  nearExponent?: number;
  /** The path-loss exponent from the breakpoint on. */
  farExponent: number;
  /**
   * The distance at which the power law starts, in metres. Any nearer, the loss is that at this distance.
   * Default 1.
   */
  referenceDistance?: number;
  /** The loss at the reference distance, in decibels. By default that of free space at the sender's frequency. */
  referenceLossDb?: number;
  /**
   * The loss at the breakpoint, in decibels. By default it is where the near slope ends, so that there is no
   * step.
   */
  breakpointLossDb?: number;
}

/** Two log-distance slopes, one up to a breakpoint and one from it on. */
export function breakpoint(options: BreakpointOptions): PathLoss {
  const known = [
    'distance',
    'nearExponent',
    'farExponent',
    'referenceDistance',
    'referenceLossDb',
    'breakpointLossDb',
  ];
  checkOptions('breakpoint', options, known);
  const reference = positive('breakpoint: referenceDistance', options.referenceDistance ?? 1);
  const knee = options.distance;
  if (!Number.isFinite(knee) || knee < reference)
    refuse('breakpoint: distance', knee, `a finite number, at least the referenceDistance of ${reference}`);
  const near = nonNegative('breakpoint: nearExponent', options.nearExponent ?? 2);
  const far = nonNegative('breakpoint: farExponent', options.farExponent);
  const atReference = gainOfLoss('breakpoint: referenceLossDb', options.referenceLossDb);
  const atKnee = gainOfLoss('breakpoint: breakpointLossDb', options.breakpointLossDb);
  const fall = raise(reference / knee, near);
  return {
    name: 'breakpoint',
    monotone: atKnee === undefined || (atReference !== undefined && atKnee <= atReference * fall),
    gainAtDistance(distance, frequency) {
      const first = atReference ?? friis(reference, frequency);
      if (distance >= knee) return (atKnee ?? first * fall) * raise(knee / distance, far);
      return distance > reference ? first * raise(reference / distance, near) : first;
    },
  };
}

function gainOfLoss(what: string, lossDb: number | undefined): number | undefined {
  return lossDb === undefined ? undefined : dB(-nonNegative(what, lossDb));
}
