// Two Reno flows meet at a router, whose line to the sink carries 1 Mb/s. The first has it to itself until the second
// starts at 20 s. The metrics are each flow's share of that line from 40 s on, and Jain's index of the two.
//
//   first  ─╮
//           router ─ sink
//   second ─╯
//
// With equal round trips the latecomer soon has about half. Raise `secondRoundTrip`: a window grows by one packet in each
// round trip, so the flow with the longer one gets less. The router drops by RED; try `discipline=drop-tail` too.
import { ms, param, scenario, timer, topology } from 'sideband';
import { distanceVector, dropTail, pointToPoint, queueing, red, reno } from 'sideband/protocols';

const RATE = 1e6;
const BITS = 8000;
const FIRST_ROUND_TRIP = 0.1;
const LINE_DELAY = ms(5);

export default scenario({
  description: 'Two Reno flows at one bottleneck: fair shares, and the bias against a long round trip',
  params: {
    secondRoundTrip: param(FIRST_ROUND_TRIP, { help: 'seconds; the first has 0.1', min: 0.02, max: 1 }),
    discipline: param('red', { help: "the router's queue", choices: ['red', 'drop-tail'] }),
  },
  warmup: 40,
  duration: 140,
  setup(net, { secondRoundTrip, discipline }) {
    const graph = topology.graph(
      net,
      ['first', 'second', 'router', 'sink'].map((name) => ({ name })),
      [
        { from: 'first', to: 'router', rate: 10 * RATE, delay: FIRST_ROUND_TRIP / 2 - LINE_DELAY },
        { from: 'second', to: 'router', rate: 10 * RATE, delay: secondRoundTrip / 2 - LINE_DELAY },
        { from: 'router', to: 'sink', rate: RATE, delay: LINE_DELAY },
      ],
    );
    const bottleneck =
      discipline === 'red' ? red({ queueLimit: 30, packetTime: BITS / RATE }) : dropTail({ queueLimit: 15 });
    const [first, second, , sink] = graph.stations.map((station) => {
      const lines = graph.linesOf(station).map((line) => {
        const mac = pointToPoint(station, line);
        return line.neighbour.name === 'sink' ? queueing(mac, { discipline: bottleneck }) : mac;
      });
      // Routing messages are dropped with the rest, so routes are given long to live.
      return distanceVector(lines, { interval: 5, timeout: 100 });
    });

    const shares = [first, second].map((source, flow) => {
      const sender = reno(source, { peer: sink.address });
      const receiver = reno(sink, { peer: source.address });
      const packets = net.counter(`${source.station.name}.packets`);
      source.station.spawn(function* () {
        yield* timer(flow === 0 ? 5 : 20);
        while (true) yield* sender.send({ bits: BITS });
      });
      sink.station.spawn(function* () {
        while (yield* receiver.receive()) packets.add();
      });
      return () => (packets.value * BITS) / RATE / net.elapsed;
    });

    const [a, b] = shares;
    net.metric('firstShare', a);
    net.metric('secondShare', b);
    net.metric('fairness', () => (a() + b()) ** 2 / (2 * (a() ** 2 + b() ** 2)));
  },
});
