import { readFileSync } from 'node:fs';
import { cacheFolder, cachedFlatten } from '../../compiler/cache.js';
import { shortPath } from '../../compiler/read-source.js';
import { ENTRY_POINTS, installed } from '../installation.js';
import type { BundleOptions } from './bundle.js';

/** How to bundle for `--compile` (true), `--no-compile` (false) or neither. `note` hears of what is not lowered. */
export function compilation(compile: boolean | undefined, note?: (sentence: string) => void): BundleOptions {
  if (compile === undefined) return {};
  if (!compile) return { entryPoints: [['sideband/protocols', installed('dist/protocols-plain.js')]] };
  // The entry point names each chunk of the compiler by its hash, so it changes whenever they do.
  const compilerCode = readFileSync(ENTRY_POINTS.get('sideband/compiler')!, 'utf8');
  const flatten = cachedFlatten(cacheFolder(), compilerCode, () => import('../../compiler/flatten/index.js'));
  return {
    async transform(source, path) {
      const { code, generators } = await flatten(source, path);
      for (const { name, line, kept } of generators)
        if (kept) note?.(`${shortPath(path)}:${line}: ${name} stays a generator, because ${kept}.`);
      return code;
    },
  };
}
