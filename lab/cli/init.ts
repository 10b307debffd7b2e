import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { installed } from '../installation.js';
import { shellCommand } from '../shell.js';
import { colours } from './colours.js';
import { writeNewFile } from './new-file.js';
import { starterScenario } from './starter.js';
import { table } from './table.js';

export function define(command: Command): void {
  command
    .argument('[folder]', 'where to write it', '.')
    .option('--js', 'write the scenario in JavaScript, with its types in comments')
    .action((folder: string, { js = false }: { js?: boolean }) => {
      const scenario = js ? 'scenario.js' : 'scenario.ts';
      const source = origin();
      const permit = permitFor(source);
      const files: Record<string, string> = {
        [scenario]: starterScenario(js),
        'package.json': json(manifest(scenario, source)),
        'tsconfig.json': json(typeScriptConfig(js)),
        '.vscode/launch.json': json(LAUNCH),
        '.gitignore': 'node_modules\n',
        ...(permit && { '.npmrc': `${permit}\n` }),
      };
      const written = Object.keys(files).filter((name) => writeNewFile(join(folder, name), files[name]));
      console.log(table(Object.keys(files).map((name) => [written.includes(name) ? 'wrote' : 'kept', name])));

      const install = permit && !written.includes('.npmrc') ? `npm install --${permit}` : 'npm install';
      const steps = [
        ...(resolve(folder) === process.cwd() ? [] : [shellCommand(['cd', folder])]),
        ...(written.includes('package.json') ? [install] : []),
        `npx sideband run ${scenario}`,
        `npx sideband check ${scenario}`,
        'npx sideband examples',
      ];
      console.log(`\n${colours.stdout.heading('Next:')}\n${table(steps.map((step) => [step]))}`);
    });
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

const manifest = (scenario: string, source: string) => ({
  private: true,
  type: 'module',
  scripts: { start: `sideband run ${scenario}`, check: 'sideband check .' },
  dependencies: { sideband: source },
});

/** Modules are found as `sideband run` finds them, whatever `type` an existing package.json has. */
const typeScriptConfig = (js: boolean) => ({
  compilerOptions: {
    target: 'ES2023',
    module: 'Preserve',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    allowUnusedLabels: true,
    ...(js && { allowJs: true, checkJs: true }),
  },
});

/** Has F5 in VS Code run the open file in the debugger. */
const LAUNCH = {
  version: '0.2.0',
  configurations: [
    {
      name: 'Sideband: run the open file',
      type: 'node',
      request: 'launch',
      program: '${workspaceFolder}/node_modules/sideband/bin/sideband.js',
      args: ['run', '${file}'],
      console: 'integratedTerminal',
      // The compiled scenario is in no file, so its source map cannot be found ahead, or by its folder.
      pauseForSourceMap: true,
      resolveSourceMapLocations: null,
      skipFiles: ['<node_internals>/**', '**/sideband/dist/**'],
    },
  ],
};

/** The setting without which npm 12 refuses this dependency. `root` allows only those in the project's package.json. */
function permitFor(source: string): string | undefined {
  const hosted = /^(https?:\/\/(www\.)?(github\.com|gitlab\.com|bitbucket\.org)\/)?\w[\w.-]*\/[\w.-]+(#.*)?$/;
  if (/^(git(\+\w+)?|github|gitlab|bitbucket|gist):|^git@/.test(source) || hosted.test(source))
    return 'allow-git=root';
  return /^https?:/.test(source) ? 'allow-remote=root' : undefined;
}

/** Where the running Sideband came from, as npm writes it, so that the new project gets the same one. */
function origin(): string {
  const ownFolder = `file:${installed('.')}`;
  if (basename(installed('..')) !== 'node_modules') return ownFolder;
  const host = installed('../..');
  try {
    const { dependencies, devDependencies } = JSON.parse(
      readFileSync(join(host, 'package.json'), 'utf8'),
    ) as Record<string, { sideband?: string } | undefined>;
    const spec = dependencies?.sideband ?? devDependencies?.sideband ?? ownFolder;
    return spec.replace(/^file:(.*)/, (_, path: string) => `file:${resolve(host, path)}`);
  } catch {
    // A global installation has no project above it.
    return ownFolder;
  }
}
