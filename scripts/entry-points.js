import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** What users can import, by package.json's exports. Each one's source mirrors its declarations. */
export const ENTRY_POINTS = Object.entries(manifest.exports)
  .filter(([, { types }]) => types)
  .map(([subpath, entry]) => ({
    name: `${manifest.name}${subpath.slice(1)}`,
    source: join(root, entry.types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts')),
    declarations: join(root, entry.types),
    bundle: basename(entry.default, '.js'),
  }));
