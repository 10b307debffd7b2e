// The examples that come with Sideband.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, installed } from './installation.js';

// The examples are read as text, since loading them all takes seconds. A test compares the two.
const DESCRIPTION = /^export default scenario\(\{$.*?^ {2}description:\s+(['"])(.*?)\1,$/ms;

export const shipped = (file: string): string => installed(join('examples', file));

export const shippedFiles = (): string[] => filesUnder(shipped('.'));

export function catalogue(): [name: string, description: string][] {
  return shippedFiles().flatMap((file) => {
    const match = file.endsWith('.ts') && DESCRIPTION.exec(readFileSync(shipped(file), 'utf8'));
    return match ? [[file.slice(0, -'.ts'.length), match[2].replace(/\\(.)/g, '$1')]] : [];
  });
}
