import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Project, getCompilerOptionsFromTsConfig, ts } from 'ts-morph';
import { refuse } from '../runtime/errors.js';
import { Analysis } from './analysis.js';
import { NODE_STAND_IN, RUN_OPTIONS } from './options.js';
import { ProjectError } from './project-error.js';
import { SCRIPT, readSource, shortPath } from './read-source.js';

// The checks and the diagrams take it from here, since the studio replaces this module.
export { shortPath };

/** Opens files and folders, as one program for each tsconfig.json that governs some of them. */
export function analyse(paths: readonly string[]): Analysis[] {
  if (!(paths instanceof Array) || paths.some((path) => typeof path !== 'string'))
    refuse('paths', paths, "a list of files and folders, such as ['mac.ts']");
  const groups = new Map<string | undefined, string[]>();
  for (const path of new Set(paths.flatMap(scriptsAt))) {
    const config = ts.findConfigFile(dirname(path), existsSync);
    groups.set(config, [...(groups.get(config) ?? []), path]);
  }
  return [...groups].map(([config, files]) => {
    const nodeTypes = [files[0], import.meta.url].map(findNodeTypes).find(Boolean);
    const project = new Project({ compilerOptions: optionsFor(config, nodeTypes !== undefined) });
    const disk = project.getFileSystem();
    const readUtf8 = disk.readFileSync.bind(disk);
    disk.readFileSync = (path) => (existsSync(path) ? readSource(path) : readUtf8(path));
    if (nodeTypes) project.addSourceFileAtPath(nodeTypes);
    else project.createSourceFile('/sideband-node.d.ts', NODE_STAND_IN);
    const roots = files.map((file) => project.addSourceFileAtPath(file));
    const program = project.getProgram().compilerObject;
    return new Analysis(
      program,
      roots.map((root) => program.getSourceFile(root.getFilePath())!),
    );
  });
}

function scriptsAt(path: string): string[] {
  if (!existsSync(path))
    throw new ProjectError(`${path}: There is no such file. Paths start from ${process.cwd()}.`);
  const scripts = statSync(path).isDirectory() ? scriptsIn(path) : [path].filter((file) => SCRIPT.test(file));
  if (scripts.length === 0) throw new ProjectError(`${path}: This holds no source. Name a .ts or .js file.`);
  return scripts.map((script) => realpathSync(script));
}

function scriptsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^(\.|node_modules$)/.test(name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return scriptsIn(path);
      return SCRIPT.test(path) ? [path] : [];
    })
    .sort();
}

function findNodeTypes(from: string): string | undefined {
  try {
    return join(dirname(createRequire(from).resolve('@types/node/package.json')), 'index.d.ts');
  } catch {
    return undefined;
  }
}

/** The author's own options, but with modules found as `sideband run` finds them. */
function optionsFor(config: string | undefined, hasNodeTypes: boolean): ts.CompilerOptions {
  const own = config === undefined ? {} : readConfig(config);
  return {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2023.d.ts', ...(hasNodeTypes ? [] : ['lib.webworker.d.ts'])],
    ...own,
    paths: { ...own.paths, ...installedTypes() },
    ...RUN_OPTIONS,
  };
}

function readConfig(config: string): ts.CompilerOptions {
  try {
    return getCompilerOptionsFromTsConfig(config).options;
  } catch (error) {
    throw new ProjectError(
      `${shortPath(config)}: ${(error as Error).message} Correct the file and try again.`,
    );
  }
}

/** The entry points, such as `sideband/protocols`, that export this name. */
export function entryPointsWith(name: string): string[] {
  const project = new Project({ skipLoadingLibFiles: true, compilerOptions: { noResolve: true, types: [] } });
  const entries = Object.entries(installedTypes()).map(
    ([entry, paths]) => [entry, project.addSourceFileAtPath(paths.find(existsSync)!)] as const,
  );
  return entries
    .filter(([, file]) => file.getExportSymbols().some((symbol) => symbol.getName() === name))
    .map(([entry]) => entry);
}

/** The types behind `sideband` and its subpaths: the sources in a checkout, else the package's declarations. */
function installedTypes(): Record<string, string[]> {
  const manifest = createRequire(import.meta.url).resolve('sideband/package.json');
  const { exports } = JSON.parse(readFileSync(manifest, 'utf8')) as {
    exports: Record<string, { types?: string }>;
  };
  const paths: Record<string, string[]> = {};
  for (const [subpath, { types }] of Object.entries(exports)) {
    if (types === undefined) continue;
    const source = types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts');
    paths[`sideband${subpath.slice(1)}`] = [source, types].map((file) => join(dirname(manifest), file));
  }
  return paths;
}
