import { describe, expect, test } from 'vitest';
import { EOT, RFChannel, dB, dBm, measuredNoise, run, scenario, timer, toDBm, us } from 'sideband';
import {
  CC2420,
  NRF52840,
  aloha,
  bMac,
  csma,
  maca,
  sMac,
  sift,
  sx1276,
  tMac,
  wpan,
  wpanPhy,
  xMac,
} from 'sideband/protocols';
import { expectBinomial } from '../phy/bench.js';
import { captureShare, sensedBursts } from '../validation/radio-rigs.js';

const play = (duration, setup) => run(scenario({ duration, setup })).metrics;
const lossy = (net, lossDb) => net.add(new RFChannel({ models: [() => dB(-lossDb)] }));

/** The senders of the frames that arrive, each sent once as `[start, levelDbm, options]`. */
function arrivals(radio, ...frames) {
  const got = [];
  play(10, (net) => {
    const air = lossy(net, 0);
    for (const [start, levelDbm, options = radio] of frames) {
      const sender = net.station().transceiver(air, { ...options, power: dBm(levelDbm) });
      sender.station.spawn(function* () {
        yield* timer(start);
        yield* sender.transmit({ bits: 160 });
      });
    }
    const receiver = net.station().transceiver(air, radio);
    receiver.station.spawn(function* () {
      while (true) got.push((yield* receiver.wait(EOT)).reception.sender.station.id);
    });
  });
  return got;
}

function delivered(make, lossDb, { bits, packets, gap, to }) {
  let got = 0;
  play(packets * gap + 30, (net) => {
    const air = lossy(net, lossDb);
    const [a, b] = [0, 1].map(() => make(net.station(), air));
    net.stations[0].spawn(function* () {
      yield* timer(20);
      for (let i = 0; i < packets; i++) {
        yield* a.send({ bits, to });
        yield* timer(gap / 2);
      }
    });
    net.stations[1].spawn(function* () {
      while (yield* b.receive()) got++;
    });
  });
  return got;
}

describe.each([
  ['CC2420', CC2420, -95],
  ['NRF52840', NRF52840, -100],
])('%s', (_, radio, sensitivityDbm) => {
  // With 11 octets of header and checksum, wpan's PSDU has 20 too.
  test.each([
    ['aloha', (station, air) => aloha(station, air, { radio, headerBits: 0 }), 160],
    ['wpan', (station, air) => wpan(station, air, { radio }), 72],
  ])('loses one 20-octet frame in a hundred at its sensitivity with %s', (_, make, bits) => {
    expectBinomial(delivered(make, -sensitivityDbm, { bits, packets: 6000, gap: 0.02 }), 6000, 0.99);
  });

  test.each([csma, maca, bMac, xMac, sMac, tMac, sift, wpan].map((mac) => [mac.name, mac]))(
    'works with %s at its sensitivity, and not 6 dB under it',
    (_, mac) => {
      const at = (lossDb) =>
        delivered((station, air) => mac(station, air, { radio }), lossDb, {
          bits: 72,
          packets: 5,
          gap: 4,
          to: 1,
        });
      expect([at(-sensitivityDbm), at(6 - sensitivityDbm)]).toEqual([5, 0]);
    },
  );

  test('tells wpan its sensitivity', () => {
    play(1, (net) => {
      const air = lossy(net, 0);
      expect(toDBm(wpanPhy(net.station(), air, { radio }).sensitivity)).toBeCloseTo(sensitivityDbm, 9);
      const other = { radio: { ...radio, noise: undefined }, sensitivity: dBm(-90) };
      expect(toDBm(wpanPhy(net.station(), air, other).sensitivity)).toBeCloseTo(-90, 9);
    });
  });

  test('loses one frame in a hundred with a lead of 3 dB', () => {
    // The noise, at least 28 dB under the weaker frame, moves this by 0.007 dB.
    expectBinomial(4000 * captureShare(radio, 3, 4000), 4000, 0.99);
  });

  test('moves to a stronger frame only until it has the start of the first', () => {
    expect(arrivals(radio, [0, -80], [us(150), -70])).toEqual([1]);
    expect(arrivals(radio, [0, -80], [us(170), -70])).toEqual([]);
    expect(arrivals(radio, [0, -70], [us(150), -80])).toEqual([0]);
  });
});

test('wpan pads a quick turnaround, and refuses a slow one or another band', () => {
  const make = (options) => () => play(1, (net) => void wpan(net.station(), lossy(net, 0), options));
  expect(make({ radio: { switching: { receiveToTransmit: us(200) } } })).toThrow(/beyond aTurnaroundTime/);
  expect(make({ radio: CC2420, channel: 0 })).toThrow(/radio.rate cannot be set/);
  expect(make({ radio: sx1276() })).toThrow(/radio.rate cannot be set/);
  play(1, (net) => {
    const phy = wpanPhy(net.station(), lossy(net, 0), { radio: NRF52840 });
    net.stations[0].spawn(function* () {
      yield* phy.plmeSetTrxStateRequest('RX_ON');
      net.sample('awake').add(net.now);
      expect(net.now).toBeCloseTo(us(400), 9);
      yield* phy.plmeSetTrxStateRequest('TX_ON');
      expect(net.now).toBeCloseTo(us(400 + 192), 9);
    });
  });
});

test('the draw is the current times the voltage, in a line between the powers of the data sheet', () => {
  const draws = [-40, -7.5, 0, 10].map((level) => CC2420.consumption.transmit(dBm(level)));
  expect(draws).toEqual([26.4, 37.5, 52.2, 52.2].map((draw) => expect.closeTo(draw, 9)));
  expect(sx1276().consumption.transmit(100)).toBeCloseTo(396, 9);
});

describe('sx1276', () => {
  test.each([
    [7, 125e3, -123, 5468.75],
    [12, 125e3, -136, 292.96875],
    [9, 250e3, -125, 3515.625],
    [7, 500e3, -116, 21875],
  ])('SF%i over %i Hz hears %i dBm', (sf, bandwidth, levelDbm, rate) => {
    const radio = sx1276({ sf, bandwidth });
    expect(radio.rate).toBeCloseTo(rate, 9);
    expect(arrivals(radio, [0, levelDbm - 0.01], [5, levelDbm])).toEqual([1]);
    const make = (station, air) => csma(station, air, { radio, ack: true });
    expect(delivered(make, 13 - levelDbm, { bits: 80, packets: 3, gap: 10, to: 1 })).toBe(3);
  });

  test('needs 6 dB over its own chirps, and bears stronger ones of another kind', () => {
    const [radio, other] = [sx1276(), sx1276({ sf: 9 })];
    expect(arrivals(radio, [0, -100], [0.001, -94])).toEqual([1]);
    expect(arrivals(radio, [0, -100], [0.001, -94.1])).toEqual([]);
    expect(arrivals(radio, [0, -100], [0, -95, other])).toEqual([0]);
    expect(arrivals(radio, [0, -100], [0, -90, other])).toEqual([]);
  });

  test('refuses settings that it has no figures for', () => {
    expect(() => sx1276({ sf: 6 })).toThrow(/sf is 6/);
    expect(() => sx1276({ bandwidth: 125 })).toThrow(/bandwidth is 125/);
  });
});

describe('noise from a trace', () => {
  test("is seen by wpan's assessment and energy detection", () => {
    const seen = [];
    play(1, (net) => {
      const ambientNoise = measuredNoise({
        levelsDbm: [-98, -86, -83, -65, -40],
        interval: 0.01,
        shared: true,
      });
      const phy = wpanPhy(net.station(), net.add(new RFChannel({ ambientNoise })), { radio: CC2420 });
      net.stations[0].spawn(function* () {
        yield* phy.plmeSetTrxStateRequest('RX_ON');
        for (let i = 0; i < 5; i++) {
          seen.push([yield* phy.plmeCcaRequest(), (yield* phy.plmeEdRequest()).energyLevel]);
          yield* timer(0.01);
        }
      });
    });
    // Both begin at −85 dBm, and the scale has 255 steps to 40 dB. The radio's own −98 dBm is not counted.
    const energy = (levelDbm) => Math.round((255 * (toDBm(dBm(levelDbm) - dBm(-98)) + 85)) / 40);
    expect(seen).toEqual([
      ['IDLE', 0],
      ['IDLE', 0],
      ['BUSY', energy(-83)],
      ['BUSY', energy(-65)],
      ['BUSY', 255],
    ]);
  });

  test('has its share of busy time and its bursts at a radio that senses', () => {
    const levelsDbm = [-98, -85, -70, -70, -98, -98, -70, -98, -98, -98];
    const noise = measuredNoise({ levelsDbm, interval: 0.001, shared: true });
    const near = (share, burst, longest) => [share, burst, longest].map((value) => expect.closeTo(value, 9));
    expect(sensedBursts(noise, [-90, -85], 0.1).map(Object.values)).toEqual([
      near(0.4, 0.002, 0.003),
      near(0.3, 0.0015, 0.002),
    ]);
  });
});
