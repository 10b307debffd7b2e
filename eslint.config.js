import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const folders = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})/`, message });
const nodeApi = {
  regex: `^(node:.*|${builtinModules.join('|')})$`,
  message: 'This folder also runs in a browser, so it may use no Node API.',
};
const nodeGlobals = ['process', 'Buffer', 'require', '__dirname', '__filename', 'setImmediate', 'global'];
const oneWay = 'Imports run one way: runtime ← dsl ← protocols ← examples, with lab and compiler on top.';
const oneDoor = 'lab/ reaches the engine only through the public API and dsl/probe.ts.';
const asUser = 'Import only what a user can. If that is not enough, the public API is missing something.';

const layer = (files, patterns) => ({
  files: [files.endsWith('.ts') ? files : `${files}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-globals': ['error', ...(patterns.includes(nodeApi) ? nodeGlobals : [])],
  },
});

/** Each of these parts of runtime/phy/ may import, types included, only those before it. */
const PHY = ['api/', 'signal/', 'models/', 'plan', 'air/', 'reception/', 'radio/', 'channel'];
const inPhy = `Imports within runtime/phy/ run one way: ${PHY.join(' ← ')}.`;
const inRuntime = 'Imports within runtime/ run one way: kernel ← medium ← phy/api ← monitor ← phy and wire.';
const runtime = (files, ...patterns) =>
  layer(files, [
    nodeApi,
    folders(['dsl', 'protocols', 'examples', 'lab', 'compiler'], oneWay),
    { regex: '^sideband', message: oneWay },
    ...patterns,
  ]);
const phyPart = (part, index) => {
  const later = PHY.slice(index + 1).map((name) => (name.endsWith('/') ? name : `${name}\\.js`));
  const isFolder = part.endsWith('/');
  return runtime(
    `runtime/phy/${part}${isFolder ? '**/*' : ''}.ts`,
    ...(later.length > 0
      ? [{ regex: `^\\.${isFolder ? '\\.' : ''}/(${later.join('|')})`, message: inPhy }]
      : []),
    folders(index < PHY.indexOf('air/') ? ['wire', 'monitor'] : ['wire'], inRuntime),
  );
};

/** Each file of protocols/mac/wpan/ may import, types included, only those before it. A new one needs a place here. */
const WPAN = `constants ranges frame encode decode bands chip-receiver primitives pib phy-options phy
  answer superframe trx directory core job csma transmit
  scan poll indirect gts gts-device gts-coordinator members beacons tracking procedures
  association data duplicates receive sublayer mac`.split(/\s+/);
const inWpan = `Imports within protocols/mac/wpan/ run one way: ${WPAN.join(' ← ')}.`;
const protocols = (files, ...patterns) =>
  layer(files, [
    nodeApi,
    folders(['runtime', 'dsl', 'examples', 'lab', 'compiler'], asUser),
    { regex: '^sideband/', message: oneWay },
    ...patterns,
  ]);
const wpanPart = (name, index) =>
  protocols(`protocols/mac/wpan/${name}.ts`, {
    regex: `^\\./(?!(${WPAN.slice(0, index).join('|')})\\.js$)`,
    message: inWpan,
  });

export default defineConfig(
  { ignores: ['dist', 'site', '.cache', 'test/released/*/'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: ['test/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended], rules: { 'require-yield': 'off' } },
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: { process: 'readonly', console: 'readonly', URL: 'readonly', URLSearchParams: 'readonly' },
    },
  },
  { files: ['**/*.cjs'], languageOptions: { sourceType: 'commonjs' } },
  runtime('runtime', folders(['medium', 'monitor', 'phy', 'wire'], inRuntime)),
  runtime('runtime/monitor', { regex: '^\\.\\./(wire/|phy/(?!api/))', message: inRuntime }),
  runtime('runtime/wire', folders(['phy'], inRuntime)),
  ...PHY.map(phyPart),
  layer('dsl', [
    nodeApi,
    folders(['protocols', 'examples', 'lab', 'compiler'], oneWay),
    { regex: '^sideband', message: oneWay },
  ]),
  protocols('protocols'),
  ...WPAN.map(wpanPart),
  layer('examples', [folders(['runtime', 'dsl', 'protocols', 'lab', 'compiler'], asUser)]),
  layer('compiler', [folders(['examples', 'lab'], oneWay)]),
  layer('lab', [
    folders(['examples'], oneWay),
    { regex: '^(\\.\\./)+(runtime/|dsl/(?!(index|probe)\\.js$))', message: oneDoor },
  ]),
  layer('lab/charts', [nodeApi, { regex: '^\\.\\./', message: 'Charts are made from plain data alone.' }]),
  {
    files: ['lab/**/*.ts'],
    ignores: ['lab/report/page/**', 'lab/studio/page/**', 'lab/studio/server.ts', 'lab/views/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['kernel', 'monitor', 'world', 'host', 'results', 'devices', 'marks'].map((property) => ({
          property,
          message: oneDoor,
        })),
      ],
    },
  },
);
