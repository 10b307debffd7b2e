// The scripts that the guide has its readers run with Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, folderWith, sideband } from '../helpers/cli.js';
import { blocksOf } from './pages.js';

const fileIn = (chapter, name) =>
  blocksOf(`docs/guide/${chapter}.md`).find(({ code }) => code.startsWith(`// ${name}\n`)).code;

/** The lines that it prints in a project that has Sideband installed. */
function node(script, cwd) {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/sideband'), 'junction');
  return spawnSync(process.execPath, [script], { cwd, encoding: 'utf8' }).stdout.trim().split('\n');
}

test("the researcher's script prints a row for each point", async () => {
  const cwd = folderWith({
    'field.ts': fileIn('study', 'field.ts'),
    'table.mjs': fileIn('study', 'table.mjs'),
  });
  await sideband('sweep field.ts --set mac=wpan,xMac --replications 2 --out field'.split(' '), { cwd });
  // Nine radios that always listen draw 18.8 mA at 3 V for 100 s.
  expect(node('table.mjs', cwd)).toEqual([
    expect.stringMatching(/^wpan & \$.*\$ & \$50\.8 \\pm .*\$ \\\\$/),
    expect.stringMatching(/^xMac & /),
  ]);
});

test("the teacher's script marks each answer, and goes on after one that fails", () => {
  const [access, exercise, mark] = ['access.ts', 'exercise.ts', 'mark.mjs'].map((name) =>
    fileIn('teaching', name),
  );
  const waiting = (body) => access.replace(/ {2}yield\* timer.*/, body);
  const cwd = folderWith({
    'exercise.ts': exercise,
    'mark.mjs': mark,
    'answers/1-broken.ts': waiting('yield* timer(;'),
    'answers/2-throws.ts': waiting('yield* timer(-1);'),
    'answers/3-pure.ts': waiting('yield* timer(radio.station.random.exponential(39 * FRAME));'),
    'answers/4-slotted.ts': waiting('do yield* every(FRAME); while (radio.station.random.next() >= 1 / 20);'),
  });
  const lines = node('mark.mjs', cwd);
  expect(lines.slice(0, 2)).toEqual([
    expect.stringMatching(/^1-broken.ts \D/),
    expect.stringMatching(/^2-throws.ts .*-1/),
  ]);
  const [pure, slotted] = lines.slice(2).map((line) => Number(line.split(' ')[1]));
  // Each of 19 others must be waiting as a frame begins, and wait on until it ends. A frame of 990 bits counts as 1 ms.
  const expected = (20 / 39.99) * ((39 / 39.99) * Math.exp(-0.99 / 39)) ** 19;
  // 100,000 frame times give a standard error of at most 0.0016.
  expect(Math.abs(pure - expected)).toBeLessThan(4 * 0.0016);
  expect(Math.abs(slotted - 0.95 ** 19)).toBeLessThan(4 * 0.0016);
});
