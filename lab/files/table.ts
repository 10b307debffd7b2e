import type { Point } from '../../dsl/index.js';
import { readSource } from './decode.js';
import { decimalMark, localNumber, notANumber } from './numbers.js';
import type { Cell } from './numbers.js';
import { checkPositionOptions, type Column, type PositionOptions } from './options.js';
import { SUMMARY, checkWidth, withoutComment, type Row } from './rows.js';
import { excerpt } from './source.js';
import type { Source } from './source.js';
import { findLayout } from './table-layout.js';

/** One row of a position table, in metres. `z` is 0 if the table has no such column. */
export interface TablePosition extends Point {
  /** The node's name, if the table has a column of names or ids. */
  readonly name?: string;
}

/**
 * Reads a table of positions, such as a CSV file with the header `name,x,y,z`, and returns its rows in order. Throws an
 * `InputError` if the file is broken or ambiguous.
 */
export function readPositions(path: string | URL, options: PositionOptions = {}): TablePosition[] {
  checkPositionOptions('readPositions', options);
  const source = readSource(path, options);
  const positions = parseTable(source, options);
  source.report(options.onNote);
  return positions;
}

export function parseTable(source: Source, options: PositionOptions): TablePosition[] {
  const { delimiter, columns, rows } = findLayout(source, options.columns, options.dimensions);
  const axes = (['x', 'y', 'z'] as const).filter((axis) => columns.includes(axis));
  const cellOf = (row: Row, column: Column): Cell => ({
    line: row.line,
    text: row.cells[columns.indexOf(column)] ?? '',
  });
  for (const row of rows) checkWidth(source, row, columns.length, delimiter);
  const cells = rows.flatMap((row) => axes.map((axis) => withoutComment(cellOf(row, axis))));
  const mark = options.decimal ?? decimalMark(source, cells, delimiter === ';');
  const values = cells.map(({ text, line }, i) => {
    const value = localNumber(text, mark);
    return Number.isNaN(value) ? notANumber(source, line, axes[i % axes.length], text) : value;
  });

  const last = rows[rows.length - 1];
  const summary = last.cells.find((cell, i) => (i === 0 || columns[i] === 'name') && SUMMARY.test(cell));
  if (summary)
    source.fail(last.line, `The row ${excerpt(summary)} looks like a summary.`, 'Remove or rename it.');

  const named = rows.some((row) => cellOf(row, 'name').text !== '');
  const lineOfName = new Map<string, number>();
  return rows.map((row, i) => {
    const [x, y, z = 0] = values.slice(i * axes.length, (i + 1) * axes.length);
    if (!named) return { x, y, z };
    const { text: name, line } = cellOf(row, 'name');
    if (name === '') source.fail(line, 'The node has no name.', 'Name every node, or remove the column.');
    if (lineOfName.has(name)) {
      const problem = `The name ${excerpt(name)} is also on line ${lineOfName.get(name)}.`;
      source.fail(line, problem, 'Give each node one row and a name of its own.');
    }
    lineOfName.set(name, line);
    return { name, x, y, z };
  });
}
