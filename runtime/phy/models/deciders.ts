import { knownKeys, milliwatts, nonNegative, oneOf, positive, refuse, wholeNumber } from '../../errors.js';
import { dB } from '../../units.js';
import type { Decider } from '../api/decider.js';
import type { Modulation } from '../signal/modulations.js';

/** Lets a level that is on a threshold pass, whichever way decibels were rounded. */
export const ROUNDING = 1 - 1e-12;

export const isBusyFrom = (level: number, busyLevel: number): boolean =>
  level > 0 && level >= busyLevel * ROUNDING;

export const usualBusyLevel = (noise: number): number => 10 * noise;

export const MAX_DEMODULATORS = 1024;

/** When a receiver locks on to a frame, after which others are only interference. */
export interface LockOptions {
  /**
   * The least linear SINR, at a frame's first bit, at which the receiver locks on. By default any frame above
   * the sensitivity will do.
   */
  threshold?: number;
  /** The linear SINR at which a later frame takes the receiver over. By default none does. */
  capture?: number;
  /** How many frames the receiver holds at once, as a gateway does. By default one. */
  demodulators?: number;
}

/** What the built-in deciders have in common. */
export interface DeciderOptions {
  /** How many bits at the preamble's end must be heard without error. By default, all that were heard. */
  syncBits?: number;
  /** A linear ratio by which the SINR is multiplied before it is judged. Default 1. */
  codingGain?: number;
  /** The level from which the channel is busy, in milliwatts. By default 10 dB over the noise. */
  busyLevel?: number;
  /**
   * Makes the receiver take one frame at a time, from its first bit until it ends or its preamble fails.
   * Default false.
   */
  lock?: boolean | LockOptions;
  /** Whether the channel is also busy while the receiver is locked on. Default false. */
  busyWhenLocked?: boolean;
}

const COMMON = ['syncBits', 'codingGain', 'busyLevel', 'lock', 'busyWhenLocked'];

/** What the methods of a built-in decider do, as data. Each carries its own, so a copy of the decider does too. */
export interface Rules {
  /** The rate never rises with the SINR. Two that agree in both fields are the same curve. */
  bitErrorRate: { readonly modulation: Modulation | undefined; readonly parameters: string };
  busy: { readonly level: number | undefined; readonly whenLocked: boolean };
  /** The SINRs from which it locks on. Infinity if none will do. */
  lock: { readonly whenIdle: number; readonly whenLocked: number };
}

const RULE = Symbol('rule');

/** @internal */
export const ruleOf = <M extends keyof Rules>(decider: Decider, method: M): Rules[M] | undefined =>
  (decider[method] as { [RULE]?: Rules[M] } | undefined)?.[RULE];

const ruled = <M extends keyof Rules>(
  rule: Rules[M],
  method: NonNullable<Decider[M]>,
): NonNullable<Decider[M]> => Object.assign(method, { [RULE]: rule });

/** @internal Its members are its own properties, which a spread copy keeps. */
export class BuiltInDecider implements Decider {
  readonly syncBits: number | undefined;
  readonly demodulators: number | undefined;
  readonly busy: Decider['busy'];
  readonly lock: Decider['lock'];

  constructor(
    what: string,
    options: DeciderOptions,
    readonly bitErrorRate: Decider['bitErrorRate'],
    readonly threshold?: number,
  ) {
    const { syncBits, busyLevel, busyWhenLocked = false, lock = false } = options;
    this.syncBits = syncBits === undefined ? undefined : wholeNumber(`${what}: syncBits`, syncBits);
    oneOf(`${what}: busyWhenLocked`, busyWhenLocked, [true, false]);
    if (busyLevel !== undefined) milliwatts(`${what}: busyLevel`, busyLevel);
    this.busy = ruled<'busy'>(
      { level: busyLevel, whenLocked: busyWhenLocked },
      (level, receiver) =>
        isBusyFrom(level, busyLevel ?? usualBusyLevel(receiver.noise)) || (busyWhenLocked && receiver.locked),
    );

    const locking = typeof lock === 'boolean' ? {} : lock;
    knownKeys(`${what}: lock`, locking, ['threshold', 'capture', 'demodulators']);
    const { demodulators } = locking;
    if (demodulators !== undefined)
      this.demodulators = wholeNumber(`${what}: lock.demodulators`, demodulators, 1, MAX_DEMODULATORS);
    const whenIdle = ratio(`${what}: lock.threshold`, locking.threshold ?? 0) * ROUNDING;
    const whenLocked =
      locking.capture === undefined ? Infinity : ratio(`${what}: lock.capture`, locking.capture) * ROUNDING;
    this.lock = lock
      ? ruled<'lock'>({ whenIdle, whenLocked }, (candidate, current) => {
          const least = current ? whenLocked : whenIdle;
          return least === 0 || (least < Infinity && candidate.minSinr >= least);
        })
      : undefined;
  }
}

function ratio(what: string, value: number): number {
  return value < 0
    ? refuse(what, value, `a linear ratio. For decibels, write dB(${value})`)
    : nonNegative(what, value);
}

/** Options of {@link thresholdDecider}. */
export interface ThresholdDeciderOptions extends DeciderOptions {
  /** The linear SINR below which a frame is lost. Default 10, which is 10 dB. */
  threshold?: number;
}

/** Receives a frame whose SINR never falls below a threshold. The bit error rate is 0 above it and ½ below. */
export function thresholdDecider(options: ThresholdDeciderOptions = {}): Decider {
  knownKeys('thresholdDecider', options, ['threshold', ...COMMON]);
  const gain = positive('thresholdDecider: codingGain', options.codingGain ?? 1);
  const threshold = (ratio('thresholdDecider: threshold', options.threshold ?? dB(10)) / gain) * ROUNDING;
  const step = ruled<'bitErrorRate'>({ modulation: undefined, parameters: `${threshold}` }, (sinr) =>
    sinr >= threshold ? 0 : 0.5,
  );
  return new BuiltInDecider('thresholdDecider', options, step, threshold);
}

/** Options of {@link bitErrorDecider}. */
export interface BitErrorDeciderOptions extends DeciderOptions {
  /** The curve of the bit error rate, such as `bpsk` or `qam(16)`. */
  modulation: Modulation;
  /**
   * The noise bandwidth in hertz. With it, Eb/N0 is the SINR × bandwidth ÷ rate; without, the SINR itself.
   * With unused subcarriers, give the width of those in use.
   */
  bandwidth?: number;
}

/** Draws bit errors from a modulation's curve, piece by piece, and receives a frame that has none. */
export function bitErrorDecider(options: BitErrorDeciderOptions): Decider {
  knownKeys('bitErrorDecider', options ?? {}, ['modulation', 'bandwidth', ...COMMON]);
  const modulation = options?.modulation;
  if (typeof modulation !== 'function')
    refuse('bitErrorDecider: modulation', modulation, 'a curve, such as bpsk');
  const gain = positive('bitErrorDecider: codingGain', options.codingGain ?? 1);
  const bandwidth =
    options.bandwidth === undefined ? undefined : positive('bitErrorDecider: bandwidth', options.bandwidth);
  const curve = ruled<'bitErrorRate'>({ modulation, parameters: `${gain} ${bandwidth}` }, (sinr, rate) =>
    modulation(sinr * gain * (bandwidth === undefined ? 1 : bandwidth / rate), rate),
  );
  return new BuiltInDecider('bitErrorDecider', options, curve);
}
