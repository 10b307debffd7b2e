// The lines above the rows of a table: its title, comments and header.
import { DELIMITERS, isComment, splitLine } from './rows.js';
import { excerpt, type Line, type Source } from './source.js';

/** A header or a first row, and how it splits. */
export interface Start {
  readonly line: Line;
  readonly delimiter: string;
  readonly cells: readonly string[];
}

export const MAX_TITLE_LINES = 200;

/** The first lines, with only the last of each run of comments. */
export function topLines(source: Source): Line[] {
  const lines: Line[] = [];
  for (const line of source.lines()) {
    if (isComment(line.text) && isComment(lines.at(-1)?.text ?? '')) lines.pop();
    if (lines.push(line) > MAX_TITLE_LINES) break;
  }
  return lines;
}

/** Between spaces, a unit in brackets belongs to the heading before it. */
export const splitHeader = (text: string, delimiter: string): string[] =>
  splitLine(delimiter === ' ' ? text.replace(/ (?=[([])/g, '') : text, delimiter);

/** Splits by the first delimiter that gives cells which fit. */
export function trySplit(line: Line, text: string, fits: (cells: string[]) => boolean): Start | undefined {
  for (const delimiter of DELIMITERS) {
    const cells = splitHeader(text, delimiter);
    if (fits(cells)) return { line, delimiter, cells };
  }
  return undefined;
}

/** A header that is written as a comment just above the first row, as NumPy writes it. */
export function commentedHeader(
  lines: readonly Line[],
  firstRow: Line,
  isHeader: (cells: string[]) => boolean,
): Start | undefined {
  const comment = lines[lines.indexOf(firstRow) - 1] as Line | undefined;
  return comment && trySplit(comment, comment.text.replace(/^[#/]+ */, ''), isHeader);
}

/** A comment, or the line by which Excel is told the delimiter. */
export const isRemark = ({ text }: Line): boolean => isComment(text) || /^sep=.?$/i.test(text);

export function noteTitle(source: Source, { number, text }: Line): void {
  source.notes.add(`Skipped line ${number} as a title: ${excerpt(text)}.`);
}
