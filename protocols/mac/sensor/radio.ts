import { ms, us } from 'sideband';
import type { TransceiverOptions } from 'sideband';

/**
 * The default radio of the sensor MACs, in round figures for a 2.4 GHz mote at 0 dBm and 3 V. It sends at 250 kb/s,
 * with a preamble of 48 bits. It takes 1 ms to wake and 192 µs to turn round. It draws 56 mW to listen or switch, 52 mW
 * to send, and 0.06 mW asleep.
 */
export const SENSOR_RADIO = Object.freeze({
  rate: 250e3,
  preamble: 48,
  switching: Object.freeze({
    sleepToReceive: ms(1),
    sleepToTransmit: ms(1),
    receiveToTransmit: us(192),
    transmitToReceive: us(192),
  }),
  consumption: Object.freeze({ receive: 56, transmit: 52, sleep: 0.06 }),
}) satisfies TransceiverOptions;
