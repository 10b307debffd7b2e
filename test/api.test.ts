// Whatever is public is supported for good, so each change to it must show in api/.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { apiReport } from '../scripts/api/report.js';
import { ROOT } from './helpers/cli.js';

const { files, undocumented } = apiReport(ROOT);
const remedy = 'If the change is meant, run "npm run api" and commit api/';

test('api/ has one file for each entry point, and one for the commands', () => {
  expect(readdirSync(join(ROOT, 'api')).sort(), remedy).toEqual(Object.keys(files).sort());
});

test.each(Object.keys(files))('api/%s is up to date', (name) => {
  expect(files[name], remedy).toBe(readFileSync(join(ROOT, 'api', name), 'utf8'));
});

test('every export, every option and every member that is a number, has a doc comment', () => {
  expect(undocumented).toEqual([]);
});
