// Every block of TypeScript in the README and the manual must type-check, a fragment too.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, folderWith } from '../helpers/cli.js';
import { BLOCKS } from './pages.js';

const ENTRY_POINTS = ['sideband', 'sideband/protocols', 'sideband/files'];

/** What a fragment may use without making it. */
const CONTEXT = `
  declare const net: Network, station: Station, other: Station, hub: Station, truck: Station, robot: Station;
  declare const stations: Station[], random: Random, blackboard: Blackboard, gauge: Gauge, calls: Scenario;
  declare const air: RFChannel, channel: RFChannel, radio: Transceiver, mac: Layer, packet: AnyPacket;
  declare const link: Link, forward: Link, reverse: Link, port: Port, input: Port, output: Port, client: Client;
  declare const servers: Station[], users: Station[], byFrequency: Mapping, byAntenna: Mapping;
  declare const phy: LoraPhy;
  declare const driver: Station, estimate: Point, misfit: number, ranging: Ranging, ranges: Map<number, number>;
  declare function deliver(packet: AnyPacket): void;`;

function exportsOf(entry: string): string[] {
  const [exports] = readFileSync(join(ROOT, `api/${entry.replace('/', '-')}.md`), 'utf8').split(
    '## Reachable',
  );
  const names = [...exports.matchAll(/^(?:abstract class|class|const|function|interface|type) (\w+)/gm)];
  return [...new Set(names.map(([, name]) => name))];
}

/** Two entry points may export one type. */
const IMPORTS = ENTRY_POINTS.map((entry, i) => {
  const earlier = ENTRY_POINTS.slice(0, i).flatMap(exportsOf);
  return `import { ${exportsOf(entry).filter((name) => !earlier.includes(name))} } from '${entry}';`;
});

/** A fragment becomes the body of a process, and keeps its lines. */
function moduleOf(code: string): string {
  if (/^export /m.test(code)) return code;
  const isKnown = (line: string) => ENTRY_POINTS.some((entry) => line.includes(`'${entry}'`));
  const imports = [];
  const body = code.replace(/^import [^;]*;/gm, (line) => {
    if (!isKnown(line)) imports.push(line);
    return line.replace(/.+/g, '');
  });
  const kind = /\bawait\b/.test(body) ? 'async function' : 'function*';
  return [`export ${kind} fragment() { ${body}}`, ...imports, ...IMPORTS, CONTEXT].join('\n');
}

test('every block type-checks', () => {
  const blocks = BLOCKS.filter(({ language }) => language === 'ts');
  const files = blocks.flatMap(({ page, line, code, file }) => [
    [`${page}/line-${line}.ts`, moduleOf(code)],
    ...(file ? [[`${page}/${file}`, code]] : []),
  ]);
  const config = {
    extends: join(ROOT, 'tsconfig.json'),
    compilerOptions: {
      typeRoots: [join(ROOT, 'node_modules/@types')],
      verbatimModuleSyntax: false,
      declaration: false,
    },
    include: ['**/*.ts', join(ROOT, 'lab/**/*.d.ts')],
    exclude: [],
  };
  const cwd = folderWith({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify(config),
    ...Object.fromEntries(files),
  });
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { stdout, status } = spawnSync(process.execPath, [tsc], { cwd, encoding: 'utf8' });
  expect([stdout, status, blocks.length > 80]).toEqual(['', 0, true]);
});
