import { basename, extname } from 'node:path';
import { Project, ts } from 'ts-morph';
import { refuse } from '../../runtime/errors.js';
import { lineOf, nameOf } from '../syntax.js';
import { print } from './code.js';
import { Rewriter } from './rewriter.js';

/** What {@link flatten} makes of a file. */
export interface Flattened {
  /** The lowered source, in the language of the input and with an inline source map. If nothing was lowered, it is the input. */
  readonly code: string;
  /** What became of each generator, in the order of the source. */
  readonly generators: readonly {
    /** The name of the generator function, or `Class.method` for a method. */
    readonly name: string;
    /** The line on which the function starts, counted from 1. */
    readonly line: number;
    /** Why the function stays a generator. It is missing if the function was lowered. */
    readonly kept?: string;
  }[];
}

/**
 * Lowers the generators in one TypeScript or JavaScript module to flat state machines. It reads no other file;
 * `path` names the source in the map. Text that does not parse as an ES module is returned as it is. A machine has a
 * generator's `next`, `throw` and `return`, so the two can call each other.
 */
export function flatten(text: string, path: string): Flattened {
  if (typeof text !== 'string') refuse('flatten: text', text, "a module's source, as a string");
  if (typeof path !== 'string') refuse('flatten: path', path, "the file's name, such as 'mac.ts'");
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    compilerOptions: {
      allowJs: true,
      noResolve: true,
      target: ts.ScriptTarget.ESNext,
    },
  });
  const file = project.createSourceFile(`/module${extname(path) || '.ts'}`, text).compilerNode;
  const program = project.getProgram().compilerObject;
  if (!ts.isExternalModule(file) || program.getSyntacticDiagnostics(file).length > 0)
    return { code: text, generators: [] };

  const rewriter = new Rewriter(file, program.getTypeChecker());
  const body = rewriter.copy(file);
  const generators = [...rewriter.outcomes]
    .sort(([a], [b]) => a.pos - b.pos)
    .map(([node, reason]) => ({
      name: nameOf(node),
      line: lineOf(node),
      ...(reason && { kept: `it has ${reason}` }),
    }));
  if (generators.every(({ kept }) => kept)) return { code: text, generators };
  const header = `import { $Machine as ${rewriter.prefix}Machine } from 'sideband';\n`;
  const code = [rewriter.slice(0, file.getStart()), header, body];
  return { code: print(code, file, encodeURIComponent(basename(path))), generators };
}
