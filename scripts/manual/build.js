// Makes one site of the README, docs/ and the doc comments in dist/types. It goes into dist/manual.
// Its links to the studio expect that one folder up, where `sideband studio` serves and exports it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Application } from 'typedoc';
import { load as addUnexportedTypes } from 'typedoc-plugin-missing-exports';
import { ENTRY_POINTS } from '../entry-points.js';
import { arrange, pages, root } from './contents.js';
import { extendMarkdown } from './markdown.js';

const out = join(root, 'dist/manual');
const app = await Application.bootstrapWithPlugins({
  name: 'Sideband',
  plugin: [addUnexportedTypes],
  placeInternalsInOwningModule: true,
  // These are what editors show, and have nothing that is internal.
  entryPoints: ENTRY_POINTS.map(({ declarations }) => declarations),
  tsconfig: join(root, 'scripts/manual/tsconfig.json'),
  readme: join(root, 'README.md'),
  projectDocuments: [...pages.keys()],
  // tsc has the errors.
  skipErrorChecking: true,
  excludePrivate: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  sort: ['documents-first', 'source-order'],
  groupOrder: [...new Set(pages.values()), 'Constructors', 'Properties', 'Accessors', 'Methods', '*'],
  useFirstParagraphOfCommentAsSummary: true,
  sortEntryPoints: false,
  navigation: { includeGroups: true, includeFolders: false },
  searchInComments: true,
  searchInDocuments: true,
  searchGroupBoosts: { Guide: 2, 'Not exported': 0.2 },
  headings: { readme: false, document: false },
  highlightLanguages: ['typescript', 'javascript', 'json', 'shellscript', 'python', 'xml', 'powershell'],
  ignoredHighlightLanguages: ['text', 'csv', 'mermaid'],
  includeHierarchySummary: false,
  visibilityFilters: {},
  hideGenerator: true,
  githubPages: false,
  customCss: join(root, 'scripts/manual/style.css'),
  logLevel: 'Warn',
});
arrange(app);
extendMarkdown(app);

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, out);
  // The site's script is TypeDoc's, with Lunr for the search.
  const licences = ['LICENSE', 'node_modules/typedoc/LICENSE', 'node_modules/lunr/LICENSE'];
  writeFileSync(
    join(out, 'licences.txt'),
    licences.map((path) => readFileSync(join(root, path), 'utf8')).join('\n\n'),
  );
}
if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) process.exit(1);
