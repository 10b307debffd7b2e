import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { SidebandError } from '../../dsl/index.js';
import { show, suggest } from '../../dsl/probe.js';
import { SCRIPT, readSource } from '../../compiler/read-source.js';
import { InputError } from '../input-error.js';
import { ENTRY_POINTS, installed } from '../installation.js';
import { loadEsbuild } from './esbuild.js';
import { SourceError, placeAt } from './place.js';

/**
 * Rewrites one of the author's files before it is compiled, or returns undefined to leave it. If lines move,
 * end the text with an inline source map, so that errors still show the author's line.
 */
export type SourceTransform = (
  source: string,
  path: string,
) => string | undefined | Promise<string | undefined>;

/** A scenario's file and all that it imports of the author's, as one module. Plain data, so it can be sent. */
export interface Bundle {
  /** The path as it was given. */
  readonly file: string;
  /** The file's name without its extension. */
  readonly name: string;
  /** The real folder of the file, which the source map's paths start from. */
  readonly folder: string;
  readonly code: string;
  readonly map: string;
  /** A digest of the author's files, wherever they lie, and of the versions of the packages they import. */
  readonly digest: string;
  /** A digest of that one, and of the path and contents of every file that is bundled, whatever its type. */
  readonly layout: string;
  /** The package.json of each package that is left for Node to load. */
  readonly manifests: readonly string[];
}

export interface BundleOptions {
  transform?: SourceTransform;
  /** Other files for some of the names that a scenario imports, such as `sideband/protocols`. */
  entryPoints?: [name: string, path: string][];
}

const META = '__sidebandImportMeta';

/** Compiles a scenario in memory. None of it runs, and nothing is written. */
export async function bundleScenario(
  file: string,
  { transform, entryPoints = [] }: BundleOptions = {},
): Promise<Bundle> {
  const path = locate(file);
  const folder = dirname(path);
  const sources: string[] = [];
  const bundled: [path: string, text: string][] = [];
  const manifests = new Set<string>();
  let transformFailure: Error | undefined;
  const read = async (path: string): Promise<string> => {
    const source = readSource(path);
    sources.push(source);
    try {
      return (await transform?.(source, path)) ?? source;
    } catch (error) {
      throw (transformFailure ??= error as Error);
    }
  };

  const { outputFiles } = await loadEsbuild()
    .build({
      absWorkingDir: folder,
      entryPoints: [path],
      outfile: 'scenario.js',
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      // As Node itself resolves packages, without the bundlers' "module" condition.
      conditions: [],
      mainFields: ['main'],
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      define: { 'import.meta': META },
      banner: {
        js: `const require = process.getBuiltinModule('node:module').createRequire(${JSON.stringify(path)});`,
      },
      plugins: [
        listing(folder, bundled),
        packages(new Map([...ENTRY_POINTS, ...entryPoints]), sources, manifests),
        authorsFiles(read, sources),
      ],
    })
    .catch(async (error: Esbuild.BuildFailure) => {
      // esbuild places a fault in the text that it was given. The files as written show the author's line.
      if (transform && !transformFailure) await bundleScenario(file);
      throw transformFailure ?? explain(error, folder);
    });

  const [map, code] = ['.map', '.js'].map((end) => outputFiles.find(({ path }) => path.endsWith(end))!.text);
  const digest = createHash('sha256').update(JSON.stringify(sources.sort())).digest('hex');
  const layout = createHash('sha256')
    .update(JSON.stringify([digest, bundled.sort()]))
    .digest('hex');
  return {
    file,
    name: basename(file, extname(file)),
    folder,
    ...(mayHaveLostNames(code, map)
      ? (await import('./names.js')).restoreNames({ code, map })
      : { code, map }),
    digest,
    layout,
    manifests: [...manifests],
  };
}

/** Spares most scenarios the loading of a parser. The map lists the names to which esbuild has added a number. */
function mayHaveLostNames(code: string, map: string): boolean {
  const { names } = JSON.parse(map) as { names: string[] };
  const defined = /(?:function\*?|class) ([^\s(]+\d)\b|([^\s([]+\d) [|&?]*= (?:[(/]|function|class|async)/g;
  const isRenamed = ([, own, variable = own]: string[]): boolean =>
    names.some((name) => variable.startsWith(name) || variable.includes('\\'));
  return code.includes('class _') || (names.length > 0 && [...code.matchAll(defined)].some(isRenamed));
}

/** The real path of a scenario's file. */
export function locate(file: string): string {
  if (typeof file !== 'string') {
    throw new SidebandError(
      `The scenario's file is ${show(file)}, but it must be a path, such as 'aloha.ts'. ` +
        "A sweep loads that file anew for each run; to run a scenario object, use run from 'sideband'.",
    );
  }
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(file, undefined, problem, remedy);
  };
  if (!existsSync(file)) {
    const example = /^(?:\.[\\/])?examples[\\/](.*)\.ts$/.exec(file)?.[1];
    const isShipped = example !== undefined && existsSync(installed(file));
    refuse(
      'There is no such file.',
      isShipped
        ? `To copy that example here, run: npx sideband examples ${example}`
        : `Paths start from ${process.cwd()}.`,
    );
  }
  if (statSync(file).isDirectory()) refuse('This is a folder.', 'Name a scenario file in it.');
  if (!SCRIPT.test(file)) refuse('This is not a scenario.', 'Name a .ts or .js file.');
  return realpathSync(file);
}

/** Lists the files that are bundled, and leaves loading them to others. */
const listing = (folder: string, bundled: [path: string, text: string][]): Esbuild.Plugin => ({
  name: 'listing',
  setup(build) {
    build.onLoad({ filter: /^/, namespace: 'file' }, ({ path }) => {
      bundled.push([relative(folder, path).replaceAll(sep, '/'), readFileSync(path, 'latin1')]);
      return undefined;
    });
  },
});

/** Leaves packages where they lie, for Node to load, and points `sideband` at the running installation. */
const packages = (
  entryPoints: Map<string, string>,
  sources: string[],
  manifests: Set<string>,
): Esbuild.Plugin => ({
  name: 'packages',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
      if (kind === 'entry-point' || pluginData === packages || path === META) return undefined;
      if (isBuiltin(path)) return { path, external: true };
      const external = (file: string) => ({
        path: kind === 'require-call' ? file : pathToFileURL(file).href,
        external: true,
      });
      if (/^sideband($|\/)/.test(path)) {
        const entry = entryPoints.get(path);
        if (entry) return external(entry);
        return { errors: [{ text: `There is no "${path}". ${suggest(path, [...ENTRY_POINTS.keys()])}` }] };
      }
      const found = await build.resolve(path, { kind, importer, resolveDir, pluginData: packages });
      const manifest = /\.([cm]?js|node)$/.test(found.path) ? manifestOf(found.path) : undefined;
      // A package built on Sideband is compiled with the scenario, so that it shares the one engine.
      if (manifest === undefined || /"sideband"\s*:/.test(manifest.text)) return undefined;
      sources.push(manifest.text);
      manifests.add(manifest.path);
      return external(found.path);
    });
  },
});

/** The package.json of the installed package that holds this file, if one does. */
function manifestOf(file: string): { path: string; text: string } | undefined {
  const folder = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
  if (folder === undefined) return undefined;
  const path = join(folder, 'package.json');
  return { path, text: existsSync(path) ? readFileSync(path, 'utf8') : '' };
}

/** Reads the author's files, and gives each the `import.meta` that it would have on its own. */
function authorsFiles(read: (path: string) => Promise<string>, sources: string[]): Esbuild.Plugin {
  return {
    name: 'files',
    setup(build) {
      build.onLoad({ filter: SCRIPT, namespace: 'file' }, async ({ path }) => {
        const source = await read(path);
        // Imports are hoisted, so one at the end moves no line.
        const contents = source.includes('import.meta')
          ? `${source}\nimport ${META} from '${META}';`
          : source;
        return { contents, loader: path.endsWith('ts') ? 'ts' : 'js' };
      });
      build.onLoad({ filter: /\.json$/, namespace: 'file' }, ({ path }) => {
        sources.push(readFileSync(path, 'utf8'));
        return undefined;
      });
      build.onResolve({ filter: new RegExp(`^${META}$`) }, ({ importer }) => ({
        path: importer,
        namespace: META,
      }));
      build.onLoad({ filter: /^/, namespace: META }, ({ path }) => ({
        contents: JSON.stringify({ url: pathToFileURL(path).href, filename: path, dirname: dirname(path) }),
        loader: 'json',
      }));
    },
  };
}

function explain(failure: Esbuild.BuildFailure, folder: string): Error {
  const first = failure.errors?.[0];
  if (!first) return failure;
  const { text, location } = first;
  const remedy = text.startsWith('Could not resolve')
    ? 'Check the path, or install the package beside the scenario.'
    : /"yield"/.test(text)
      ? 'A function that waits needs a star: function* name(), or *name() for a method. An arrow function cannot wait.'
      : 'Correct the file and run it again.';
  const place =
    location?.namespace === 'file' || location?.namespace === ''
      ? placeAt(resolve(folder, location.file), location.line, location.column + 1)
      : undefined;
  return new SourceError(/[.?]$/.test(text) ? text : `${text}. ${remedy}`, place);
}
