import { happens, invariant } from 'sideband';
import { minimalSchedule, orchestraSchedule, tsch } from 'sideband/protocols';
import { QUEUE_LIMIT, survives } from './trial.js';

const SLOT = 0.01;
const CHANNELS = [15, 25, 26, 20];
const TIMERS = { beaconInterval: 1, scanTime: 0.3, keepAlive: 1, leaveAfter: 3, maxHops: 6 };
/** Each schedule, and the slots between two chances for any one packet. */
const SCHEDULES = [
  [minimalSchedule({ length: 3 }), 3],
  [orchestraSchedule({ beaconLength: 11, unicastLength: 5, commonLength: 7 }), 7],
  // No two stations share a cell.
  [
    ({ id }) =>
      [0, 1, 2, 3, 4].map((slotOffset) => ({
        length: 5,
        slotOffset,
        send: slotOffset === id ? 'any' : undefined,
        receive: true,
      })),
    5,
  ],
];

/** A frame lies within a slot in which its sender has a cell for it, on that cell's channel; an ACK, in that of its frame. */
const keepsToCells = (layers, schedule) =>
  function* () {
    const latest = new Map();
    while (true) {
      const { event } = yield* happens(['transmit', 'receive']);
      const { packet, station, time, duration, signal } = event;
      const mac = layers[+station];
      if (event.kind === 'receive') {
        if (packet.to === +station) latest.set(station, { packet, time });
        continue;
      }
      if (packet.kind === 'ack') {
        const answered = latest.get(station);
        const gap = time - answered.time;
        invariant(answered.packet.sequence === packet.sequence && Math.abs(gap - 1e-3) < 1e-6, 'a stray ACK');
        continue;
      }
      // It may have left the network between the start of the slot and the frame.
      if (!mac.joined) continue;
      const { asn } = mac;
      const cells = schedule({ id: +station, parent: mac.timeSource, children: [] });
      const addressee = packet.kind === 'beacon' ? 'beacons' : (packet.to ?? 'broadcasts');
      const own = cells.filter(({ send }) => send === addressee);
      const isIn = ({ length, slotOffset, channelOffset = 0 }) =>
        asn % length === slotOffset &&
        signal.frequency === 2350e6 + 5e6 * CHANNELS[(asn + channelOffset) % 4];
      const allowed = own.length > 0 ? own : cells.filter(({ send }) => send === 'any');
      invariant(allowed.some(isIn), `${station} sends its ${packet.kind} outside its cells, in slot ${asn}`);
      // By the coordinator's clock, too: nobody strays by a guard time for each hop.
      const into = layers[0].station.localTime - asn * SLOT;
      invariant(into > 0 && into + duration < SLOT, `${station} sends ${into} s into slot ${asn}`);
    }
  };

survives(
  'tsch',
  (world) => {
    const { random } = world;
    const [schedule, gap] = random.pick(SCHEDULES);
    const options = {
      ...TIMERS,
      schedule,
      channels: CHANNELS,
      queueLimit: QUEUE_LIMIT,
      learnDrift: random.chance(0.5),
    };
    const radio = { switching: { sleepToReceive: random.pick([0, 192e-6]) } };
    const [stations, air] = [world.populate(), world.air()];
    const layers = stations.map((station) =>
      tsch(station, air, { ...options, radio, coordinator: station.id === 0 }),
    );
    // A beacon is on the channel that is scanned once in four, so 40 of them all miss with a chance of 10⁻⁵.
    const joining = 40 * TIMERS.beaconInterval;
    // Eight tries, with backoffs of at most 3, 7, 15 and then 31 cells.
    const patience = (8 + 3 + 7 + 15 + 4 * 31) * gap * SLOT;
    return {
      ...{
        layers,
        success: 'acknowledged',
        broadcasts: 'may be lost',
        twoQueues: true,
        maxBits: layers[0].maxBits,
      },
      ...{ pace: 0.5, warmup: 15, patience, service: patience },
      rules: [keepsToCells(layers, schedule)],
      // A loop of time sources counts to `maxHops`, a silent one is left, and then the hops join in turn.
      recovery: TIMERS.maxHops * TIMERS.beaconInterval + TIMERS.leaveAfter + joining + 4 * stations.length,
    };
  },
  8,
);
