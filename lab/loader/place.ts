import { SidebandError } from '../../dsl/index.js';
import { readSource, shortPath } from '../../compiler/read-source.js';

/** A spot in one of the author's files. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The line itself. */
  readonly text: string;
}

/** A scenario's file that cannot be compiled or linked. */
export class SourceError extends SidebandError {
  override name = 'SourceError';

  constructor(
    message: string,
    readonly place: Place | undefined,
  ) {
    super(message);
  }
}

export function linesOf(path: string): string[] {
  try {
    return readSource(path).split(/\r\n|\r|\n/);
  } catch {
    // The file may have gone during a long run. The error at hand matters more than its excerpt.
    return [];
  }
}

export function placeAt(path: string, line: number, column: number): Place {
  return { file: shortPath(path), line, column, text: linesOf(path)[line - 1] ?? '' };
}

export const address = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

/** Colours for the parts of an excerpt. */
export type Highlights = Record<'place' | 'margin' | 'error', (text: string) => string>;

export const PLAIN: Highlights = { place: String, margin: String, error: String };

/** The address, the line, and a caret under the column. */
export function excerpt(place: Place, colours = PLAIN): string {
  const { line, column, text } = place;
  const indent = text.slice(0, column - 1).replace(/[^\t]/g, ' ');
  return [
    `  at ${colours.place(address(place))}`,
    `  ${colours.margin(`${line} |`)} ${text}`,
    `  ${colours.margin(`${' '.repeat(String(line).length)} |`)} ${indent}${colours.error('^')}`,
  ].join('\n');
}
