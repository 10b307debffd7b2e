import { timer } from 'sideband';
import { aodv, arp, collectionTree, flooding, geographic, gossip } from 'sideband/protocols';
import { multiplex, neighbourDiscovery, rpl } from 'sideband/protocols';
import { describe, expect, it } from 'vitest';
import { DRIFT, FAULTS_END, MOST_STATIONS, inRange, seeds, troubledMacs } from './chaos.js';
import { start } from './support.js';

const anyOther = (from, layers, random) => random.pick(layers.filter((layer) => layer !== from));
const aNeighbour = (from, layers, random) =>
  random.pick(layers.filter(({ station }) => inRange(from.station, station)));
const overArp = (mac) => arp(mac, { address: 100 + mac.station.id });

/** The stations that following `next` from `layer` meets twice, if any. */
function loopFrom(layer, next) {
  const path = [];
  for (let at = layer; at; at = next(at)) {
    if (path.includes(at)) return path.map(({ address }) => address);
    path.push(at);
  }
}

function aodvLoop(layers, { destination, origin }) {
  for (const target of [destination, origin].filter((address) => address !== undefined)) {
    const next = (at) => layers.find(({ address }) => address === at.route(target)?.next);
    for (const layer of layers) {
      const loop = loopFrom(layer, next);
      if (loop) return loop;
    }
  }
}

const NET_TRAVERSAL_TIME = 2.8;
/** Rings of 1 to 7 hops, or one wider; then three floods, each with twice the wait of the last. */
const SEARCH = 2.9 + 7 * NET_TRAVERSAL_TIME;
/** The blacklist empties, a search that it thwarted ends, and the next succeeds. */
const AODV_RECOVERY = 6 * NET_TRAVERSAL_TIME + SEARCH + 3;
/** An inquiry under way ends. */
const ARP_RECOVERY = 4 * 1.01;
/** In mean intervals. */
const LONGEST_GAP = 1.5;

const RPL = {
  minInterval: 0.25,
  maxInterval: 2,
  disInterval: 1,
  probeInterval: 1,
  daoDelay: 0.2,
  daoTimeout: 0.3,
};
const RPL_LIFETIME = 8;
/**
 * A parent that cannot answer is given up after five DAOs. Then each hop takes a DIS, a DIO, four probes and a DAO, and
 * stale routes run out.
 */
const RPL_RECOVERY =
  5 * RPL.daoTimeout + MOST_STATIONS * (RPL.disInterval + 2 * RPL.minInterval + RPL.daoDelay) + RPL_LIFETIME;
const rplWith = (objective) => ({
  make: (mac) => rpl(mac, { ...RPL, routeTimeout: RPL_LIFETIME, objective, root: mac.station.id === 0 }),
  recovery: RPL_RECOVERY,
  accounts: true,
  lastingLoop: (layers) =>
    layers.map((layer) => loopFrom(layer, ({ parent }) => layers[parent])).find(Boolean),
});

/**
 * `recovery` is the seconds after the faults from which every packet must arrive. `accounts` means that over a MAC
 * with acknowledgements each packet arrives, is reported as dropped, or dies in a crash of the station that holds it.
 */
const PROTOCOLS = {
  flooding: { make: (mac) => flooding(mac), recovery: 0, once: true },
  'flooding to all': {
    make: (mac) => flooding(mac, { jitter: 0.3 }),
    recovery: 0,
    once: true,
    addressee: () => undefined,
  },
  gossip: {
    make: (mac) => gossip(mac, { probability: 0.5 }),
    recovery: 0,
    once: true,
    addressee: aNeighbour,
  },
  aodv: {
    make: (mac) => aodv(mac),
    recovery: AODV_RECOVERY,
    accounts: true,
    loop: aodvLoop,
    needsAcks: true,
  },
  'aodv with hellos': {
    make: (mac) => aodv(mac, { helloInterval: 1 }),
    recovery: AODV_RECOVERY,
    accounts: true,
    loop: aodvLoop,
  },
  'aodv without options, over arp': {
    make: (mac) => aodv(overArp(mac), { expandingRing: false, localRepair: false, relayReplies: false }),
    recovery: ARP_RECOVERY + AODV_RECOVERY,
    accounts: true,
    loop: aodvLoop,
    needsAcks: true,
  },
  collectionTree: {
    make: (mac) => collectionTree(mac, { sink: mac.station.id === 0, maxInterval: 2 }),
    addressee: (_, layers) => layers[0],
    // With 7 of 32 beacons a link costs 21, and the longest path less than the limit of 256. One more beacon
    // reports that, and then the costs spread by a hop for each.
    recovery: LONGEST_GAP * 2 * (7 + 1 + MOST_STATIONS),
    accounts: true,
  },
  // Half of the window of 32 hellos makes a link usable, and one more reports it.
  geographic: { make: (mac) => geographic(mac), recovery: LONGEST_GAP * (16 + 1), accounts: true },
  'rpl with MRHOF': rplWith('mrhof'),
  'rpl with OF0': rplWith('of0'),
  arp: { make: overArp, addressee: aNeighbour, recovery: ARP_RECOVERY },
  multiplex: { make: (mac) => multiplex(mac, 'mine'), addressee: aNeighbour, recovery: 0 },
};

const userPacket = (message) => (message.packet ? userPacket(message.packet) : message);
const hopsOf = (message) => message.hops ?? message.packet?.hops;

/** Watches what each MAC is given, and what it hands up. */
function watchMacs(macs, protocol, layers, records, broken) {
  for (const mac of macs) {
    const { station } = mac;
    // A packet that goes round a loop of the tree can be here twice, with different hop counts.
    const [held, passedOn] = [new Map(), new Set()];
    const [send, deliver] = [mac.send.bind(mac), mac.deliver?.bind(mac)];
    station.onCrash(() => {
      for (const record of held.values()) record.excused = true;
      held.clear();
      passedOn.clear();
    });
    mac.deliver = (delivery) => {
      const record = records[userPacket(delivery.packet).n];
      if (record) held.set(`${record.n}/${hopsOf(delivery.packet)}`, record);
      deliver(delivery);
    };
    mac.send = function* (message) {
      const record = records[userPacket(message).n];
      const loop = protocol.loop?.(layers, message.$protocol === 'arp' ? (message.packet ?? {}) : message);
      if (loop) broken(`a loop through ${loop}`);
      if (record && protocol.once && passedOn.has(record)) broken(`${station.id} repeats ${record.n}`);
      passedOn.add(record);
      const outcome = yield* send(message);
      if (outcome === 'acknowledged') held.delete(`${record?.n}/${hopsOf(message) - 1}`);
      return outcome;
    };
  }
}

/** Runs one seed, and returns the rules that it broke, and how many packets it sent, lost and had to deliver. */
function trial(protocol, kind, seed) {
  const [records, faults, layers] = [[], [], []];
  const recovered = FAULTS_END + protocol.recovery / (1 - DRIFT);
  const trafficEnd = kind.startsWith('ideal') ? recovered + 4 : FAULTS_END;
  const { running } = start(
    (net) => {
      const broken = (rule) => faults.push(`seed ${seed} at ${net.now.toFixed(3)} s: ${rule}`);
      const macs = troubledMacs(net, kind);
      watchMacs(macs, protocol, layers, records, broken);
      layers.push(...macs.map(protocol.make));
      net.on('report', ({ name, data }) => {
        if (name.endsWith('.drop')) records[data.packet.n].excused = true;
      });
      const random = net.random.stream('traffic');
      const choose = (from) => (protocol.addressee ?? anyOther)(from, layers, random);

      function* sendOne(from, to) {
        const record = { n: records.length, from, to, at: net.now, arrivals: new Set() };
        records.push(record);
        try {
          record.outcome = yield* from.send({ bits: 80, to: to?.address, n: record.n });
        } finally {
          record.outcome ??= 'killed';
        }
      }
      for (const layer of layers) {
        const { station } = layer;
        const partner = choose(layer);
        station.spawn(function* flow() {
          while (true) {
            yield* timer(random.uniform(0, 1.5));
            if (net.now >= trafficEnd) return;
            const stray = net.now < FAULTS_END && random.chance(0.3);
            station.spawn(sendOne, layer, stray ? choose(layer) : partner);
          }
        });
        station.spawn(function* sink() {
          // A crash wipes the memory of duplicates, so each life counts by itself.
          const had = new Set();
          while (true) {
            const { packet, from } = yield* layer.receive();
            const record = records[packet.n];
            if (had.has(record)) broken(`${station.id} gets ${record.n} twice`);
            if (record.to ? record.to !== layer : record.from === layer)
              broken(`${station.id} gets ${record.n}, which is not for it`);
            if (from !== record.from.address) broken(`${record.n} names the wrong origin`);
            had.add(record);
            record.arrivals.add(layer);
          }
        });
      }
    },
    { seed },
  );
  // Time for a search, or a wait for a parent, to end.
  running.advance(trafficEnd + (kind.startsWith('ideal') ? 5 : SEARCH));
  const loop = protocol.lastingLoop?.(layers);
  if (loop) faults.push(`seed ${seed}: a loop through ${loop} has lasted`);

  const arrived = ({ to, arrivals }) => arrivals.size === (to ? 1 : layers.length - 1);
  const due = records.filter(({ at }) => at >= recovered && kind.startsWith('ideal'));
  const check = (rule, offenders) => {
    if (offenders.length > 0)
      faults.push(`seed ${seed}: packet ${offenders[0].n} of ${offenders[0].at} s ${rule}`);
  };
  const lost = records.filter((record) => !arrived(record));
  check(
    'was acknowledged, but not delivered',
    lost.filter(({ outcome }) => outcome === 'acknowledged'),
  );
  check(
    'was lost after the time for recovery',
    due.filter((record) => !arrived(record)),
  );
  if (kind.startsWith('ideal'))
    check(
      'has no outcome',
      records.filter(({ outcome }) => !outcome),
    );
  if (protocol.accounts && kind === 'ideal')
    check(
      'vanished',
      lost.filter(({ excused, outcome }) => !excused && outcome !== 'killed'),
    );
  return { faults, sent: records.length, lost: lost.length, due: due.length };
}

describe.each(Object.entries(PROTOCOLS))('%s under loss, crashes and drift', (_, protocol) => {
  const kinds = [
    ['ideal', 5],
    ['ideal, no acks', 2],
    ['csma', 1],
    ['wpan', 1],
  ];
  it.each(kinds.filter(([kind]) => !protocol.needsAcks || kind !== 'ideal, no acks'))(
    'keeps its rules over the MAC "%s"',
    (kind, runs) => {
      const trials = seeds(runs).map((seed) => trial(protocol, kind, seed));
      const total = (field) => trials.reduce((sum, result) => sum + result[field], 0);
      expect(trials.flatMap(({ faults }) => faults.slice(0, 1))).toEqual([]);
      // The rules were put to the test.
      expect(total('sent')).toBeGreaterThan(total('lost'));
      if (kind.startsWith('ideal')) expect(Math.min(total('lost'), total('due'))).toBeGreaterThan(0);
    },
    Infinity,
  );
});

describe('neighbourDiscovery under loss, crashes and drift', () => {
  it(
    'lists no stranger, then all neighbours within two hellos, and perfect links within its window',
    () => {
      for (const seed of seeds(10)) {
        const { running, built } = start(
          (net) => troubledMacs(net, 'ideal').map((mac) => neighbourDiscovery(mac)),
          { seed },
        );
        const truth = built.map(({ station: a }) =>
          built.flatMap(({ station: b }) => (inRange(a, b) ? [b.id] : [])),
        );
        const listed = (test) =>
          built.map((table) =>
            table
              .neighbours()
              .filter(test)
              .map(({ id }) => id)
              .sort((a, b) => a - b),
          );
        for (let time = 1; time <= FAULTS_END; time++) {
          running.advance(time);
          const sound = ({ inbound, outbound }) =>
            inbound > 0 && inbound <= 1 && outbound >= 0 && outbound <= 1;
          expect(listed((link) => !sound(link)).flat()).toEqual([]);
          listed(sound).forEach((ids, at) => expect(truth[at]).toEqual(expect.arrayContaining(ids)));
        }
        const after = (hellos) => FAULTS_END + (hellos * (LONGEST_GAP + 0.001)) / (1 - DRIFT);
        running.advance(after(2));
        expect(listed(({ outbound }) => outbound > 0)).toEqual(truth);
        running.advance(after(32 + 1));
        expect(listed(({ etx }) => etx === 1)).toEqual(truth);
      }
    },
    Infinity,
  );
});
