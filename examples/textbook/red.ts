// Reno flows share a line of 2 Mb/s with a round trip of 50 ms, and a queue with room for 100 packets.
//
// A drop-tail queue gives no sign until it is full, so the senders keep it nearly full, and every packet waits.
// Random early detection drops a few packets as soon as the average length passes `min`, and all from 3 × `min`.
// Compare `queue.mean` and `utilisation` under each `discipline`: RED keeps the line about as busy with a fraction of
// the delay. Lower `min` until the line runs dry, or raise `flows` until the average is pressed against its limit.
import { Link, every, ms, param, scenario } from 'sideband';
import { dropTail, multiplex, pointToPoint, queueing, red, reno } from 'sideband/protocols';

const RATE = 2e6;
const BITS = 8000;
const ROOM = 100;

export default scenario({
  description: 'Random early detection against drop-tail: the queue that Reno flows keep',
  params: {
    discipline: param('red', { help: 'when the queue drops', choices: ['red', 'drop-tail'] }),
    flows: param(4, { help: 'senders that always have more', min: 1, max: 50, integer: true }),
    min: param(10, { help: "RED's lower threshold, in packets", min: 1, max: 30 }),
  },
  warmup: 20,
  duration: 80,
  setup(net, { discipline, flows, min }) {
    const [there, back] = [0, 1].map(() => net.add(new Link({ rate: RATE, delay: ms(25) })));
    const [near, far] = [net.station(), net.station()];
    const queue = queueing(pointToPoint(near, { from: back, to: there }), {
      discipline:
        discipline === 'red'
          ? red({ min, queueLimit: ROOM, packetTime: BITS / RATE })
          : dropTail({ queueLimit: ROOM }),
    });
    const line = pointToPoint(far, { from: there, to: back });

    const delivered = net.counter('delivered');
    for (let flow = 0; flow < flows; flow++) {
      // Each pair of ends has its own share of the line, as a port number would give it.
      const options = { headerBits: 0, maxWindow: 1000 };
      const sender = reno(multiplex(queue, `flow ${flow}`), { ...options, peer: far.id });
      const receiver = reno(multiplex(line, `flow ${flow}`), { ...options, peer: near.id });
      near.spawn(function* source() {
        while (true) yield* sender.send({ bits: BITS });
      });
      far.spawn(function* sink() {
        while (yield* receiver.receive()) delivered.add();
      });
    }

    const lengths = net.gauge('queue');
    near.spawn(function* sampler() {
      while (yield* every(ms(10))) lengths.set(queue.length);
    });
    net.metric('utilisation', () => there.statistics.bitsSent / RATE / net.elapsed);
    net.metric('wait', () => (lengths.mean * BITS) / RATE);
  },
});
