import { readdirSync } from 'node:fs';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

// Those in test/package/ need the npm registry: npm run test:package.
const ALL = readdirSync(source('test'), { recursive: true })
  .map((name) => `test/${name.replaceAll(sep, '/')}`)
  .filter((file) => file.endsWith('.test.ts') && !file.startsWith('test/package/'));

/** `npm test` runs the tests of the engine, the protocols and the readers, without their searches through many seeds or sizes. */
const isQuick = (file) =>
  /^test\/(runtime|dsl|phy|protocols|lab\/files)\//.test(file) &&
  !/\/(faults|scaling|causality|rounding|examples|folds|stalls)\b/.test(file);

/** By vitest's mode. Plain `vitest` runs all. */
const FILES = { quick: ALL.filter(isQuick), slow: ALL.filter((file) => !isQuick(file)) };

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^sideband$/, replacement: source('dsl/index.ts') },
      { find: 'sideband/protocols', replacement: source('protocols/index.ts') },
      { find: 'sideband/files', replacement: source('lab/files/index.ts') },
      { find: 'sideband/outside', replacement: source('lab/outside/index.ts') },
      { find: 'sideband/lab', replacement: source('lab/index.ts') },
      { find: 'sideband/compiler', replacement: source('compiler/index.ts') },
    ],
  },
  test: {
    include: FILES[mode] ?? ALL,
    globalSetup: 'test/helpers/build.ts',
    // A run would look for a forgotten yield* in each of hundreds of new files, and fill the user's cache.
    env: { SIDEBAND_NO_CHECK: '1' },
    maxWorkers: '100%',
    testTimeout: 120_000,
    // The engine has no global state, so test files can share a worker and its warm code.
    isolate: false,
  },
}));
