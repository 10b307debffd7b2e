// The rows of a table of links, each checked by itself.
import type { LinkCells } from './link-cells.js';
import { partsOf, type LinkLayout } from './link-columns.js';
import { plainNumber } from './numbers.js';
import { SUMMARY, checkWidth, eachRow, type Row } from './rows.js';
import { detached, excerpt, type Source } from './source.js';

/** `from` and `to` are empty in a table of distances. */
export interface LinkRow {
  readonly line: number;
  readonly from: string;
  readonly to: string;
  readonly channel: number | undefined;
  readonly distance: number | undefined;
  readonly sent: number | undefined;
  time: number | undefined;
  received: number | undefined;
  delivery: number | undefined;
  rssiDbm: number | undefined;
}

/** A column that was not understood and has few values, such as a site or a mode. */
export interface Label {
  readonly heading: string;
  readonly values: string[];
  /** For each row, an index into `values`. */
  readonly codes: number[];
}

export interface RowChoice {
  readonly where: Readonly<Record<string, string | number>>;
  readonly times: boolean;
  readonly isK7: boolean;
}

const MOST_LABELS = 64;
const ROWS = ['nodes', 'rows'];

/** Counts the rows that something was done to, for one note on each kind. */
export class Tally {
  private readonly kinds = new Map<string, { rows: number; line: number }>();

  /** `sentence` has a # in place of the rows. */
  add(sentence: string, line: number): void {
    const kind = this.kinds.get(sentence);
    if (kind) kind.rows++;
    else this.kinds.set(sentence, { rows: 1, line });
  }

  report({ notes }: Source): void {
    for (const [sentence, { rows, line }] of this.kinds)
      notes.add(
        sentence.replace(
          '#',
          rows === 1 ? `1 row (line ${line})` : `${rows} rows (the first on line ${line})`,
        ),
      );
  }
}

export function linkRows(
  source: Source,
  layout: LinkLayout,
  cells: LinkCells,
  { where, times, isK7 }: RowChoice,
  tally: Tally,
): { rows: LinkRow[]; labels: Label[] } {
  const { delimiter, first, headings, columns } = layout;
  const hasEnds = columns.includes('from') && columns.includes('to');
  const width = Math.max(columns.length, headings.length);
  const tests = Object.entries(where).map(([heading, value]) =>
    rowTest(source, headings, heading, `${value}`),
  );
  let labels = headings.flatMap((heading, i) =>
    heading && columns[i] === 'skip' ? { i, heading, values: [] as string[], codes: [] as number[] } : [],
  );
  const names = new Map<string, string>();
  const nameOf = (text: string): string => {
    let name = names.get(text);
    // pandas writes 7 as 7.0 once a column has an empty cell.
    if (name === undefined) names.set(detached(text), (name = detached(text.replace(/^(\d+)\.0$/, '$1'))));
    return name;
  };

  const rows: LinkRow[] = [];
  let seen = 0;
  for (const row of eachRow(source, first, delimiter)) {
    const { line } = row;
    if (seen === 0 && cells.takeUnits(row)) continue;
    if (row.cells[1] === headings[1] && headings.every((heading, i) => row.cells[i] === heading)) {
      tally.add('Skipped a repeat of the header in #.', line);
      continue;
    }
    seen++;
    checkWidth(source, row, width, delimiter);
    if (SUMMARY.test(row.cells[0]))
      source.fail(line, `The row ${excerpt(row.cells[0])} looks like a summary.`, 'Remove or rename it.');
    if (!tests.every((test) => test(row))) continue;
    const from = hasEnds ? nameOf(cells.text(row, 'from')) : '';
    const to = hasEnds ? nameOf(cells.text(row, 'to')) : '';
    if (hasEnds && (from === '' || to === '')) {
      if (!isK7)
        source.fail(line, `The link has no ${from ? 'receiver' : 'sender'}.`, 'Name both ends in every row.');
      tally.add('Skipped # with no sender or no receiver.', line);
    } else if (hasEnds && from === to) tally.add('Skipped # from a node to itself.', line);
    else {
      const link = measured(source, cells, row, from, to, times);
      if (link.sent === 0 && !link.received) {
        tally.add('Skipped # in which no frame was sent.', line);
        continue;
      }
      source.checkCounts(line, names.size, rows.push(link), ROWS);
      for (const label of labels) {
        const text = row.cells[label.i] ?? '';
        const code = label.values.indexOf(text);
        label.codes.push(code < 0 ? label.values.push(detached(text)) - 1 : code);
        if (label.values.length > MOST_LABELS) labels = labels.filter((other) => other !== label);
      }
    }
  }
  if (seen === 0) source.fail(first - 1, 'No rows follow the header.', 'Add one for each link.');
  if (rows.length === 0 && tests.length > 0) {
    const wanted = Object.entries(where).map(([heading, value]) => `${heading}=${value}`);
    source.fail(
      undefined,
      `No link has ${excerpt(wanted.join(' and '))}.`,
      'Choose values that the table has.',
    );
  }
  return { rows, labels };
}

function rowTest(
  source: Source,
  headings: readonly string[],
  heading: string,
  value: string,
): (row: Row) => boolean {
  const exact = headings.indexOf(heading);
  const i = exact >= 0 ? exact : headings.findIndex((each) => partsOf(each).name === partsOf(heading).name);
  if (i < 0)
    source.fail(
      undefined,
      `There is no column ${excerpt(heading)}.`,
      `Choose one of ${headings.map(excerpt).join(', ')}.`,
    );
  const number = plainNumber(value);
  return ({ cells }) => (cells[i] ?? '') === value || plainNumber(cells[i] ?? '') === number;
}

function measured(
  source: Source,
  cells: LinkCells,
  row: Row,
  from: string,
  to: string,
  times: boolean,
): LinkRow {
  const { line } = row;
  const lost = cells.count(row, 'lost');
  let received = cells.count(row, 'received');
  const sent =
    cells.count(row, 'sent') ?? (lost === undefined || received === undefined ? undefined : lost + received);
  if (received === undefined && lost !== undefined && sent !== undefined) {
    if (lost > sent) source.fail(line, `${lost} frames of ${sent} were lost.`, 'Check the columns.');
    received = sent - lost;
  }
  // Duplicates explain a few frames too many, but not this.
  if (sent !== undefined && received !== undefined && received > (sent && 3 * sent + 10))
    source.fail(
      line,
      `${received} frames of ${sent} were received.`,
      'Check the columns, and write counts without separators.',
    );
  const distance = cells.number(row, 'distance');
  if (distance === undefined ? from === '' : distance < 0)
    source.fail(line, `The distance is ${distance ?? 'missing'}.`, 'Give every row its distance, in metres.');
  return {
    line,
    from,
    to,
    channel: cells.count(row, 'channel'),
    distance,
    sent,
    time: times ? cells.time(row) : undefined,
    received,
    delivery: cells.number(row, 'delivery') ?? cells.number(row, 'loss'),
    rssiDbm: cells.number(row, 'rssi'),
  };
}
