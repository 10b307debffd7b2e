import { checks } from '../../dsl/index.js';
import { millisecondsOf } from './timestamps.js';

/** The options that every reader of `sideband/files` accepts. */
export interface ReadOptions {
  /** The file's code page, such as `'shift_jis'`. By default the reader tells UTF-8, UTF-16 and Windows-1252 apart. */
  readonly encoding?: string;
  /**
   * Called with a sentence for each thing that the reader skipped or inferred, such as a title or an extra column. By
   * default `sideband run` prints these notes on the standard error.
   */
  readonly onNote?: (note: string) => void;
}

/** Options of {@link readPositions}. Most files need none. When one is needed, the error names it. */
export interface PositionOptions extends ReadOptions {
  /** How many coordinates a point has, where the file does not say. */
  readonly dimensions?: 2 | 3;
  /** What each column of a table holds, from the left, such as `['name', 'skip', 'x', 'y']`. By default the header says. */
  readonly columns?: readonly ('name' | 'x' | 'y' | 'z' | 'skip')[];
  /** The decimal mark of a table. By default it is found from the cells. */
  readonly decimal?: '.' | ',';
}

/** Options of {@link readMovements}. With a list of files, they apply to each. */
export interface MovementOptions extends PositionOptions {
  /** The file's format. By default it is found from the content, or is `'table'` if `columns` is given. */
  readonly format?: 'table' | 'bonnmotion' | 'ns2' | 'ansim' | 'sumo' | 'gpx' | 'cooja';
  /**
   * The place that becomes (0, 0, 0), and the moment that becomes time 0, in a GPX or SUMO file of latitudes and longitudes.
   * By default the file's first point. Give the same origin to files that are read one by one, so that they line up.
   */
  readonly origin?: {
    /** Degrees north, on WGS 84. */
    readonly latitude: number;
    /** Degrees east, on WGS 84. */
    readonly longitude: number;
    /** The elevation that becomes z = 0, in metres. By default the first in the file. */
    readonly elevation?: number;
    /** The moment that becomes time 0 in a GPX file, such as `'2020-06-01T12:00:00Z'`. By default its earliest. */
    readonly time?: Date | string;
  };
}

export type Column = NonNullable<PositionOptions['columns']>[number];
export type Format = NonNullable<MovementOptions['format']>;
export type Origin = NonNullable<MovementOptions['origin']>;

export const COLUMNS: readonly Column[] = ['name', 'x', 'y', 'z', 'skip'];
export const FORMATS: readonly Format[] = ['table', 'bonnmotion', 'ns2', 'ansim', 'sumo', 'gpx', 'cooja'];

/** `more` names the reader's own options. */
export function checkReadOptions(reader: string, options: ReadOptions, more: readonly string[]): void {
  checks.knownKeys(reader, options, [...more, 'encoding', 'onNote']);
  const { encoding, onNote } = options;
  if (encoding !== undefined && typeof encoding !== 'string')
    checks.refuse('encoding', encoding, "a label such as 'shift_jis'");
  if (onNote !== undefined && typeof onNote !== 'function') checks.refuse('onNote', onNote, 'a function');
}

export function checkPositionOptions(
  reader: string,
  options: PositionOptions,
  more: readonly string[] = [],
): void {
  checkReadOptions(reader, options, ['dimensions', 'columns', 'decimal', ...more]);
  const { dimensions, decimal, columns } = options;
  if (dimensions !== undefined) checks.oneOf('dimensions', dimensions, [2, 3]);
  if (decimal !== undefined) checks.oneOf('decimal', decimal, ['.', ',']);
  if (columns === undefined) return;
  if (!(columns instanceof Array)) checks.refuse('columns', columns, `a list such as ['name', 'x', 'y']`);
  const used = columns.filter((column) => checks.oneOf('A column', column, COLUMNS) !== 'skip');
  if (!used.includes('x') || !used.includes('y') || new Set(used).size < used.length)
    checks.refuse('columns', columns, 'a list with x and y, in which only "skip" repeats');
}

export function checkMovementOptions(reader: string, options: MovementOptions): void {
  checkPositionOptions(reader, options, ['format', 'origin']);
  if (options.format !== undefined) checks.oneOf('format', options.format, FORMATS);
  if (options.origin === undefined) return;
  checks.knownKeys('origin', options.origin, ['latitude', 'longitude', 'elevation', 'time']);
  const { latitude, longitude, elevation, time } = options.origin;
  checks.between('origin.latitude', latitude, -90, 90);
  checks.between('origin.longitude', longitude, -180, 180);
  if (elevation !== undefined) checks.finite('origin.elevation', elevation);
  if (time !== undefined && Number.isNaN(millisecondsOf(time)))
    checks.refuse('origin.time', time, "a Date, or text such as '2020-06-01T12:00:00Z'");
}
