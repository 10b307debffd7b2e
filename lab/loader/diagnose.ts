// Finds the author's line behind an error. Loaded only after a failure.
import type { SourceMapPayload } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ParamError, SidebandError, SimulationError } from '../../dsl/index.js';
import { show, suggest, suspectOf } from '../../dsl/probe.js';
import { ProjectError } from '../../compiler/project-error.js';
import { InputError } from '../input-error.js';
import { ENTRY_POINTS } from '../installation.js';
import type { Bundle } from './bundle.js';
import { framesOf, sourcePath, suspensionOf } from './frames.js';
import { evaluated } from './load.js';
import { PLAIN, SourceError, address, excerpt, linesOf, placeAt, type Place } from './place.js';

const MAX_CALLERS = 4;

/** An error as the author should see it. */
export interface Diagnosis {
  readonly message: string;
  /** The author's frames, innermost first. */
  readonly places: readonly Place[];
  /** Whether the fault lies in the command or its input, rather than in the run. */
  readonly badInput: boolean;
}

export async function diagnose(error: unknown): Promise<Diagnosis> {
  const cause = error instanceof SimulationError ? error.cause : error;
  let places: (Place | undefined)[] = error instanceof SourceError ? [error.place] : framesOf(cause);
  const badInput = [ParamError, InputError, SourceError, ProjectError].some((kind) => cause instanceof kind);
  if (places.length === 0 && error instanceof SimulationError) {
    const { routine, locate } = suspectOf(error);
    locate?.(() => (places = framesOf(new Error())));
    if (routine) places = [await suspensionOf(routine)];
  }
  places.unshift(hookAtFault(cause));
  const message = messageOf(error) + (await importAdvice(cause));
  return { message, places: places.filter((place) => place !== undefined), badInput };
}

/** The message, the line at fault, and the author's calls that led there. */
export function formatDiagnosis({ message, places }: Diagnosis, colours = PLAIN): string {
  if (places.length === 0) return message;
  const callers = [...new Set(places.map(address))].slice(1, 1 + MAX_CALLERS);
  return [
    message,
    excerpt(places[0], colours),
    ...callers.map((caller) => `  called from ${colours.place(caller)}`),
  ].join('\n');
}

function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return `${show(error)} was thrown.`;
  return error instanceof SidebandError ? error.message : `${error.name}: ${error.message}`;
}

/** Node reports an import of a name that does not exist without the author's line, or a name that does. */
export async function explainMissingExport(error: unknown, bundle: Bundle): Promise<SourceError | undefined> {
  const pattern = /module '(.*)' does not provide an export named '(.*)'/;
  const match = error instanceof SyntaxError && pattern.exec(error.message);
  if (!match) return undefined;
  const [, url, name] = match;
  let from = url;
  const names = await exportsOf(url);
  // `timer` and TIMER are equally near, and the first wins. Capitals sort first.
  let remedy = suggest(name, /^[a-z]/.test(name) ? names.reverse() : names);
  if (remedy.startsWith('Choose')) remedy = 'Check its spelling. If it is a type, use "import type".';
  for (const [specifier, path] of ENTRY_POINTS) {
    const { href } = pathToFileURL(path);
    if (href === url) from = specifier;
    else if ((await exportsOf(href)).includes(name)) remedy = `Import it from "${specifier}".`;
  }
  return new SourceError(`"${from}" exports no "${name}". ${remedy}`, mentions(name, bundle)[0]);
}

/** Node finds a few mistakes that the bundler lets through, such as a missing star, and does not say where. */
export async function explainSyntax(error: unknown, bundle: Bundle): Promise<SourceError | undefined> {
  if (!(error instanceof SyntaxError) || framesOf(error).length > 0) return undefined;
  const { check } = await import('../../compiler/check/index.js');
  const found = check([bundle.file]).find(({ rule }) => rule === 'syntax');
  return (
    found &&
    new SourceError(`${found.message} ${found.fix}`, placeAt(resolve(found.file), found.line, found.column))
  );
}

/** For a name that is not defined, and that a scenario can import. */
async function importAdvice(cause: unknown): Promise<string> {
  const name = cause instanceof ReferenceError && /^(\w+) is not defined$/.exec(cause.message)?.[1];
  if (!name) return '';
  for (const specifier of ['sideband', 'sideband/protocols', 'sideband/files']) {
    const names = await exportsOf(pathToFileURL(ENTRY_POINTS.get(specifier)!).href);
    if (names.includes(name)) return `\nImport ${name} from "${specifier}".`;
  }
  return '';
}

const exportsOf = async (url: string): Promise<string[]> =>
  Object.keys((await import(url).catch(() => ({}))) as object);

/** A hook that returned a bad value has left the stack. Its definition is shown, if there is only one. */
function hookAtFault(error: unknown): Place | undefined {
  const hook = error instanceof SidebandError && /^RFC_\w+(?= returned )/.exec(error.message)?.[0];
  if (!hook) return undefined;
  const definitions = [...evaluated.values()].slice(-1).flatMap((bundle) => mentions(hook, bundle));
  return definitions.length === 1 ? definitions[0] : undefined;
}

/** The lines of code that have this name, other than after a dot. */
function mentions(name: string, bundle: Bundle): Place[] {
  const word = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$])`);
  return (JSON.parse(bundle.map) as SourceMapPayload).sources.flatMap((source) => {
    const path = sourcePath(bundle, source);
    return linesOf(path).flatMap((line, index) => {
      const column = line.replace(/^\s*\/?\*.*|\/\/.*/, '').search(word);
      return column < 0 ? [] : placeAt(path, index + 1, column + 1);
    });
  });
}
