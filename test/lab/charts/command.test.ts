import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { Command } from 'commander';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { readSweep, sweep } from 'sideband/lab';
import { define } from '../../../lab/cli/chart.js';
import { ROOT, sideband } from '../../helpers/cli.js';
import { KNOWN, NAME } from '../report/scenarios.js';
import { heightAt, read } from './reading.js';

const home = mkdtempSync(join(tmpdir(), 'sideband test-'));
const inHome = (name) => join(home, name);
const near = (value, digits = 2) => expect.closeTo(value, digits);
const words = (text) => text.split(' ');

beforeAll(async () => {
  writeFileSync(inHome('known.ts'), KNOWN);
  await sweep(inHome('known.ts'), {
    ...{ out: inHome('known'), params: { gain: [1, 2, 4], label: ['a', NAME] }, replications: 3, workers: 1 },
    ...{ details: { window: 10 }, baseline: { gain: 1 }, crossing: { metric: 'sent', level: 2800 } },
  });
  await sweep(join(ROOT, 'examples/textbook/random-access.ts'), {
    ...{ out: inHome('aloha'), params: { load: [0.05, 1, 3], attempts: 50 }, replications: 1, workers: 1 },
  });
  vi.spyOn(console, 'log').mockImplementation(() => {});
}, 120_000);
afterAll(() => rmSync(home, { recursive: true }));

/** Runs the command in this process. */
async function write(line, more = [], out = 'chart.svg') {
  const [folder, ...args] = words(line);
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  define(command);
  rmSync(inHome(out), { force: true });
  await command.parseAsync([inHome(folder), '--out', inHome(out), ...args, ...more], { from: 'user' });
  return readFileSync(inHome(out));
}
const chart = async (...args) => read(String(await write(...args)));

describe('theory', () => {
  it("follows ALOHA's formula between the points, and never passes its maximum", async () => {
    const [line] = (await chart('aloha --metric throughput')).values('theory');
    for (const load of [0.1, 0.2, 0.35, 0.5, 0.8, 2])
      expect(heightAt(line, load)).toBeCloseTo(load * Math.exp(-2 * load), 3);
    expect(Math.max(...line.map(([, y]) => y))).toBeCloseTo(1 / (2 * Math.E), 3);
  });

  it('is only marks at the points if the folder has no formula', async () => {
    cpSync(inHome('aloha'), inHome('early'), { recursive: true });
    const manifest = JSON.parse(readFileSync(inHome('early/sweep.json'), 'utf8'));
    writeFileSync(inHome('early/sweep.json'), JSON.stringify({ ...manifest, formulas: undefined }));
    expect((await chart('early --metric throughput')).values('theory')).toEqual(
      [0.05, 1, 3].map((load) => [[near(load), near(load * Math.exp(-2 * load), 3)]]),
    );
    expect((await chart('early --metric throughput --no-theory')).layers.theory).toBeUndefined();
  });
});

it('draws means with their intervals, units, held parameters and legend', async () => {
  const { values, texts } = await chart('known --metric level --log-x');
  const { mean, ci95 } = readSweep(inHome('known')).points[0].metrics.level;
  expect(values('mean', { logX: true })[0]).toEqual([[near(1), near(mean)]]);
  expect(
    values('interval')[0]
      .slice(0, 2)
      .map(([, y]) => y),
  ).toEqual([near(mean - ci95), near(mean + ci95)]);
  expect(texts('titles')).toEqual(['gain (µW)', 'level']);
  expect(texts('legend')).toEqual(['label=a', `label=${NAME}`]);
  expect(texts('caption')).toEqual(['stations=4. Means of 3 runs, with 95% confidence intervals.']);
});

it('marks a crossing', async () => {
  // After the warm-up, `sent` comes to 1400 × gain.
  const { values, texts } = await chart('known --metric sent --set label=a');
  expect(values('crossing').at(-1)).toEqual([[near(2), near(2800, 0)]]);
  expect(texts('caption').join(' ')).toContain('It crosses 2800 at gain=2 µW');
});

it('draws paired differences, in which the noise of the seed cancels, and a zero line', async () => {
  const { values } = await chart('known --difference level --set label=a');
  expect(values('mean')).toEqual([[[near(2), near(1)]], [[near(4), near(3)]]]);
  expect(values('interval').filter(([low, high]) => high[1] - low[1] > 0.01)).toEqual([]);
  expect(values('level')[0].map(([, y]) => y)).toEqual([near(0), near(0)]);
});

it("draws a counter's rate over time, and the warm-up", async () => {
  const { values, texts } = await chart('known --over-time sent --set label=a --set gain=2.0');
  expect(values('line')).toEqual([
    Array.from({ length: 10 }, (_, i) => [near(10 * i + 5, 1), near(i < 5 ? 20 : 40, 1)]),
  ]);
  expect(values('end of the warm-up')[0][0][0]).toBeCloseTo(10, 1);
  expect(texts('titles')).toEqual(['time (s)', 'rate of sent (bit/s)']);
});

it('draws the CDF, the tail and the histogram of a uniform sample', async () => {
  // A share of 2700 values has a standard deviation of at most 0.5 / √2700. Four of those are allowed.
  const slack = 2 / Math.sqrt(2700);
  const cdf = await chart('known --cdf wait --set label=a --set gain=1,4');
  const tail = await chart('known --tail wait --set label=a --set gain=1,4');
  [1, 4].forEach((gain, i) => {
    for (const [x, y] of cdf.values('line')[i]) expect(Math.abs(y - x / gain)).toBeLessThan(slack);
    for (const [x, y] of tail.values('line', { logY: true })[i])
      expect(Math.abs(1 - y - x / gain)).toBeLessThan(slack);
  });
  expect(cdf.layers.band).toHaveLength(2);

  const histogram = await chart('known --histogram wait --set label=a --set gain=1,4');
  expect(histogram.texts('titles')).toContain('probability density (1/s)');
  const areas = histogram
    .values('line')
    .map((line) => line.slice(1).reduce((sum, [x, y], i) => sum + y * (x - line[i][0]), 0));
  expect(areas).toEqual([near(1), near(1)]);
});

it('draws values by label with their fairness, and parts over time', async () => {
  const { layers, texts } = await chart('known --by used --label side --set label=a --set gain=1');
  // The even stations use 6 J and the odd ones 4 J: 10² / (2 × 52).
  expect([texts('x ticks'), texts('legend')]).toEqual([['even', 'odd'], ['fairness 0.9615']]);
  const heights = layers.bar.map(({ d }) => /,(.*?)H.*V(.*?)H/.exec(d)).map(([, top, base]) => base - top);
  expect(heights[0] / heights[1]).toBeCloseTo(1.5, 3);
  const parts = await chart('known --over-time used --parts --set label=a --set gain=1');
  expect(parts.layers.line).toHaveLength(4);
});

it('renames a curve, or a part of several', async () => {
  const one = await chart('known --metric level --no-theory', ['--legend', 'label=a=IEEE 802.15.4, x=1']);
  expect(one.texts('legend')[0]).toBe('IEEE 802.15.4, x=1');
  const parts = await chart('known --over-time used --parts --set label=a --set gain=1');
  const [first, ...rest] = parts.texts('legend');
  const renamed = await chart('known --over-time used --parts --set label=a --set gain=1', [
    '--legend',
    `${first}=A`,
  ]);
  expect(renamed.texts('legend')).toEqual(['A', ...rest]);
});

it('takes a size, titles and ranges', async () => {
  const { root, texts, layers } = await chart(
    'known --metric level --size 3.5x2.5in --no-caption --y-range 1:3',
    [...['--x-title', NAME, '--y-title', 'λ ± 1']],
  );
  expect([root.width, root.height, layers.caption]).toEqual(['252pt', '180pt', undefined]);
  expect([texts('titles'), texts('y ticks')[0], layers.mean.length]).toEqual([[NAME, 'λ ± 1'], '1.0', 4]);
});

it('writes one page of vectors, with its font and its letters', async () => {
  const args = ['chart', 'known', ...words('--cdf wait --size 3.5x2.5in --out a.PDF --x-title'), 'λ ± (µs)'];
  expect(await sideband(args, { cwd: home })).toMatchObject({ status: 0, stderr: '' });
  const pdf = readFileSync(inHome('a.PDF'), 'latin1');
  expect(pdf.match(/\/MediaBox.*|\/FontFile2|\/BaseFont \/Helv|\/Subtype \/Image/g).sort()).toEqual([
    '/FontFile2',
    '/MediaBox [0 0 252 180]',
  ]);
  const streams = [...pdf.matchAll(/FlateDecode\n>>\nstream\n(.*?)\nendstream/gs)].map(([, bytes]) =>
    inflateSync(Buffer.from(bytes, 'latin1')).toString('latin1'),
  );
  const letters = /beginbfrange\n.*?\[(.*?)\]/s
    .exec(streams.join())[1]
    .split(' ')
    .map((code) => String.fromCharCode(parseInt(code.slice(1), 16)));
  const texts = [...streams.join().matchAll(/\[(<.*)\] TJ/g)].map(([, run]) =>
    run
      .match(/<\w+>/g)
      .join('')
      .match(/\w{4}/g)
      .map((glyph) => letters[parseInt(glyph, 16)])
      .join(''),
  );
  expect(texts).toEqual(expect.arrayContaining(['λ ± (µs)', 'cumulative share', 'gain=1 µW, label=a']));
});

it('draws a folder of format 1', async () => {
  cpSync(join(ROOT, 'test/lab/stored/format-1/sweep'), inHome('stored'), { recursive: true });
  const { status, stderr } = await sideband(words('chart stored --metric draw --out old.svg'), { cwd: home });
  const { texts, layers } = read(readFileSync(inHome('old.svg'), 'utf8'));
  expect([status, stderr]).toEqual([0, expect.stringContaining('Failed runs in this sweep: 3')]);
  expect([texts('x ticks'), layers.mean.length]).toEqual([['1', '2', 'Infinity'], 2]);
});

it.each([
  ['known', /Say what to draw.*--cdf.*The metrics are .*level/],
  ['known --metric levle', /no metric named "levle". Did you mean "level"\? Choose from: .*sent/],
  ['known --metric level --metric sent', /draws one result, and "level" came first/],
  ['known --metric level --legend a=b', /names no curve.*"label=a"/],
  ['known --metric level --cdf wait', /--metric and --cdf each make a chart/],
  ['known --cdf sent', /no sample with values named "sent".*Choose from: wait\./],
  ['known --cdf wait --against gain', /--against goes with --metric or --difference/],
  ['known --cdf wait --parts', /"wait" has no labelled parts/],
  ['known --by used', /labels (side, station|station, side). Pick one with --label/],
  ['known --over-time used --parts', /24 curves.*room for 12.*--set gain= and any of 1, 2, 4/],
  ['known --metric level --set gain=3', /no runs with gain=3. It has 1, 2, 4\./],
  ['known --metric level --set stations=5', /no runs with stations=5. It has 4\./],
  ['known --metric level --against stations', /no swept parameter named "stations".*gain, label/],
  ['known --metric level --against label --log-x', /--log-x needs numbers/],
  ['known --metric level --log-y --y-range 0:1', /must start above 0/],
  ['known --metric level --x-range 2:1', /smaller first/],
  ['known --metric level --size 85', /units are mm/],
  ['known --cdf wait --size 40x40mm', /no room for the curves/],
  ['known --difference level --set gain=1', /gain=1 µW is the baseline/],
  ['aloha --difference throughput', /no baseline.*--baseline/],
  ['aloha --cdf delay', /needs details.*--details/],
  ['known --metric level', /must end in \.svg or \.pdf/, 'chart.png'],
  ['known --metric level', /chart cannot be written/, 'missing/chart.svg'],
  ['known --metric level --x-title 漢', /not the "漢".*Write an SVG/, 'chart.pdf'],
])('refuses %s, and writes nothing', async (line, message, out = 'chart.svg') => {
  await expect(write(line, [], out)).rejects.toThrow(message);
  expect(existsSync(inHome(out))).toBe(false);
});
