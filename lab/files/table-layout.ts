// Finds the header of a table of positions, and what each of its columns holds.
import { looksNumeric, plainNumber } from './numbers.js';
import { COLUMNS, type Column } from './options.js';
import { isComment, readRows, splitLine } from './rows.js';
import type { Row } from './rows.js';
import { excerpt } from './source.js';
import type { Line, Source } from './source.js';
import { commentedHeader, isRemark, noteTitle, topLines, trySplit, type Start } from './table-top.js';

export interface Layout {
  readonly delimiter: string;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

const ADD_HEADER = 'Give it a header such as name,x,y,z, or set the option columns.';
const NODE = 'node|station|host|mote|sensor|device|anchor|vehicle|gateway|ap';
const PLACE = 'position|pos|coordinates?|coords?|location|loc';
const AXIS = /^(?:pos|position|coord|coordinate|loc|location)?([xyz])(?:pos|position|coord|coordinate)?(.*)$/;
/** Such as `x_location` and `node_x`. These count only where no plainer heading names the axis. */
const WORDY_AXIS = new RegExp(
  `^(?:${NODE}|initial|init|start)?(?:${PLACE})?([xyz])(?:${PLACE}|axis|value|val)?(.*)$`,
);
const METRES = /^(in)?(m|meters?|metres?)(agl|asl|a?msl)?$/;
const TIME = /^(t|time|timestamp|datetime)(in)?([mµun]?s|secs?|seconds)?$/;
const OTHER_UNIT = /^(in)?(km|cm|mm|ft|feet|in|inch|inches|mi|miles|yd|px|deg|degrees|°)$/;
/** Best first. */
const NAMES = [/^(node|station|host)?name$/, /^(node|station|host)?id$/, /^(node|station|host|label)$/];
/** Such a column may hold something else, like a sensor's kind, so it counts only if no value repeats. */
const LIKELY_NAME = new RegExp(`^(${NODE})(name|id|no|nr|num|number|index|#)?$`);

const key = (heading: string) => heading.toLowerCase().replace(/[\s_.\-/,()[\]]/g, '');

function axisOf(heading: string, forms = [AXIS, WORDY_AXIS]): { axis: Column; metres: boolean } | undefined {
  for (const form of forms) {
    const [, axis, unit] = form.exec(key(heading)) ?? [];
    const metres = unit === '' || METRES.test(unit);
    if (axis && (metres || OTHER_UNIT.test(unit))) return { axis: axis as Column, metres };
  }
  return undefined;
}

function isHeader(cells: readonly string[]): boolean {
  const axes = cells.map((cell) => axisOf(cell)?.axis);
  return axes.includes('x') && axes.includes('y');
}

function isData(cells: readonly string[]): boolean {
  const numbers = cells.filter(looksNumeric).length;
  return numbers >= 2 && numbers >= cells.length - 1;
}

/** The line that names x and y. It may be a comment, as NumPy writes it, if it fits the row below. */
export function findHeader(source: Source): Start | undefined {
  const lines = topLines(source);
  const content = lines.filter((line) => !isComment(line.text));
  let header: Start | undefined;
  for (const line of content) {
    // A title may mention x and y too, so the last such line before the data wins.
    const text = line.raw;
    if (header && splitLine(text, header.delimiter).filter(looksNumeric).length >= 2) break;
    header = trySplit(line, text, isHeader) ?? header;
  }
  if (header || content.length === 0) return header;
  const [first] = content;
  const named = commentedHeader(lines, first, isHeader);
  if (!named) return undefined;
  const fits = (cells: string[]) => cells.length === named.cells.length && cells.some(looksNumeric);
  const row = trySplit(first, first.raw, fits);
  return row && { ...named, delimiter: row.delimiter };
}

/** Finds the delimiter, the rows and the meaning of each column. */
export function findLayout(source: Source, given?: readonly Column[], dimensions?: number): Layout {
  const header = findHeader(source);
  const start = header ?? firstDataLine(source, given);
  skipTitle(source, start, header !== undefined || given !== undefined);
  const { delimiter, line } = start;
  const rows = readRows(source, line.number + (header ? 1 : 0), delimiter);
  if (header && rows.length > 0 && isUnits(header, rows[0])) rows.shift();
  if (rows.length === 0) source.fail(line.number, 'No rows follow the header.', 'Add one for each node.');
  const columns =
    given ?? (header ? namedColumns(source, header, rows) : bareColumns(source, rows, dimensions));
  return { delimiter, rows, columns };
}

/** A second header row, which says that every coordinate is in metres, or has only dashes. */
function isUnits(header: Start, { cells }: Row): boolean {
  if (cells.every((cell) => /^\[?[-–—:]*\]?$/.test(cell))) return true;
  return header.cells.every((heading, i) => !axisOf(heading) || METRES.test(key(cells[i] ?? '')));
}

function firstDataLine(source: Source, given?: readonly Column[]): Start {
  const lines = topLines(source).filter((line) => !isComment(line.text));
  const fitsGiven = (cells: string[]) =>
    given?.every((column, i) => column === 'name' || column === 'skip' || looksNumeric(cells[i] ?? ''));
  for (const line of lines) {
    const start = trySplit(line, line.raw, (cells) => fitsGiven(cells) ?? isData(cells));
    if (start?.delimiter === ',' && /^[^"]*\d\s+\d/.test(line.text) && isData(splitLine(line.text, ' '))) {
      const remedy = 'Give it a header with the same delimiter, such as "x y" or "x,y".';
      source.fail(line.number, 'The columns may be parted by commas or by spaces.', remedy);
    }
    if (start) return start;
  }
  if (lines.length === 0) source.fail(undefined, 'There are only comments.', 'Add a row for each node.');
  unknownHeader(source, lines[0]);
}

function unknownHeader(source: Source, { number, text }: Line): never {
  if (/\blat(itude)?\b/i.test(text))
    source.fail(number, 'The table holds latitude and longitude.', 'Project them to x and y in metres.');
  const problem = `${excerpt(text)} is neither a row of coordinates nor a header that names x and y.`;
  source.fail(number, problem, `${ADD_HEADER} Start a comment with #.`);
}

/** Lines above the table are its title, unless they could be a damaged row or a header that is not known. */
function skipTitle(source: Source, start: Start, columnsKnown: boolean): void {
  const startsWithData = !isHeader(start.cells);
  for (const line of source.lines()) {
    if (line.number >= start.line.number) return;
    const cells = splitLine(line.text, start.delimiter).filter(Boolean);
    if (isRemark(line) || cells.length === 0) continue;
    const damaged = cells.some(looksNumeric) || /^[+-]?[\d.]/.test(cells[0]);
    if (startsWithData && (damaged || (!columnsKnown && cells.length > 1))) unknownHeader(source, line);
    if (isData(cells))
      source.fail(line.number, 'There is a row of numbers above the header.', 'Move it below, or remove it.');
    noteTitle(source, line);
  }
}

function namedColumns(source: Source, { line, cells }: Start, rows: readonly Row[]): Column[] {
  const keys = cells.map(key);
  const isDistinct = (i: number) =>
    new Set(['', ...rows.map((row) => row.cells[i] ?? '')]).size > rows.length;
  const name = [
    ...NAMES.map((pattern) => keys.findIndex((k) => pattern.test(k))),
    keys.findIndex((k, i) => LIKELY_NAME.test(k) && isDistinct(i)),
  ].find((i) => i >= 0);
  const plainAxes = cells.map((heading) => axisOf(heading, [AXIS]));
  if (name === undefined && keys.some((k) => TIME.test(k))) {
    const remedy = 'Write movement as BonnMotion lines, or set the option columns to skip the times.';
    source.fail(line.number, 'There is a time column, but each row is read as a node at rest.', remedy);
  }
  const columns: Column[] = [];
  for (const [i, heading] of cells.entries()) {
    const any = axisOf(heading);
    const found = plainAxes[i] ?? (plainAxes.some((plain) => plain?.axis === any?.axis) ? undefined : any);
    if (found && !found.metres)
      source.fail(line.number, `The column ${excerpt(heading)} is not in metres.`, 'Convert it.');
    if (found && columns.includes(found.axis))
      source.fail(line.number, `Two columns hold ${found.axis}.`, 'Rename or remove one.');
    const [, lone] = /^([xyz])\s*[([]/.exec(heading.toLowerCase()) ?? [];
    if (lone && !cells.some((other) => axisOf(other)?.axis === lone))
      source.fail(
        line.number,
        `The unit of the column ${excerpt(heading)} is not known.`,
        `If it is metres, call it ${lone}.`,
      );
    if (!found && i !== name && heading) source.notes.add(`Ignored the column ${excerpt(heading)}.`);
    columns.push(found?.axis ?? (i === name ? 'name' : 'skip'));
  }
  return columns;
}

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** Without a header, only the shape of the rows can tell what they hold. */
function bareColumns(source: Source, rows: readonly Row[], dimensions?: number): Column[] {
  const [{ line, cells }] = rows;
  const width = cells.length;
  // One word among numbers is more likely a slip than a name.
  const words = rows.filter((row) => !looksNumeric(row.cells[0])).length;
  const worded = width > 2 && words > rows.length / 2;
  const ids = rows.map((row) => row.cells[0]);
  const likeIds = ids.every((id) => isCount(plainNumber(id))) && new Set(ids).size === ids.length;
  if (dimensions === undefined && rows.length > 1 && cells.every((cell, i) => cell === String(i)))
    source.fail(
      line,
      'The first row may be a node, or the numbers of the columns as pandas writes them.',
      'Put a header such as x,y above it, or in its place.',
    );
  const named = worded || (dimensions !== undefined && width === dimensions + 1);
  const axes = width - (named ? 1 : 0);
  if (axes === 3 && !named && likeIds && dimensions === undefined) {
    const remedy = 'Add a header, or say --dimensions 2 or 3 (in code, the option dimensions).';
    source.fail(line, 'With no header, the columns may be id,x,y or x,y,z.', remedy);
  }
  if (axes > 3) source.fail(line, `The table has ${width} columns and no header.`, ADD_HEADER);
  const columns = COLUMNS.slice(named ? 0 : 1, axes + 1);
  source.notes.add(`There is no header, so the columns were read as ${columns.join(',')}.`);
  return columns;
}
