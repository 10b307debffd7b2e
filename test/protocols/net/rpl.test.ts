import {
  RFChannel,
  gridPositions,
  linePositions,
  packetErrors,
  timer,
  uniformPositions,
  unitDisk,
} from 'sideband';
import { QueuedLayer, Receipt, minimalSchedule, orchestraSchedule, rpl, tsch } from 'sideband/protocols';
import { describe, expect, it } from 'vitest';
import { seeds } from './chaos.js';
import { collect, hopsFrom, idealMacs, numbered, sendAll, start } from './support.js';

/** RPL over MACs without collisions. The first station is the root. */
function network(places, quality, options = {}, seed = 1) {
  const messages = [];
  const world = start(
    (net) =>
      idealMacs(net, places, quality).map((mac) => {
        const send = mac.send.bind(mac);
        mac.send = (message, ...rest) => {
          messages.push({ ...message, from: mac.station.id, time: net.now });
          return send(message, ...rest);
        };
        return rpl(mac, { root: mac.station.id === 0, ...options });
      }),
    { seed },
  );
  const dios = (id) =>
    messages.filter(({ kind, to, from }) => kind === 'dio' && to === undefined && from === id);
  return { ...world, layers: world.built, messages, dios };
}

const LINE = (count) => linePositions(count, { spacing: 10 });

describe('Trickle', () => {
  it('sends once in the second half of each interval, which doubles up to its limit', () => {
    const { running, dios } = network(LINE(1), 10, { minInterval: 1, maxInterval: 8 });
    running.advance(39);
    const starts = [0, 1, 3, 7, 15, 23, 31, 39];
    expect(dios(0)).toHaveLength(7);
    dios(0).forEach(({ time }, n) => {
      expect(time).toBeGreaterThanOrEqual((starts[n] + starts[n + 1]) / 2);
      expect(time).toBeLessThan(starts[n + 1]);
    });
  });

  it('starts again for a DIS, so a latecomer need not wait', () => {
    const places = LINE(2).map((position, id) => ({ position, active: [{ from: 3000 * id, to: 1e4 }] }));
    const { running, layers } = network(places, 10);
    // A DIS, a DIO and four probes.
    running.advance(3000 + 4.096 * (1 / 4 + 1 + 4 / 16) + 0.01);
    expect(layers[1].parent).toBe(0);
  });

  it('is suppressed by consistent DIOs', () => {
    const count = (redundancy) => {
      const { running, dios } = network(LINE(2), 10, { redundancy, minInterval: 1, maxInterval: 1 });
      running.advance(410);
      return dios(1).filter(({ time }) => time > 10).length;
    };
    expect(Math.abs(count(Infinity) - 400)).toBeLessThanOrEqual(1);
    expect(count(1)).toBeLessThan(395);
  });
});

describe.each(['mrhof', 'of0'])('with %s', (objective) => {
  it('ranks follow the hops on perfect links, and packets take the way through the tree', () => {
    const places = gridPositions(16, { spacing: 10 });
    const { running, layers, net } = network(places, 10, { objective, probeInterval: 5 });
    const received = layers.map(collect);
    for (const layer of layers)
      sendAll(
        layer,
        numbered(16).map(({ n }) => ({ to: n })),
        { at: 2500 },
      );
    running.advance(2510);
    expect(layers.map(({ rank }) => rank)).toEqual(hopsFrom(places, 0, 10).map((hops) => 256 * (hops + 1)));
    expect(received.map(({ length }) => length)).toEqual(Array(16).fill(16));
    const ancestors = (id) => (id === undefined ? [] : [id, ...ancestors(layers[id].parent)]);
    const apart = (a, b) => a.filter((id) => !b.includes(id)).length;
    const paths = layers.map((_, id) => ancestors(id));
    const hops = paths.flatMap((a) => paths.map((b) => apart(a, b) + apart(b, a)));
    expect(net.sample('rpl.hops').mean).toBeCloseTo(hops.reduce((sum, each) => sum + each) / 256, 9);
  });

  it('two good links beat a bad one', () => {
    const quality = (a, b) => (Math.abs(a.id - b.id) === 1 ? 1 : 0.3);
    const { running, layers } = network(LINE(3), quality, { objective });
    sendAll(layers[2], numbered(50, { to: 0 }), { at: 100, gap: 5 });
    running.advance(400);
    expect(layers[2].parent).toBe(1);
  });
});

// RFC 8180's example has 75% acknowledged; RFC 6719 adds 128 for each transmission, and at least 256 for a hop.
it.each([
  ['of0', [1, 1, 2], [256, 768, 1280]],
  ['of0', [2], [256, 1280, 2304]],
  ['mrhof', [1, 1, 2], [256, 512, 768]],
  ['mrhof', [3], [256, 640, 1024]],
])('%s, with attempts of %j for each packet, gives the ranks %j', (objective, pattern, ranks) => {
  const { running, built } = start((net) => {
    const macs = LINE(3).map(() => new QueuedLayer(net.station()));
    for (const { station, jobs } of macs) {
      station.spawn(function* () {
        for (let count = 0; ;) {
          const job = (yield* jobs.receive()).item;
          const { packet } = job;
          if (packet.to === station.id - 1)
            for (let n = pattern[count++ % pattern.length]; n > 0; n--) job.attempt();
          for (const id of [station.id - 1, station.id + 1])
            if ((packet.to ?? id) === id) macs[id]?.deliver({ packet, from: station.id });
          job.finish(packet.to === undefined ? 'sent' : 'acknowledged');
        }
      });
    }
    const layers = macs.map((mac, id) => rpl(mac, { root: id === 0, objective, maxInterval: 8.192 }));
    sendAll(layers[2], numbered(100, { to: 0 }), { at: 60, gap: 1 });
    return layers;
  });
  running.advance(200);
  expect(built.map(({ rank }) => rank)).toEqual(ranks);
});

describe('repair', () => {
  it('moves a branch when its parent dies, and the routes down follow', () => {
    const places = [...gridPositions(4, { spacing: 10 }), { x: 20, y: 10 }];
    const { running, layers } = network(places, 10);
    const [up, down] = [collect(layers[0]), collect(layers[4])];
    sendAll(layers[4], numbered(10, { to: 0 }), { at: 200, gap: 2 });
    sendAll(layers[0], [{ to: 4 }], { at: 220 });
    running.advance(199);
    const dead = layers[3].parent;
    layers[dead].station.crash();
    running.advance(221);
    expect([layers[3].parent, layers[0].childToward(4)]).toEqual([3 - dead, 3 - dead]);
    expect([up.length, down.length]).toEqual([9, 1]);
  });

  it('poisons a branch that is cut off, whose routes then run out', () => {
    const { running, layers } = network(LINE(5), 10, { routeTimeout: 100 });
    running.advance(100);
    expect(layers[0].childToward(4)).toBe(1);
    layers[1].station.crash();
    running.advance(200);
    expect(layers.map(({ rank }) => rank)).toEqual([256, ...Array(4).fill(Infinity)]);
    expect(layers[0].childToward(4)).toBeUndefined();
  });

  it('gives a root that has restarted its routes back, long before they are due', () => {
    const { running, layers } = network(LINE(4), 10);
    running.advance(100);
    layers[0].station.crash();
    layers[0].station.restart();
    running.advance(100 + 4.096 + 4 + 0.1);
    expect([1, 2, 3].map((id) => layers[0].childToward(id))).toEqual([1, 1, 1]);
  });
});

it("says 'no-route' without a parent, and fills in a receipt", () => {
  const { running, layers } = network(LINE(2), 10);
  const [early, receipt] = [sendAll(layers[1], [{ to: 0 }]), new Receipt()];
  const unknown = sendAll(layers[0], [{ to: 7 }], { at: 20 });
  layers[1].station.spawn(function* () {
    yield* timer(20);
    yield* layers[1].send({ bits: 8, to: 0 }, { receipt });
  });
  running.advance(21);
  expect([early, unknown, receipt.outcome]).toEqual([['no-route'], ['no-route'], 'sent']);
  expect(() => layers[1].send({ bits: 8 })).toThrow(/rpl needs a destination/);
  expect(() => network(LINE(1), 10, { objective: 'etx' })).toThrow(/mrhof/);
});

describe('over TSCH', () => {
  it('refuses a root that is not the coordinator', () => {
    const { running } = start((net) => rpl(tsch(net.station(), net.add(new RFChannel())), { root: true }));
    expect(() => running.advance(1)).toThrow(/to the same station/);
  });

  it('leaves the network without a route, though its time source still answers', () => {
    const { running, built } = start((net) => {
      const air = net.add(new RFChannel({ models: [unitDisk({ range: 12 })] }));
      const options = { channels: [11], beaconInterval: 1, keepAlive: 1, leaveAfter: 10 };
      const [, second] = LINE(2).map((position, id) =>
        tsch(net.station({ position }), air, { ...options, coordinator: id === 0 }),
      );
      const left = [];
      net.on(
        'report',
        ({ name, time, data }) => name === 'tsch.left' && left.push([Math.round(time), data.reason]),
      );
      rpl(second);
      return left;
    });
    running.advance(15);
    expect(built).toEqual([[10, 'no-route']]);
  });
});

describe.each([
  ['minimal', minimalSchedule({ length: 5 })],
  ['Orchestra', orchestraSchedule({ beaconLength: 23, unicastLength: 7, commonLength: 11 })],
])('over TSCH with the %s schedule, under loss, crashes and drift', (_, schedule) => {
  const MAC = { schedule, channels: [15, 20], beaconInterval: 1, keepAlive: 2, leaveAfter: 10 };
  const ROUTING = { minInterval: 1, maxInterval: 8, disInterval: 3, daoDelay: 1, routeTimeout: 40 };
  const [COUNT, STORM] = [5, 60];
  // A station that is astray leaves, and stale routes run out. Each hop takes some beacons, a DIS, a DIO and a DAO.
  const CALM = STORM + MAC.leaveAfter + ROUTING.routeTimeout + COUNT * (8 * MAC.beaconInterval + 3 + 2 + 1);

  it(
    'keeps time by its parent, and in the end carries every packet up and down',
    () => {
      for (const seed of seeds(2)) {
        const { running, built } = start(
          (net) => {
            const random = net.random.stream('faults');
            let places;
            do places = uniformPositions(COUNT, { width: 100, length: 60 }, random);
            while (hopsFrom(places, 0, 40).includes(Infinity));
            const models = [unitDisk({ range: 40 }), packetErrors({ probability: random.uniform(0, 0.05) })];
            const air = net.add(new RFChannel({ models }));
            const demon = net.station({ name: 'demon' });
            return places.map((position, index) => {
              const station = net.station({ position, drift: random.uniform(-100e-6, 100e-6) });
              demon.spawn(function* () {
                for (
                  yield* timer(random.uniform(0, STORM));
                  net.now < STORM;
                  yield* timer(random.uniform(0, STORM))
                ) {
                  station.crash();
                  yield* timer(Math.min(random.pick([0, 1, 15]), STORM - net.now));
                  station.restart();
                }
              });
              const mac = tsch(station, air, { ...MAC, coordinator: index === 0 });
              return { mac, layer: rpl(mac, { ...ROUTING, root: index === 0 }) };
            });
          },
          { seed },
        );
        running.advance(CALM);
        const [root, ...others] = built.map(({ layer }) => layer);
        expect(
          built.map(({ mac }) => mac.timeSource),
          `seed ${seed}`,
        ).toEqual(built.map(({ layer }) => layer.parent));
        const [up, ...down] = [root, ...others].map(collect);
        sendAll(
          root,
          others.map(({ address }) => ({ to: address })),
          { gap: 1 },
        );
        others.forEach((layer, index) => sendAll(layer, [{ to: root.address }], { at: CALM + 5 + index }));
        running.advance(CALM + 30);
        expect([up.length, ...down.map(({ length }) => length)], `seed ${seed}`).toEqual([4, 1, 1, 1, 1]);
      }
    },
    Infinity,
  );
});
