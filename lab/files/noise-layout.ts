// Finds where the readings are in a noise trace.
import { looksNumeric } from './numbers.js';
import { DELIMITERS, eachRow, isComment, splitLine, type Row } from './rows.js';
import { excerpt, type Line, type Source } from './source.js';
import { MAX_TITLE_LINES, isRemark, noteTitle, splitHeader } from './table-top.js';

export interface NoiseLayout {
  /** The rows below the header. */
  readonly rows: () => Iterable<Row>;
  readonly delimiter: string;
  readonly width: number;
  /** The index of the column of readings. */
  readonly place: number;
}

const LEVEL = /rssi|noise|dbm|level|power|energy/i;
const OTHER_UNIT = /(?<![a-z])(dbw|db[uµ]v|dbfs|[mµunp]?w|raw)(?![a-z])|\/\s*[km]?hz/i;
const CHANNEL = /^(ch|chan|channel|freq|frequency|node|mote|station)([\s_]?(id|no|number|\(?[mg]hz\)?))?$/i;
const TIME = /^(t|time|timestamp|datetime)(?![a-z])/i;
const INDEX = /^(i|n|no|index|sample|seq|sequence|count)$/i;
/** A number, a date or a time of day. */
const STAMP = /^\d[\d\s.,:/+\-TZe]*$/;
const CHOOSE = 'Set the option column to the heading or the place of the readings.';

/** A cell without the unit or the comment after its number. */
export const levelText = (cell: string): string =>
  cell
    .replace(/\s#.*$/s, '')
    .trim()
    .replace(/dbm$/i, '')
    .trim();

const isNumber = (cell: string): boolean => looksNumeric(levelText(cell));
const isLevel = (cell: string): boolean => /^[-−－]/.test(cell) && isNumber(cell);

export function findNoiseLayout(source: Source, column: string | number | undefined): NoiseLayout {
  const { above, first, delimiter, cells } = firstRow(source);
  checkLineAbove(source, above, delimiter, cells);
  const header = headerOf(above, delimiter, cells.length);
  for (const line of above) if (line !== header?.line) skipTitle(source, line, delimiter);
  const headings = header?.cells ?? [];
  const line = header?.line.number ?? first.number;
  const width = Math.max(cells.length, headings.length);
  const place =
    column === undefined ? usualPlace(source, line, headings, cells) : givenPlace(headings, column);
  if (place < 0 || place >= width) {
    const known = header
      ? `The headings are ${headings.map(excerpt).join(', ')}.`
      : `The table has ${width}.`;
    source.fail(line, `There is no column ${excerpt(String(column))}.`, known);
  }
  if (TIME.test(headings[place] ?? '') && !isLevel(cells[place] ?? ''))
    source.fail(first.number, 'The row has a time, but no reading.', 'Add a column of levels in dBm.');
  if (OTHER_UNIT.test(headings[place] ?? ''))
    source.fail(line, `The column ${excerpt(headings[place])} is not in dBm.`, 'Convert it.');
  if (width > 1) source.notes.add(`Read column ${place + 1} alone, and took its readings as evenly spaced.`);

  const kinds = headings.flatMap((heading, i) => (CHANNEL.test(heading) ? [i] : []));
  function* rows(): Generator<Row, void> {
    for (const row of eachRow(source, first.number, delimiter)) {
      const other = kinds.find((i) => (row.cells[i] ?? '') !== (cells[i] ?? ''));
      if (other !== undefined) {
        const problem = `The column ${excerpt(headings[other])} changes, so the file holds several traces.`;
        source.fail(row.line, problem, 'Keep the rows of one.');
      }
      yield row;
    }
  }
  return { rows, delimiter, width, place };
}

/** A line that is one number stays whole, even if it has a comma or a space, unless the header names a second column. */
function split({ raw }: Line, above: readonly Line[]): { delimiter: string; cells: string[] } {
  const splits = DELIMITERS.map((delimiter) => ({ delimiter, cells: splitLine(raw, delimiter) }));
  const headed = splits.find(
    ({ delimiter, cells }) =>
      cells.length === 2 && cells.every(isNumber) && above.some((line) => namesTwoColumns(line, delimiter)),
  );
  if (headed) return headed;
  const whole = splits.find(({ cells }) => cells.length === 1 && isNumber(cells[0]));
  const several = splits.find(({ cells }) => cells.length > 1 && cells.some(isNumber));
  return whole ?? several ?? splits[0];
}

/** "rssi,time" does, but "RSSI, dBm" and "Noise, channel 26" do not. */
function namesTwoColumns({ raw }: Line, delimiter: string): boolean {
  const [, second = '', ...more] = splitHeader(raw.replace(/^\s*[#/]+ */, ''), delimiter);
  return more.length === 0 && [TIME, CHANNEL, INDEX].some((heading) => heading.test(second));
}

/** A title may hold a number too, so a row must have a level, or little but numbers. */
function firstRow(source: Source): { above: Line[]; first: Line; delimiter: string; cells: string[] } {
  const above: Line[] = [];
  for (const line of source.lines()) {
    if (isComment(line.text)) {
      if (isComment(above.at(-1)?.text ?? '')) above.pop();
    } else {
      const { delimiter, cells } = split(line, above);
      const words = cells.filter((cell) => /^\p{L}/u.test(cell)).length;
      const isRow = cells.some(isLevel)
        ? delimiter !== ' ' || words < 2
        : words === 0 && cells.some(isNumber);
      if (isRow) return { above, first: line, delimiter, cells };
    }
    if (above.push(line) > MAX_TITLE_LINES) break;
  }
  source.fail(undefined, 'There are no readings.', 'Write one level in dBm a line, such as -98.');
}

/** A first row with a word for its reading would pass for the header. Its time or index gives it away. */
function checkLineAbove(
  source: Source,
  above: readonly Line[],
  delimiter: string,
  row: readonly string[],
): void {
  const line = above.findLast(({ text }) => !isComment(text));
  if (!line || row.length < 2 || !STAMP.test(row[0])) return;
  const cells = splitLine(line.raw, delimiter);
  if (cells.length === row.length && STAMP.test(cells[0])) refuseDamagedRow(source, line);
}

function refuseDamagedRow(source: Source, { number, text }: Line): never {
  source.fail(number, `${excerpt(text)} is neither a reading nor a title.`, 'Correct or remove it.');
}

/** The last line above the rows that fits them. It may be a comment, as NumPy writes it. */
function headerOf(
  above: readonly Line[],
  delimiter: string,
  width: number,
): { line: Line; cells: string[] } | undefined {
  const fitting = above
    .map((line) => ({ line, cells: splitHeader(line.raw.replace(/^\s*[#/]+ */, ''), delimiter) }))
    .filter(
      ({ line, cells }) =>
        !isDamagedRow(line, delimiter) && (cells.length === width || (cells.length > width && width > 1)),
    )
    .reverse();
  // A row of units or dashes may stand between the header and the readings.
  const named = fitting.filter(({ cells }) =>
    cells.some((cell) => /\p{L}/u.test(cell) && !/^\W*dbm\W*$/i.test(cell)),
  );
  return (
    named.find(({ line }) => width > 1 || !isComment(line.text)) ??
    fitting.find(({ line }) => !isComment(line.text))
  );
}

const isDamagedRow = ({ text }: Line, delimiter: string): boolean =>
  splitLine(text, delimiter).some((cell) =>
    /^([-−–]\d|nan$|[-−–+]?inf(inity)?$|n\/?a$|null$|#N\/A)/i.test(cell),
  );

function skipTitle(source: Source, line: Line, delimiter: string): void {
  if (isRemark(line) || splitLine(line.text, delimiter).length === 0) return;
  if (isDamagedRow(line, delimiter)) refuseDamagedRow(source, line);
  noteTitle(source, line);
}

const givenPlace = (headings: readonly string[], column: string | number): number =>
  typeof column === 'number'
    ? column - 1
    : headings.findIndex((each) => each.toLowerCase() === column.toLowerCase());

/** The only column, the only one named as noise or as a level, or else the only negative one. */
function usualPlace(
  source: Source,
  line: number,
  headings: readonly string[],
  cells: readonly string[],
): number {
  if (cells.length === 1 && headings.length <= 1) return 0;
  const places = (texts: readonly string[], fits: (text: string) => boolean): number[] =>
    texts.flatMap((text, i) => (fits(text) ? [i] : []));
  const found = [
    places(headings, (heading) => /noise/i.test(heading)),
    places(headings, (heading) => LEVEL.test(heading)),
    places(cells, isLevel),
  ].find((each) => each.length === 1);
  return found
    ? found[0]
    : source.fail(line, 'It is not clear which column holds the readings in dBm.', CHOOSE);
}
