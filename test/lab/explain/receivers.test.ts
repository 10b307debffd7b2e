// What `why`, `--losses` and reports tell of gateways, cancellation and an author's own reasons.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, folderWith, sideband } from '../../helpers/cli.js';

const example = (name) => join(ROOT, 'examples/phy', name);

test('why tells of a gateway as one radio', async () => {
  const run = [example('gateway.ts'), '--duration=20', '--set=demodulators=2'];
  const { losses } = JSON.parse((await sideband(['run', ...run, '--losses', '--json'])).stdout);
  const [{ reason, frame }] = losses.unicast.lost;
  const { stdout } = await sideband(['why', ...run, `--frame=${frame}`]);
  expect([reason, stdout.match(/At station.*/g)]).toEqual([
    'no-demodulator',
    ['At station "gateway" it was lost because the receiver had no demodulator free (no-demodulator).'],
  ]);
});

const SCENARIO = `
import { RFChannel, scenario, thresholdDecider, timer } from 'sideband';
import { successiveCancellation } from 'sideband/protocols';
export default scenario({
  duration: 10,
  setup(net) {
    const air = net.add(new RFChannel({ models: [] }));
    const cancelling = successiveCancellation(thresholdDecider(), { identify: ({ id }) => id, maxAge: 9 });
    net.station({ name: 'patient' }).transceiver(air, { decider: cancelling });
    const accept = (body) => body.reject('<b>constructor</b>');
    net.station({ name: 'fussy' }).transceiver(air, { decider: { ...thresholdDecider(), accept } });
    [[0, 'x', 0], [0, 'y', 0], [4, 'y', 0], [6, 'z', 1]].forEach(([start, id, to]) => {
      const radio = net.station().transceiver(air, { rate: 100 });
      radio.station.spawn(function* () {
        yield* timer(start);
        yield* radio.transmit({ bits: 100, id, to });
      });
    });
  },
});`;

test('why waits for a recovery, and an own reason is shown everywhere', async () => {
  const cwd = folderWith({ 'late.js': SCENARIO });
  const say = async (...words) => (await sideband([words[0], 'late.js', ...words.slice(1)], { cwd })).stdout;
  expect(await say('why', '--frame=1')).toContain('(interference), and was recovered at 5 s.');
  expect(await say('why', '--frame=4')).toContain('rejected it under this name (<b>constructor</b>).');
  expect(await say('run', '--losses', '--report=late.html')).toMatch(
    /recovered +1 [^]*<b>constructor<\/b> +1 /,
  );
  const page = readFileSync(join(cwd, 'late.html'), 'utf8');
  expect(page).not.toContain('<b>constructor');
});

test.each([
  ['ambient noise', '{ ambientNoise: { interval: 1, levelsAt: () => () => 1 } }', '{}', /ambient/i],
  ['the streams', '{}', '{ streams: 2 }', /stream/],
  ["a signal's own noise", '{}', '{ sinr: 2 }', /own SINR/],
])('why names %s as what lost a frame', async (_, channel, options, words) => {
  const cwd = folderWith({
    's.ts': `import { RFChannel, scenario } from 'sideband';
      export default scenario({ duration: 1, setup(net) {
        const air = net.add(new RFChannel(${channel}));
        const [, radio] = [0, 1].map(() => net.station().transceiver(air, { rate: 1e6, branches: 2 }));
        radio.station.spawn(function* () { yield* radio.transmit({ bits: 100, to: 0 }, ${options}); });
      } });`,
  });
  const { stdout } = await sideband(['why', 's.ts', '--frame', '1'], { cwd });
  expect(stdout).toContain('it was lost');
  expect(stdout).toMatch(words);
});
