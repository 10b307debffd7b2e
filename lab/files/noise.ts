import { checks } from '../../dsl/index.js';
import { readSource } from './decode.js';
import { findNoiseLayout, levelText } from './noise-layout.js';
import { decimalMark, localNumber, notANumber, type Cell } from './numbers.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { SUMMARY } from './rows.js';
import { detached, excerpt, type Source } from './source.js';

/** Options of {@link readNoise}. Most traces need none. */
export interface NoiseOptions extends ReadOptions {
  /** The column of readings: its heading, or its number, counted from 1. By default it is found from the header or the values. */
  readonly column?: string | number;
  /** The decimal mark. By default it is found from the cells. */
  readonly decimal?: '.' | ',';
}

/** Thermal noise in one hertz. Anything below stands for "none". */
const LEAST_DBM = -174;
const COUNTED = ['columns', 'readings'];

/**
 * Reads a radio's readings of the noise in dBm, for `measuredNoise`: one a line as in TOSSIM, or a column of a table.
 * Throws an `InputError` if the file is broken or ambiguous.
 */
export function readNoise(path: string | URL, options: NoiseOptions = {}): number[] {
  checkReadOptions('readNoise', options, ['column', 'decimal']);
  const { column, decimal } = options;
  if (decimal !== undefined) checks.oneOf('decimal', decimal, ['.', ',']);
  if (column !== undefined && typeof column !== 'string') checks.wholeNumber('column', column, 1);
  const source = readSource(path, options);
  const levels = parseNoise(source, options);
  source.report(options.onNote);
  return levels;
}

export function parseNoise(source: Source, { column, decimal }: NoiseOptions): number[] {
  const { rows, place, width, delimiter } = findNoiseLayout(source, column);
  // A long trace has few distinct readings, so each is kept and converted once.
  const distinct = new Map<string, Cell & { level: number }>();
  const readings: { level: number }[] = [];
  for (const { line, cells } of rows()) {
    if (cells.length > width ? !cells[width].startsWith('#') : delimiter === ' ' && cells.length < width)
      source.fail(
        line,
        `The row has ${cells.length} cells, but the table has ${width} columns.`,
        'Give every row one cell for each column.',
      );
    if (SUMMARY.test(cells[0]))
      source.fail(line, `The row ${excerpt(cells[0])} looks like a summary.`, 'Remove it.');
    const text = levelText(cells[place] ?? '');
    if (!distinct.has(text)) distinct.set(detached(text), { text: detached(text), line, level: NaN });
    source.checkCounts(line, 0, readings.push(distinct.get(text)!), COUNTED);
  }

  const cells = [...distinct.values()];
  const mark = decimal ?? decimalMark(source, cells, delimiter === ';');
  if (mark === ',' && decimal === undefined) source.notes.add('Read the comma as the decimal mark.');
  for (const cell of cells) cell.level = checked(source, cell, localNumber(cell.text, mark));
  return readings.map(({ level }) => level);
}

function checked(source: Source, { text, line }: Cell, level: number): number {
  if (Number.isNaN(level)) notANumber(source, line, 'The reading', text);
  if (level >= 0) {
    const remedy = 'Convert milliwatts or raw register values to dBm, or put back the minus sign.';
    source.fail(line, `The reading is ${level}, but noise in dBm is negative.`, remedy);
  }
  if (level < LEAST_DBM) {
    const remedy = 'Write readings in dBm, and fill in or remove those that failed.';
    source.fail(line, `The reading is ${level}, which no radio can measure.`, remedy);
  }
  return level;
}
