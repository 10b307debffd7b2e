// docs/real-radios.md gives the source of each figure, and says which are unconfirmed.
import { dBm, thermalNoise, thresholdDecider, toDB, us, type TransceiverOptions } from 'sideband';
import { sirMatrix } from '../channels/tables.js';
import { knownKeys, oneOf, wholeNumber } from '../checks.js';
import { consumptionOf } from './currents.js';
import { switchingOf } from './switching.js';

/** Options of {@link sx1276}. */
export interface Sx1276Options {
  /** The spreading factor, from 7 (the default) to 12. */
  sf?: number;
  /** The bandwidth in hertz: 125e3 (the default), 250e3 or 500e3. */
  bandwidth?: number;
}

/** By bandwidth, for the spreading factors 7 to 12. */
const SENSITIVITY_DBM = new Map([
  [125e3, [-123, -126, -129, -132, -133, -136]],
  [250e3, [-120, -123, -125, -128, -130, -133]],
  [500e3, [-116, -119, -122, -125, -128, -130]],
]);
const CAPTURE_DB = 6;
const NOISE_FIGURE_DB = 6;
const CODING_RATE = 4 / 5;
const PREAMBLE_SYMBOLS = 12.25;
const CRYSTAL = us(250);
const SYNTHESISER = us(60);

/** Semtech's SX1276 in its LoRa mode at 868.1 MHz, 13 dBm and 3.3 V, for `station.transceiver` or a MAC's `radio`. */
export function sx1276(options: Sx1276Options = {}): TransceiverOptions {
  knownKeys('sx1276', options, ['sf', 'bandwidth']);
  const sf = wholeNumber('sx1276: sf', options.sf ?? 7, 7, 12);
  const bandwidth = oneOf('sx1276: bandwidth', options.bandwidth ?? 125e3, [...SENSITIVITY_DBM.keys()]);
  const sensitivity = dBm(SENSITIVITY_DBM.get(bandwidth)![sf - 7]);
  const noise = thermalNoise({ bandwidth, noiseFigureDb: NOISE_FIGURE_DB });
  const threshold = sensitivity / noise;
  const bitsPerSymbol = sf * CODING_RATE;
  const waveform = `LoRa SF${sf} ${bandwidth / 1e3} kHz`;
  return {
    frequency: 868.1e6,
    bandwidth,
    waveform,
    tag: waveform,
    rate: (bitsPerSymbol * bandwidth) / 2 ** sf,
    preamble: PREAMBLE_SYMBOLS * bitsPerSymbol,
    power: dBm(13),
    noise,
    sensitivity,
    // Despreading lifts a frame over any signal but one with the same chirps.
    decider: sirMatrix(thresholdDecider({ threshold, busyLevel: sensitivity }), {
      kindOf: ({ tag }) => (tag === waveform ? 'same' : 'other'),
      leastSirDb: {
        same: { same: CAPTURE_DB, other: toDB(threshold) },
        // The sender has replaced the tag, so nothing tells its chirps from those of others.
        other: { same: CAPTURE_DB, other: CAPTURE_DB },
      },
    }),
    switching: switchingOf(CRYSTAL, SYNTHESISER),
    consumption: consumptionOf({
      volts: 3.3,
      receive: 11.5,
      sleep: 0.0002,
      transmit: [
        [7, 20],
        [13, 29],
        [17, 87],
        [20, 120],
      ],
    }),
  };
}
