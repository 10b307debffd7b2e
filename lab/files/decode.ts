import { fileURLToPath } from 'node:url';
import { TextDecoder } from 'node:util';
import { checks } from '../../dsl/index.js';
import { InputError } from '../input-error.js';
import { openBytes, startsWith, type Bytes } from './bytes.js';
import type { ReadOptions } from './options.js';
import { LIMITS, Source, excerpt, refuseFile } from './source.js';

/** The one step from a path to text: unpacks gzip, finds the encoding and makes every line end in `\n`. */
export function readSource(path: string | URL, options: ReadOptions = {}, limits = LIMITS): Source {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof file !== 'string' || file === '') checks.refuse('The path', file, 'the name of a file');
  const bytes = openBytes(file, limits.bytes);
  const [head = Buffer.alloc(0)] = bytes();
  if (startsWith(head, '504b0304') || startsWith(head, 'd0cf11e0'))
    refuseFile(
      file,
      'This is a workbook or a zip archive, not text.',
      'Save the sheet as CSV, or unpack it.',
    );
  if (startsWith(head, 'fffe0000') || startsWith(head, '0000feff'))
    refuseFile(file, 'The text is in UTF-32.', 'Save it as UTF-8.');

  const stated = markedEncoding(head) ?? options.encoding ?? declaredEncoding(head);
  const valid = isValid(file, bytes, stated ?? 'utf-8');
  if (!valid && stated !== undefined)
    refuseFile(
      file,
      `The text is not valid ${stated}.`,
      'Check that the file is whole, and save it as UTF-8.',
    );
  const encoding = valid ? (stated ?? 'utf-8') : 'windows-1252';
  const source = new Source(file, () => tidy(decode(file, bytes, encoding)), limits);
  const zero = source.find(/\0/);
  if (zero) source.fail(zero, 'There is a zero byte, so this is not text.', 'Save it as UTF-8 text.');
  if (!valid) checkWestern(source, bytes);
  if (!source.find(/\S/)) refuseFile(file, 'The file is empty.', 'Check that it was saved.');
  return source;
}

/** The encoding that a byte-order mark shows or, for UTF-16 without one, the zero halves of its ASCII. */
function markedEncoding(bytes: Buffer): string | undefined {
  if (startsWith(bytes, 'efbbbf')) return 'utf-8';
  if (startsWith(bytes, 'fffe')) return 'utf-16le';
  if (startsWith(bytes, 'feff')) return 'utf-16be';
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The code page in an XML declaration. Editors leave a Unicode label as it was, so the bytes decide there. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  return label === undefined || /^utf|ascii$/i.test(label) ? undefined : label;
}

function* decode(file: string, bytes: Bytes, encoding: string): Generator<string, void> {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    refuseFile(file, `The encoding ${excerpt(encoding)} is unknown.`, 'Save the file as UTF-8.');
  }
  for (const piece of bytes()) yield decoder.decode(piece, { stream: true });
  yield decoder.decode();
}

function isValid(file: string, bytes: Bytes, encoding: string): boolean {
  try {
    for (const pieces = decode(file, bytes, encoding); !pieces.next().done;);
    return true;
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}

/** Any bytes decode as Windows-1252, so look for the signs that it would garble them. */
function checkWestern(source: Source, bytes: Bytes): void {
  function* latin1() {
    for (const piece of bytes()) yield piece.toString('latin1');
  }
  const raw = new Source(source.file, () => tidy(latin1()));
  const line =
    raw.find(/[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]/) ??
    raw.find(/[\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/);
  if (line) {
    const problem = 'The text is neither UTF-8 nor Windows-1252 throughout.';
    source.fail(line, problem, 'Save it as UTF-8, or name its code page in the option encoding.');
  }
  source.notes.add('The text is not UTF-8, so it was read as Windows-1252.');
}

/** Also drops the marks left by joining files, and the end-of-file character of DOS. */
function* tidy(pieces: Iterable<string>): Generator<string, void> {
  const clean = (text: string) => text.replace(/\r\r?\n|\r/g, '\n').replaceAll('\ufeff', '');
  // What these mean depends on what follows them.
  let held = '';
  for (const piece of pieces) {
    const text = held + piece;
    held = ['\r\r', '\r', '\x1a'].find((end) => text.endsWith(end)) ?? '';
    yield clean(text.slice(0, text.length - held.length));
  }
  if (held !== '\x1a') yield clean(held);
}
