// What the manual's site holds, under which names and in what order.
import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Comment, CommentTag, Converter, ReflectionKind, RendererEvent } from 'typedoc';
import { ENTRY_POINTS } from '../entry-points.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(resolve(root, path), 'utf8');

/** Each page's group, by its file. The README's own list of the manual gives the order. */
export const pages = new Map([
  ...[
    ...read('README.md')
      .split('## Manual')[1]
      .matchAll(/\]\(([\w/-]+\.md)\)/g),
  ].map(([, path]) => [join(root, path), path.startsWith('docs/guide/') ? 'Guide' : 'Look-up']),
  [join(root, 'api/command-line.md'), 'Reference'],
]);

const UNEXPORTED = 'Not exported';

/** An entry point sorts its exports under comments. This gives each name, with the title that it stands under. */
function topicsOf(source) {
  const parts = ['Exports', ...read(source).split(/\n\n\/\/ (.*)\n/)];
  const namesIn = (text) =>
    [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list]) => list.match(/\w+/g));
  return new Map(
    parts.flatMap((title, i) => (i % 2 === 0 ? namesIn(parts[i + 1]).map((name) => [name, title]) : [])),
  );
}

const topics = new Map(ENTRY_POINTS.map(({ name, source }) => [name, topicsOf(source)]));

export const isExported = ({ name, parent }) => topics.get(parent.name).has(name);

function putInGroup(reflection, title) {
  // TypeDoc keeps a function's comment with its signatures.
  const owner = reflection.signatures?.[0] ?? reflection;
  (owner.comment ??= new Comment()).blockTags.push(new CommentTag('@group', [{ kind: 'text', text: title }]));
}

function redirect(from, to) {
  const { project } = from;
  const id = project.getSymbolIdFromReflection(from);
  project.removeReflection(from);
  project.registerSymbolId(to, id);
}

export function arrange({ converter, renderer }) {
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.Module)) return;
    const { fileName } = context.getSymbolFromReflection(reflection).declarations[0];
    reflection.name = ENTRY_POINTS.find(({ declarations }) => declarations === resolve(fileName)).name;
  });
  // By now a page has its address, which comes from its file's name and so outlives a change of title.
  renderer.on(
    RendererEvent.BEGIN,
    ({ project }) => {
      for (const page of project.documents)
        page.name = /^# (.*)/.exec(page.content.map(({ text }) => text).join(''))[1].replaceAll('`', '');
    },
    Infinity,
  );
  let exported;
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => void (exported = new Set(project.children.flatMap(({ children }) => children))),
    Infinity,
  );
  const afterUnexportedTypesAreAdded = -1;
  converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    ({ project }) => {
      for (const page of project.documents) {
        const file = resolve(project.files.getReflectionPath(page));
        page.frontmatter.group = pages.get(file);
        page.name = relative(root, file)
          .replace(/^docs.|\.md$/g, '')
          .replace(/\W/g, '-');
      }
      for (const module of project.children) {
        putInGroup(module, 'Reference');
        // An engine's type that is exported under an alias has its name, and one page serves both.
        for (const child of [...module.children]) {
          const alias = module.children.find(({ name }) => name === child.name);
          if (exported.has(child)) putInGroup(child, topics.get(module.name).get(child.name));
          else if (exported.has(alias)) redirect(child, alias);
          else putInGroup(child, UNEXPORTED);
        }
      }
    },
    afterUnexportedTypesAreAdded,
  );
  const afterGroupsAreMade = -1000;
  converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => {
      for (const { name, groups } of project.children) {
        const order = [...topics.get(name).keys()];
        const place = ({ name }) => (order.includes(name) ? order.indexOf(name) : order.length);
        for (const { children } of groups)
          children.sort((a, b) => place(a) - place(b) || a.name.localeCompare(b.name));
        groups.sort((a, b) => place(a.children[0]) - place(b.children[0]));
      }
    },
    afterGroupsAreMade,
  );
}
