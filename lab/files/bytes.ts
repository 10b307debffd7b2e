import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import { InputError } from '../input-error.js';
import { MIB, refuseFile } from './source.js';

export const PIECE = 64 * 1024;
/** A reader looks at a file several times, so a small one is kept. */
const KEPT = MIB;

/** A file's bytes from the start, each time that it is called. All pieces but the last have `PIECE` bytes. */
export type Bytes = () => Generator<Buffer, void>;

export function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString('hex', 0, hex.length / 2) === hex;
}

/**
 * A large file stays on disk, unless it is a pipe, which can be read only once, or is packed, since Node has no
 * synchronous gzip stream.
 */
export function openBytes(file: string, maxBytes: number): Bytes {
  const pieces: Buffer[] = [];
  for (const { piece, size } of readPieces(file, maxBytes)) {
    if (pieces.length === 0 && size > KEPT && !startsWith(piece, '1f8b'))
      return function* () {
        for (const { piece } of readPieces(file, maxBytes)) yield piece;
      };
    pieces.push(piece);
  }
  const stored = Buffer.concat(pieces.splice(0));
  return inPieces(startsWith(stored, '1f8b') ? gunzip(file, stored, maxBytes) : stored);
}

function inPieces(bytes: Buffer): Bytes {
  return function* () {
    for (let start = 0; start < bytes.length; start += PIECE) yield bytes.subarray(start, start + PIECE);
  };
}

function tooLarge(file: string, maxBytes: number): never {
  refuseFile(file, `The file holds more than the limit of ${maxBytes / MIB} MiB.`, 'Split it or shorten it.');
}

/** `size` is that of the whole file, or 0 for a pipe. */
function* readPieces(file: string, maxBytes: number): Generator<{ piece: Buffer; size: number }, void> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    const size = stats.isFile() ? stats.size : 0;
    if (size > maxBytes) tooLarge(file, maxBytes);
    for (let total = 0, filled = PIECE; filled === PIECE;) {
      const buffer = Buffer.allocUnsafe(PIECE);
      filled = 0;
      for (let count = 1; count > 0 && filled < PIECE; filled += count)
        count = readSync(descriptor, buffer, filled, PIECE - filled, null);
      if ((total += filled) > maxBytes) tooLarge(file, maxBytes);
      if (filled > 0) yield { piece: buffer.subarray(0, filled), size };
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR')
      refuseFile(
        file,
        'There is no such file.',
        `Check the path; a relative one starts from ${process.cwd()}.`,
      );
    if (code === 'EISDIR') refuseFile(file, 'This is a folder.', 'Name a file in it.');
    refuseFile(file, `The file cannot be read (${code}).`, 'Check its path and permissions.');
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function gunzip(file: string, bytes: Buffer, maxBytes: number): Buffer {
  const { gunzipSync } = createRequire(import.meta.url)('node:zlib') as typeof Zlib;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') tooLarge(file, maxBytes);
    refuseFile(file, `The gzip data is damaged (${message}).`, 'Copy or generate the file again.');
  }
}
