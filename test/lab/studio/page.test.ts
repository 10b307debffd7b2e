// The studio in a real browser.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { chromiumTests } from '../../helpers/chromium.js';
import { folderWith, runJson, sideband } from '../../helpers/cli.js';
import { host, open, results, serve } from './site.js';

const test = chromiumTests();
const folder = mkdtempSync(join(tmpdir(), 'sideband-site-'));
let site;
beforeAll(async () => {
  await sideband(['studio', '--export', folder]);
  site = await host(folder);
}, 120_000);
afterAll(() => (site.close(), rmSync(folder, { recursive: true })));

const button = (page, name) => page.getByRole('button', { name, exact: true });
const code = (page) => page.locator('.cm-content');

async function retype(page, text) {
  await code(page).focus();
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
  await page.keyboard.press('Control+Enter');
}

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path(), 'utf8');
}

const sharedLink = async (page) => (
  await button(page, 'Share').press('Enter'),
  page.getByLabel('Link', { exact: true }).inputValue()
);

test('by keyboard, a student picks ALOHA, adds carrier sense, sees the throughput rise and sends a link', async (browser) => {
  const page = await open(browser, `${site.url}#file=examples/textbook/md1.ts&duration=200`);
  const asked = [];
  page.on('request', (request) => asked.push(request.url()));
  await button(page, 'Examples').press('Enter');
  await page.keyboard.type('basics aloha');
  await page.keyboard.press('Enter');
  await page.getByLabel('duration').fill('10');
  await page.keyboard.press('Enter');
  await page.waitForURL(/aloha.*duration=10/);
  const before = await results(page);
  expect(before.throughput).toBe(
    (await runJson('examples/basics/aloha.ts', ['--duration', '10'])).metrics.throughput,
  );

  await code(page).focus();
  await page.keyboard.press('Control+Home');
  while (!(await page.locator('.cm-activeLine').textContent()).includes('yield* timer'))
    await page.keyboard.press('ArrowDown');
  await page.keyboard.press('End');
  await page.keyboard.insertText(
    '\n    while (radio.busy()) yield* timer(radio.station.random.exponential(FRAME));',
  );
  await page.keyboard.press('Control+Enter');
  const after = await results(page);
  expect(after.throughput).toBeGreaterThan(2 * before.throughput);
  expect(await page.locator('.studio-headline').textContent()).toContain('▲ from');

  const cwd = folderWith({ 'csma.ts': await downloaded(page, 'Download') });
  expect(after.throughput).toBe((await runJson('csma.ts', ['--duration', '10'], { cwd })).metrics.throughput);
  await page.getByRole('tab', { name: 'Map' }).click();
  const link = await sharedLink(page);
  await page.reload();
  expect(await results(page)).toEqual(after);
  expect(asked.filter((url) => !url.startsWith(site.url) && !/^(blob|data):/.test(url))).toEqual([]);

  const other = await open(browser, link);
  await other.getByText('This link brings its own code').waitFor();
  await code(other).getByText('busy').waitFor();
  expect(await other.locator('.studio-headline').count()).toBe(0);
  expect(other.workers().filter((worker) => worker.url().startsWith('blob:'))).toEqual([]);
  await button(other, 'Run').press('Enter');
  expect(await results(other)).toEqual(after);
  expect(await other.getByRole('tab', { selected: true }).textContent()).toBe('Map');

  // The link has left the reader's own copy alone.
  await other.goto(`${site.url}#file=examples/basics/aloha.ts&duration=10`);
  await other.getByText('This link brings its own code').waitFor({ state: 'detached' });
  await expect.poll(() => results(other)).toEqual(before);
});

test('a student hears that an exercise has been corrected, and loses no work', async (browser) => {
  const version = (n) =>
    `import { scenario } from 'sideband';\nexport default scenario({ duration: 1, setup: (net) => net.counter('version').add(${n}) });`;
  const cwd = folderWith();
  const publish = async (n) => {
    writeFileSync(join(cwd, 'exercise.ts'), version(n));
    await sideband(['studio', 'exercise.ts', '--export', 'site'], { cwd });
  };
  await publish(1);
  const course = await host(join(cwd, 'site'));
  onTestFinished(course.close);
  const page = await open(browser, course.url);
  const notice = page.getByText('has a newer version');
  await sharedLink(page);
  await retype(page, version(7));
  await page.getByLabel('Link', { exact: true }).waitFor({ state: 'detached' });
  await expect.poll(() => results(page)).toEqual({ version: 7 });
  expect(await notice.count()).toBe(0);

  await publish(2);
  await page.reload();
  await retype(page, version(8));
  await expect.poll(() => results(page)).toEqual({ version: 8 });
  await notice.waitFor();
  await button(page, 'Reset').click();
  await notice.waitFor({ state: 'detached' });
  await button(page, 'Run').click();
  await expect.poll(() => results(page)).toEqual({ version: 2 });
});

test('code reaches neither the page, its storage nor the network', async (browser) => {
  const page = await open(browser, `${site.url}#file=examples/basics/aloha.ts&duration=1`);
  const bait = `${site.url}bait`;
  await retype(
    page,
    `import { scenario } from 'sideband';
    const g: any = globalThis;
    const fails = (attempt: () => unknown) => { try { attempt(); return 0; } catch { return 1; } };
    g.fetch('${bait}', { mode: 'no-cors' }).catch(() => {});
    g.eval('import("${bait}")').catch(() => {});
    fails(() => new g.WebSocket('${bait.replace('http', 'ws')}'));
    fails(() => new g.EventSource('${bait}'));
    fails(() => new g.Worker(g.URL.createObjectURL(new g.Blob(['fetch("${bait}").catch(() => {})']))));
    export default scenario({ duration: 1, setup(net) {
      net.metric('page', () => fails(() => g.document.title) * fails(() => g.parent.length));
      net.metric('storage', () => fails(() => g.indexedDB.open('x')) * fails(() => g.localStorage.length) * Number(g.origin === 'null'));
      net.metric('request', () => fails(() => { const r = new g.XMLHttpRequest(); r.open('GET', '${bait}', false); r.send(); }));
      net.metric('script', () => fails(() => g.importScripts('${bait}')));
      for (const end = Date.now() + 300; Date.now() < end; );
    } });`,
  );
  expect(await results(page)).toEqual({ page: 1, storage: 1, request: 1, script: 1 });
  expect(site.requests.filter((url) => url.includes('bait'))).toEqual([]);
});

test('an endless loop can be stopped, an error leads to its line, and a damaged link says so', async (browser) => {
  const page = await open(browser, `${site.url}#file=examples/basics/aloha.ts&duration=1`);
  await results(page);
  const body = (line) =>
    `import { scenario, timer } from 'sideband';\nexport default scenario({ duration: 1, setup(net) { net.counter('n').add();\nnet.station().spawn(function* () {\n${line}\n}); } });`;
  await retype(page, body('while (true) timer(1);'));
  await button(page, 'Stop').click();
  expect(await page.getByRole('alert').textContent()).toContain('Look for a loop that never waits');
  await retype(page, body('yield* timer(0.5); yield* timer(-1);'));
  await button(page, 'examples/basics/aloha.ts:4').click();
  expect(await page.getByRole('alert').textContent()).toContain('At 0.5 s');
  await expect.poll(() => page.locator('.cm-activeLine').textContent()).toContain('timer(-1)');
  await retype(page, body('while (yield* timer(1e-9));'));
  await page.locator('progress:not([value="0"])').waitFor();
  await button(page, 'Stop').click();
  await page.getByText('so its results are partial').waitFor();

  await page.goto((await sharedLink(page)).slice(0, -9));
  await page.getByText('This link is damaged').waitFor();
});

const HOSTILE = '<img src=x onerror="document.title=1">';
const BEACON = (gap) => `import { EOT, RFChannel, param, scenario, timer } from 'sideband';
import { TEXT } from './text.js';
export default scenario({
  description: TEXT,
  params: { gap: param(${gap}, { help: TEXT, unit: TEXT }), [TEXT]: param(TEXT, { choices: [TEXT] }) },
  duration: 12.5,
  setup(net, { gap }) {
    const air = net.add(new RFChannel({ name: TEXT }));
    const [a, b] = [TEXT, 'b'].map((name, i) => net.station({ name, position: { x: 50 * i, y: 0 } }));
    const [radio, ear] = [a.transceiver(air, { rate: 1e6 }), b.transceiver(air)];
    const heard = net.counter('heard');
    net.metric('theory', () => Math.floor(12.5 / (gap + 0.001)));
    net.sample(TEXT, { unit: TEXT }).by({ [TEXT]: TEXT }).add(1);
    a.spawn(function* beacon() {
      while (true) {
        yield* timer(gap);
        a.report(TEXT, TEXT);
        yield* radio.transmit({ bits: 1000, to: 1, kind: TEXT });
      }
    });
    b.spawn(function* () { while (yield* ear.wait(EOT)) heard.add(); });
  },
});`;

async function ownScenario(browser) {
  const cwd = folderWith({
    'beacon.ts': BEACON(1),
    'text.ts': `export const TEXT = ${JSON.stringify(HOSTILE)};`,
  });
  const page = await open(browser, await serve(['beacon.ts'], { cwd }));
  expect((await results(page)).heard).toBe(12);
  return { cwd, page };
}

test('it runs again when a file or its import is saved, and text stays text in every view', async (browser) => {
  const { cwd, page } = await ownScenario(browser);
  for (const tab of await page.getByRole('tab').all()) {
    await tab.click();
    expect([await page.locator('img[src=x]').count(), await page.title()]).toEqual([
      0,
      'beacon.ts · Sideband studio',
    ]);
  }
  expect(await page.locator('.studio-title').textContent()).toBe(HOSTILE);
  writeFileSync(join(cwd, 'beacon.ts'), BEACON(2));
  await expect.poll(async () => (await results(page)).heard, { timeout: 30_000 }).toBe(6);
  writeFileSync(join(cwd, 'text.ts'), "export const TEXT = 'plain';");
  await expect.poll(() => page.locator('.studio-title').textContent(), { timeout: 30_000 }).toBe('plain');
});

test('processes show their lines and states, an act repeats on the command line, and a sweep draws its curve', async (browser) => {
  const { cwd, page } = await ownScenario(browser);
  await page.goto(`${page.url().split('#')[0]}#file=beacon.ts&view=processes&station=0&time=4.0035`);
  const card = page.getByRole('article', { name: 'Process beacon' });
  await card.getByText('since 4.003 s').waitFor();
  expect(await card.locator('.studio-line').textContent()).toContain('beacon.ts:18 yield* radio.transmit');
  await card.locator('svg').waitFor({ timeout: 60_000 });

  await page.getByRole('tab', { name: 'Map' }).click();
  await page.getByRole('button', { name: /Switch.* off/ }).press('Enter');
  await expect.poll(async () => (await results(page)).heard).toBe(3);
  await page.getByText('1 act by hand').click();
  writeFileSync(join(cwd, 'acts.json'), await downloaded(page, 'Download acts.json'));
  expect(await page.locator('.studio-acts code').textContent()).toBe(
    'sideband run beacon.ts --acts acts.json',
  );
  expect((await runJson('beacon.ts', ['--acts', 'acts.json'], { cwd })).metrics.heard).toBe(3);
  await button(page, 'Remove all').click();
  await expect.poll(async () => (await results(page)).heard).toBe(12);

  await page.getByRole('tab', { name: 'Sweep' }).click();
  await page.getByLabel('Values').fill('1, 2, 4');
  await page.keyboard.press('Enter');
  await page.getByText('9 of 9 runs').waitFor();
  await page.getByLabel('Metric').selectOption('heard');
  expect(await page.locator('.studio-sweep img').getAttribute('alt')).toBe(
    'heard against gap: 1: 12.0, 2: 6.00, 4: 3.00',
  );
});

test('a station that is dragged out of range and a link that is cut both lose frames, also on the command line', async (browser) => {
  const cwd = folderWith({
    'both.ts': `import { EOT, Link, RFChannel, every, scenario, unitDisk } from 'sideband';
      export default scenario({ duration: 10.5, setup(net) {
        const air = net.add(new RFChannel({ models: [unitDisk({ range: 51 })] }));
        const wire = net.add(new Link({ name: 'wire', rate: 1e6 }));
        const [a, b] = [0, 50].map((x) => net.station({ position: { x, y: 0 } }));
        const ends = { heard: [a, b].map((s) => s.transceiver(air, { rate: 1e6 })), wired: [a, b].map((s) => s.port(wire)) };
        for (const [name, [from, to]] of Object.entries(ends)) {
          const counter = net.counter(name);
          a.spawn(function* () { while (yield* every(1, { offset: 1 })) yield* from.transmit({ bits: 100 }); });
          b.spawn(function* () { while (yield* to.wait(EOT)) counter.add(); });
        }
      } });`,
  });
  const page = await open(browser, `${await serve(['both.ts'], { cwd })}#file=both.ts&view=map&time=4.5`);
  expect(await results(page)).toMatchObject({ heard: 10, wired: 10 });
  const map = page.getByRole('tabpanel').locator('canvas').first();
  await map.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await map.boundingBox();
  let across = x + width;
  do await page.mouse.move((across -= 5), y + height / 2);
  while (across > x && (await map.evaluate(({ style }) => style.cursor)) === '');
  await page.mouse.down();
  await page.mouse.move(across, y + height / 8, { steps: 4 });
  await page.mouse.move(x + width - 2, y + 2, { steps: 4 });
  await page.mouse.up();
  await expect.poll(async () => (await results(page)).heard).toBe(4);
  await page.getByRole('button', { name: /^Cut/ }).first().click();
  await expect.poll(async () => (await results(page)).wired).toBe(4);
  await page.getByText('2 acts by hand').click();
  writeFileSync(join(cwd, 'acts.json'), await downloaded(page, 'Download acts.json'));
  expect((await runJson('both.ts', ['--acts', 'acts.json'], { cwd })).metrics).toEqual({
    heard: 4,
    wired: 4,
  });
});
