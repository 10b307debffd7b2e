import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Command } from 'commander';
import { suggest } from '../../dsl/probe.js';
import { catalogue, shipped, shippedFiles } from '../catalogue.js';
import { InputError } from '../input-error.js';
import { shellCommand } from '../shell.js';
import { writeNewFile } from './new-file.js';
import { table } from './table.js';

/** A relative import or URL, up to its first variable part. */
const REFERENCE = /from '(\.[^']*)'|new URL\(\s*['`]([^'`$]+)/g;

export function define(command: Command): void {
  command
    .argument(
      '[name]',
      'the example to copy, such as textbook/mm1, or just mm1 if that is unique; without it, all are listed',
    )
    .argument('[folder]', 'where to copy it', 'examples')
    .action((name: string | undefined, folder: string) => (name === undefined ? list() : copy(name, folder)));
}

function list(): void {
  console.log(`${table(catalogue())}\n\nTo copy one here: npx sideband examples NAME`);
}

/** Takes `textbook/mm1`, `examples/textbook/mm1.ts`, or just `mm1` if no other example has that name. */
function find(asked: string): string {
  const names = catalogue().map(([name]) => name);
  const wanted = asked.replaceAll('\\', '/').replace(/^(\.\/)?examples\/|\.ts$/g, '');
  const matches = names.filter((name) => name === wanted || posix.basename(name) === wanted);
  if (matches.length === 1) return `${matches[0]}.ts`;
  if (matches.length > 1)
    throw new InputError(
      asked,
      undefined,
      'Several examples have this name.',
      `Write ${matches.join(' or ')}.`,
    );
  const known = wanted.includes('/') ? names : [...new Set(names.map((name) => posix.basename(name)))];
  throw new InputError(asked, undefined, 'There is no such example.', suggest(wanted, known));
}

/** The example, and the modules and data that it reaches. */
function filesOf(example: string): string[] {
  const all = shippedFiles();
  const needed = new Set([example]);
  for (const file of needed) {
    if (!file.endsWith('.ts')) continue;
    // The Python that goes with an example has its name.
    if (all.includes(file.replace(/ts$/, 'py'))) needed.add(file.replace(/ts$/, 'py'));
    for (const [, module, url] of readFileSync(shipped(file), 'utf8').matchAll(REFERENCE)) {
      const start = posix.join(posix.dirname(file), module?.replace(/\.js$/, '.ts') ?? url);
      for (const other of all) if (other.startsWith(start)) needed.add(other);
    }
  }
  return [...needed];
}

/** The copies keep their places under the folder, so that the paths between them hold. */
function copy(name: string, folder: string): void {
  const copies = filesOf(find(name)).map((file) => ({
    path: join(folder, file),
    content: readFileSync(shipped(file)),
  }));
  for (const { path, content } of copies) {
    if (existsSync(path) && !(statSync(path).isFile() && content.equals(readFileSync(path)))) {
      const remedy = `Move it away, or name another folder: ${shellCommand(['sideband', 'examples', name, 'FOLDER'])}`;
      throw new InputError(path, undefined, 'It exists and differs, so nothing was copied.', remedy);
    }
  }
  console.log(
    table(copies.map(({ path, content }) => [writeNewFile(path, content) ? 'wrote' : 'kept', path])),
  );
  console.log(`\nNext:\n  ${shellCommand(['npx', 'sideband', 'run', copies[0].path])}`);
}
