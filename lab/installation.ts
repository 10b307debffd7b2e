import { readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';

const manifestPath = createRequire(import.meta.url).resolve('sideband/package.json');
const manifest = createRequire(import.meta.url)(manifestPath) as {
  version: string;
  exports: Record<string, string | { default: string }>;
};

/** The version of the running Sideband. */
export const VERSION = manifest.version;

/** A path inside the running installation. */
export const installed = (path: string): string => join(dirname(manifestPath), path);

/** Every file under a folder, with forward slashes. */
export function filesUnder(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(folder, file)).isFile())
    .map((file) => file.replaceAll(sep, '/'))
    .sort();
}

/** The file behind each name that a scenario can import: `sideband`, `sideband/protocols` and so on. */
export const ENTRY_POINTS = new Map<string, string>(
  Object.entries(manifest.exports).flatMap(([subpath, entry]) =>
    typeof entry === 'string' ? [] : [[`sideband${subpath.slice(1)}`, installed(entry.default)] as const],
  ),
);
