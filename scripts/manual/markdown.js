// What the site adds to the Markdown: drawn diagrams, and links from names to the reference and from examples to the studio.
import { readFileSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { deflateSync } from 'node:zlib';
import { renderMermaidSVG } from 'beautiful-mermaid';
import { JSX, PageEvent } from 'typedoc';
import { bootstrap } from '../bootstrap.js';
import { isExported, root } from './contents.js';

const { runsInStudio } = bootstrap('lab/studio/runnable.ts').load();

/** Exports whose names the pages use more often for a command or a key in a file. */
const ALSO_WORDS = ['run', 'sweep', 'check', 'scenario'];

const examples = readdirSync(join(root, 'examples'), { recursive: true })
  .filter((name) => name.endsWith('.ts') && runsInStudio(readFileSync(join(root, 'examples', name), 'utf8')))
  .map((name) => `examples/${name.replaceAll(sep, '/')}`);

/** The one example whose path ends so. Of several, it is the one in a folder that the page has named. */
function exampleAt(end, folders) {
  const found = examples.filter((path) => `/${path}`.endsWith(`/${end}`));
  const meant = end.includes('/')
    ? found
    : found.filter((path) => folders.some((each) => path.startsWith(each)));
  return meant.length === 1 ? meant[0] : undefined;
}

/** The renderer would fetch a font from the web. */
function drawn(diagram) {
  const colours = {
    bg: 'var(--color-background)',
    fg: 'var(--color-text)',
    font: 'Arial',
    transparent: true,
    padding: 8,
  };
  return `<figure class="diagram">${renderMermaidSVG(diagram, colours).replace(/@import url\(.*\);/g, '')}</figure>`;
}

/** TypeDoc leaves code out of a heading's anchor, and GitHub does not. */
function spellOutCodeInHeadings({ tokens, Token }) {
  const token = (type, content) => Object.assign(new Token(type, '', 0), { content });
  const spelt = (code) => [
    token('html_inline', '<code>'),
    token('text', code),
    token('html_inline', '</code>'),
  ];
  for (const title of tokens.filter((_, i) => tokens[i - 1]?.type === 'heading_open'))
    title.children = title.children.flatMap((part) =>
      part.type === 'code_inline' ? spelt(part.content) : part,
    );
}

export function extendMarkdown({ options, renderer }) {
  /** The page that is being written, with the files and the folders of examples that it has named so far. */
  let page, files, folders;
  renderer.on(PageEvent.BEGIN, ({ model }) => void ([page, files, folders] = [model, {}, []]));

  const home = () => renderer.router.baseRelativeUrl(page, '../index.html');
  renderer.hooks.on('sidebar.begin', () =>
    JSX.createElement('a', { class: 'studio', href: home() }, 'Open the studio'),
  );

  const studio = (settings) => `${home()}#${new URLSearchParams(settings)}`.replaceAll('&', '&amp;');
  const link = (settings) => `<p class="open"><a href="${studio(settings)}">Open in the studio</a></p>`;

  /** A scenario travels in its link, as when it is shared, with the page's files that it imports. */
  function openerOfCode(code) {
    const file = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? 'scenario.ts';
    files[file] = code;
    if (!runsInStudio(code)) return '';
    const imported = [...code.matchAll(/from '\.\/(.*)\.js'/g)].map(([, name]) => `${name}.ts`);
    const edits = Object.fromEntries([file, ...imported].map((name) => [name, files[name]]));
    return link({ file, code: deflateSync(JSON.stringify(edits)).toString('base64url') });
  }

  /** Of a command that runs one example, with no flag that the studio lacks. */
  function openerOfCommand(command) {
    const [, file, flags] = /^npx sideband run (examples\S+)((?: --set \S+)*)\n$/.exec(command) ?? [];
    if (!examples.includes(file)) return '';
    return link([
      ['file', file],
      ...flags
        .split(' --set ')
        .slice(1)
        .map((setting) => ['set', setting]),
    ]);
  }

  function referenceTo(text) {
    const name = /^(\w+)(\(.*\))?$/.exec(text)?.[1];
    if (ALSO_WORDS.includes(text)) return undefined;
    const found = page.project.children.map((module) => module.children.find((child) => child.name === name));
    const target = found.find((each) => each && isExported(each));
    return target && target !== page ? renderer.router.relativeUrl(page, target) : undefined;
  }

  options.setValue('markdownItLoader', ({ core, renderer: { rules } }) => {
    core.ruler.push('code in headings', spellOutCodeInHeadings);
    const { fence, code_inline: span } = rules;
    rules.fence = (tokens, i, ...rest) => {
      const { info, content } = tokens[i];
      if (info === 'mermaid') return drawn(content);
      const opener = { ts: openerOfCode, sh: openerOfCommand }[info];
      return fence(tokens, i, ...rest) + (opener?.(content) ?? '');
    };
    rules.code_inline = (tokens, i, ...rest) => {
      const { content } = tokens[i];
      const html = span(tokens, i, ...rest);
      const isInLink =
        tokens.slice(0, i).findLast(({ type }) => type.startsWith('link_'))?.type === 'link_open';
      if (isInLink || !(page.isDocument() || page.isProject())) return html;
      folders.push(...(/^examples\/\w+\//.exec(content) ?? []));
      const file = exampleAt(content, folders);
      if (file) return `<a href="${studio({ file })}" title="Open in the studio">${html}</a>`;
      const url = referenceTo(content);
      return url ? `<a href="${url}">${html}</a>` : html;
    };
  });
}
