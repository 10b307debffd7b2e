// A mote joins, and from then on its coordinator's beacons are ignored and it sends no keep-alives. Its clock carries
// its listening window away from the frames, which it loses from the moment that the error is half the guard time.
import { RFChannel, param, scenario, us, type Process } from 'sideband';
import { tsch, type TschCell } from 'sideband/protocols';

const LENGTH = 3;

export default scenario({
  description: 'How long a TSCH station stays in step without corrections',
  params: {
    drift: param(40, { help: "How much the mote's clock gains, in ppm", min: -1000, max: 1000 }),
    guardTime: param(2200, { help: 'In µs', min: 10, max: 3800 }),
    keepAlive: param(0, { help: 'Seconds between keep-alives; 0 for none', min: 0 }),
  },
  duration: 120,

  setup(net, { drift, guardTime, keepAlive }) {
    const air = net.add(new RFChannel());
    const mac = (x: number, ppm: number, ...cells: Omit<TschCell, 'length'>[]) =>
      tsch(net.station({ position: { x, y: 0 }, drift: 1e-6 * ppm }), air, {
        coordinator: x <= 0,
        schedule: () => cells.map((cell) => ({ length: LENGTH, ...cell })),
        channels: [11],
        beaconInterval: 1,
        guardTime: us(guardTime),
        keepAlive: keepAlive || Infinity,
        leaveAfter: Infinity,
        learnDrift: false,
      });
    // The mote scans its way to a beacon in slot 0, but has no cell there once it has joined.
    mac(0, 0, { slotOffset: 0, send: 'beacons' }, { slotOffset: 1, receive: true });
    const mote = mac(10, drift, { slotOffset: 1, send: 0 }, { slotOffset: 2, receive: true });
    // A station with a perfect clock, which is not the mote's time source, sends it a frame in every slotframe.
    const witness = mac(-10, 0, { slotOffset: 2, send: 'broadcasts' });

    let [joinedAt, heardAt] = [NaN, NaN];
    net.on('report', ({ name, station, time }) => {
      if (name === 'tsch.joined' && station === mote.station.name) joinedAt = time;
    });
    witness.station.spawn(function* talker(): Process {
      while (true) yield* witness.send({ bits: 80 });
    });
    mote.station.spawn(function* listener(): Process {
      while (yield* mote.receive()) heardAt = net.now;
    });

    net.metric('inStepFor', () => heardAt - joinedAt);
    net.metric('theory', () => guardTime / 2 / Math.abs(drift));
  },
});
