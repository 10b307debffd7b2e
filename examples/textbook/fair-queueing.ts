// Four flows share a line of 10 Mb/s. Three offer 2, 2.6 and 4 Mb/s, and the fourth offers `greedy`. Arrivals are
// Poisson. The metrics are the Mb/s that each gets through; `throughput` is that of the greedy one.
//
// With `discipline=fifo` all lose the same share of their packets, so whoever offers more gets more. Fair queueing
// gives max-min shares: a flow gets all that it asks for, or as much as any other. Raise `greedy` under each, and
// compare the first flow's `delay`. The greedy flow's packets are the longest, which gains it nothing, as deficit
// round robin counts bits. Where a flow offers just about its share, the finite queue costs it a little.
import { Link, param, scenario, timer } from 'sideband';
import type { Packet } from 'sideband';
import { dropTail, fairQueueing, pointToPoint, queueing } from 'sideband/protocols';

/** In Mb/s. */
const CAPACITY = 10;
const MODEST = [2, 2.6, 4];
const BITS = [8000, 8000, 8000, 12_000];
const ROOM = 100;

interface Marked extends Packet {
  readonly flow: number;
  readonly sentAt: number;
}

/** What a flow gets that offers `demand`, among all the `demands`. */
function theory(discipline: string, demand: number, demands: number[]): number {
  if (discipline === 'fifo') return demand * Math.min(1, CAPACITY / demands.reduce((a, b) => a + b));
  // The most modest are served in full, for as long as they ask for less than an equal share of what is left.
  let left = CAPACITY;
  const unserved = demands.toSorted((a, b) => a - b);
  while (unserved[0] <= left / unserved.length) left -= unserved.shift()!;
  return unserved.length === 0 ? demand : Math.min(demand, left / unserved.length);
}

export default scenario({
  description: 'Fair queueing against FIFO: the shares of four flows',
  params: {
    discipline: param('fair', { help: 'one queue for each flow, or one for all', choices: ['fair', 'fifo'] }),
    greedy: param(5, { help: 'the Mb/s that the fourth flow offers', min: 0.1, max: 50 }),
  },
  warmup: 2,
  duration: 32,
  setup(net, { discipline, greedy }) {
    const [there, back] = [0, 1].map(() => net.add(new Link({ rate: CAPACITY * 1e6 })));
    const line = pointToPoint<Marked>(net.station(), { from: back, to: there });
    const receiver = pointToPoint<Marked>(net.station(), { from: there, to: back });
    const queue = queueing(line, {
      discipline:
        discipline === 'fair'
          ? fairQueueing<Marked>({ flow: (packet) => packet.flow, queueLimit: ROOM })
          : dropTail({ queueLimit: 4 * ROOM }),
    });

    const { station } = queue;
    const demands = [...MODEST, greedy];
    demands.forEach((demand, flow) => {
      const random = station.random.stream(`flow ${flow}`);
      station.spawn(function* source() {
        while (true) {
          yield* timer(random.exponential(BITS[flow] / (demand * 1e6)));
          // `send` waits for its packet's turn, so each packet gets a process.
          station.spawn(() => queue.send({ bits: BITS[flow], flow, sentAt: net.now }));
        }
      });
    });

    const bits = demands.map(() => 0);
    let [waited, packets] = [0, 0];
    net.onWarmupEnd(() => {
      bits.fill(0);
      waited = packets = 0;
    });
    receiver.station.spawn(function* sink() {
      while (true) {
        const { packet } = yield* receiver.receive();
        bits[packet.flow] += packet.bits;
        if (packet.flow === 0) [waited, packets] = [waited + net.now - packet.sentAt, packets + 1];
      }
    });

    const names = ['first', 'second', 'third', 'throughput'];
    names.forEach((name, flow) => net.metric(name, () => bits[flow] / 1e6 / net.elapsed));
    net.metric('theory', () => theory(discipline, greedy, demands));
    net.metric('delay', () => waited / packets);
  },
});
