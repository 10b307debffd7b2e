import { RFChannel, scenario, timer } from 'sideband';
import { minimalSchedule, tsch } from 'sideband/protocols';
import drift from '../../../examples/tsch/drift.js';
import grid from '../../../examples/tsch/grid.js';
import type { Case } from '../case.js';
import { margins } from '../margins.js';

const SCANNERS = 50;

/** Stations that scan for one coordinator's beacons, and have no cells once they have joined. */
const joining = scenario({
  duration: 1000,
  setup(net) {
    const air = net.add(new RFChannel());
    const options = { channels: [15, 25, 26, 20], keepAlive: Infinity, leaveAfter: Infinity };
    tsch(net.station(), air, {
      ...options,
      coordinator: true,
      schedule: () => [{ length: 1, slotOffset: 0, send: 'beacons' }],
    });
    for (let i = 0; i < SCANNERS; i++)
      tsch(net.station({ position: { x: 10, y: i } }), air, { ...options, schedule: () => [] });
    const times = net.sample('joinTime');
    net.on('report', ({ name, data, time }) => {
      if (name === 'tsch.joined' && data.timeSource === 0) times.add(time);
      if (times.count === SCANNERS) net.stop();
    });
  },
});

const PACKETS = 500;

/** One packet at a time, each at a random moment, over a link that loses a quarter of the data frames. */
const lossyHop = scenario({
  duration: 1e4,
  setup(net) {
    const decider = {
      bitErrorRate: () => 0,
      accept: ({ packet, random }) => packet.kind !== 'data' || random.chance(0.75),
    };
    const air = net.add(new RFChannel({ decider }));
    const options = { channels: [11], schedule: minimalSchedule(), beaconInterval: 1e5, retries: Infinity };
    const [sink, source] = [0, 10].map((x) =>
      tsch(net.station({ position: { x, y: 0 } }), air, {
        ...options,
        coordinator: x === 0,
        keepAlive: Infinity,
      }),
    );
    source.station.spawn(function* () {
      for (let n = 0; n < PACKETS; n++) {
        yield* timer(source.station.random.uniform(0.07, 0.14));
        const start = net.now;
        yield* source.send({ bits: 400, to: sink.station.id });
        net.sample('service').add(net.now - start);
      }
      net.stop();
    });
  },
});

/** The mean and variance of the cells that retries take: the k-th comes with chance ¼^k, after 1 to 2^BE of them. */
function retryCells() {
  let [mean, square] = [0, 0];
  for (let retry = 40; retry >= 1; retry--) {
    const window = 2 ** Math.min(retry + 1, 5);
    const [own, ownSquare] = [(window + 1) / 2, ((window + 1) * (2 * window + 1)) / 6];
    [mean, square] = [(own + mean) / 4, (ownSquare + 2 * own * mean + square) / 4];
  }
  return { mean, variance: square - mean ** 2 };
}

/** From the choice of a slot's use, at 1,020 µs, to the end of the ACK: frames of 79 and 25 octets. */
const EXCHANGE = 1100e-6 + 79 * 32e-6 + 1000e-6 + 25 * 32e-6;

/** TSCH-Sim's five runs: the mean, and the range. */
const PEER = {
  orchestra: { delivered: 0.998, radioOn: 0.019, medianJoin: [277, 237, 324], lastJoin: [626, 549, 745] },
  minimal: { delivered: 0.9954, radioOn: 0.0293, medianJoin: [258, 208, 308], lastJoin: [646, 477, 920] },
};
const GRID_RUNS = 5;

/** The range of five normal values is 2.326 deviations on average. Both means are noisy. */
function beside([reference, least, most]: number[]) {
  const variance = ((most - least) / 2.326) ** 2;
  const { tolerance } = margins(variance * (1 / 5 + 1 / GRID_RUNS), 1);
  // With so few runs, Student's interval is as wide as that.
  return { reference, tolerance, precision: tolerance };
}

export default [
  ...[
    [40, 2200],
    [-20, 2200],
    [80, 1000],
  ].map(([ppm, guardTime]) => ({
    model: 'TSCH, time in step',
    setting: `${ppm} ppm, guard time ${guardTime} µs`,
    scenario: drift,
    params: { drift: ppm, guardTime },
    metric: 'inStepFor',
    reference: guardTime / 2 / Math.abs(ppm),
    source: 'half the guard time over the drift',
    // One slotframe, and the beacon that it joined by.
    tolerance: { absolute: 0.032 },
    full: { runs: 2, duration: 60 },
    quick: ppm === 80 ? { runs: 2, duration: 8 } : undefined,
  })),
  {
    model: 'TSCH, joining',
    setting: 'four channels, a beacon at 0 s and then every 12 to 16 s',
    scenario: joining,
    metric: 'joinTime.mean',
    reference: 14 * 3,
    source: 'geometric distribution',
    // The beacons missed have a variance of 12. The gaps between them are shared by all in a run.
    ...margins((14 ** 2 * 12) / SCANNERS + (3 * 4 ** 2) / 12, 100),
    full: { runs: 100 },
  },
  {
    model: 'TSCH, backoff in shared cells',
    setting: 'one cell in 7 slots, a quarter of the frames lost',
    scenario: lossyHop,
    metric: 'service.mean',
    reference: 0.07 * (0.5 + retryCells().mean) + EXCHANGE,
    source: 'sum over the retries',
    ...margins((0.07 ** 2 * (1 / 12 + retryCells().variance)) / PACKETS, 100),
    full: { runs: 100 },
  },
  ...Object.entries(PEER).flatMap(([schedule, { delivered, radioOn, medianJoin, lastJoin }]) =>
    [
      { metric: 'delivered', reference: delivered, tolerance: { absolute: 0.03 } },
      // Joining 100 s sooner or later moves it by 3%, and TSCH-Sim estimates a busy slot more roughly.
      { metric: 'radioOn', reference: radioOn, tolerance: 0.05, precision: 0.05 },
      { metric: 'medianJoin', ...beside(medianJoin) },
      { metric: 'lastJoin', ...beside(lastJoin) },
    ].map((figure) => ({
      model: 'RPL over TSCH',
      setting: `a grid of 10 × 10, ${schedule} schedule`,
      scenario: grid,
      params: { schedule },
      source: 'TSCH-Sim',
      kind: 'peer' as const,
      full: { runs: GRID_RUNS },
      ...figure,
    })),
  ),
] satisfies Case[];
