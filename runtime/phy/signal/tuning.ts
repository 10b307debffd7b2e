import { SidebandError, finite, knownKeys, positive, refuse } from '../../errors.js';
import { Mapping } from '../../mapping/index.js';
import { dB } from '../../units.js';

/** Steps outward from the centre: up to `offset` hertz on either side, the density is `levelDb` from the peak. */
export type SpectralMask = readonly { readonly offset: number; readonly levelDb: number }[];

/** Where a transceiver sits in the spectrum. */
export interface Band {
  /** The centre frequency, in hertz. */
  readonly frequency: number;
  /** The width of the band in hertz, if the transceiver has one. */
  readonly bandwidth: number | undefined;
  /** The waveform, such as '802.11', if the transceiver names one. */
  readonly waveform: string | undefined;
}

/** The share of a signal on `from` that counts at a receiver on `to`, as a linear ratio. */
export type Rejection = (from: Band, to: Band) => number;

/** A band and the shape of what is sent in it. A channel makes one for each setting, so equal means identical. */
export class Tuning implements Band {
  /** Without a bandwidth the band is a line, 1 Hz wide. */
  readonly width: number;
  readonly low: number;
  readonly high: number;
  /** The steps of the emitted spectrum, in hertz. */
  readonly edges: readonly number[];
  /** The density over frequency, if there is a mask. Its mean over the band is 1. */
  readonly shape: Mapping | undefined;
  /** Tunings with the same number can decode each other. */
  readonly family: number;
  /** Where radios have hopped to from here, by frequency. It spares `Spectrum` a search by name. */
  readonly hops = new Map<number, Tuning>();
  /** Likewise, the same band with the other waveform last asked for. */
  twin: Tuning | undefined = undefined;
  /** By the index of the receiver's tuning. */
  private readonly overlaps: number[] = [];
  private readonly densities: readonly number[];

  constructor(
    readonly index: number,
    readonly frequency: number,
    readonly bandwidth: number | undefined,
    readonly waveform: string | undefined,
    readonly mask: SpectralMask | undefined,
    kin: Tuning | undefined,
    private readonly rejection: Rejection | undefined,
  ) {
    this.family = kin?.family ?? index;
    this.width = bandwidth ?? 1;
    this.low = frequency - this.width / 2;
    this.high = frequency + this.width / 2;
    const steps = mask ?? [{ offset: this.width / 2, levelDb: 0 }];
    const inward = [...steps].reverse();
    this.edges = [
      ...inward.map(({ offset }) => frequency - offset),
      ...steps.map(({ offset }) => frequency + offset),
    ];
    this.densities = [...inward, ...steps.slice(1)].map(({ levelDb }) => dB(levelDb));
    const inBand = this.shareIn(this.low, this.high);
    this.densities = this.densities.map((density) => density / inBand);
    this.shape = mask && Mapping.table({ frequency: this.edges.slice(0, -1) }, this.densities);
  }

  /** The power emitted between two frequencies, as a share of that within the band. */
  shareIn(low: number, high: number): number {
    const { edges, densities } = this;
    let share = 0;
    for (let i = 0; i < densities.length; i++) {
      share += densities[i] * Math.max(0, Math.min(high, edges[i + 1]) - Math.max(low, edges[i]));
    }
    return share / this.width;
  }

  /** The share of a flat signal on this tuning that a receiver on `to` takes in. */
  overlap(to: Tuning): number {
    return this === to ? 1 : (this.overlaps[to.index] ??= this.measure(to));
  }

  /** Whether that receiver takes in such a signal as one figure, wherever in its band the power lies. */
  isFlatAt(to: Tuning): boolean {
    return to.bandwidth === undefined || (this.rejection !== undefined && this.family !== to.family);
  }

  private measure(to: Tuning): number {
    if (this.rejection && this.family !== to.family) {
      const { rejection } = this;
      const factor = rejection(this, to);
      if (factor >= 0 && factor <= 1) return factor;
      throw new SidebandError(
        `rejection returned ${factor} from ${this.frequency} Hz to ${to.frequency} Hz, but it must return a ` +
          'ratio from 0 to 1. For decibels, write dB(-30).',
      );
    }
    if (to.bandwidth === undefined) return +(to.frequency > this.low && to.frequency < this.high);
    // Capped, so that no tuning makes a frame stronger than its link's gain says.
    return Math.min(1, this.shareIn(to.low, to.high));
  }
}

/** The tunings in use on one channel. */
export class Spectrum {
  anyMask = false;
  private readonly tunings: Tuning[] = [];
  private readonly known = new Map<string, Tuning>();

  constructor(readonly rejection: Rejection | undefined) {
    if (rejection !== undefined && typeof rejection !== 'function')
      refuse('rejection', rejection, 'a function of two bands, such as (from, to) => dB(-30)');
  }

  tuning(frequency: number, bandwidth?: number, waveform?: string, mask?: SpectralMask): Tuning {
    positive('The frequency', frequency);
    if (bandwidth !== undefined) positive('The bandwidth', bandwidth);
    const name = JSON.stringify([frequency, bandwidth, waveform, mask]);
    let tuning = this.known.get(name);
    if (tuning) return tuning;
    if (mask) checkMask(mask, bandwidth);
    const kin = this.tunings.find((other) => other.frequency === frequency && other.waveform === waveform);
    tuning = new Tuning(this.tunings.length, frequency, bandwidth, waveform, mask, kin, this.rejection);
    this.anyMask ||= mask !== undefined;
    this.tunings.push(tuning);
    this.known.set(name, tuning);
    return tuning;
  }

  /** The same waveform and mask on another band. */
  retuned(from: Tuning, frequency: number, bandwidth: number | undefined): Tuning {
    const known = from.hops.get(frequency);
    if (known && known.bandwidth === bandwidth) return known;
    const tuning = this.tuning(frequency, bandwidth, from.waveform, from.mask);
    from.hops.set(frequency, tuning);
    return tuning;
  }

  withWaveform(like: Tuning, waveform: string | undefined): Tuning {
    if (waveform === like.waveform) return like;
    if (!like.twin || like.twin.waveform !== waveform)
      like.twin = this.tuning(like.frequency, like.bandwidth, waveform, like.mask);
    return like.twin;
  }
}

function checkMask(mask: SpectralMask, bandwidth: number | undefined): void {
  if (!(Symbol.iterator in Object(mask))) refuse('The mask', mask, 'a list of { offset, levelDb }');
  if (bandwidth === undefined || mask.length === 0) {
    throw new SidebandError('A spectral mask needs one step or more, and a bandwidth beside it.');
  }
  mask.forEach((step, i) => {
    knownKeys(`mask[${i}]`, step, ['offset', 'levelDb']);
    const { offset, levelDb } = step;
    finite(`mask[${i}].levelDb`, levelDb);
    if (positive(`mask[${i}].offset`, offset) > (mask[i - 1]?.offset ?? 0)) return;
    throw new SidebandError(`mask[${i}].offset is ${offset}, but offsets must grow outward from the centre.`);
  });
  const { offset } = mask[mask.length - 1];
  if (offset < bandwidth / 2)
    refuse("The mask's last offset", offset, `at the band's edge, ${bandwidth / 2} Hz, or beyond`);
}
