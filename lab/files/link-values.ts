// Settles what the deliveries, levels and times of a table of links mean, which takes a look at all of its rows.
import type { LinkCells } from './link-cells.js';
import type { LinkColumn } from './link-columns.js';
import type { LinkRow, Tally } from './link-rows.js';
import type { Source } from './source.js';

/** No receiver reports less, so anything below stands for "none". */
const LEAST_RSSI = -200;
/** Duplicates can lift a share a little over 1, but not this far. */
const MOST_SHARE = 1.5;
/** Seconds since 1970 have been above this since 1973, and no trace lasts so long. */
const EPOCH = 1e8;
/** A spreadsheet's numbers for the years 2000 to 2064. */
const SHEET_DAYS = [36_526, 60_000];

export function settleDelivery(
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

export function settleRssi(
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

export function settleTimes(
  source: Source,
  rows: readonly LinkRow[],
  cells: LinkCells,
  stated: number,
): void {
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
