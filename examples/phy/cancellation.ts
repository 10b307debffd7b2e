// Repetition ALOHA with cancellation (CRDSA). Each packet is sent in a few slots of a round, and a replica that
// is decoded is taken out of the slots where its twins collided.
import {
  EOT,
  RECOVERED,
  RFChannel,
  any,
  dB,
  every,
  param,
  scenario,
  thresholdDecider,
  until,
} from 'sideband';
import type { Packet, Process, Transceiver } from 'sideband';
import { successiveCancellation } from 'sideband/protocols';

interface Replica extends Packet {
  readonly id: string;
}

const SLOT = 1e-3;
const RATE = 1e6;

function* terminal(radio: Transceiver<Replica>, to: number, slots: number, replicas: number): Process {
  const { station } = radio;
  for (let round = 0; ; round++) {
    const chosen = new Set<number>();
    while (chosen.size < replicas) chosen.add(station.random.integer(0, slots - 1));
    for (const slot of [...chosen].sort((a, b) => a - b)) {
      yield* until((round * slots + slot) * SLOT);
      yield* radio.transmit({ bits: SLOT * RATE, to, id: `${station.id} ${round}` });
    }
  }
}

export default scenario({
  description: 'Repetition ALOHA with successive interference cancellation.',
  params: {
    load: param(0.65, { min: 0, max: 10, help: 'packets a slot, not counting their replicas' }),
    slots: param(100, { min: 1, integer: true, help: 'in a round' }),
    replicas: param(2, { min: 1, integer: true, help: 'of each packet, at most as many as the slots' }),
  },
  duration: ({ slots }) => 500 * slots * SLOT,
  setup(net, { load, slots, replicas }) {
    if (replicas > slots) throw new RangeError(`${replicas} replicas do not fit in ${slots} slots.`);
    // All arrive equally strong, so no collision is survived by capture.
    const air = net.add(new RFChannel<Replica>({ models: [], delay: 0 }));
    const decider = successiveCancellation<Replica>(thresholdDecider({ threshold: dB(3) }), {
      identify: (packet) => packet.id,
      maxAge: slots * SLOT,
    });
    const satellite = net.station({ name: 'satellite' }).transceiver(air, { decider });
    for (let i = 0; i < Math.round(load * slots); i++) {
      const radio = net.station().transceiver(air, { rate: RATE, state: 'sleep' });
      radio.station.spawn(terminal, radio, satellite.station.id, slots, replicas);
    }

    const decoded = net.counter('decoded');
    let seen = new Set<string>();
    let seenBefore = seen;
    satellite.station.spawn(function* receiver() {
      while (true) {
        const { packet } = yield* any(satellite.wait(EOT), satellite.wait(RECOVERED));
        if (!seen.has(packet.id) && !seenBefore.has(packet.id)) decoded.add();
        seen.add(packet.id);
      }
    });
    satellite.station.spawn(function* forget() {
      while (yield* every(slots * SLOT)) [seenBefore, seen] = [seen, new Set()];
    });

    net.metric('throughput', () => decoded.value / (net.now / SLOT));
  },
});
