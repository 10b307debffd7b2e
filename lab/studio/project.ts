// Gathers what the page needs of the disk: a scenario with its imports and data, the examples, or both.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type * as Esbuild from 'esbuild';
import { readSource } from '../../compiler/read-source.js';
import { catalogue, shipped, shippedFiles } from '../catalogue.js';
import { VERSION } from '../installation.js';
import { bundleScenario, locate } from '../loader/bundle.js';
import { loadEsbuild } from '../loader/esbuild.js';
import { evaluate } from '../loader/load.js';
import { parseSettings } from '../settings.js';
import { failed } from '../sweep/format.js';
import { runOnThreads } from '../sweep/pool.js';
import type { Project, Sources } from './protocol.js';
import { runsInStudio } from './runnable.js';
import { hasManual } from './site.js';

const FIRST_EXAMPLE = 'examples/basics/aloha.ts';
/** Seconds for a scenario's setup to read its data. */
const SETUP_TIMEOUT = 60;
const NO_SOURCES: Sources = { files: {}, packages: {}, data: {}, cwd: '' };

/** `paths` are the author's files on the disk, to be watched. */
export async function gatherProject(
  file: string | undefined,
  start: Project['start'],
  { withExamples, isWatched }: { withExamples: boolean; isWatched: boolean },
): Promise<{ project: Project; paths: string[] }> {
  const own = file === undefined ? undefined : await gatherScenario(file, start);
  const examples = withExamples ? gatherExamples() : NO_SOURCES;
  const { files, packages, data, cwd } = own?.sources ?? NO_SOURCES;
  const listed = withExamples
    ? catalogue()
        .filter(([name]) => runsInStudio(readFileSync(shipped(`${name}.ts`), 'utf8')))
        .map(([name, description]) => ({ path: `examples/${name}.ts`, description }))
    : [];
  const isListed = !own || !withExamples || listed.some(({ path }) => path === own.entry);
  const project = {
    files: { ...examples.files, ...files },
    data: { ...examples.data, ...data },
    ...{ packages, cwd, start, isWatched },
    entry: own?.entry ?? FIRST_EXAMPLE,
    gallery: isListed
      ? listed
      : [{ path: own.entry, description: 'The scenario that this site opens with' }, ...listed],
    version: VERSION,
    hasManual: hasManual(),
  };
  return { project, paths: own?.paths ?? [] };
}

function gatherExamples(): Sources {
  const table = (isCode: boolean, encoding: BufferEncoding) =>
    Object.fromEntries(
      shippedFiles()
        .filter((file) => file.endsWith('.ts') === isCode)
        .map((file) => [`examples/${file}`, readFileSync(shipped(file), encoding)]),
    );
  return { ...NO_SOURCES, files: table(true, 'utf8'), data: table(false, 'base64') };
}

async function gatherScenario(file: string, start: Project['start']) {
  const entry = locate(file);
  const { paths, packages, readsFiles } = await importsOf(entry);
  const dataPaths = readsFiles ? await dataOf(file, start) : [];
  // Paths start from the nearest folder that holds everything, so that the rest of the disk stays unnamed.
  const holds = (folder: string, path: string): boolean =>
    !relative(folder, path).startsWith('..') && !isAbsolute(relative(folder, path));
  const all = [...paths, ...dataPaths];
  let root = holds(process.cwd(), entry) || dataPaths.length > 0 ? process.cwd() : dirname(entry);
  while (!all.every((path) => holds(root, path)) && dirname(root) !== root) root = dirname(root);
  const keyOf = (path: string): string => relative(root, path).replaceAll(sep, '/');
  const unpacked = (bytes: Buffer): Buffer =>
    bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  const sources: Sources = {
    files: Object.fromEntries(paths.map((path) => [keyOf(path), readSource(path).replace(/\r\n?/g, '\n')])),
    data: Object.fromEntries(
      dataPaths.map((path) => [keyOf(path), unpacked(readFileSync(path)).toString('base64')]),
    ),
    packages,
    cwd: holds(root, process.cwd()) ? keyOf(process.cwd()) : '',
  };
  return { sources, entry: keyOf(entry), paths: all };
}

/** A file with a slip in it is kept all the same: the page shows what is wrong. */
async function importsOf(entry: string) {
  const paths = new Set<string>();
  const importers = new Map<string, string>();
  let readsFiles = false;
  const isOurs = (name: string): boolean =>
    /^(sideband($|\/)|node:)/.test(name) || builtinModules.includes(name);
  const bundle = (options: Esbuild.BuildOptions, onBare: (name: string, folder: string) => boolean) =>
    loadEsbuild().build({
      ...options,
      ...{ bundle: true, write: false, logLevel: 'silent', target: 'es2022' },
      plugins: [
        ...(options.plugins ?? []),
        {
          name: 'packages',
          setup: (build) =>
            build.onResolve({ filter: /^[^./]/ }, ({ path, kind, resolveDir }) => {
              readsFiles ||= /^(sideband\/files|(node:)?fs)$/.test(path);
              return kind !== 'entry-point' && onBare(path, resolveDir)
                ? { path, external: true }
                : undefined;
            }),
        },
      ],
    });
  const listing: Esbuild.Plugin = {
    name: 'listing',
    setup: (build) => build.onLoad({ filter: /^/ }, ({ path }) => void paths.add(path)),
  };
  await bundle(
    { entryPoints: [entry], format: 'esm', plugins: [listing] },
    (name, folder) => (isOurs(name) || importers.set(name, folder), true),
  ).catch(() => {});
  const packages: Record<string, string> = {};
  for (const [name, resolveDir] of [...importers].sort()) {
    const stdin = { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir };
    // The comments of an unminified bundle would name folders of this machine.
    const made = await bundle(
      { stdin, format: 'cjs', platform: 'browser', minifyWhitespace: true },
      isOurs,
    ).catch(() => undefined);
    if (made) packages[name] = made.outputFiles[0].text;
  }
  return { paths: [...paths].sort(), packages, readsFiles };
}

/** The files that the scenario reads as it is set up, which a sweep's worker can tell. */
async function dataOf(file: string, { set, seed = 1, duration }: Project['start']): Promise<string[]> {
  const found: string[] = [];
  try {
    const bundle = await bundleScenario(file);
    const params = parseSettings((await evaluate(bundle)).params, set);
    await runOnThreads(
      { bundle, duration, timeout: SETUP_TIMEOUT, setupOnly: true },
      [{ params, seed }],
      1,
      (outcome) => {
        const read = failed(outcome) ? [] : Object.keys(outcome.inputs?.files ?? {});
        found.push(
          ...read
            .map((path) => resolve(bundle.folder, path))
            .filter((path) => !bundle.manifests.includes(path)),
        );
        return [];
      },
    );
  } catch {
    // The page meets the same fault, and shows it.
  }
  return [...new Set(found)].filter((path) => existsSync(path) && statSync(path).isFile()).sort();
}
