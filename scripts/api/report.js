import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { readSurface } from './surface.js';

const section = (title, language, text) => `## ${title}\n\n\`\`\`${language}\n${text.trimEnd()}\n\`\`\`\n`;
const page = (title, sections) =>
  [
    `# ${title}\n`,
    'Written by `npm run api`. A change here is a change to what users rely on.\n',
    ...sections,
  ].join('\n');

function entryPage({ name, exports, reachable }) {
  const list = (items) => items.map(({ text }) => text).join('\n\n');
  return page(name, [
    section('Exports', 'ts', list(exports)),
    ...(reachable.length > 0 ? [section('Reachable, but not exported', 'ts', list(reachable))] : []),
  ]);
}

/** The help of every command, from the build in dist/. */
function commandPage(root) {
  const help = (...args) =>
    execFileSync(process.execPath, [join(root, 'bin/sideband.js'), ...args, '--help'], { encoding: 'utf8' });
  const overview = help();
  const commands = overview.split('Commands:')[1].match(/(?<=^ {2})(?!help\b)[\w-]+/gm);
  return page('Commands and flags', [
    section('sideband', 'text', overview),
    ...commands.map((command) => section(`sideband ${command}`, 'text', help(command))),
  ]);
}

/** The text of each file of api/, by name, and the exports, options and numeric members that have no doc comment. */
export function apiReport(root) {
  const surface = readSurface(root);
  return {
    files: {
      ...Object.fromEntries(surface.map((entry) => [`${entry.name.replace('/', '-')}.md`, entryPage(entry)])),
      'command-line.md': commandPage(root),
    },
    undocumented: surface.flatMap(({ name, exports, reachable }) =>
      [...exports, ...reachable].flatMap(({ undocumented }) =>
        undocumented.map((item) => `${name}: ${item}`),
      ),
    ),
  };
}
