// The regional parameters, as data.
import { between, finite, knownKeys, positive, refuse, wholeNumber } from '../../checks.js';
import { checkSf } from './phy-options.js';

/** The rules of a LoRaWAN region, as plain data. {@link EU868} is one. */
export interface LorawanRegion {
  /** The frequencies of the channels that every device knows, in hertz. */
  readonly channels: readonly number[];
  /** The bandwidth of every channel, in hertz. */
  readonly bandwidth: number;
  /** The data rates by number, from the slowest. `maxPayload` is in bytes. */
  readonly dataRates: readonly { readonly sf: number; readonly maxPayload: number }[];
  /** Ranges of frequencies in hertz. In each, a sender may be on the air for the share `dutyCycle`; 1 sets no limit. */
  readonly subBands: readonly { readonly from: number; readonly to: number; readonly dutyCycle: number }[];
  /** The transmit powers by number, from the highest, in dBm. */
  readonly powersDbm: readonly number[];
  /** By how many data rates the first receive window is slower than the uplink. */
  readonly rx1Offset: number;
  /** The second receive window's frequency in hertz, and the number of its data rate. */
  readonly rx2: { readonly frequency: number; readonly dataRate: number };
  /** Whole seconds from an uplink's end to its first receive window. The second comes 1 s later. */
  readonly receiveDelay: number;
  /** Whole seconds from a join request's end to its first receive window. */
  readonly joinDelay: number;
}

const frozen = <T extends object>(value: T): T => {
  for (const part of Object.values(value)) if (typeof part === 'object') frozen(part as object);
  return Object.freeze(value);
};

/** The LoRaWAN region of Europe, from 863 to 870 MHz. */
export const EU868: LorawanRegion = frozen({
  channels: [868.1e6, 868.3e6, 868.5e6],
  bandwidth: 125e3,
  dataRates: [
    { sf: 12, maxPayload: 51 },
    { sf: 11, maxPayload: 51 },
    { sf: 10, maxPayload: 51 },
    { sf: 9, maxPayload: 115 },
    { sf: 8, maxPayload: 242 },
    { sf: 7, maxPayload: 242 },
  ],
  subBands: [
    { from: 863e6, to: 865e6, dutyCycle: 0.001 },
    { from: 865e6, to: 868e6, dutyCycle: 0.01 },
    { from: 868e6, to: 868.6e6, dutyCycle: 0.01 },
    { from: 868.7e6, to: 869.2e6, dutyCycle: 0.001 },
    { from: 869.4e6, to: 869.65e6, dutyCycle: 0.1 },
    { from: 869.7e6, to: 870e6, dutyCycle: 0.01 },
  ],
  powersDbm: [16, 14, 12, 10, 8, 6, 4, 2],
  rx1Offset: 0,
  rx2: { frequency: 869.525e6, dataRate: 0 },
  receiveDelay: 1,
  joinDelay: 5,
});

/** A frequency, with the sub-band that it lies in. */
export interface Channel {
  readonly frequency: number;
  readonly subBand: number;
  readonly dutyCycle: number;
}

export function channelAt({ subBands }: LorawanRegion, what: string, frequency: number): Channel {
  const subBand = subBands.findIndex(({ from, to }) => from <= frequency && frequency < to);
  if (subBand < 0) refuse(what, frequency, "in hertz, and within one of the region's subBands");
  return { frequency, subBand, dutyCycle: subBands[subBand].dutyCycle };
}

/** A sender's clock may be this much too fast, and it still keeps the duty cycle. */
const CLOCK_TOLERANCE = 100e-6;

/** The seconds from a frame's start until its sender may use the sub-band again. */
export const cycleTime = (airTime: number, dutyCycle: number): number =>
  (airTime / dutyCycle) * (1 + CLOCK_TOLERANCE);

export const rx1DataRate = ({ rx1Offset }: LorawanRegion, uplink: number): number =>
  Math.max(0, uplink - rx1Offset);

/** Returns a copy that later changes cannot reach. */
export function checkRegion(what: string, region: LorawanRegion): LorawanRegion {
  knownKeys(what, region, Object.keys(EU868));
  for (const name of ['channels', 'dataRates', 'subBands', 'powersDbm'] as const) {
    const most = name === 'subBands' ? Infinity : 15;
    if (!(Array.isArray(region[name]) && region[name].length > 0 && region[name].length <= most))
      refuse(`${what}.${name}`, region[name], `a list like EU868.${name}, not empty and of at most ${most}`);
  }
  const { dataRates, subBands, powersDbm, rx2 } = region;
  between(`${what}.bandwidth, in hertz,`, region.bandwidth, 7800, 500e3);
  dataRates.forEach((rate, i) => {
    if (checkSf(`${what}.dataRates[${i}].sf`, rate?.sf) >= dataRates[i - 1]?.sf)
      refuse(`${what}.dataRates[${i}].sf`, rate.sf, 'below the one before it');
    wholeNumber(
      `${what}.dataRates[${i}].maxPayload`,
      rate.maxPayload,
      dataRates[i - 1]?.maxPayload ?? 5,
      242,
    );
  });
  subBands.forEach((band, i) => {
    const name = `${what}.subBands[${i}]`;
    if (finite(`${name}.to`, band?.to) <= finite(`${name}.from`, band.from))
      refuse(`${name}.to`, band.to, 'above its from');
    between(`${name}.dutyCycle`, positive(`${name}.dutyCycle`, band?.dutyCycle), 0, 1);
  });
  powersDbm.forEach((power, i) => {
    if (finite(`${what}.powersDbm[${i}]`, power) >= powersDbm[i - 1])
      refuse(`${what}.powersDbm[${i}]`, power, 'below the one before it');
  });
  wholeNumber(`${what}.rx1Offset`, region.rx1Offset, 0, 7);
  wholeNumber(`${what}.rx2.dataRate`, rx2?.dataRate, 0, dataRates.length - 1);
  wholeNumber(`${what}.receiveDelay`, region.receiveDelay, 1, 15);
  wholeNumber(`${what}.joinDelay`, region.joinDelay, 1);
  return frozen(JSON.parse(JSON.stringify(region)) as LorawanRegion);
}
