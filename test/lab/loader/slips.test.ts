import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { WAITING_CALLS } from '../../../lab/loader/dropped-calls.js';
import { hasSuspect } from '../../../lab/loader/suspects.js';
import { CASES } from '../../compiler/cases.js';
import { starterScenario } from '../../../lab/cli/starter.js';
import { ROOT, folderWith, sideband, start } from '../../helpers/cli.js';

describe('the quick look', () => {
  const suspects = (source) => hasSuspect(transformSync(source, { loader: 'ts' }).code);

  it("suspects each line on which the compiler's two rules fire", () => {
    const marked = / \/\/ ! (unyielded-request|missing-yield-star)/;
    // The engine itself refuses a sub-protocol that is given to a plain yield.
    const isSilent = (line) => marked.test(line) && !/^\s*yield /.test(line);
    let tried = 0;
    for (const { source } of CASES.filter(({ file }) => file.endsWith('.ts'))) {
      const lines = source.split('\n');
      for (const line of lines.filter(isSilent)) {
        const alone = lines.filter((other) => other === line || !marked.test(other)).join('\n');
        expect(suspects(alone), line).toBe(true);
        tried++;
      }
    }
    expect(tried).toBeGreaterThan(8);
  });

  it.each([
    `import { timer as nap } from 'sideband'; nap(1);`,
    `const nap = () => timer(1); nap();`,
    `function nap() { return flag ? sub() : other(); } function* sub() {} nap();`,
    `class Mac { *#backOff() {} *run() { this.#backOff(); } }`,
    `const hooks = { slot: function* () {} }; const { slot: pause } = hooks; pause?.();`,
    `function* sub() {} function* main(step) { step(); } station.spawn(main, sub);`,
    `class Mac { constructor(step) { this.go = step; } run() { this.go(); } } new Mac(function* () {});`,
    `function* sub() {} for (const step of [sub]) step.call(this);`,
    `function* sub() {} const steps = { a: sub }; steps[kind]();`,
  ])('follows a function to its other names: %s', (source) => expect(suspects(source)).toBe(true));

  it('lets ordinary code pass', () => {
    expect(suspects(starterScenario(false))).toBe(false);
    expect(
      suspects(`function* main(deliver) {
        const tick = timer(1); yield* tick; yield radio.transmit(p); deliver(p); traffic.receive(p); station.spawn(() => mac.send(p)); }
        station.spawn(main, (packet) => count.add());`),
    ).toBe(false);
  });

  it('knows every call of the API that gives a request or a sub-protocol', () => {
    const lines = ['sideband', 'sideband-protocols'].flatMap((name) =>
      readFileSync(join(ROOT, `api/${name}.md`), 'utf8').split('\n'),
    );
    const names = lines.flatMap((line, i) => {
      if (!/\)(:| =>) (WaitRequest|Process)\b(?!.*\): )/.test(line) || line.includes('Symbol.iterator'))
        return [];
      // A signature that takes several lines ends at the depth at which it began.
      const head = new RegExp(
        `^${/^ */.exec(line)[0]}(?:(?:function|const|readonly|static|abstract|protected) )*(\\w+)`,
      );
      return head.exec(lines.slice(0, i + 1).findLast((earlier) => head.test(earlier)))[1];
    });
    expect(names).toContain('timer');
    expect(names.filter((name) => name !== 'type' && !WAITING_CALLS.includes(name))).toEqual([]);
  });
});

describe('sideband run', () => {
  const files = (body) => ({
    'main.ts': `import { scenario } from 'sideband';\nimport { sender } from './mac.js';
      export default scenario({ duration: 5, setup(net) { net.station().spawn(sender); } });`,
    'mac.ts': `import { timer } from 'sideband';\nexport function* sender() {\n  ${body}\n}`,
  });
  const checking = (cwd, cache = folderWith()) => ({
    cwd,
    env: { SIDEBAND_NO_CHECK: '', SIDEBAND_CACHE: cache },
  });
  const NOTE =
    'note: unyielded-request: timer() builds a request, which does nothing until it is yielded.\n' +
    '  at mac.ts:3:3\n  3 |   timer(1); yield* timer(9);\n    |   ^\n  Put yield* before it.\n';

  it('notes a forgotten yield*, again from the cache, and no more once it is mended', async () => {
    const slip = files('timer(1); yield* timer(9);');
    const options = checking(folderWith(slip));
    const run = (...flags) => sideband(['run', 'main.ts', '--json', ...flags], options);
    const unchecked = await run('--no-check');
    expect([unchecked.status, unchecked.stderr, readdirSync(options.env.SIDEBAND_CACHE)]).toEqual([
      0,
      '',
      [],
    ]);
    expect(await run()).toEqual({ ...unchecked, stderr: NOTE });

    const entry = join(options.env.SIDEBAND_CACHE, readdirSync(options.env.SIDEBAND_CACHE)[0]);
    writeFileSync(entry, readFileSync(entry, 'utf8').replace('Put', 'Cached: put'));
    options.cwd = folderWith(slip);
    expect((await run()).stderr).toBe(NOTE.replace('Put', 'Cached: put'));

    writeFileSync(join(options.cwd, 'mac.ts'), files('yield* timer(9);')['mac.ts']);
    expect((await run()).stderr).toBe('');
  });

  it.each([
    ['const wake = timer(1); if (wake.type) return;', 'unyielded-request'],
    ['const { type } = timer(1); yield* timer(type ? 1 : 2);', 'unyielded-request'],
    [
      "function* ask() { yield* timer(1); return 'yes'; } const answer = ask(); if (answer === 'yes') return;",
      'missing-yield-star',
    ],
    ['yield* timer(9); while (true) {}', 'busy-loop'],
    ['yield* timer(Math.random());', 'unseeded-random'],
  ])('notes %s, and so does a sweep', async (body, rule) => {
    const options = checking(folderWith(files(body)));
    for (const args of ['run main.ts', 'sweep main.ts --replications 1 --out o'])
      expect((await sideband(args.split(' '), options)).stderr).toContain(`note: ${rule}:`);
  });

  it('tells before a run that never ends, also with a cache that cannot be written', async () => {
    const cwd = folderWith(files('yield* timer(1); while (true) timer(1);'));
    const { child, output, ended } = start(
      ['run', 'main.ts', '--compile'],
      checking(cwd, join(cwd, 'mac.ts')),
    );
    try {
      await expect.poll(() => output.stderr, { timeout: 100_000 }).toContain('at mac.ts:3:33');
    } finally {
      child.kill();
      await ended;
    }
  });
});
