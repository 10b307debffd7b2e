// Matches the names in a table of links with the rows of a table of positions.
import type { Point } from '../../dsl/index.js';
import { readSource } from '../files/decode.js';
import type { ReadOptions } from '../files/options.js';
import { findLayout } from '../files/table-layout.js';
import { parseTable } from '../files/table.js';
import { firstFew } from './words.js';

export interface Places {
  readonly points: readonly Point[];
  /** Indices into `points`. A name with no position is not here. */
  readonly indexOf: ReadonlyMap<string, number>;
  readonly unmatched: readonly string[];
}

/** 7, 07 and 7.0 are one node, and so are addresses that differ in case. */
const loosely = (name: string): string => name.replace(/^0*(\d+)(\.0*)?$/, '$1').toLowerCase();

export function readPlaces(
  path: string,
  names: readonly string[],
  { onNote, ...options }: ReadOptions,
): Places {
  const source = readSource(path, options);
  const points = parseTable(source, {});
  const { columns, rows } = findLayout(source);
  // A table may have both ids and names, and the links may use either.
  const cellsOf = (i: number): string[] => rows.map(({ cells }) => cells[i] ?? '');
  const namings = (['name', 'skip'] as const)
    .flatMap((kind) => columns.flatMap((column, i) => (column === kind ? [cellsOf(i)] : [])))
    .filter((cells) => new Set(cells).size === cells.length);
  const isNumbered = points[0].name === undefined;
  if (isNumbered) namings.push(...[0, 1].map((first) => points.map((_, i) => String(first + i))));

  const matches = namings.map((cells) => {
    const exact = new Map(cells.map((cell, i) => [cell, i]));
    const loose = new Map(cells.map((cell, i) => [loosely(cell), i]));
    const indexOf = new Map<string, number>();
    for (const name of names) {
      const i = exact.get(name) ?? (loose.size === exact.size ? loose.get(loosely(name)) : undefined);
      if (i !== undefined) indexOf.set(name, i);
    }
    return { cells, indexOf };
  });
  const best = matches.reduce((most, each) => (each.indexOf.size > most.indexOf.size ? each : most));
  const unmatched = names.filter((name) => !best.indexOf.has(name));
  if (2 * unmatched.length > names.length) {
    const problem = `There is no position for ${unmatched.length} of the links' ${names.length} nodes: ${firstFew(unmatched)}.`;
    source.fail(
      undefined,
      problem,
      `Use the same names in both files. Here they are ${firstFew(best.cells)}.`,
    );
  }
  if (isNumbered && matches.indexOf(best) >= matches.length - 2) {
    const [from0, from1] = matches.slice(-2);
    if (from0.indexOf.size === from1.indexOf.size)
      source.fail(
        undefined,
        'The rows have no names, and the links may number them from 0 or from 1.',
        'Add a column id.',
      );
    source.notes.add(`The rows have no names, so they were numbered from ${best.cells[0]}.`);
  }
  for (const note of source.notes) if (!note.startsWith('Ignored the column')) onNote?.(`${path}: ${note}`);
  return { points, indexOf: best.indexOf, unmatched };
}
