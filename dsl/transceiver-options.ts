import { between, knownKeys, milliwatts, oneOf, positive, refuse, wholeNumber } from '../runtime/errors.js';
import type { Level } from '../runtime/mapping/index.js';
import type { Channel } from '../runtime/phy/channel.js';
import { Aim, type AntennaPattern, type Orientation } from '../runtime/phy/models/aim.js';
import { thresholdDecider } from '../runtime/phy/models/deciders.js';
import type { AmbientNoise } from '../runtime/phy/api/model.js';
import type { Detector, RadioState } from '../runtime/phy/api/options.js';
import type { Tag } from '../runtime/phy/api/hooks.js';
import type { RadioSettings } from '../runtime/phy/radio/radio.js';
import {
  STATES,
  checkConsumption,
  switchingTicks,
  type Consumption,
  type SwitchingTimes,
} from '../runtime/phy/radio/switching.js';
import type { SpectralMask, Spectrum, Tuning } from '../runtime/phy/signal/tuning.js';
import type { Key } from '../runtime/random/key.js';
import { dBm } from '../runtime/units.js';
import type { Battery } from '../runtime/world/battery.js';
import type { Decider } from './channel-types.js';

/** What a channel can set for all its transceivers, and each can set for itself. */
export interface ReceiverOptions {
  /** The noise in the receiver's whole band, in milliwatts. Default −100 dBm. */
  noise?: number;
  /** Noise that varies, such as `measuredNoise` gives. What it has above `noise` counts as a signal, for sensing too. */
  ambientNoise?: AmbientNoise;
  /**
   * What decides whether a frame is received and whether the channel is busy. Default: `thresholdDecider()`,
   * at 10 dB.
   */
  decider?: Decider;
  /**
   * The weakest frame that can be acquired, in milliwatts over the frame's own band. Weaker ones still
   * interfere. By default the noise level, or less if the decider's threshold is under 0 dB. The default is 0
   * with a decider of your own, or if `RFC_add`, `RFC_bot` or `RFC_erb` is overridden.
   */
  sensitivity?: number;
  /** The centre frequency, in hertz. Default 2.4 GHz. */
  frequency?: number;
  /**
   * The width of the band, in hertz. A receiver without one hears all of a signal whose band holds its
   * frequency, and nothing of any other.
   */
  bandwidth?: number;
  /** The shape of the emitted spectrum. By default it is flat within the bandwidth, and nothing outside. A radio with another bandwidth than its channel's does not take the channel's. */
  mask?: SpectralMask;
  /** Radios decode each other only with the same waveform, such as '802.11'. Others just interfere. */
  waveform?: string;
  /**
   * 'mean', the default, spreads an interferer that covers part of the band over all of it, as suits one carrier.
   * With 'exact' it meets only the bits on its own frequencies, as suits OFDM. That needs a `bandwidth`.
   */
  overlap?: 'mean' | 'exact';
  /** How the receiver separates spatial streams. Default 'mmse'. */
  detector?: Detector;
}

/**
 * How a packet is sent. What `transmit` leaves out comes from the transceiver. Mappings count time in seconds
 * from the frame's first bit.
 */
export interface TransmitOptions {
  /** The bit rate, in bits per second. */
  rate?: Level;
  /** The transmit power, in milliwatts. Default 1, which is 0 dBm. */
  power?: Level;
  /** The preamble's length in bits. It is sent before the packet's own bits. Default 0. */
  preamble?: number;
  /** A label for `RFC_add`, such as a spreading code. */
  tag?: Tag;
  /**
   * How many spatial streams share the body's bits and power. Each needs one of the sender's `branches`.
   * Default 1.
   */
  streams?: number;
  /** The linear SINR of a signal that holds noise as it leaves. A relay that amplifies gives its reception's `sinr`. */
  sinr?: Level;
}

/** Options of `station.transceiver`. */
export interface TransceiverOptions extends ReceiverOptions, Omit<TransmitOptions, 'sinr'> {
  /** Whether the radio goes on listening while it transmits. Default false. */
  duplex?: boolean;
  /** The state that the radio starts in. Default 'receive'. */
  state?: RadioState;
  /** The seconds that the radio takes to change its state or to retune. By default none. */
  switching?: SwitchingTimes;
  /** What the radio draws in each state, in milliwatts. It counts only if the station has a battery. */
  consumption?: Consumption;
  /** The antenna's linear gain, or its pattern. It serves for sending and receiving. Default 1. */
  antenna?: number | AntennaPattern;
  /** Where the antenna's pattern points. By default along x, with z up. */
  orientation?: Orientation;
  /**
   * How many antennas the radio has. It receives by maximum-ratio combining, and shares its power among them.
   * Default 1.
   */
  branches?: number;
  /** The correlation between the fading amplitudes of neighbouring branches, from 0 (the default) to 1. */
  branchCorrelation?: number;
  /**
   * The waveform that the radio sends, if not the one that it receives. That is how a LoRaWAN gateway and its
   * devices hear only each other.
   */
  sentWaveform?: string;
  /**
   * Further bands on which the radio receives whenever it listens. What a band leaves out is as on the
   * radio's own.
   */
  otherBands?: readonly { frequency?: number; bandwidth?: number; waveform?: string }[];
}

export const RECEIVER_OPTIONS = [
  'noise',
  'ambientNoise',
  'decider',
  'sensitivity',
  'frequency',
  'bandwidth',
  'mask',
  'waveform',
  'overlap',
  'detector',
] as const;
const LASTING_OPTIONS = ['rate', 'power', 'preamble', 'tag', 'streams'];
export const TRANSMIT_OPTIONS = [...LASTING_OPTIONS, 'sinr'];
export const TRANSCEIVER_OPTIONS = [
  ...RECEIVER_OPTIONS,
  ...LASTING_OPTIONS,
  ...[
    'duplex',
    'state',
    'switching',
    'consumption',
    'antenna',
    'orientation',
    'branches',
    'branchCorrelation',
    'sentWaveform',
    'otherBands',
  ],
];

const DEFAULT_DECIDER = thresholdDecider();

/** A transceiver's own options over its channel's, checked. */
export function radioSettings(
  own: TransceiverOptions,
  shared: ReceiverOptions,
  { channel, key, battery }: { channel: Channel; key: Key; battery: Battery | undefined },
): RadioSettings {
  const option = <K extends keyof ReceiverOptions>(name: K): ReceiverOptions[K] => own[name] ?? shared[name];
  const noise = milliwatts('The noise', option('noise') ?? dBm(-100));
  const decider = option('decider') ?? DEFAULT_DECIDER;
  const branches = wholeNumber('branches', own.branches ?? 1, 1);
  const ambientNoise = option('ambientNoise');
  if (ambientNoise !== undefined) {
    if (typeof ambientNoise?.levelsAt !== 'function')
      refuse('ambientNoise', ambientNoise, 'what measuredNoise returns, or have an interval and levelsAt');
    positive("ambientNoise's interval", ambientNoise.interval);
  }
  const exactOverlap = oneOf('overlap', option('overlap') ?? 'mean', ['mean', 'exact']) === 'exact';
  if (exactOverlap && option('bandwidth') === undefined)
    refuse("With overlap: 'exact', the bandwidth", undefined, 'given, in hertz');
  const plan = channel.plan.forRadio(decider, {
    oneBranch: branches === 1,
    steadyNoise: !ambientNoise,
    exactOverlap,
  });
  const { air } = channel;
  between('branchCorrelation', own.branchCorrelation ?? 0, 0, 1);
  const consumption = own.consumption && checkConsumption(own.consumption);
  const fitsSharedMask = shared.bandwidth === undefined || shared.bandwidth === option('bandwidth');
  const tuning = air.spectrum.tuning(
    option('frequency') ?? 2.4e9,
    option('bandwidth'),
    option('waveform'),
    own.mask ?? (fitsSharedMask ? shared.mask : undefined),
  );
  return {
    key,
    noise,
    ambientNoise,
    decider,
    sensitivity: milliwatts('The sensitivity', option('sensitivity') ?? noise * plan.usualSensitivity),
    plan,
    branches,
    duplex: oneOf('duplex', own.duplex ?? false, [true, false]),
    tuning,
    sentTuning: air.spectrum.withWaveform(tuning, own.sentWaveform ?? tuning.waveform),
    otherBands: own.otherBands && bandsBeside(tuning, own.otherBands, air.spectrum),
    aim: own.antenna === undefined ? undefined : new Aim(own.antenna, own.orientation ?? {}),
    state: oneOf('state', own.state ?? 'receive', STATES),
    switching: own.switching && switchingTicks(own.switching, air.kernel),
    energy: consumption && battery && { consumption, load: battery.addLoad('radio') },
  };
}

function bandsBeside(
  own: Tuning,
  bands: NonNullable<TransceiverOptions['otherBands']>,
  spectrum: Spectrum,
): Map<number, Tuning> {
  if (!(Symbol.iterator in Object(bands)))
    refuse('otherBands', bands, 'a list such as [{ frequency: 868.3e6 }]');
  const byFamily = new Map<number, Tuning>();
  [...bands].forEach((band, i) => {
    knownKeys(`otherBands[${i}]`, band, ['frequency', 'bandwidth', 'waveform']);
    const { frequency = own.frequency, bandwidth = own.bandwidth, waveform = own.waveform } = band;
    const tuning = spectrum.tuning(
      frequency,
      bandwidth,
      waveform,
      bandwidth === own.bandwidth ? own.mask : undefined,
    );
    if ((byFamily.get(tuning.family) ?? tuning) !== tuning)
      refuse(
        `otherBands[${i}]`,
        band,
        'unlike the others in its frequency or its waveform, not only in its bandwidth',
      );
    byFamily.set(tuning.family, tuning);
  });
  return byFamily;
}
