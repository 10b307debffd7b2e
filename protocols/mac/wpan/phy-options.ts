// The PHY's options, and the transceiver that follows from them.
import { SidebandError, checks, type RFChannel, type TransceiverOptions } from 'sideband';
import { positive, refuse } from '../../checks.js';
import { given, standardRadio } from '../standard-radio.js';
import { bandOf, frequencyOf, type Band } from './bands.js';
import { marginOf } from './chip-receiver.js';
import { PHY_HEADER_OCTETS, aTurnaroundTime } from './constants.js';
import type { WpanPpdu } from './frame.js';

/** Options of {@link wpanPhy}, which {@link wpan} takes too. */
export interface WpanPhyOptions {
  /**
   * The channel's number. 11 (the default) to 26 are O-QPSK at 2.4 GHz and 250 kb/s. 0 is BPSK at 868 MHz and 20 kb/s,
   * and 1 to 10 are BPSK at 915 MHz and 40 kb/s.
   */
  channel?: number;
  /**
   * The level at which 1% of 160-bit frames are lost, in milliwatts. It sets the noise. By default the noise is the
   * channel's, or else thermal, which gives −106.58 dBm at 2.4 GHz. Real chips are near −95 dBm.
   */
  sensitivity?: number;
  /** The level from which energy makes the channel busy, in milliwatts. By default 10 dB over the sensitivity. */
  ccaThreshold?: number;
  /** What makes a clear-channel assessment busy: 1 (the default) energy, 2 an 802.15.4 carrier, 3 both together. */
  ccaMode?: 1 | 2 | 3;
  /**
   * Whether an assessment looks only at the end of its 8 symbols, much as ns-3's does. The standard's does not. Default
   * false.
   */
  ccaAtEnd?: boolean;
  /**
   * The options of the transceiver: a profile such as {@link CC2420}, or `power`, `antenna`, `consumption`, `switching`
   * and so on. Waking takes 12 symbols by default.
   */
  radio?: TransceiverOptions;
}

export const PHY_OPTIONS = ['channel', 'sensitivity', 'ccaThreshold', 'ccaMode', 'ccaAtEnd', 'radio'];

/** What the standard fixes, and what to do in its place. */
const FIXED = {
  rate: 'The number of the channel picks the rate.',
  frequency: 'The number of the channel picks the frequency.',
  preamble: "The PHY's six octets are part of every frame.",
  waveform: 'It is "802.15.4".',
  duplex: 'The radio is half-duplex.',
  state: 'Set macRxOnWhenIdle, or call plmeSetTrxStateRequest.',
};

/** `protocol` is the name that errors give. */
export function radioOptions(
  protocol: string,
  channel: number,
  medium: RFChannel<WpanPpdu>,
  options: WpanPhyOptions,
): TransceiverOptions & { switching: { sleepToReceive: number; sleepToTransmit: number } } {
  const band = bandOf(channel);
  checkRadio(protocol, options, band);
  const own = { ...options.radio, preamble: undefined };
  if (options.sensitivity !== undefined) {
    const margin = (own.decider && marginOf(own.decider)) ?? band.sensitivitySinr;
    own.noise = checkLevel(`${protocol}: sensitivity`, options.sensitivity) / margin;
    own.sensitivity ??= own.noise * band.lockSinr;
  }
  const radio = standardRadio(own, medium, {
    rate: band.rate,
    frequency: frequencyOf(channel),
    bandwidth: band.bandwidth,
    mask: band.mask ?? [{ offset: (own.bandwidth ?? band.bandwidth) / 2, levelDb: 0 }],
    waveform: '802.15.4',
    noise: band.noise,
    decider: band.decider,
  });
  radio.sensitivity ??= radio.noise! * band.lockSinr;

  const turnaround = aTurnaroundTime * band.symbolTime;
  const { sleepToReceive = turnaround, sleepToTransmit = sleepToReceive } = own.switching ?? {};
  const turning = { receiveToTransmit: turnaround, transmitToReceive: turnaround };
  return { ...radio, switching: { ...own.switching, sleepToReceive, sleepToTransmit, ...turning } };
}

/** A power above 0. */
export function checkLevel(what: string, milliwatts: number): number {
  return positive(what, checks.milliwatts(what, milliwatts));
}

function checkRadio(protocol: string, { radio = {}, sensitivity }: WpanPhyOptions, band: Band): void {
  if (typeof radio !== 'object' || radio === null) refuse(`${protocol}: radio`, radio, 'an object');
  // A chip's profile repeats these, for use without this PHY.
  const standard: Record<string, unknown> = { rate: band.rate, preamble: 8 * PHY_HEADER_OCTETS };
  for (const [name, remedy] of Object.entries(FIXED)) {
    if (name in given(radio) && Reflect.get(radio, name) !== standard[name])
      throw new SidebandError(`${protocol}: radio.${name} cannot be set. ${remedy}`);
  }
  for (const name of ['receiveToTransmit', 'transmitToReceive'] as const) {
    // A chip that turns round sooner waits for the rest of the time.
    const time = radio.switching?.[name] ?? 0;
    if (time >= 0 && time <= aTurnaroundTime * band.symbolTime * (1 + 1e-9)) continue;
    throw new SidebandError(
      `${protocol}: radio.switching.${name} cannot be set beyond aTurnaroundTime, 12 symbols, which this PHY always takes.`,
    );
  }
  if (sensitivity !== undefined && radio.noise !== undefined)
    throw new SidebandError(`${protocol}: sensitivity sets the noise. Leave out either it or radio.noise.`);
}
