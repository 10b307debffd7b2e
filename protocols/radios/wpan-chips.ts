// docs/real-radios.md gives the source of each figure, and says which are unconfirmed.
import { dBm, us, type TransceiverOptions } from 'sideband';
import { chipReceiver } from '../mac/wpan/chip-receiver.js';
import { consumptionOf } from './currents.js';
import { switchingOf } from './switching.js';

/** Texas Instruments' CC2420 at 0 dBm and 3 V, for `station.transceiver` or a MAC's `radio`. It hears −95 dBm. */
export const CC2420: Readonly<TransceiverOptions> = Object.freeze({
  ...chipReceiver({ sensitivityDbm: -95, marginDb: 3 }),
  power: dBm(0),
  switching: Object.freeze(switchingOf(us(1000), us(192))),
  consumption: consumptionOf({
    volts: 3,
    receive: 18.8,
    sleep: 0.02,
    transmit: [
      [-25, 8.8],
      [-15, 9.9],
      [-10, 11],
      [-5, 14],
      [0, 17.4],
    ],
  }),
});

/** Nordic's nRF52840 in its 802.15.4 mode at 0 dBm and 3 V, for `station.transceiver` or a MAC's `radio`. It hears −100 dBm. */
export const NRF52840: Readonly<TransceiverOptions> = Object.freeze({
  ...chipReceiver({ sensitivityDbm: -100, marginDb: 3 }),
  power: dBm(0),
  switching: Object.freeze(switchingOf(us(360), us(40))),
  consumption: consumptionOf({
    volts: 3,
    receive: 4.6,
    sleep: 0.0015,
    transmit: [
      [-20, 2.7],
      [0, 4.8],
      [4, 9.6],
      [8, 14.8],
    ],
  }),
});
