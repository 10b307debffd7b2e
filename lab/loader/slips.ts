// The part of `sideband check` that `run` and `sweep` do first.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { cacheFolder, cached } from '../../compiler/cache.js';
import type { Finding } from '../../compiler/check/index.js';
import { ProjectError } from '../../compiler/project-error.js';
import { installed } from '../installation.js';
import { bundleScenario, type Bundle } from './bundle.js';

/** A forgotten `yield*`, a loop that never waits, or `Math.random`. The answer is cached by content. */
export async function slipsIn(bundle: Bundle, isLowered: boolean): Promise<Finding[]> {
  // The entry point names each chunk by its hash, so it changes whenever any of Sideband does.
  const digest = createHash('sha256')
    .update(readFileSync(installed('dist/cli.js')))
    .update(bundle.layout);
  const findings = await cached(cacheFolder(), `${digest.digest('hex')}.check`, async () => {
    const { hasSuspect } = await import('./suspects.js');
    if (!hasSuspect((isLowered ? await bundleScenario(bundle.file) : bundle).code)) return [];
    const { checkSlips } = await import('../../compiler/check/index.js');
    // A copy of the files in another folder shares the entry.
    return checkSlips([bundle.file]).map((found) => ({
      ...found,
      file: relative(bundle.folder, found.file),
    }));
  }).catch((error: unknown) => {
    // A tsconfig.json that cannot be read is no reason to refuse the run.
    if (error instanceof ProjectError) return [];
    throw error;
  });
  return findings.map((found) => ({ ...found, file: resolve(bundle.folder, found.file) }));
}
