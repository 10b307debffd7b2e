import { RFChannel, dBm, unitDisk } from 'sideband';
import {
  CC2420,
  NRF52840,
  Receipt,
  minimalSchedule,
  orchestraSchedule,
  tsch,
  wpan,
} from 'sideband/protocols';
import { describe, expect, it } from 'vitest';
import { collect, numbered, sendAll, start } from '../../net/support.js';

/** Stations 10 m apart on a line, each in range of the next. The first is the coordinator. */
function line(options, stations = [{}, {}], seed = 1) {
  const [frames, reports] = [[], []];
  const world = start(
    (net) => {
      const air = net.add(new RFChannel({ models: [unitDisk({ range: 12 })] }));
      net.on('transmit', ({ time, duration, packet, signal }) =>
        frames.push({ ...packet, time, duration, channel: (signal.frequency - 2350e6) / 5e6 }),
      );
      net.on('report', (report) => reports.push(report));
      return stations.map((own, index) =>
        tsch(net.station({ position: { x: 10 * index, y: 0 }, ...own }), air, {
          ...{ coordinator: index === 0, channels: [20], beaconInterval: 1 },
          ...options,
        }),
      );
    },
    { seed },
  );
  const sent = (kind) => frames.filter((frame) => frame.kind === kind);
  const reported = (name) => reports.filter((report) => report.name === `tsch.${name}`);
  return { ...world, macs: world.built, sent, reported };
}

const gaps = (values) => values.slice(1).map((value, index) => value - values[index]);

describe('slots', () => {
  it('sends 2,120 µs into a slot, and acknowledges 1,000 µs after the frame, whatever the radio takes to wake', () => {
    for (const sleepToReceive of [0, 500e-6]) {
      const { running, macs, sent } = line({ radio: { switching: { sleepToReceive } } });
      const outcomes = sendAll(macs[1], [{ to: 0, bits: 832 }]);
      running.advance(2);
      const [[data], [ack]] = [sent('data'), sent('ack')];
      expect(outcomes).toEqual(['acknowledged']);
      expect(data.time).toBeCloseTo(data.asn * 0.01 + 2120e-6, 6);
      expect(data.duration).toBeCloseTo(4256e-6, 9);
      expect(ack.time - data.time).toBeCloseTo(4256e-6 + 1000e-6, 6);
    }
  });

  it("hops by the standard's sequence: slot 1,000 with offset 3 is on channel 13", () => {
    const schedule = () => [{ length: 125, slotOffset: 0, channelOffset: 3, send: 'broadcasts' }];
    const { running, macs, sent } = line({ channels: undefined, schedule }, [{}]);
    sendAll(macs[0], numbered(16));
    running.advance(20);
    expect(sent('data').find(({ asn }) => asn === 1000).channel).toBe(13);
    expect(new Set(sent('data').map(({ channel }) => channel)).size).toBe(16);
  });

  it('keeps the radio on for just the guard time of an empty cell, and wakes for no other slot', () => {
    const schedule = () => [
      { length: 100, slotOffset: 7, receive: true },
      { length: 2, slotOffset: 0, send: 5 },
    ];
    const options = { schedule, beaconInterval: 1e4, radio: { consumption: { receive: 1000 } } };
    const { running, net, macs } = line(options, [{ battery: Infinity }]);
    let wakes = 0;
    net.on('wake', () => wakes++);
    running.advance(50);
    expect(macs[0].station.battery.used()).toBeCloseTo(50 * 2200e-6, 9);
    expect(wakes).toBeLessThan(2 * 50 + 10);
  });

  it('lets a cell with something to send go before an earlier one that receives, and else the first', () => {
    const schedule = () => [
      { length: 4, slotOffset: 0, receive: true },
      { length: 2, slotOffset: 0, channelOffset: 1, send: 'broadcasts' },
      { length: 1, slotOffset: 0, channelOffset: 2, send: 'broadcasts' },
    ];
    const { running, macs, sent } = line({ schedule, channels: [11, 12, 13, 14] }, [{}]);
    sendAll(macs[0], numbered(4));
    running.advance(1);
    expect(sent('data').map(({ asn, channel }) => [asn, channel])).toEqual([
      [0, 12],
      [1, 14],
      [2, 14],
      [3, 12],
    ]);
  });

  it('shares a channel with wpan, and neither takes the frames of the other', () => {
    const { running, built } = start((net) => {
      const air = net.add(new RFChannel());
      const at = (x) => net.station({ position: { x, y: 0 } });
      const hopping = [0, 1].map((x) => tsch(at(x), air, { coordinator: x === 0, channels: [11] }));
      const fixed = [2, 3].map((x) => wpan(at(x), air));
      sendAll(hopping[0], numbered(20, { by: 'tsch' }), { at: 1 });
      sendAll(fixed[0], numbered(200, { by: 'wpan' }), { gap: 0.013 });
      return [hopping[1], fixed[1]].map(collect);
    });
    running.advance(5);
    expect(built.map((got) => [...new Set(got.map(({ packet }) => packet.by))])).toEqual([
      ['tsch'],
      ['wpan'],
    ]);
  });
});

describe('retries', () => {
  const cellsBetweenTries = (shared) => {
    const schedule = () => [{ length: 2, slotOffset: 0, send: 9, shared }];
    const { running, macs, sent } = line({ schedule }, [{}]);
    const outcomes = sendAll(macs[0], numbered(200, { to: 9 }));
    running.advance(600);
    expect(outcomes).toEqual(Array(200).fill('no-ack'));
    const tries = (n) => sent('data').slice(8 * n, 8 * n + 8);
    return numbered(200).map(({ n }) => gaps(tries(n).map(({ asn }) => asn / 2)));
  };

  it('skip 0 to 2^BE − 1 shared cells, with BE rising from 2 to 5', () => {
    const rows = cellsBetweenTries(true);
    [4, 8, 16, 32, 32, 32, 32].forEach((window, retry) => {
      const skipped = rows.map((row) => row[retry] - 1);
      const mean = skipped.reduce((sum, each) => sum + each) / 200;
      expect(Math.max(...skipped)).toBeLessThan(window);
      expect(Math.abs(mean - (window - 1) / 2)).toBeLessThan(4 * Math.sqrt((window ** 2 - 1) / 12 / 200));
    });
  });

  it('take the next dedicated cell', () => {
    expect(new Set(cellsBetweenTries(false).flat())).toEqual(new Set([1]));
  });

  it('for one neighbour do not hold up another', () => {
    const { running, macs } = line({ retries: Infinity });
    const [stuck, passing] = [9, 1].map((to) => sendAll(macs[0], [{ to }], { at: 2 }));
    running.advance(5);
    expect([stuck, passing]).toEqual([[], ['acknowledged']]);
  });
});

describe('the options of a packet', () => {
  it('order the queue, call it off, limit it and set the power', () => {
    const { running, net, macs, sent } = line({ queueLimit: 3 });
    const [receipt, outcomes, powers] = [new Receipt(), [], []];
    const received = collect(macs[0]);
    net.on('transmit', ({ packet, signal }) => packet.kind === 'data' && powers.push(signal.power));
    [{}, { receipt }, { deadline: 0.001 }, { priority: 1, power: dBm(-3) }, {}].forEach((options, n) =>
      macs[1].station.spawn(function* () {
        outcomes[n] = yield* macs[1].send({ bits: 8, to: 0, n }, options);
      }),
    );
    running.advance(0.002);
    receipt.cancel();
    running.advance(3);
    expect(outcomes).toEqual(['acknowledged', 'cancelled', 'timeout', 'acknowledged', 'queue-full']);
    expect(received.map(({ packet }) => packet.n)).toEqual([3, 0]);
    expect([powers, sent('data').length]).toEqual([[dBm(-3), 1], 2]);
  });
});

describe('keeping time', () => {
  it('joins hop by hop, and then all count the same slot', () => {
    const { running, macs, sent } = line({ channels: [15, 25, 26, 20] }, [
      {},
      { drift: 40e-6 },
      { drift: -40e-6 },
    ]);
    expect(macs.map(({ joined }) => joined)).toEqual([false, false, false]);
    running.advance(100.005);
    expect(macs.map(({ timeSource, asn }) => [timeSource, asn])).toEqual(
      [undefined, 0, 1].map((id) => [id, 10_000]),
    );
    expect(new Set(sent('beacon').map(({ from, joinMetric }) => from - joinMetric))).toEqual(new Set([0]));
  });

  it.each([40e-6, -40e-6])('corrects a drift of %s by keep-alives, until it has learnt it', (drift) => {
    const corrections = (learnDrift) => {
      const { running, reported } = line({ beaconInterval: 1e4, learnDrift }, [{}, { drift }]);
      running.advance(100);
      return [...reported('joined').slice(1), ...reported('correction')];
    };
    const [plain, learning] = [corrections(false), corrections(true)];
    expect(plain.length).toBeGreaterThan(8);
    gaps(plain.map(({ time }) => time)).forEach((gap, index) => {
      expect(gap).toBeGreaterThan(0.9 * 12 * 0.999);
      expect(gap).toBeLessThan(12 + 0.08);
      expect(plain[index + 1].data.seconds).toBeCloseTo(drift * gap, 6);
    });
    expect(learning[1].data.seconds).toBeCloseTo(plain[1].data.seconds, 9);
    for (const { data } of learning.slice(2)) expect(Math.abs(data.seconds)).toBeLessThan(1e-6);
  });

  it('leaves when its source falls silent, fails its packets, and joins again', () => {
    const { running, macs, reported } = line({ leaveAfter: 5, retries: Infinity });
    const outcomes = sendAll(macs[1], [{ to: 0 }], { at: 4 });
    running.advance(3);
    macs[0].station.crash();
    running.advance(20);
    const [left] = reported('left');
    expect(left.time - reported('correction').at(-1).time).toBeCloseTo(5, 6);
    expect([left.data.reason, macs[1].joined, outcomes]).toEqual(['silence', false, ['no-route']]);
    macs[0].station.restart();
    running.advance(22);
    expect(macs[1].timeSource).toBe(0);
  });

  it('ends a loop of time sources', () => {
    const { running, macs, reported } = line({ maxHops: 8, keepAlive: 1, leaveAfter: 5 }, [{}, {}, {}]);
    running.advance(5);
    for (const { station } of macs.slice(0, 2)) station.crash();
    macs[1].station.restart();
    running.advance(7);
    expect(macs.map(({ timeSource }) => timeSource)).toEqual([undefined, 2, 1]);
    running.advance(7 + 8 + 5);
    expect(reported('left')[0].data.reason).toBe('loop');
    expect(macs.some(({ joined }) => joined)).toBe(false);
  });
});

describe('schedules', () => {
  it("Orchestra's cells follow from the last octet of an address", () => {
    expect(orchestraSchedule()({ id: 256 + 20, parent: 255, children: [35] })).toEqual([
      { length: 397, slotOffset: 20, send: 'beacons' },
      { length: 397, slotOffset: 255, receive: true },
      { length: 17, slotOffset: 3, channelOffset: 22, receive: true },
      { length: 17, slotOffset: 0, channelOffset: 3, send: 255, shared: true },
      { length: 17, slotOffset: 1, channelOffset: 37, send: 35, shared: true },
      { length: 31, slotOffset: 0, channelOffset: 1, send: 'any', receive: true, shared: true },
    ]);
  });
});

it.each([
  [{ channels: [10] }, /channels\[0\].*11/],
  [{ channels: [] }, /a list of channels/],
  [{ slot: 0.005 }, /at least 0.009276 s/],
  [{ guardTime: 2200 }, /guardTime/],
  [{ schedule: 'orchestra' }, /a function that returns cells/],
  [{ schedule: orchestraSchedule }, /orchestraSchedule/],
  [{ schedule: () => [{ length: 7, slotOffset: 7 }] }, /cell 0: slotOffset/],
  [{ schedule: () => [{ length: 7, slotOffset: 0, send: true }] }, /"broadcasts", "beacons" or "any"/],
  [{ radio: { frequency: 1e9 } }, /tsch: radio.frequency cannot be set/],
  [{ radio: { switching: { sleepToReceive: 0.001 } } }, /would miss ACKs/],
  [{ keepalive: 3 }, /keepAlive/],
])('refuses %o', (options, message) => {
  expect(() => line(options).running.advance(1)).toThrow(message);
});

it.each([{ ...CC2420, switching: { sleepToReceive: 192e-6 } }, NRF52840])(
  "takes a chip's profile, as wpan does, and keeps the slot's times",
  (radio) => {
    const { running, macs, sent } = line({ radio });
    const outcomes = sendAll(macs[1], [{ to: 0, bits: 832 }]);
    running.advance(5);
    const [data] = sent('data');
    expect(outcomes).toEqual(['acknowledged']);
    expect(data.time).toBeCloseTo(data.asn * 0.01 + 2120e-6, 6);
  },
);

it('refuses a packet that does not fit a frame, and an empty slotframe', () => {
  expect(() => line({}).macs[0].send({ bits: 833 })).toThrow(/at most 832/);
  expect(() => minimalSchedule({ length: 0 })).toThrow(/length/);
});
