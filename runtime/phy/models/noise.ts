import { knownKeys, nonNegative, positive } from '../../errors.js';
import { dB } from '../../units.js';

/** In millijoules per kelvin. */
const BOLTZMANN = 1.380649e-20;

/** Options of {@link thermalNoise}. */
export interface ThermalNoiseOptions {
  /** The width of the receiver's band, in hertz. */
  bandwidth: number;
  /** The noise that the receiver adds, in decibels. Default 0. */
  noiseFigureDb?: number;
  /** The temperature in kelvins. Default 290, which gives −173.98 dBm in each hertz. */
  temperature?: number;
}

/** A receiver's noise in milliwatts, for the `noise` option: kTB times the noise factor. */
export function thermalNoise(options: ThermalNoiseOptions): number {
  knownKeys('thermalNoise', options, ['bandwidth', 'noiseFigureDb', 'temperature']);
  const bandwidth = positive('thermalNoise: bandwidth', options.bandwidth);
  const temperature = positive('thermalNoise: temperature', options.temperature ?? 290);
  return (
    BOLTZMANN *
    temperature *
    bandwidth *
    dB(nonNegative('thermalNoise: noiseFigureDb', options.noiseFigureDb ?? 0))
  );
}
