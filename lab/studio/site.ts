// The studio's files, as they are served and as they are exported.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SidebandError } from '../../dsl/index.js';
import { InputError, causeOf } from '../input-error.js';
import { filesUnder, installed } from '../installation.js';
import { languageWorker } from './language/bundle.js';
import type { Project } from './protocol.js';

/** Lists what an export wrote, so that the next replaces just that. */
const LISTING = '.sideband-studio.json';

/** By name. Each is made when it is asked for. */
export type Site = ReadonlyMap<string, () => string | Buffer | Promise<string>>;

const MANUAL = installed('dist/manual');

export const hasManual = (): boolean => existsSync(MANUAL);

export function siteOf(project: () => Project): Site {
  const folder = installed('dist/studio/site');
  const manual = hasManual() ? filesUnder(MANUAL) : [];
  let language: Promise<string> | undefined;
  return new Map<string, () => string | Buffer | Promise<string>>([
    ...readdirSync(folder).map((name) => [name, () => readFileSync(join(folder, name))] as const),
    ...manual.map((name) => [`manual/${name}`, () => readFileSync(join(MANUAL, name))] as const),
    ['language.js', () => (language ??= languageWorker())],
    ['project.json', () => JSON.stringify(project())],
  ]);
}

/** Writes over an earlier export, and over nothing else. Returns the number of bytes. */
export async function exportSite(site: Site, folder: string): Promise<number> {
  const refuse = (problem: string): never => {
    throw new InputError(folder, undefined, problem, 'Nothing was changed. Name a new or empty folder.');
  };
  if (existsSync(folder) && !statSync(folder).isDirectory()) refuse('This is a file, not a folder.');
  const earlier = listedIn(folder).filter((name) => existsSync(join(folder, name)));
  const foreign = [...site.keys()].find((name) => existsSync(join(folder, name)) && !earlier.includes(name));
  if (foreign !== undefined) refuse(`This folder holds ${foreign}, which the studio did not write.`);
  const contents = await Promise.all([...site].map(async ([name, make]) => [name, await make()] as const));
  try {
    mkdirSync(folder, { recursive: true });
    // First, so that an export which is cut short can be repeated.
    writeFileSync(join(folder, LISTING), JSON.stringify([...new Set([...earlier, ...site.keys()])]));
    for (const [name, content] of contents) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    for (const name of earlier) if (!site.has(name)) rmSync(join(folder, name));
  } catch (error) {
    throw new SidebandError(
      `The site cannot be written in ${folder} (${causeOf(error)}). Make room or allow writing there.`,
    );
  }
  return contents.reduce((bytes, [, content]) => bytes + Buffer.byteLength(content), 0);
}

/** A name that would lead out of the folder is none of ours. */
function listedIn(folder: string): string[] {
  const isInside = (name: unknown): name is string =>
    typeof name === 'string' && /^(manual\/([\w-]+\/)*)?\w[\w.-]*$/.test(name);
  try {
    return [JSON.parse(readFileSync(join(folder, LISTING), 'utf8')) as unknown].flat().filter(isInside);
  } catch {
    return [];
  }
}
