import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, sideband } from '../../helpers/cli.js';

const runFile = (text, ...args) =>
  sideband(['run', 'mine.js', ...args], { cwd: folderWith({ 'mine.js': text }) });

test('a file without a default export is told so', async () => {
  expect((await runFile('export const mine = 1;')).stderr).toContain('It has no default export.');
});

test('a yield in a plain function asks for the star', async () => {
  const { stderr } = await runFile('export function sender(request) { yield* request; }');
  expect(stderr).toContain('A function that waits needs a star');
});

test('a run says when its channel carried nothing', async () => {
  const { stderr } = await runFile(
    "import { RFChannel } from 'sideband'; export default { duration: 1, setup(net) { net.add(new RFChannel()); } };",
  );
  expect(stderr).toContain('No frame was sent.');
});

test('run and sweep say when a radio draws nothing from its battery', async () => {
  const cwd = folderWith({
    'mine.js': `import { RFChannel } from 'sideband';
      export default { params: { given: false }, duration: 1, setup(net, { given }) {
        const air = net.add(new RFChannel());
        net.station({ name: 'mains' }).transceiver(air);
        const mote = net.station({ name: 'mote', battery: 10 });
        mote.battery.load('sensor').set(1);
        mote.transceiver(air, given ? { consumption: {} } : {});
      } };`,
  });
  const notes = async (args) => (await sideband(args.split(' '), { cwd })).stderr;
  const NOTE = /Station "mote" has a battery.*consumption.*radio: SENSOR_RADIO/g;
  expect(await notes('run mine.js')).toMatch(NOTE);
  expect(await notes('run mine.js --set given=true')).not.toContain('battery');
  const swept = await notes('sweep mine.js --set given=true,false --replications 2 --workers 1 --out o');
  expect(swept.match(NOTE)).toHaveLength(1);
  expect(readFileSync(join(cwd, 'o/runs.jsonl'), 'utf8')).not.toContain('note');
});

test('a run doubts a frequency that looks like gigahertz', async () => {
  const tunedTo = (hertz) =>
    runFile(`import { RFChannel } from 'sideband';
      export default { duration: 1, setup(net) { net.station().transceiver(net.add(new RFChannel({ frequency: ${hertz} }))); } };`);
  expect((await tunedTo(2.4)).stderr).toContain('has a radio at 2.4 Hz. Frequencies are in hertz');
  expect((await tunedTo(125e3)).stderr).not.toContain('hertz');
});

test('a run passes on what a reader skipped', async () => {
  const cwd = folderWith({
    'field.csv': 'x,y,altitude\n1,2,30',
    'mine.js': `import { readPositions } from 'sideband/files';
      export default { duration: 1, setup() { readPositions('field.csv'); } };`,
  });
  const { stderr } = await sideband(['run', 'mine.js'], { cwd });
  expect(stderr).toContain('field.csv: Ignored the column "altitude".');
});

test('a sweep says that a metric without a value cannot be precise, and goes on with the others', async () => {
  const cwd = folderWith({
    'mine.js': `export default { duration: 1, setup(net) {
      net.metric('noisy', () => net.random.next());
      net.metric('never', () => NaN);
    } };`,
  });
  const args = 'sweep mine.js --precision 1% --max-replications 30 --metric noisy --metric never --out o';
  const { stdout, stderr } = await sideband(args.split(' '), { cwd });
  expect(stdout).toContain('30 runs');
  expect(stderr).toMatch(/no run has a finite value for never/i);
});

test('a missing star is found even where the bundler takes the yield for a product', async () => {
  const cwd = folderWith({
    'mine.ts': `import { scenario, timer } from 'sideband';
      function nap() { yield* timer(1); }
      export default scenario({ duration: 1, setup() { nap(); } });`,
  });
  for (const command of ['run', 'check']) {
    const { stdout, stderr } = await sideband([command, 'mine.ts'], { cwd });
    expect(stdout + stderr).toMatch(/function\* name/);
    expect((stdout + stderr).match(/mine\.ts:\d+/g)).toEqual(['mine.ts:2']);
  }
});

test('a name that was not imported, and a wake-up that is taken for its type, get their remedies', async () => {
  const cwd = folderWith({
    'mine.ts': `import { TIMER, scenario, timer } from 'sideband';
      export default scenario({ duration: 2, setup(net) {
        net.station().spawn(function* () { if ((yield* timer(1)) !== TIMER) yield* settled(); });
      } });`,
  });
  expect((await sideband(['run', 'mine.ts'], { cwd })).stderr).toContain('Import settled from "sideband".');
  const { stdout } = await sideband(['check', 'mine.ts'], { cwd });
  expect(stdout).toMatch(/Compare its type.*Import settled from 'sideband'/s);
});

test.each([
  ['mine.js --load 1', 'write --set load=VALUE'],
  ['mine.js --set load=0.1,0.2', 'use sideband sweep'],
  ['examples/textbook/mm1.ts', 'run: npx sideband examples textbook/mm1'],
])('run %s is shown the way', async (args, remedy) => {
  const cwd = folderWith({ 'mine.js': 'export default { params: { load: 1 }, duration: 1, setup() {} };' });
  const { status, stderr } = await sideband(['run', ...args.split(' ')], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(remedy)]);
});

test.each([
  // Over the noise by 5 dB, where the default decider wants 10 dB, both to receive and to find the channel busy.
  [-95, 'receive', /your RFC_eot was never asked/],
  [-95, 'sleep', /too weak to make the channel busy/],
  [-80, 'sleep', /listened for 0% of the frame's time.\n$/],
])('why adds what the figures hide, at %i dBm to a radio in %s', async (levelDbm, state, remark) => {
  const cwd = folderWith({
    'mine.js': `import { RFChannel, dBm } from 'sideband';
      class Lenient extends RFChannel { RFC_att() { return dBm(${levelDbm}); } RFC_eot() { return true; } }
      export default { duration: 1, setup(net) {
        const air = net.add(new Lenient());
        net.station().transceiver(air, { state: '${state}', sensitivity: 0 });
        const radio = net.station().transceiver(air, { rate: 1e6 });
        radio.station.spawn(function* () { yield* radio.transmit({ bits: 8, to: 0 }); });
      } };`,
  });
  expect((await sideband(['why', 'mine.js', '--frame', '1'], { cwd })).stdout).toMatch(remark);
});
