import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { SidebandError } from '../../dsl/index.js';
import type { Probe } from '../../dsl/probe.js';
import { csvRow, csvRows, type CsvCell } from './csv.js';
import { InputError, causeOf } from '../input-error.js';

const BUFFERED_ROWS = 4096;
const COLUMNS = ['time', 'name', 'value'];

/**
 * Streams every value of every sample to a CSV file. The header needs the labels, which come as the run goes on. So
 * the rows wait in a file beside it, and are copied at the end, when those from before a label get an empty cell for it.
 */
export class SampleFile {
  count = 0;
  /** A write that failed. The run goes on, so that its results are not lost too. */
  failure: SidebandError | undefined;
  private readonly keys: string[] = [];
  private rows: CsvCell[][] = [];
  /** The stretches of the draft, each with rows as wide as the labels then were. */
  private readonly batches: { bytes: number; width: number }[] = [];
  private files: { final: number; draft: number } | undefined;
  private readonly draftPath: string;

  constructor(
    probe: Probe,
    private readonly path: string,
  ) {
    this.draftPath = `${path}.${process.pid}.part`;
    try {
      this.files = { draft: openSync(this.draftPath, 'wx+'), final: openSync(path, 'w') };
    } catch (error) {
      rmSync(this.draftPath, { force: true });
      const problem = `The samples cannot be written: ${causeOf(error)}.`;
      throw new InputError(path, undefined, problem, 'Name a file in a folder that exists and has room.');
    }
    probe.onSample((name, value, labels) => {
      const row: CsvCell[] = [probe.net.now, name, value];
      for (const [key, label] of labels ? Object.entries(labels) : []) {
        if (!this.keys.includes(key)) this.keys.push(key);
        row[COLUMNS.length + this.keys.indexOf(key)] = label;
      }
      this.count++;
      if (this.rows.push(row) >= BUFFERED_ROWS) this.attempt(() => this.flush());
    });
  }

  close(): void {
    const { files } = this;
    if (!files) return;
    this.attempt(() => {
      this.flush();
      writeFileSync(files.final, csvRow([...COLUMNS, ...this.keys]));
      this.copy(files.draft, files.final);
    });
    this.files = undefined;
    for (const file of Object.values(files)) closeSync(file);
    rmSync(this.draftPath, { force: true });
  }

  private flush(): void {
    const width = COLUMNS.length + this.keys.length;
    for (const row of this.rows) row.length = width;
    const bytes = Buffer.from(csvRows(this.rows));
    writeFileSync(this.files!.draft, bytes);
    const last = this.batches.at(-1);
    if (last?.width === width) last.bytes += bytes.length;
    else this.batches.push({ bytes: bytes.length, width });
  }

  private copy(from: number, to: number): void {
    const buffer = Buffer.allocUnsafe(1 << 20);
    let position = 0;
    for (const { bytes, width } of this.batches) {
      const padding = ','.repeat(COLUMNS.length + this.keys.length - width);
      let isQuoted = false;
      const padded = (mark: string): string =>
        mark === '"' ? ((isQuoted = !isQuoted), mark) : isQuoted ? mark : padding + mark;
      for (const end = position + bytes; position < end;) {
        const size = readSync(from, buffer, 0, Math.min(buffer.length, end - position), position);
        if (size === 0) throw new Error(`${this.draftPath} was cut short`);
        position += size;
        if (padding === '') writeFileSync(to, buffer.subarray(0, size));
        else writeFileSync(to, buffer.toString('latin1', 0, size).replace(/["\n]/g, padded), 'latin1');
      }
    }
  }

  private attempt(write: () => void): void {
    try {
      if (!this.failure) write();
    } catch (error) {
      this.failure = new SidebandError(
        `The samples in ${this.path} are incomplete: ${(error as Error).message}.`,
      );
    }
    this.rows = [];
  }
}
