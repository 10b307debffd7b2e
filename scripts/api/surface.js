// Reads the public types as users get them: from the declarations, without what is private or internal.
import { join, resolve, sep } from 'node:path';
import ts from 'typescript';
import { ENTRY_POINTS } from '../entry-points.js';

/** A program of declarations alone. Each is made from its source when it is first imported. */
function declarationProgram(root, sources) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const emitting = { ...options, noEmit: false, noCheck: true, emitDeclarationOnly: true };
  const program = ts.createProgram(sources, emitting);

  const host = ts.createCompilerHost(options, true);
  const original = host.getSourceFile;
  host.getSourceFile = (path, ...rest) => {
    const source = program.getSourceFile(path);
    if (!source) return original(path, ...rest);
    if (source.isDeclarationFile) return source;
    let text = '';
    program.emit(source, (_, declarations) => (text = declarations));
    return ts.createSourceFile(path, text, rest[0], true);
  };
  return ts.createProgram(sources, options, host);
}

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

function signature(declaration) {
  const keyword = ts.isVariableDeclaration(declaration) ? 'const ' : '';
  const text = printer.printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile());
  return `${keyword}${text}${keyword && ';'}`
    .replace(/^(export )?(default )?(declare )?/, '')
    .replace(/^ +(private (?!constructor)|#private).*\n/gm, '')
    .replace(/import\("[^"]*"\)\./g, '');
}

const isTopLevel = (node) =>
  ts.isSourceFile((ts.isVariableDeclaration(node) ? node.parent.parent : node).parent ?? node);

/** The options, and the members that hold or give a number, that have no doc comment. One unit on a type serves all its numbers. */
function bareMembers(declaration, name) {
  const hasUnit = /\bin (metres|milliwatts|symbols)\b/.test(declaration.jsDoc?.at(-1)?.getText() ?? '');
  const isQuantity = ({ type }) => type && /^(number|Level)( \| undefined)?$/.test(type.getText());
  const needsComment = (member) => name.endsWith('Options') || (!hasUnit && isQuantity(member));
  const members = declaration.members ?? [];
  const documented = new Set(
    members.filter((member) => member.jsDoc).map((member) => member.name?.getText()),
  );
  return members
    .filter((member) => member.name && needsComment(member) && !documented.has(member.name.getText()))
    .map((member) => `${name}.${member.name.getText()}`);
}

const byName = (a, b) => a.name.localeCompare(b.name, 'en') || a.text.localeCompare(b.text, 'en');

/**
 * For each entry point: its `exports`, and the declarations that they make `reachable` though no entry point exports
 * them. One that several entry points reach is listed under the first.
 */
export function readSurface(root) {
  const program = declarationProgram(
    root,
    ENTRY_POINTS.map(({ source }) => source),
  );
  const checker = program.getTypeChecker();
  const target = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = ({ source }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source)));
  const isOwn = (node) =>
    !ts.isSourceFile(node) && !resolve(node.getSourceFile().fileName).split(sep).includes('node_modules');
  const declarationsOf = (symbol) =>
    (symbol.declarations ?? []).filter((node) => isOwn(node) && isTopLevel(node));
  const textOf = (symbol) => declarationsOf(symbol).map(signature).join('\n');
  const bareMembersOf = (symbol) => declarationsOf(symbol).flatMap((node) => bareMembers(node, symbol.name));
  const seen = new Set(ENTRY_POINTS.flatMap(exportsOf).map(target));

  function reach(node, found) {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = named && target(named);
    if (symbol && !seen.has(symbol) && declarationsOf(symbol).length > 0) {
      seen.add(symbol);
      found.push({ name: symbol.name, text: textOf(symbol), undocumented: bareMembersOf(symbol) });
      for (const declaration of declarationsOf(symbol)) reach(declaration, found);
    }
    ts.forEachChild(node, (child) => reach(child, found));
  }

  return ENTRY_POINTS.map((entry) => {
    const reachable = [];
    const exports = exportsOf(entry).map((exported) => {
      const symbol = target(exported);
      if (!textOf(symbol))
        throw new Error(`${entry.name} exports ${exported.name}, which has no declaration.`);
      for (const declaration of declarationsOf(symbol)) reach(declaration, reachable);
      const typeOnly =
        symbol.flags & ts.SymbolFlags.Value && exported.declarations.some(ts.isTypeOnlyExportDeclaration);
      const notes = [
        ...(exported.name === symbol.name ? [] : [`// Exported as ${exported.name}.\n`]),
        ...(typeOnly ? ['// Exported as a type only.\n'] : []),
      ];
      const bare = symbol.getDocumentationComment(checker).length === 0 ? [exported.name] : [];
      return {
        name: exported.name,
        text: notes.join('') + textOf(symbol),
        undocumented: [...bare, ...bareMembersOf(symbol)],
      };
    });
    return { name: entry.name, exports: exports.sort(byName), reachable: reachable.sort(byName) };
  });
}
