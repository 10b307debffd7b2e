// A random network that suffers loss, one-way links, crashes and drift for a while, and is then left in peace.
import { RFChannel, packetErrors, timer, uniformPositions, unitDisk } from 'sideband';
import { csma, wpan } from 'sideband/protocols';
import { hopsFrom, idealMacs } from './support.js';

export const FAULTS_END = 30;
export const MOST_STATIONS = 10;
/** Far more than a crystal's, so that timers of different stations part within one short run. */
export const DRIFT = 0.01;
const RANGE = 40;

/** The seeds to try. FAULT_RUNS asks for more. */
export const seeds = (count) =>
  Array.from({ length: Number(process.env.FAULT_RUNS ?? count) }, (_, index) => index + 1);

export const inRange = (a, b) => a !== b && a.distanceTo(b) <= RANGE;

function connectedField(random) {
  const count = random.integer(4, MOST_STATIONS);
  while (true) {
    const places = uniformPositions(count, { width: 100, length: 100 }, random);
    if (!hopsFrom(places, 0, RANGE).includes(Infinity))
      return places.map((position) => ({ position, drift: random.uniform(-DRIFT, DRIFT) }));
  }
}

/** Each direction of each link changes by itself between perfect, lossy and dead. */
function fickleMacs(net, places, random, ack) {
  const spells = new Map();
  const calm = random.uniform(0.5, 0.95);
  function quality(a, b) {
    if (!inRange(a, b)) return 0;
    if (net.now >= FAULTS_END) return 1;
    const link = `${a.id}>${b.id}`;
    if (!(spells.get(link)?.until > net.now)) {
      const chance = random.chance(calm) ? 1 : random.chance(0.5) ? random.uniform(0, 1) : 0;
      spells.set(link, { chance, until: net.now + random.uniform(0, 10) });
    }
    return spells.get(link).chance;
  }
  return idealMacs(net, places, quality, { ack });
}

function radioMacs(net, places, random, mac) {
  const models = [unitDisk({ range: RANGE }), packetErrors({ probability: random.uniform(0, 0.3) })];
  const air = net.add(new RFChannel({ models }));
  return places.map((place) => mac(net.station(place), air));
}

/** Only the ideal ones stop losing frames, as a radio's go on colliding. */
const MACS = {
  ideal: (...given) => fickleMacs(...given, true),
  'ideal, no acks': (...given) => fickleMacs(...given, false),
  csma: (...given) => radioMacs(...given, (station, air) => csma(station, air, { ack: true })),
  wpan: (...given) => radioMacs(...given, wpan),
};

/** Returns the MACs. Some outages are over at once, or within a flood, and all by FAULTS_END. */
export function troubledMacs(net, kind) {
  const random = net.random.stream('faults');
  const macs = MACS[kind](net, connectedField(random), random);
  const demon = net.station();
  const meanUptime = random.uniform(3, 40);
  for (const { station } of macs) {
    demon.spawn(function* () {
      while (true) {
        yield* timer(random.uniform(0, 2 * meanUptime));
        if (net.now >= FAULTS_END) return;
        station.crash();
        const outage = random.uniform(0, random.pick([0, 0.02, 8]));
        yield* timer(Math.min(outage, FAULTS_END - net.now));
        station.restart();
      }
    });
  }
  return macs;
}
