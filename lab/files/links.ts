import { checks } from '../../dsl/index.js';
import type { MeasuredLink } from '../../protocols/index.js';
import { readSource } from './decode.js';
import { settleBias } from './frame-bias.js';
import { k7Header } from './k7.js';
import { LinkCells } from './link-cells.js';
import { LINK_COLUMNS, areEnough, findLinkLayout, type LinkColumn } from './link-columns.js';
import { Tally, linkRows, type Label, type LinkRow } from './link-rows.js';
import { settleDelivery, settleRssi, settleTimes } from './link-values.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { excerpt, type Source } from './source.js';

/** Options of {@link readLinks}. Most tables need none. */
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
  /** The decimal mark. By default it is found from the cells. */
  readonly decimal?: '.' | ',';
  /** Keeps only the rows with these values under these headings, such as `{ site: 'roof', channel: 26 }`. */
  readonly where?: Readonly<Record<string, string | number>>;
  /**
   * Takes ln(frames received) off each RSSI. Default false. Some traces have means that are too high by that much, and the
   * reader gives a note when it finds one.
   */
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

/**
 * Reads a table of measured links or a K7 trace, and returns its rows in order. Throws an `InputError` if the file is broken
 * or ambiguous.
 */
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

/** Reads links or, unlike `readLinks`, a table of distances. The caller reports the source's notes. */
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
