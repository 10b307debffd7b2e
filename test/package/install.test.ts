// Installs the package as users do, outside the checkout. It needs git and the npm registry.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, realpathSync } from 'node:fs';
import { rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../helpers/cli.js';
import { serve } from '../lab/studio/site.js';
import { manualTests } from './manual.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sideband package-')));
const source = join(scratch, 'the source');
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const manifest = readJson(ROOT, 'package.json');
const tarball = join(scratch, `sideband-${manifest.version}.tgz`);

// `npm run` puts the checkout's programs on PATH and its own settings in the environment. Users have neither.
const env = {
  ...process.env,
  PATH: process.env.PATH.replaceAll(/[^:]*node_modules\/\.bin:/g, ''),
  npm_config_local_prefix: undefined,
  NODE_ENV: undefined,
  NODE_PATH: undefined,
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  // npx must fail, and fetch nothing, if the install gave no such command.
  npm_config_yes: 'false',
  FORCE_COLOR: '0',
};

async function sh(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(folder, file)).isFile())
    .sort();

const ways = { tarball: join(scratch, 'from a tarball'), git: join(scratch, 'from git') };
let tracked;

async function install(folder, spec) {
  mkdirSync(folder);
  // Without this, npm would install into any project above the temporary folder.
  writeFileSync(join(folder, 'package.json'), '{}');
  await sh(folder, 'npm', 'install', spec);
}

beforeAll(async () => {
  // A copy of the working tree, so that changes are tested before they are committed.
  const listed = await sh(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  tracked = listed.split('\0').filter((file) => file && existsSync(join(ROOT, file)));
  for (const file of tracked) cpSync(join(ROOT, file), join(source, file));
  await sh(source, 'git', 'init');
  await sh(source, 'git', 'add', '.');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await sh(source, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-qm', 'Copy');
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'));

  await Promise.all([
    sh(source, 'npm', 'pack', '--pack-destination', scratch).then(() => install(ways.tarball, tarball)),
    install(ways.git, `git+${pathToFileURL(source).href}`),
  ]);
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe('the package', () => {
  const unpacked = (way) => join(way, 'node_modules/sideband');

  test('passes publint', async () => {
    const { buffer } = new Uint8Array(readFileSync(tarball));
    const { messages, pkg } = await publint({ pack: { tarball: buffer }, level: 'warning' });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });

  test('holds the build, the manual, the examples and the licences, and no more', () => {
    const files = filesIn(unpacked(ways.tarball));
    const wanted = /^((bin|docs|examples|python)\/|(LICENSE|README\.md|package\.json)$)/;
    expect(files.filter((file) => !file.startsWith('dist/'))).toEqual(
      tracked.filter((file) => wanted.test(file)).sort(),
    );
    const built =
      /^dist\/([^/]+\.js|(studio|manual)\/.*|types\/(compiler|dsl|lab|protocols|runtime)\/.*\.d\.ts)$/;
    expect(files.filter((file) => file.startsWith('dist/') && !built.test(file))).toEqual([
      'dist/Arimo-LICENSE',
      'dist/Arimo.ttf',
      'dist/THIRD-PARTY-LICENSES',
      'dist/report-page.css',
    ]);
    expect(files).toContain('LICENSE');
  });

  test('has the same files from git as from the tarball', () => {
    const unhashed = (way) => filesIn(unpacked(way)).map((file) => file.replace(/-[A-Z\d]{8}\.js$/, ''));
    expect(unhashed(ways.git)).toEqual(unhashed(ways.tarball));
  });

  test('uses each of its dependencies', () => {
    const dist = join(unpacked(ways.tarball), 'dist');
    const scripts = readdirSync(dist).filter((file) => file.endsWith('.js'));
    const code = scripts.map((file) => readFileSync(join(dist, file), 'utf8')).join('\n');
    const unused = Object.keys(manifest.dependencies).filter(
      (name) => !new RegExp(`"${name}["/]`).test(code),
    );
    expect(unused).toEqual([]);
  });

  test('names no registry in its lock file', () => {
    const { packages } = readJson(ROOT, 'package-lock.json');
    expect(Object.keys(packages).filter((path) => packages[path].resolved)).toEqual([]);
  });
});

describe("the manual's site", () => {
  const cwd = ways.tarball;
  beforeAll(() => sh(cwd, 'npx', 'sideband', 'studio', '--export', '../site'));
  manualTests(join(scratch, 'site'), () => serve([], { cwd, bin: join(cwd, 'node_modules/.bin/sideband') }));
});

describe.concurrent.each(Object.entries(ways))('installed from %s', (way, cwd) => {
  const sideband = (...args) => sh(cwd, process.execPath, 'node_modules/.bin/sideband', ...args);
  const metricsOf = async (file) => JSON.parse(await sideband('run', file, '--json')).metrics;
  const entryPoints = Object.keys(manifest.exports)
    .filter((subpath) => manifest.exports[subpath].types)
    .map((subpath) => `sideband${subpath.slice(1)}`);

  beforeAll(async () => {
    await sh(cwd, 'npx', 'sideband', 'init');
    await sideband('init', 'in js', '--js');
  });

  test('the starter runs, alike in TypeScript and JavaScript', async () => {
    const metrics = await metricsOf('scenario.ts');
    expect(metrics.received).toBeGreaterThan(1000);
    expect(await metricsOf('in js/scenario.js')).toEqual(metrics);
  });

  test('tsc accepts the starter, and the declarations of every entry point', async () => {
    const imports = entryPoints.map((name, i) => `export * as entry${i} from '${name}';`);
    writeFileSync(join(cwd, 'everything.ts'), imports.join('\n'));
    const config = {
      extends: './tsconfig.json',
      compilerOptions: { exactOptionalPropertyTypes: true, skipLibCheck: false, skipDefaultLibCheck: true },
      files: ['scenario.ts', 'everything.ts'],
    };
    writeFileSync(join(cwd, 'strict.json'), JSON.stringify(config));
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    expect(await sh(cwd, process.execPath, tsc, '-p', 'strict.json')).toBe('');
  });

  test('check passes both starters, and sees the types in each language', async () => {
    for (const file of ['scenario.ts', 'in js/scenario.js']) {
      const broken = readFileSync(join(cwd, file), 'utf8').replace('radio.busy()', 'radio.buzy()');
      writeFileSync(join(cwd, file.replace('scenario', 'broken')), broken);
    }
    const files = ['scenario.ts', 'broken.ts', 'in js'];
    const { cause } = await sideband('check', '--json', ...files).catch((error) => error);
    expect(JSON.parse(cause.stdout).findings).toMatchObject([
      { file: 'broken.ts', message: expect.stringContaining('buzy') },
      { file: 'in js/broken.js', message: expect.stringContaining('buzy') },
    ]);
  });

  test('plain Node imports every entry point', async () => {
    const script = `for (const name of ${JSON.stringify(entryPoints)}) if (await import(name)) console.log(name)`;
    const printed = await sh(cwd, process.execPath, '--input-type=module', '-e', script);
    expect(printed.trim().split('\n')).toEqual(entryPoints);
  });

  test('an example is listed, and runs once it is copied out with its data', async () => {
    expect(await sideband('examples')).toMatch(/wpan\/traffic +\S/);
    await sideband('examples', 'wpan/traffic');
    expect(await sideband('run', 'examples/wpan/traffic.ts', '--duration', '15')).toContain('15 s simulated');
  });

  test('a sweep makes its two runs', async () => {
    const options = ['--set', 'radius=100,200', '--replications', '1', '--out', 'my study'];
    await sideband('sweep', 'scenario.ts', ...options);
    const lines = readFileSync(join(cwd, 'my study/runs.jsonl'), 'utf8').trim().split('\n');
    const runs = lines.map((line) => JSON.parse(line)).sort((a, b) => a.params.radius - b.params.radius);
    expect(runs.map(({ params }) => params.radius)).toEqual([100, 200]);
    expect(runs[1].metrics).toEqual(await metricsOf('scenario.ts'));
  });

  test('a new project depends on what was installed', () => {
    const { sideband } = readJson(cwd, 'in js/package.json').dependencies;
    expect(sideband).toBe(
      way === 'git' ? readJson(cwd, 'package.json').dependencies.sideband : `file:${tarball}`,
    );
  });
});
