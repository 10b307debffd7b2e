// What the compiler and the loader both need of the author's files. It does not load ts-morph.
import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';

/** The name of a TypeScript or JavaScript file. */
export const SCRIPT = /\.[cm]?[jt]s$/;

/** The text of a source file. Windows PowerShell writes UTF-16, with a byte-order mark. */
export function readSource(path: string): string {
  const bytes = readFileSync(path);
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** A path as people want to read it: from the working directory, if it lies below that. */
export function shortPath(path: string): string {
  const nearby = relative(process.cwd(), path);
  return nearby.startsWith('..') ? resolve(path) : nearby;
}
