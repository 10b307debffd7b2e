import { checks } from '../../dsl/index.js';
import type { MeasuredLink } from '../../protocols/index.js';
import { readSource } from './decode.js';
import { hasFrameBias, k7Header, withoutFrameBias } from './k7.js';
import { LinkCells } from './link-cells.js';
import { LINK_COLUMNS, areEnough, findLinkLayout, type LinkColumn } from './link-columns.js';
import { Tally, linkRows, type Label, type LinkRow } from './link-rows.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { excerpt, type Source } from './source.js';

/** Settles what a table of links leaves open. */
export interface LinkTableOptions extends ReadOptions {
  /** What each column holds, from the left, such as `['from', 'to', 'skip', 'rssi']`. By default the header says. */
  readonly columns?: readonly (
    | 'from'
    | 'to'
    | 'channel'
    | 'time'
    | 'sent'
    | 'received'
    | 'lost'
    | 'delivery'
    | 'loss'
    | 'rssi'
    | 'distance'
    | 'skip'
  )[];
  /** The decimal mark. By default the cells show it. */
  readonly decimal?: '.' | ',';
  /** Keeps only the rows with these values under these headings, such as `{ site: 'roof', channel: 26 }`. */
  readonly where?: Readonly<Record<string, string | number>>;
  /** Takes ln(frames received) off each RSSI, for a trace whose means are too high by that. A note tells of such a trace. */
  readonly correctRssi?: boolean;
}

export interface LinkTable {
  readonly source: Source;
  readonly columns: readonly LinkColumn[];
  readonly rows: readonly LinkRow[];
  readonly labels: readonly Label[];
  /** Whether the RSSI still has the bias that `correctRssi` removes. */
  readonly isBiased: boolean;
}

/** No receiver reports less, so anything below stands for "none". */
const LEAST_RSSI = -200;
/** Duplicates can lift a share a little over 1, but not this far. */
const MOST_SHARE = 1.5;
/** Seconds since 1970 have been above this since 1973, and no trace lasts so long. */
const EPOCH = 1e8;
/** A spreadsheet's numbers for the years 2000 to 2064. */
const SHEET_DAYS = [36_526, 60_000];

/** Reads a table of measured links or a K7 trace, in the file's order. Throws an `InputError` if it is broken or ambiguous. */
export function readLinks(path: string | URL, options: LinkTableOptions = {}): MeasuredLink[] {
  checkLinkOptions('readLinks', options);
  const { source, columns, rows } = readLinkTable(path, options, { times: true });
  if (!columns.includes('from') || !columns.includes('to'))
    source.fail(undefined, 'The table names no senders and receivers.', 'Add the columns src and dst.');
  source.report(options.onNote);
  return rows.map(({ from, to, channel, time, sent, delivery, rssiDbm }) => {
    const link: { -readonly [Key in keyof MeasuredLink]: MeasuredLink[Key] } = { from, to };
    if (channel !== undefined) link.channel = channel;
    if (time !== undefined) link.time = time;
    if (sent !== undefined) link.sent = sent;
    if (delivery !== undefined) link.delivery = delivery;
    if (rssiDbm !== undefined) link.rssiDbm = rssiDbm;
    return link;
  });
}

export function checkLinkOptions(reader: string, options: LinkTableOptions): void {
  checkReadOptions(reader, options, ['columns', 'decimal', 'where', 'correctRssi']);
  const { columns, decimal, where = {}, correctRssi = false } = options;
  if (decimal !== undefined) checks.oneOf('decimal', decimal, ['.', ',']);
  if (typeof correctRssi !== 'boolean') checks.refuse('correctRssi', correctRssi, 'true or false');
  const isValue = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';
  if (typeof where !== 'object' || where === null || !Object.values(where).every(isValue))
    checks.refuse('where', where, "an object such as { site: 'roof' }");
  if (columns === undefined) return;
  if (!(columns instanceof Array)) checks.refuse('columns', columns, `a list such as ['from', 'to', 'rssi']`);
  const used = columns.filter((column) => checks.oneOf('A column', column, LINK_COLUMNS) !== 'skip');
  if (!areEnough(used) || new Set(used).size < used.length)
    checks.refuse(
      'columns',
      columns,
      'a list with from, to and what was measured, or with distance and rssi, in which only "skip" repeats',
    );
}

/** Also takes a table of distances. Its notes are left in its source. */
export function readLinkTable(
  path: string | URL,
  options: LinkTableOptions,
  { times }: { times: boolean },
): LinkTable {
  const source = readSource(path, options);
  const k7 = k7Header(source);
  const layout = findLinkLayout(source, k7?.line ?? 0, options.columns);
  const { columns, headings } = layout;
  const cells = new LinkCells(source, layout, options.decimal);
  const tally = new Tally();
  const { where = {} } = options;
  const all = linkRows(source, layout, cells, { where, times, isK7: k7 !== undefined }, tally);
  for (const [i, heading] of headings.entries()) {
    const isUsed = Object.hasOwn(where, heading) || (/^date$/i.test(heading) && cells.dated);
    if (heading && columns[i] === 'skip' && !isUsed && !options.columns)
      source.notes.add(`Ignored the column ${excerpt(heading)}.`);
  }
  settleDelivery(source, all.rows, cells, columns, tally);
  settleRssi(source, all.rows, columns, tally);
  const isKept = all.rows.map(({ line, delivery, rssiDbm }) => {
    if (delivery === undefined && rssiDbm === undefined)
      tally.add('Skipped # with neither an RSSI nor a delivery.', line);
    return delivery !== undefined || rssiDbm !== undefined;
  });
  const rows = all.rows.filter((_, i) => isKept[i]);
  const labels = all.labels.map((label) => ({ ...label, codes: label.codes.filter((_, i) => isKept[i]) }));
  if (rows.length === 0)
    source.fail(
      undefined,
      'No row has an RSSI or a delivery between two nodes.',
      'Check the columns. Counts of frames need both sent and received.',
    );
  if (times) settleTimes(source, rows, cells, k7?.start ?? NaN);
  tally.report(source);
  return { source, columns, rows, labels, isBiased: settleBias(source, rows, options.correctRssi) };
}

function settleDelivery(
  source: Source,
  rows: readonly LinkRow[],
  cells: LinkCells,
  columns: readonly LinkColumn[],
  tally: Tally,
): void {
  const column = columns.includes('delivery') ? 'delivery' : 'loss';
  const isPercent = !cells.stated.has(column) && rows.some(({ delivery = 0 }) => delivery > MOST_SHARE);
  if (isPercent) source.notes.add(`Read the column ${cells.nameOf(column)} as percentages.`);
  if (columns.includes('received') && rows.every(({ sent, delivery }) => (sent ?? delivery) === undefined))
    source.notes.add('No column gives the frames sent, so the delivery is known only where it is 0.');
  for (const row of rows) {
    const { sent, received, line } = row;
    let share = row.delivery;
    if (share !== undefined) {
      const given = isPercent ? share / 100 : share;
      if (given < 0 || given > (column === 'loss' ? 1 : MOST_SHARE)) {
        const remedy = 'Write shares from 0 to 1, or percentages from 0 to 100.';
        source.fail(line, `${cells.nameOf(column)} is ${Number((100 * given).toPrecision(6))}%.`, remedy);
      }
      share = Math.round(1e12 * (column === 'loss' ? 1 - given : given)) / 1e12;
    }
    if (received !== undefined && sent !== undefined) share = received / sent;
    else if (received === 0) share = 0;
    if (share === undefined) continue;
    if (share > 1)
      tally.add('More frames were received than sent in #, so the delivery there is taken as 1.', line);
    row.delivery = Math.min(1, share);
    if (sent !== undefined) row.received ??= Math.round(share * sent);
  }
}

function settleRssi(
  source: Source,
  rows: readonly LinkRow[],
  columns: readonly LinkColumn[],
  tally: Tally,
): void {
  const tellsOfLoss = (['received', 'lost', 'delivery', 'loss'] as const).some((each) =>
    columns.includes(each),
  );
  for (const row of rows) {
    const { rssiDbm, line } = row;
    if (rssiDbm === undefined) {
      if (!tellsOfLoss) {
        row.delivery = 0;
        tally.add('The RSSI is empty in #, which is taken to mean that nothing was heard.', line);
      } else if (row.delivery && columns.includes('rssi'))
        tally.add('Frames arrived, but there is no RSSI, in #.', line);
    } else if (row.delivery === 0) {
      row.rssiDbm = undefined;
      tally.add('Ignored the RSSI of # in which no frame arrived.', line);
    } else if (rssiDbm === 0) {
      row.rssiDbm = undefined;
      tally.add('Took an RSSI of 0 to mean "not measured" in #.', line);
    } else if (rssiDbm > 0) {
      const remedy = 'Convert percentages or raw register values to dBm, or put back the minus sign.';
      source.fail(line, `The RSSI is ${rssiDbm}, but a received level in dBm is negative.`, remedy);
    } else if (rssiDbm < LEAST_RSSI) {
      const remedy = 'Write levels in dBm, and leave the cell empty where nothing was heard.';
      source.fail(line, `The RSSI is ${rssiDbm}, which no radio can measure.`, remedy);
    }
  }
}

function settleTimes(source: Source, rows: readonly LinkRow[], cells: LinkCells, stated: number): void {
  const earliest = rows.reduce((least, { time = Infinity }) => Math.min(least, time), Infinity);
  if (earliest === Infinity) return;
  const timeless = rows.find(({ time }) => time === undefined);
  if (timeless)
    source.fail(timeless.line, 'The row has no time, though others do.', 'Give it one, or remove it.');
  const isLikeDays = ({ time = 0 }: LinkRow): boolean =>
    time > SHEET_DAYS[0] && time < Math.min(SHEET_DAYS[1], earliest + 366);
  if (
    !cells.dated &&
    !cells.stated.has('time') &&
    rows.every(isLikeDays) &&
    rows.some(({ time = 0 }) => time % 1 !== 0)
  )
    source.fail(
      rows[0].line,
      `The time ${rows[0].time} may be seconds, or a spreadsheet's count of days.`,
      'Call the column time_s or time_days.',
    );
  if (!cells.dated && earliest >= 0 && earliest < EPOCH) return;
  const start = cells.dated && stated <= earliest ? stated : earliest;
  let perSecond = 1;
  if (!cells.dated) {
    while (!cells.stated.has('time') && earliest / perSecond > 1000 * EPOCH) perSecond *= 1000;
    const unit = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'][
      Math.round(Math.log10(perSecond) / 3)
    ];
    source.notes.add(
      `Counted the times from the earliest${cells.stated.has('time') ? '' : `, and took them as ${unit}`}.`,
    );
  }
  // A double holds a date to about a microsecond.
  for (const row of rows) row.time = Math.round((1e6 * (row.time! - start)) / perSecond) / 1e6;
}

function settleBias(source: Source, rows: readonly LinkRow[], correct = false): boolean {
  const isBiased = hasFrameBias(rows);
  if (!correct) {
    if (isBiased) {
      const most = Math.log(rows.reduce((high, { received = 1 }) => Math.max(high, received), 1));
      source.notes.add(
        `The RSSI is too high by ln(frames received), up to ${most.toFixed(1)} dB: its lowest values follow that curve. ` +
          'To take it off, say --correct-rssi (in code, the option correctRssi).',
      );
    }
    return isBiased;
  }
  for (const row of rows) {
    if (row.rssiDbm === undefined) continue;
    if (row.received === undefined)
      source.fail(
        row.line,
        'The RSSI cannot be corrected without the number of frames received.',
        'Add it, or leave the RSSI as it is.',
      );
    row.rssiDbm = withoutFrameBias(row.rssiDbm, Math.max(1, row.received));
  }
  source.notes.add(
    `Took ln(frames received) off each RSSI${isBiased ? '' : ', though the rows show no sign of that bias'}.`,
  );
  return false;
}
