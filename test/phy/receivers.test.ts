import {
  ACTIVITY,
  BOT,
  EMP,
  EOT,
  LOST,
  Link,
  RECOVERED,
  RFChannel,
  SILENCE,
  any,
  bitErrorDecider,
} from 'sideband';
import { dB, every, thresholdDecider, timer, until } from 'sideband';
import { decodesTogether, deliveryTable, sirMatrix, successiveCancellation } from 'sideband/protocols';
import { describe, expect, test } from 'vitest';
import { LossCount } from '../../lab/explain/losses.js';
import { story } from '../helpers/story.js';
import { expectBinomial } from './bench.js';

/**
 * Frames of `[start, seconds, power, fields, options]` meet at one receiver, without loss or delay. It notes
 * each EOT, LOST and RECOVERED, unless `listen` does.
 */
function meet(frames, { Channel = RFChannel, receiver = {}, listen = noteFates, duration = 100 } = {}) {
  return story(
    (net, note) => {
      const air = net.add(new Channel({ models: [], delay: 0, noise: 1e-3, sensitivity: 0 }));
      const radio = net.station().transceiver(air, { rate: 100, ...receiver });
      radio.station.spawn(listen, radio, note);
      frames.forEach(([start, seconds, power, fields, options], i) => {
        const sender = net.station().transceiver(air, { rate: 100, power, state: 'sleep', ...options });
        sender.station.spawn(function* () {
          yield* until(start);
          yield* sender.transmit({ bits: 100 * seconds, name: 'abcdefgh'[i], ...fields });
        });
      });
    },
    { duration },
  );
}

function* noteFates(radio, note) {
  while (true) {
    const wake = yield* any(radio.wait(EOT), radio.wait(LOST), radio.wait(RECOVERED));
    note(wake.packet.name, wake.type === LOST ? wake.reason : wake.type);
  }
}

describe('a gateway', () => {
  const onBand = (band, start) => [start, 5, 1, {}, { frequency: 1e9 + band }];
  const otherBands = [1, 2].map((band) => ({ frequency: 1e9 + band }));

  test('holds as many frames as it has demodulators, on any of its bands and on no other', () => {
    const receiver = { frequency: 1e9, otherBands, decider: thresholdDecider({ lock: { demodulators: 2 } }) };
    const frames = [onBand(3, 0), onBand(1, 1), onBand(0, 2), onBand(2, 3), onBand(2, 8.5)];
    expect(meet(frames, { receiver })).toEqual(['6 b EOT', '7 c EOT', '13.5 e EOT']);
  });

  test('is deaf on all its bands while it sends', () => {
    function* listen(radio, note) {
      radio.station.spawn(noteFates, radio, note);
      yield* timer(3);
      yield* radio.transmit({ bits: 10 });
    }
    const receiver = { frequency: 1e9, otherBands };
    expect(meet([onBand(1, 0), onBand(2, 1)], { receiver, listen })).toEqual([
      '5 a transmitting',
      '6 b transmitting',
    ]);
  });

  test.each([
    [{ otherBands: 3 }, /otherBands is 3/],
    [{ otherBands: [{ frequncy: 1 }] }, /frequency/],
    [{ otherBands: [{ bandwidth: 1 }, { bandwidth: 2 }] }, /not only in its bandwidth/],
    [{ decider: { bitErrorRate: () => 0, demodulators: 2 } }, /lock.*demodulators/],
    [{ decider: { ...thresholdDecider({ lock: true }), demodulators: 0 } }, /from 1 to 1024/],
  ])('refuses %j', (receiver, message) => {
    expect(() => meet([], { receiver })).toThrow(message);
  });
});

test("RFC_eot sees the preamble's interferers too, with their packets and offsets", () => {
  const seen = [];
  class Channel extends RFChannel {
    RFC_bot = () => true;
    RFC_eot({ packet, interferers, allInterferers }) {
      const brief = (list) => list.map(({ packet, offset, from, to }) => [packet.name, offset, from, to]);
      if (packet.name === 'a') seen.push(brief(interferers), brief(allInterferers));
      return true;
    }
  }
  meet(
    [
      [2, 4, 1, {}, { preamble: 200 }],
      [1, 2, 1],
      [7, 3, 1],
    ],
    { Channel },
  );
  expect(seen).toEqual([
    [['c', 5, 5, 6]],
    [
      ['b', -1, 0, 1],
      ['c', 5, 5, 6],
    ],
  ]);
});

test.each([
  [0, []],
  [0.25, [0.5]],
])('its own signal is listed as what RFC_add leaves of it: %d', (share, levels) => {
  class Channel extends RFChannel {
    RFC_add = ({ own }) => share * (own?.level ?? 0);
  }
  let seen;
  function* listen(radio) {
    radio.station.spawn(function* () {
      yield* radio.transmit({ bits: 500 });
    });
    seen = (yield* radio.wait(EOT)).reception.interferers.map(({ level }) => level);
  }
  meet([[1, 1, 100]], { Channel, receiver: { duplex: true, power: 2 }, listen });
  expect(seen).toEqual(levels);
});

test.each(['lock', 'acquire', 'review', 'accept'])("a decider's %s can name a loss", (method) => {
  const reasons = [];
  const decider = { ...thresholdDecider({ lock: true }), [method]: (part) => part.reject('<my> reason') };
  function* listen({ station }) {
    station.net.on('loss', ({ reason, station }) => station === '0' && reasons.push(reason));
  }
  meet([[1, 1, 1, {}, { preamble: 8 }]], { receiver: { decider }, listen });
  expect(reasons).toEqual(['<my> reason']);
});

test('a reception is judged again without chosen signals, with a residual', () => {
  function* listen(radio, note) {
    const { reception } = yield* radio.wait(LOST);
    const [b, c] = reception.interferers;
    const views = [[], [b], [b, c]].map((list) => reception.without(list));
    views.push(reception.without([b], 0.25).without([c], 0.5));
    note(
      ...views.map((view) => `${(1 / view.minSinr).toFixed(3)} ${view.error()} ${view.interferers.length};`),
    );
  }
  expect(
    meet(
      [
        [0, 3, 1],
        [1, 3, 4],
        [2, 3, 2],
      ],
      { listen },
    ),
  ).toEqual(['3 6.001 true 2; 2.001 true 1; 0.001 false 0; 2.001 true 2;']);
});

describe('successive cancellation', () => {
  const sic = (options) => ({
    receiver: { decider: successiveCancellation(thresholdDecider({ threshold: 4 }), options) },
  });

  test('peels a ladder of powers, whichever frame ends first', () => {
    expect(
      meet(
        [
          [0, 1, 100],
          [0, 2, 10],
          [0, 3, 1],
        ],
        sic(),
      ),
    ).toEqual(['1 a EOT', '2 b EOT', '3 c EOT']);
    expect(
      meet(
        [
          [0, 3, 100],
          [0, 2, 10],
          [0, 1, 1],
        ],
        sic(),
      ),
    ).toEqual([
      ...['1 c interference', '2 b interference'],
      ...['3 a EOT', '3 b RECOVERED', '3 c RECOVERED'],
    ]);
  });

  test('stops where the residual is too much', () => {
    // The second has an SIR of 10 / (1 + 100 r), and the third of 1 / (110 r).
    const fates = (residual) =>
      meet(
        [
          [0, 1, 100],
          [0, 2, 10],
          [0, 3, 1],
        ],
        sic({ residual }),
      ).filter((line) => /EOT/.test(line));
    expect([0.002, 0.003, 0.014, 0.016].map((residual) => fates(residual).length)).toEqual([3, 2, 2, 1]);
  });

  test('frees a stored slot by a replica, for as long as its memory lasts', () => {
    const frames = [
      [0, 1, 1, { id: 1 }],
      [0, 1, 1, { id: 2 }],
      [5, 1, 1, { id: 1 }],
    ];
    const fates = (maxAge) => meet(frames, sic({ identify: ({ id }) => id, maxAge })).slice(2);
    expect(fates(5)).toEqual(['6 c EOT', '6 b RECOVERED']);
    expect(fates(4.9)).toEqual(['6 c EOT']);
  });

  test('forgets in a crash', () => {
    const frames = [
      [0, 1, 1, { id: 1 }],
      [0, 1, 1, { id: 2 }],
      [5, 1, 1, { id: 1 }],
    ];
    function* listen(radio, note) {
      if (radio.station.now === 0)
        radio.station.net.station().spawn(function* () {
          yield* timer(2);
          radio.station.crash();
          radio.station.restart();
        });
      yield* noteFates(radio, note);
    }
    expect(meet(frames, { ...sic({ identify: ({ id }) => id, maxAge: 9 }), listen }).slice(2)).toEqual([
      '6 c EOT',
    ]);
  });

  test('only a frame that was lost can be recovered', () => {
    const decider = { ...thresholdDecider(), accept: (body) => (body.recover(), true) };
    expect(() => meet([[0, 1, 1]], { receiver: { decider } })).toThrow(/has ended and was lost/);
  });
});

test('receptions at several receivers combine by adding their SINRs, and one that was cut short adds nothing', () => {
  const verdicts = story((net, note) => {
    const decider = { ...thresholdDecider({ threshold: 10 }), acquire: () => true };
    const air = net.add(new RFChannel({ models: [], noise: 0.25, decider }));
    const [sender, ...gateways] = Array.from({ length: 5 }, () =>
      net.station().transceiver(air, { rate: 100 }),
    );
    const copies = [];
    for (const radio of gateways)
      radio.station.spawn(function* () {
        copies.push((yield* radio.wait(LOST)).reception);
      });
    sender.station.spawn(function* () {
      sender.station.spawn(function* () {
        yield* timer(0.5);
        gateways[0].setState('sleep');
      });
      yield* sender.transmit({ bits: 100 });
      note(...[copies.slice(2), copies.slice(1), copies.slice(0, 3)].map((some) => decodesTogether(some)));
    });
  });
  expect(verdicts).toEqual(['1 false true false']);
});

describe('a matrix of least SIRs', () => {
  const leastSirDb = { 7: { 7: 6, 8: -16 }, 8: { 7: -24, 8: 6 } };
  const fate = (others, options = {}) => {
    const frames = [
      [1, 4, 1, {}, { tag: 7 }],
      ...others.map(([start, seconds, levelDb, tag]) => [start, seconds, dB(levelDb), {}, { tag }]),
    ];
    const decider = sirMatrix(thresholdDecider(), { leastSirDb, ...options });
    return meet(frames, { receiver: { decider } })
      .find((line) => line.startsWith('5 a'))
      .slice(4);
  };

  test('holds a frame to its row, with the interferers of one kind summed', () => {
    expect([-6, -5.9].map((level) => fate([[2, 1, level, 7]]))).toEqual(['EOT', 'interference']);
    expect([16, 16.1].map((level) => fate([[2, 1, level, 8]]))).toEqual(['EOT', 'interference']);
    expect(
      fate([
        [2, 1, -6, 7],
        [2, 1, 16, 8],
      ]),
    ).toBe('EOT');
    expect(
      fate([
        [2, 1, 14, 8],
        [3, 1, 14, 8],
      ]),
    ).toBe('interference');
  });

  test('can count an interferer by its energy', () => {
    // A quarter of the frame is 6.02 dB less.
    expect([0, 0.1].map((level) => fate([[2, 1, level, 7]], { captureBy: 'energy' }))).toEqual([
      'EOT',
      'interference',
    ]);
  });

  test('names an entry that is missing', () => {
    expect(() => fate([[2, 1, 0, 9]])).toThrow(/leastSirDb\[(7\]\[9|9\]\[7)\]/);
  });
});

describe('a table of delivery against SINR', () => {
  const table = { sinrDb: [0, 4, 6], delivery: [0.1, 0.5, 1], bits: 200 };

  test.each([
    [-1, 200, 0],
    [0, 200, 0.1],
    [3, 200, 0.4],
    [4, 400, 0.25],
    [9, 200, 1],
  ])('at %d dB, frames of %d bits arrive at a share of %d', (sinrDb, bits, share) => {
    let received = 0;
    story(
      (net) => {
        const decider = bitErrorDecider({ modulation: deliveryTable(table), syncBits: 0 });
        const air = net.add(new RFChannel({ models: [], noise: dB(-sinrDb), sensitivity: 0, decider }));
        const [sender, receiver] = [0, 1].map(() => net.station().transceiver(air, { rate: bits }));
        sender.station.spawn(function* () {
          while (true) yield* sender.transmit({ bits });
        });
        receiver.station.spawn(function* () {
          while (yield* receiver.wait(EOT)) received++;
        });
      },
      { duration: 4000 },
    );
    if (share % 1 === 0) expect(received).toBe(4000 * share);
    else expectBinomial(received, 4000, share);
  });

  test.each([
    [{ sinrDb: [0, 0, 6] }, /above the one before/],
    [{ delivery: [0.5, 0.1, 1] }, /Smooth/],
    [{ delivery: [10, 50, 100] }, /between 0 and 1|from 0 to 1/],
    [{ delivery: [1] }, /as long as/],
  ])('refuses %j', (change, message) => {
    expect(() => deliveryTable({ ...table, ...change })).toThrow(message);
  });
});

describe('a jam', () => {
  const jamming = (delay, send, listen, duration = 10) =>
    story(
      (net, note) => {
        const air = net.add(new RFChannel({ models: [], delay }));
        const [jammer, radio] = [0, 1].map(() => net.station().transceiver(air));
        jammer.station.spawn(send, jammer, note);
        radio.station.spawn(listen, radio, note);
      },
      { duration },
    );

  test.each([0, 0.05])(
    'lasts until it is called off, with no gap at any instant, at a delay of %d s',
    (delay) => {
      const notes = jamming(
        delay,
        function* (radio, note) {
          note((yield* any(radio.jam(), timer(3))).type, radio.transmitting);
        },
        function* (radio, note) {
          radio.station.spawn(function* () {
            while ((yield* every(0.05)) && radio.station.now < 3)
              if (radio.station.now > delay && radio.sigLevel() !== 1) note('gap');
          });
          for (const event of [ACTIVITY, SILENCE])
            note((yield* any(radio.wait(event), radio.wait(BOT))).type);
        },
      );
      expect(notes).toEqual([`${delay} ACTIVITY`, '3 TIMER false', `${3 + delay} SILENCE`]);
    },
  );

  test('of a given length ends by itself, and needs no rate', () => {
    const notes = jamming(
      0,
      function* (radio, note) {
        note((yield* radio.jam(0.35, { power: 2 })).aborted);
      },
      function* (radio, note) {
        note((yield* radio.sense(0.7)).level.toFixed(9));
      },
    );
    expect(notes).toEqual(['0.35 false', '0.7 1.000000000']);
  });
});

describe('--losses', () => {
  const count = (build) => {
    let losses;
    story((net) => {
      losses = new LossCount(net);
      build(net);
    });
    return losses.summary.unicast;
  };
  const sendOnce = (device, packet) =>
    device.station.spawn(function* () {
      yield* timer(1);
      yield* device.transmit({ bits: 100, ...packet });
    });
  const listenOnce = (device, heard = []) =>
    device.station.spawn(function* () {
      if (yield* device.wait(EMP)) heard.push(device.station.id);
    });

  test.each(['radio', 'wire'])(
    'counts a frame for a group once, and each member gets EMP, by %s',
    (medium) => {
      const heard = [];
      const fates = count((net) => {
        const shared = net.add(medium === 'radio' ? new RFChannel() : new Link());
        const [sender, ...others] = [0, 1, 2, 3, 4].map((x) => {
          const station = net.station({ position: { x, y: 0 } });
          return station[medium === 'radio' ? 'transceiver' : 'port'](shared, { rate: 100 });
        });
        for (const device of others) listenOnce(device, heard);
        others[0].station.crash();
        sendOnce(sender, { to: net.group(others.slice(0, 3).map(({ station }) => station)) });
      });
      expect([heard, fates]).toEqual([[2, 3], { received: 1, lost: [] }]);
    },
  );

  test.each(['radio', 'wire'])('tells of a frame that nobody waited for, by %s', (medium) => {
    const fates = count((net) => {
      const shared = net.add(medium === 'radio' ? new RFChannel() : new Link());
      const [a, b, c, d] = [0, 1, 2, 3].map(() =>
        net.station()[medium === 'radio' ? 'transceiver' : 'port'](shared, { rate: 100 }),
      );
      sendOnce(a, { to: b.station.id });
      listenOnce(d);
      c.station.spawn(function* () {
        yield* timer(5);
        yield* c.transmit({ bits: 100, to: d.station.id });
      });
    });
    expect(fates).toEqual({ received: 2, unawaited: 1, lost: [] });
  });

  test('counts a recovered frame as received', () => {
    const fates = count((net) => {
      const air = net.add(new RFChannel({ models: [] }));
      const receiver = net
        .station()
        .transceiver(air, { decider: successiveCancellation(thresholdDecider()) });
      receiver.station.spawn(noteFates, receiver, () => {});
      for (const [power, bits] of [
        [100, 200],
        [1, 100],
      ])
        sendOnce(net.station().transceiver(air, { rate: 100, power }), { to: 0, bits });
    });
    expect(fates).toEqual({ received: 2, recovered: 1, lost: [] });
  });
});
