// Baselines, crossings, details and formulas.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { crossingsOf, readSweep } from 'sideband/lab';
import { expect, test } from 'vitest';
import { seedKey } from '../../../runtime/random/key.js';
import { SeededRandom } from '../../../runtime/random/random.js';
import { valuesToTry } from '../../../lab/sweep/crossings.js';
import { estimates } from '../../../lab/sweep/estimate.js';
import { folderWith, sideband } from '../../helpers/cli.js';

const SCENARIO = `import { param, scenario, timer } from 'sideband';
  export default scenario({
    params: { mac: 'a', load: param(0.5, { unit: 'erlang' }), size: param(1, { integer: true }) },
    duration: 2,
    setup(net, { mac, load, size }) {
      const noise = net.random.next();
      net.metric('score', () => noise + (mac === 'b' ? 3 * load : 0), { unit: 's' });
      net.metric('square', () => size ** 2);
      net.metric('theory', () => load * Math.exp(-2 * load));
      net.metric('score.theory', () => net.now);
      const station = net.station();
      station.spawn(function* () {
        while (yield* timer(1)) net.sample('delay').by({ station }).add(net.now + net.seed);
      });
    },
  });`;

function project() {
  const cwd = folderWith({ 's.js': SCENARIO });
  return {
    out: join(cwd, 'out'),
    sweep: (...flags) =>
      sideband(['sweep', 's.js', '--out', 'out', '--replications', '3', ...flags], { cwd }),
    rows: (name) => parse(readFileSync(join(cwd, 'out', name)), { columns: true, cast: true }),
  };
}

test("differences.csv has summary.csv's columns, and what the seeds share cancels", async () => {
  const { out, sweep, rows } = project();
  const { stdout } = await sweep('--set', 'mac=b', '--set', 'load=1,2', '--baseline', 'mac=a');
  expect(stdout).toContain('Less mac=a, seed by seed');
  const differences = rows('differences.csv');
  expect(Object.keys(differences[0])).toEqual(Object.keys(rows('summary.csv')[0]));
  expect(differences.map(({ mac, load }) => [mac, load])).toEqual([
    ['b', 1],
    ['b', 2],
  ]);
  for (const row of differences) {
    expect(row.score).toBeCloseTo(3 * row.load, 12);
    expect(row['score.ci95']).toBeCloseTo(0, 12);
  }
  expect(rows('summary.csv')[0]['score.ci95']).toBeGreaterThan(0.01);
  expect(readSweep(out).units).toEqual({ params: { load: 'erlang' }, metrics: { score: 's' } });
  await sweep('--set', 'mac=a,b', '--set', 'load=1,2');
  expect(existsSync(join(out, 'differences.csv'))).toBe(false);
});

test('details can be added to a finished sweep, and stay', async () => {
  const { sweep, rows } = project();
  await sweep('--set', 'load=1,2');
  const summary = rows('summary.csv');
  await sweep('--set', 'load=1,2', '--window', '1');
  expect(rows('summary.csv')).toEqual(summary);
  await sweep('--set', 'load=1,2,3');
  // Seeds 1 to 3 have a deviation of 1, and t is 4.303.
  const series = rows('series.csv').filter(({ station }) => station === '');
  expect(series.map(({ load, to, value, ci95, n }) => [load, to, value, ci95.toFixed(3), n])).toEqual(
    [1, 2, 3].flatMap((load) =>
      [1, 2].map((to) => [load, to, to + 2, (4.3027 / Math.sqrt(3)).toFixed(3), 3]),
    ),
  );
  expect(rows('parts.csv')[0]).toMatchObject({
    name: 'delay',
    label: 'station',
    part: 0,
    value: 3.5,
    fairness: 1,
  });
  const bins = rows('histograms.csv').filter(({ load, station }) => load === 1 && station === '');
  expect(bins.map(({ from, share }) => [from, Math.round(6 * share)])).toEqual([
    [2, 1],
    [3, 2],
    [4, 2],
    [5, 1],
  ]);
  expect(rows('quantiles.csv').find(({ share }) => share === 1).value).toBe(4);
});

test('a theory that is a formula is followed between the points, and one that depends on the run is not', async () => {
  const { out, sweep } = project();
  await sweep('--set', 'load=0.1,1,5');
  const [{ metric, points }, ...others] = readSweep(out).formulas;
  expect([metric, others]).toEqual(['theory', []]);
  const aloha = (load) => load * Math.exp(-2 * load);
  points.slice(1).forEach(([x, y], i) => {
    expect(y).toBe(aloha(x));
    expect(Math.abs((y + points[i][1]) / 2 - aloha((x + points[i][0]) / 2))).toBeLessThan(0.001);
  });
});

test('both crossings of a hump are found, and the sweep resumes with nothing to do', async () => {
  const { sweep, rows } = project();
  const flags = ['--set', 'load=0,0.5,4', '--crossing', 'theory=0.1'];
  await sweep(...flags);
  const found = rows('crossings.csv');
  expect(found.map(({ direction }) => direction)).toEqual(['rising', 'falling']);
  for (const { value } of found) expect(value * Math.exp(-2 * value)).toBeCloseTo(0.1, 3);
  expect((await sweep(...flags)).stdout).toMatch(/(\d+) runs at \d+ points, \1 from before/);
});

test('a whole number is searched by whole numbers', async () => {
  const { out, sweep } = project();
  expect((await sweep('--set', 'size=1,100', '--crossing', 'square=200')).status).toBe(0);
  const result = readSweep(out);
  expect(result.axes[0].values.every(Number.isInteger)).toBe(true);
  expect(Math.floor(crossingsOf(result)[0].value)).toBe(14);
});

test("a noisy crossing's interval holds the true value about 95 times in 100", () => {
  const random = new SeededRandom(seedKey(1));
  const pointAt = (load) => {
    const runs = Array.from({ length: 10 }, (_, seed) => ({
      seed,
      metrics: { y: Math.exp(-load) + random.normal(0, 0.02) },
    }));
    return { params: { load }, runs, metrics: Object.fromEntries(estimates(runs)) };
  };
  const TRIALS = 400;
  let hits = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const result = {
      crossing: { metric: 'y', level: 0.5, parameter: 'load' },
      axes: [{ name: 'load', values: [] }],
      points: [],
    };
    for (let values = [0, 4]; values.length > 0; values = valuesToTry(result, { default: 0.5 })) {
      result.axes[0].values.push(...values);
      result.points.push(...values.map(pointAt));
    }
    const [{ value, ci95 }] = crossingsOf(result);
    hits += Number(Math.abs(value - Math.LN2) <= ci95);
    expect(result.points.length).toBeLessThan(25);
    expect(ci95).toBeLessThan(0.1);
  }
  expect(hits).toBeGreaterThan(0.95 * TRIALS - 3.3 * Math.sqrt(TRIALS * 0.95 * 0.05));
});

test.each([
  [['--baseline', 'mac=a'], 'nothing to compare with the baseline'],
  [['--baseline', 'mack=b'], 'Did you mean "mac"'],
  [['--baseline', 'b'], 'takes name=value'],
  [['--crossing', 'score=1'], 'two numbers or more'],
  [['--set', 'load=1,2', '--crossing', 'scor=1'], 'Did you mean "score"'],
  [['--set', 'load=1,2', '--crossing', 'score=1', '--against', 'mac'], 'not swept over numbers'],
])('%j is refused', async (flags, message) => {
  const { status, stderr } = await project().sweep(...flags);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
