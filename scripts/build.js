// Builds dist/. With --no-types it skips the declarations and the manual's site, which take most of the time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bootstrap } from './bootstrap.js';
import { withConstants } from './constants.js';
import { ENTRY_POINTS } from './entry-points.js';
import { lowerProtocols, plainProtocols } from './lower-protocols.js';
import { bundleStudio } from './studio.js';
import { bundleStudioLanguage } from './studio-language.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Entry points that users do not import, by their name in dist/. */
const programs = {
  cli: 'lab/cli/main.ts',
  'sweep-worker': 'lab/sweep/worker.ts',
  'outside-worker': 'lab/outside/worker.ts',
  'outside-reaper': 'lab/outside/reaper.ts',
  'slurm-task': 'lab/sweep/slurm-task.ts',
};

const libraries = Object.fromEntries(ENTRY_POINTS.map(({ bundle, source }) => [bundle, source]));

/** Of a package that has no licence file. */
function declaredLicence(folder) {
  const { license, author } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
  if (!license || !author) throw new Error(`${folder} has no licence. Is it missing from dependencies?`);
  return `By ${author.name ?? author}, under the ${license} licence: https://spdx.org/licenses/${license}.html\n`;
}

/** The licences and notices of the packages that these files belong to, each text once. */
function licencesOf(inputs) {
  const packagesByText = new Map();
  const folders = inputs.flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  for (const folder of new Set(folders)) {
    const files = readdirSync(join(root, folder)).filter((name) => /^(licen[cs]e|notice)/i.test(name));
    const texts = files.map((name) => readFileSync(join(root, folder, name), 'utf8'));
    const text = files.length > 0 ? texts.join('\n') : declaredLicence(folder);
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), folder.split('node_modules/').pop()]);
  }
  return [...packagesByText].map(([text, names]) => `${names.join('\n')}\n\n${text}`).join('\n\n');
}

async function bundle() {
  const { restoreNames } = bootstrap('lab/loader/names.ts').load();
  // Splitting gives all entry points one copy of the engine. tsconfig.json's paths resolve "sideband".
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: { ...libraries, ...programs, ...plainProtocols },
    outdir: dist,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Anything else is copied in: Student's t alone would add over a hundred packages to an install.
    external: Object.keys(dependencies),
    // Student's t logs through this, which would need require().
    alias: { debug: './scripts/no-debug.cjs' },
    metafile: true,
    // The maps are only for restoreNames.
    sourcemap: 'external',
    sourcesContent: false,
    plugins: [lowerProtocols],
    write: false,
  });
  mkdirSync(dist, { recursive: true });
  for (const name of readdirSync(dist))
    if (name !== 'types' && name !== 'manual') rmSync(join(dist, name), { recursive: true });
  const texts = new Map(outputFiles.map(({ path, text }) => [path, text]));
  for (const [path, code] of texts) {
    const map = texts.get(`${path}.map`);
    if (map) writeFileSync(path, withConstants(restoreNames({ code, map }).code));
  }
  writeFileSync(join(dist, 'THIRD-PARTY-LICENSES'), licencesOf(Object.keys(metafile.inputs)));
}

/** The script and the style that every report embeds. A report travels alone, so the script holds the licences. */
async function bundleReportPage() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: { 'report-page': 'lab/report/page/main.ts' },
    outdir: dist,
    bundle: true,
    minify: true,
    target: 'es2022',
    metafile: true,
    write: false,
  });
  const licences = licencesOf(Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs)));
  const banner = `/*! This script includes these packages.\n\n${licences.replaceAll('*/', '* /')}*/\n`;
  for (const { path, text } of outputFiles) writeFileSync(path, path.endsWith('.js') ? banner + text : text);
}

/** The font that a chart's PDF embeds. Its package holds seven more. */
function copyFont() {
  const folder = join(root, 'node_modules/@expo-google-fonts/arimo');
  writeFileSync(join(dist, 'Arimo.ttf'), readFileSync(join(folder, '400Regular/Arimo_400Regular.ttf')));
  writeFileSync(join(dist, 'Arimo-LICENSE'), readFileSync(join(folder, 'LICENSE_FONT')));
}

async function declare() {
  rmSync(join(dist, 'types'), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const child = spawn(process.execPath, [tsc, '-p', join(root, 'tsconfig.build.json')], { stdio: 'inherit' });
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exit(1);
}

const declared = !process.argv.includes('--no-types') && declare();
await bundle();
await Promise.all([bundleReportPage(), bundleStudio(licencesOf), bundleStudioLanguage(root)]);
copyFont();
if (declared) {
  await declared;
  await import('./manual/build.js');
}
