// What LoRa's radios are made with, and the figures of the usual chips.
import { dB, dBm, toDBm } from 'sideband';
import type { Consumption, TransceiverOptions } from 'sideband';
import { finite, knownKeys, positive, wholeNumber } from '../../checks.js';
import { ROUNDING, type CaptureOptions } from './capture.js';
import { SPREADING_FACTORS } from './modulation.js';

/** The options of a transceiver that LoRa leaves open. */
const RADIO_OPTIONS = [
  'power',
  'noise',
  'ambientNoise',
  'sensitivity',
  'switching',
  'consumption',
  'antenna',
  'orientation',
  'branches',
  'branchCorrelation',
  'mask',
] as const;

/** What every LoRa radio takes, in a device, in a gateway or alone. */
export interface LoraRadioOptions extends CaptureOptions {
  /**
   * The weakest frame that the radio takes, in dBm, for each spreading factor from 7 to 12: `{ 7: -124, 8: -127, ...
   * }`. By default these follow from the radio's noise.
   */
  sensitivityDbm?: Readonly<Record<number, number>>;
  /** The options of the transceiver, such as `noise`, `antenna` and `consumption`. The power is 14 dBm by default. */
  radio?: Pick<TransceiverOptions, Exclude<(typeof RADIO_OPTIONS)[number], 'power'>> & { power?: number };
}

export const LORA_RADIO_OPTIONS = ['capture', 'captureBy', 'graceSymbols', 'sensitivityDbm', 'radio'];

/** A kind of receiver, at 125 kHz. */
export interface Chip {
  readonly noiseDbm: number;
  /** From spreading factor 7. */
  readonly sensitivityDbm: readonly number[];
  readonly consumption?: Consumption;
}

const VOLTS = 3.3;
/** Milliamperes, from −2 to 20 dBm. */
const TRANSMIT_CURRENTS = [
  22, 22, 22, 23, 24, 24, 24, 25, 25, 25, 25, 26, 31, 32, 34, 35, 44, 82, 85, 90, 105, 115, 125,
];

export const DEVICE_CHIP: Chip = {
  noiseDbm: -117,
  sensitivityDbm: [-124, -127, -130, -133, -135, -137],
  consumption: {
    sleep: VOLTS * 0.0015,
    receive: VOLTS * 11.2,
    transmit: (power) => VOLTS * TRANSMIT_CURRENTS[Math.min(Math.max(Math.round(toDBm(power)), -2), 20) + 2],
  },
};

/** Its noise is the one that gives these sensitivities at the SNR limits. */
export const GATEWAY_CHIP: Chip = {
  noiseDbm: -122.5,
  sensitivityDbm: [-130, -132.5, -135, -137.5, -140, -142.5],
};

export const checkSf = (what: string, sf: number): number => wholeNumber(what, sf, 7, 12);

export function checkRadio(name: string, { radio = {} }: LoraRadioOptions): void {
  knownKeys(`${name}: radio`, radio, RADIO_OPTIONS);
  if (radio.power !== undefined) positive(`${name}: radio.power, in milliwatts,`, radio.power);
}

export const usualNoise = (chip: Chip, bandwidth: number): number => (dBm(chip.noiseDbm) * bandwidth) / 125e3;

/** In milliwatts, from spreading factor 7. More noise than the chip's usual raises them all alike. */
export function sensitivities(name: string, options: LoraRadioOptions, chip: Chip, noise: number): number[] {
  const { sensitivityDbm } = options;
  const levels = SPREADING_FACTORS.map((sf, i) =>
    sensitivityDbm
      ? dBm(finite(`${name}: sensitivityDbm[${sf}]`, sensitivityDbm[sf]))
      : noise * dB(chip.sensitivityDbm[i] - chip.noiseDbm),
  );
  return levels.map((level) => level * ROUNDING);
}
