import { timer, topology } from 'sideband';
import { QueuedLayer, Receipt, dropTail, fairQueueing, queueing, red, tokenBucket } from 'sideband/protocols';
import { describe, expect, test } from 'vitest';
import { DRIFT, seeds } from '../net/chaos.js';
import { collect, start } from '../net/support.js';
import { linesOf } from './world.js';

/** A discipline at one end of a line of 1 Mb/s. `offer` sends without waiting, from a station that never crashes. */
function bench(discipline, { seed = 1, drift = 0 } = {}) {
  const { running, net, built } = start(
    (net) => {
      const graph = topology.graph(net, [{ drift }, {}], [[0, 1]], { rate: 1e6, delay: 0 });
      const [[near], [far]] = graph.stations.map((station) => linesOf(graph, station));
      return { queue: queueing(near, { discipline }), far, received: collect(far), user: net.station() };
    },
    { seed },
  );
  const outcomes = [];
  const offer = (packet, options) => {
    const index = outcomes.push(undefined) - 1;
    built.user.spawn(function* () {
      outcomes[index] = yield* built.queue.send(packet, options);
    });
  };
  return { running, net, ...built, outcomes, offer };
}

/** A discipline by itself, on a clock that the test sets. */
function bare(discipline) {
  const { net } = start(() => {});
  const [clock, dropped] = [{ localTime: 0, random: net.random }, []];
  return { clock, dropped, ...discipline(clock, (packet) => dropped.push(packet)) };
}

test('drop-tail holds its limit besides the packet being sent, also of one frozen packet', () => {
  const { running, queue, offer, outcomes } = bench(dropTail({ queueLimit: 2 }));
  const packet = Object.freeze({ bits: 1000 });
  for (let i = 0; i < 4; i++) offer(packet);
  running.advance(0.0005);
  expect(queue.length).toBe(2);
  running.advance(1);
  expect(outcomes).toEqual(['sent', 'sent', 'sent', 'queue-full']);
});

test('a packet that is called off or overdue is not sent, and packets come up unchanged', () => {
  const { running, queue, far, offer, outcomes, received } = bench(dropTail());
  const [receipt, back] = [new Receipt(), collect(queue)];
  [{}, { receipt }, { deadline: 0.0007 }, {}].forEach((options, n) => offer({ bits: 1000, n }, options));
  far.station.spawn(() => far.send({ bits: 8 }));
  running.advance(0.0005);
  receipt.cancel();
  running.advance(1);
  expect(outcomes).toEqual(['sent', 'cancelled', 'timeout', 'sent']);
  expect(received.map(({ packet }) => packet.n)).toEqual([0, 3]);
  expect(back).toEqual([{ packet: { bits: 8 }, from: 1 }]);
});

test('deficit round robin with a quantum of 500 sends 1500, 1500, 1200 in 3 rounds, and 6000 each in 12', () => {
  const queue = bare(fairQueueing({ flow: ({ bits }) => bits, quantum: 500 }));
  for (let i = 0; i < 30; i++) for (const bits of [300, 500, 1200]) queue.enqueue({ bits });
  const sent = { 300: 0, 500: 0, 1200: 0 };
  const take = (count) => {
    for (let i = 0; i < count; i++) {
      const { bits } = queue.dequeue();
      sent[bits] += bits;
    }
    return Object.values(sent);
  };
  expect(take(5 + 3 + 1)).toEqual([1500, 1500, 1200]);
  expect(take(15 + 9 + 4)).toEqual([6000, 6000, 6000]);
});

test('quanta weight the shares', () => {
  const queue = bare(fairQueueing({ flow: ({ to }) => to, quantum: (flow) => 100 * flow }));
  for (let i = 0; i < 9; i++) for (const to of [1, 3]) queue.enqueue({ bits: 100, to });
  expect(Array.from({ length: 8 }, () => queue.dequeue().to)).toEqual([1, 3, 3, 3, 1, 3, 3, 3]);
});

test("RED's average of a queue held at 20 passes 5 at arrival 144, and decays while the line is idle", () => {
  // With thresholds this close, the first drop shows when the average has passed them.
  const queue = bare(red({ min: 5, max: 5 + 1e-9 }));
  // It is filled while the line counts as idle, so the average is still 0.
  queue.dequeue();
  for (let i = 0; i < 21; i++) queue.enqueue({ bits: 1 });
  queue.dequeue();
  let arrivals = 0;
  while (queue.dropped.length === 0) {
    queue.enqueue({ bits: 1, n: ++arrivals });
    queue.dequeue();
  }
  expect(arrivals).toBe(144);

  while (queue.dequeue());
  queue.enqueue({ bits: 1 });
  expect(queue.dropped).toHaveLength(2);
  queue.clock.localTime = 0.01;
  queue.enqueue({ bits: 1 });
  expect(queue.dropped).toHaveLength(2);
});

test('a bucket of 10,000 bits that is emptied at once delays the last bit by 10 ms on a line of 1 Mb/s', () => {
  const { running, offer, received } = bench(tokenBucket({ rate: 1e5, depth: 10_000 }));
  for (let i = 0; i < 12; i++) offer({ bits: 1000 });
  const countAt = (time) => (running.advance(time), received.length);
  expect([0.0099, 0.01, 0.011, 0.0209, 0.021].map(countAt)).toEqual([9, 10, 11, 11, 12]);
});

const [RATE, DEPTH] = [3e5 / 7, 3000];
describe.each([
  ['dropTail', dropTail({ queueLimit: 5 })],
  ['red', red({ min: 2, weight: 0.2, queueLimit: 9 })],
  ['fairQueueing', fairQueueing({ flow: ({ flow }) => flow, quantum: 700, queueLimit: 3 })],
  ['tokenBucket', tokenBucket({ rate: RATE, depth: DEPTH, queueLimit: 5 })],
])('%s', (name, discipline) => {
  test.each(seeds(4))(
    'accounts for each packet, and keeps each flow in order, under crashes, seed %i',
    (seed) => {
      const drift = seed % 2 ? DRIFT : -DRIFT;
      const { running, net, queue, user, offer, outcomes, received } = bench(discipline, { seed, drift });
      const { random } = user;
      const { station } = queue;
      let life = [];
      const lives = [life];
      net.on('transmit', ({ packet }) => life.push({ time: station.localTime, bits: packet.bits }));
      user.spawn(function* () {
        for (let n = 0; n < 400; n++) {
          yield* timer(random.pick([0, 0, random.exponential(0.01)]));
          offer({ bits: random.integer(1, DEPTH), flow: random.integer(1, 3), n });
          if (n < 350 && (n % 50 === 49 || random.chance(0.01))) {
            station.crash();
            lives.push((life = []));
            yield* timer(random.pick([0, 0.01]));
            station.restart();
          }
        }
      });
      running.advance(100);

      expect(new Set(outcomes)).toEqual(new Set(['sent', 'queue-full', 'crashed']));
      expect(queue.length).toBe(0);
      const arrived = received.map(({ packet }) => packet);
      const sent = [...outcomes.keys()].filter((n) => outcomes[n] === 'sent');
      expect(arrived.map(({ n }) => n).sort((a, b) => a - b)).toEqual(sent);
      for (const flow of [1, 2, 3]) {
        const numbers = arrived.filter((packet) => packet.flow === flow).map(({ n }) => n);
        expect(numbers).toEqual(numbers.toSorted((a, b) => a - b));
      }
      if (name !== 'tokenBucket') return;
      for (const frames of lives) {
        frames.forEach((first, i) => {
          let bits = 0;
          const excess = frames.slice(i).map((last) => (bits += last.bits) - RATE * (last.time - first.time));
          expect(Math.max(...excess)).toBeLessThan(DEPTH + 0.001);
        });
      }
    },
  );
});

test("an author's discipline may drop from the head, but not what it does not have", () => {
  const newest = (copy) => (_, drop) => {
    let held;
    return {
      enqueue(packet) {
        if (held) drop(copy(held));
        held = packet;
      },
      dequeue: () => ([held] = [undefined, held])[1],
    };
  };
  const [good, bad] = [(packet) => packet, (packet) => ({ ...packet })].map((copy) => bench(newest(copy)));
  for (const { offer } of [good, bad]) for (let i = 0; i < 3; i++) offer({ bits: 1000 });
  good.running.advance(1);
  expect(good.outcomes).toEqual(['sent', 'queue-full', 'sent']);
  expect(() => bad.running.advance(1)).toThrow(/not in its queue/);
});

test.each([
  [() => dropTail, /write dropTail\(/],
  [() => undefined, /discipline/],
  [() => dropTail({ queueLimit: 0 }), /queueLimit/],
  [() => red({ min: 5, max: 5 }), /above min/],
  [() => fairQueueing({}), /flow.*a function/],
  [() => tokenBucket({ rate: 1 }), /depth/],
])('bad options are refused: %#', (discipline, message) => {
  const setup = (net) => queueing(new QueuedLayer(net.station()), { discipline: discipline() });
  expect(() => start(setup)).toThrow(message);
});

test('a packet that is longer than the bucket is deep stops the run', () => {
  const { running, offer } = bench(tokenBucket({ rate: 1, depth: 10 }));
  offer({ bits: 11 });
  expect(() => running.advance(1)).toThrow(/at least 11/);
});
