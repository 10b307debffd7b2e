import { CsvError, parse } from 'csv-parse/sync';
import type { Options } from 'csv-parse/sync';
import { looksNumeric, type Cell } from './numbers.js';
import type { Line, Source } from './source.js';

/** In order of preference. A space stands for any run of white space. */
export const DELIMITERS = ['\t', ';', '|', ',', ' '];

/** What a spreadsheet's last row is called, if it sums up the others. */
export const SUMMARY = /^((grand )?totals?|sum|mean|average):?$/i;

const MAX_ROW_LENGTH = 100_000;

export interface Row {
  readonly line: number;
  /** Trimmed, without the empty cells at the end. */
  readonly cells: readonly string[];
}

/** What a spreadsheet leaves in a cell whose formula failed. It must not pass for a comment. */
const FAILED_FORMULA = /^#(N\/A|NV\b|[A-Z/0]+[!?])/;

/** Also the fence round a table that was pasted from Markdown. */
export function isComment(text: string): boolean {
  return (
    (text.startsWith('#') && !FAILED_FORMULA.test(text)) || text.startsWith('//') || text.startsWith('```')
  );
}

const csvOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: '\n',
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
});

function trimmed(cells: readonly string[]): string[] {
  const texts = cells.map((cell) => cell.trim());
  while (texts.at(-1) === '') texts.pop();
  return texts;
}

/** The cells of one line, or none if it cannot be split that way. */
export function splitLine(text: string, delimiter: string): string[] {
  return (text.length <= MAX_ROW_LENGTH && splitRow(text, delimiter)) || [];
}

/** Undefined if the quotes do not make it exactly one row. */
function splitRow(text: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ') {
    const words = text.match(/"[^"]*"|#.*|\S+/g) ?? [];
    return words.filter((word) => !isComment(word)).map((word) => word.replace(/^"(.*)"$/, '$1'));
  }
  // Starting the parser costs far more than a row does, so it is kept for quotes that hide something.
  const cells = text.split(delimiter);
  if (!text.includes('"')) return trimmed(cells);
  if (cells.every((cell) => /^("[^"]*"|[^"\n]*)$/.test(cell)))
    return trimmed(cells.map((cell) => cell.replaceAll('"', '')));
  try {
    const records = parse(text, csvOptions(delimiter));
    return records.length === 1 ? trimmed(records[0]) : undefined;
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** The rows of a table of nodes, from line `first` on. */
export function readRows(source: Source, first: number, delimiter: string): Row[] {
  const rows: Row[] = [];
  for (const row of eachRow(source, first, delimiter)) source.checkCounts(row.line, rows.push(row), 0);
  return rows;
}

/** The rows from line `first` on, without comments and empty rows. A quoted cell may span lines. */
export function* eachRow(source: Source, first: number, delimiter: string): Generator<Row, void> {
  const lines = source.allLines();
  for (const line of lines) {
    if (line.number < first || !line.text) continue;
    if (isComment(line.text)) {
      if (splitLine(line.text, delimiter).filter(looksNumeric).length >= 2)
        source.notes.add(
          'Skipped a comment that looks like a row. Put quotes round a name that starts with #.',
        );
      continue;
    }
    const split = (text: string) => {
      if (text.length <= MAX_ROW_LENGTH) return splitRow(text, delimiter);
      source.fail(
        line.number,
        `The row is longer than the limit of ${MAX_ROW_LENGTH} characters.`,
        'Shorten it.',
      );
    };
    const cells = split(line.raw) ?? split(quotedRow(source, line, lines)) ?? unclosedQuote(source, line);
    if (cells.length > 0 && !isQuotedComment(cells)) yield { line: line.number, cells };
  }
}

/** A spreadsheet puts quotes round a comment that holds the delimiter. */
function isQuotedComment(cells: readonly string[]): boolean {
  return cells.length === 1 && isComment(cells[0]);
}

/** Takes from `rest` the lines over which the row's quotes run on. */
function quotedRow(source: Source, line: Line, rest: Iterator<Line, void>): string {
  const toggles = (text: string) => text.split('"').length % 2 === 0;
  let row = line.raw;
  for (let open = toggles(row); open;) {
    const next = rest.next();
    if (next.done) unclosedQuote(source, line);
    if (row.length <= MAX_ROW_LENGTH) row += `\n${next.value.raw}`;
    if (toggles(next.value.raw)) open = false;
  }
  return row;
}

function unclosedQuote(source: Source, line: Line): never {
  source.fail(line.number, 'A quoted cell is not closed properly.', 'Close it, and double any " inside it.');
}

export function withoutComment({ text, line }: Cell): Cell {
  const hash = text.search(/\s#/);
  return { text: hash < 0 ? text : text.slice(0, hash).trim(), line };
}

export function checkWidth(source: Source, { line, cells }: Row, width: number, delimiter: string): void {
  // Between spaces an empty cell leaves no trace, so the cells of a short row may have shifted.
  const short = delimiter === ' ' && cells.length < width;
  if (!short && (cells.length <= width || cells[width].startsWith('#'))) return;
  const remedy =
    delimiter === ','
      ? 'Give every column a heading, and put quotes round any cell that holds a comma.'
      : 'Give every row one cell for each column.';
  source.fail(line, `The row has ${cells.length} cells, but the table has ${width} columns.`, remedy);
}
