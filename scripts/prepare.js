// Builds dist/, unless it was made from just these sources. npm prepares a package from git twice in a row.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const FOLDERS = ['api', 'compiler', 'docs', 'dsl', 'examples', 'lab', 'protocols', 'runtime', 'scripts'];
/** Any other build removes it. */
const stamp = join(root, 'dist/.sources');

const names = [
  ...readdirSync(root),
  ...FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  ),
];
const hash = createHash('sha256');
for (const name of names.sort())
  if (statSync(join(root, name), { throwIfNoEntry: false })?.isFile())
    hash.update(`${name}\0`).update(readFileSync(join(root, name)));
const digest = hash.digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
  await import('./build.js');
  writeFileSync(stamp, digest);
}
