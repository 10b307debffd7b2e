import { RFChannel } from 'sideband';
import {
  bMac,
  csma,
  csmaCd,
  pointToPoint,
  sMac,
  sift,
  tMac,
  wifi,
  wpan,
  wpanPhy,
  xMac,
} from 'sideband/protocols';
import { expect, test } from 'vitest';
import { story } from '../../helpers/story.js';

const making = (make) => () => story((net) => make(net.station(), net.add(new RFChannel())));

test("a transceiver's option given to a MAC is pointed to radio", () => {
  expect(making((station, air) => csma(station, air, { rate: 1e6 }))).toThrow('go in radio: { rate: ... }');
});

test.each([csma, wpan, wpanPhy, wifi, csmaCd, pointToPoint, bMac, xMac, sMac, tMac, sift])(
  '%o shows swapped arguments their order',
  (mac) => {
    expect(making((station, air) => mac(air, station))).toThrow(`a station: ${mac.name}(station, `);
  },
);

test.each([csma, wpan, wifi])('%o refuses a missing channel', (mac) => {
  expect(making((station) => mac(station))).toThrow('an RFChannel');
});

test("a station in place of its id is refused in the caller's process", () => {
  const send = (station, air) => {
    const mac = csma(station, air);
    station.spawn(function* application() {
      yield* mac.send({ bits: 8, to: station });
    });
  };
  expect(making(send)).toThrow(/process application: .*\{ to: hub\.id \}/);
});
