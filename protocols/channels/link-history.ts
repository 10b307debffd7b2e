// What measurements say of each link, on each channel, at any time.
import { SidebandError, dBm } from 'sideband';
import { between, finite, nonNegative, refuse } from '../checks.js';

/** One measurement of one direction of a link, as `readLinks` gives it. What the table does not give is left out. */
export interface MeasuredLink {
  /** The sender's name. */
  readonly from: string;
  /** The receiver's name. */
  readonly to: string;
  /** The channel's number. Without one, the row stands for every channel on which the link has no rows. */
  readonly channel?: number;
  /** When it was measured, in seconds from the start of the trace. Give it in every row or in none. */
  readonly time?: number;
  /** How many frames were sent. It weighs rows of the same link, channel and time. */
  readonly sent?: number;
  /** The share of the frames that arrived, from 0 to 1. Without it, the receiver's decider judges by the noise. */
  readonly delivery?: number;
  /** The mean power of the frames that arrived, in dBm. */
  readonly rssiDbm?: number;
}

/** A link from `time` until its next state. */
export interface LinkState {
  readonly time: number;
  /** In milliwatts. None if the link was never heard. */
  readonly level: number | undefined;
  readonly delivery: number | undefined;
}

interface Reading {
  time: number;
  rssiDbm: number | undefined;
  delivery: number | undefined;
}

interface Span {
  first: number;
  last: number;
}

type ByChannel<T> = Map<number | undefined, T>;

/** A row that is overdue by this many intervals is missing, and not just late. */
const OVERDUE = 1.5;
/** The share by which a round may be shorter than usual. */
const JITTER = 0.002;

export class LinkHistory {
  readonly stations = new Set<string>();
  readonly channels = new Set<number | undefined>();
  /** The time of the earliest row. */
  readonly first: number;
  /** By sender, then receiver. */
  private readonly links = new Map<string, Map<string, ByChannel<LinkState[]>>>();

  constructor(rows: readonly MeasuredLink[], interval: number | undefined) {
    checkRows(rows);
    for (const { from, to, channel } of rows) {
      this.stations.add(from).add(to);
      this.channels.add(channel);
    }
    const whole = spanOf(rows);
    this.first = whole.first;
    const spans = new Map(
      [...groupBy(rows, (row) => row.channel)].map(([channel, own]) => [channel, spanOf(own)]),
    );
    const links = [...groupBy(rows, ({ from }) => from).values()]
      .flatMap((sent) => [...groupBy(sent, ({ to }) => to).values()])
      .map((own) => ({ own, series: seriesOf(own) }));
    // A table that lists failures does not mean one by leaving a row out.
    interval ??= rows.some(({ delivery }) => delivery === 0)
      ? Infinity
      : usualInterval(links.flatMap(({ series }) => [...series.values()]));

    for (const { own, series } of links) {
      const [{ from, to }] = own;
      const { rssiDbm } = pooled(own);
      if (rssiDbm === undefined && own.some(({ delivery }) => delivery !== 0)) {
        throw new SidebandError(
          `MeasuredChannel: the link from ${JSON.stringify(from)} to ${JSON.stringify(to)} has no RSSI, which ` +
            'interference and carrier sense need. To assume one, write links.map((link) => ({ ...link, rssiDbm: link.rssiDbm ?? -80 })).',
        );
      }
      const states: ByChannel<LinkState[]> = new Map();
      for (const [channel, readings] of series) {
        const { first, last } = spans.get(channel)!;
        // A channel's own rounds show best which rows are due, unless all its links were dead.
        const slack = (OVERDUE - 1) * interval;
        const span = {
          first: Math.min(first, whole.first + slack),
          last: Math.max(last, whole.last - slack),
        };
        states.set(channel, statesOf(readings, { span, interval, meanDbm: rssiDbm }));
      }
      if (!states.has(undefined)) states.set(undefined, [{ time: 0, level: levelOf(rssiDbm), delivery: 0 }]);
      if (!this.links.has(from)) this.links.set(from, new Map());
      this.links.get(from)!.set(to, states);
    }
  }

  /** None if no row has this direction. The first state also holds before its time. */
  at(from: string, to: string, channel: number | undefined, time: number): LinkState | undefined {
    const link = this.links.get(from)?.get(to);
    if (!link) return undefined;
    const states = link.get(channel) ?? link.get(undefined)!;
    let [low, high] = [0, states.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (states[middle].time <= time) low = middle;
      else high = middle;
    }
    return states[low];
  }
}

/** A link delivers nothing in the rounds that lack its row, and keeps the power last measured. */
function statesOf(
  readings: readonly Reading[],
  { span, interval, meanDbm }: { span: Span; interval: number; meanDbm: number | undefined },
): LinkState[] {
  const states: LinkState[] = [];
  const round = interval * (1 - JITTER);
  let level = levelOf(readings.find(({ rssiDbm }) => rssiDbm !== undefined)?.rssiDbm ?? meanDbm);
  if (readings[0].time - span.first >= round) states.push({ time: span.first, level, delivery: 0 });
  readings.forEach(({ time, rssiDbm, delivery }, i) => {
    level = levelOf(rssiDbm) ?? level;
    states.push({ time, level, delivery });
    const missesNext =
      i + 1 < readings.length ? readings[i + 1].time - time >= OVERDUE * interval : span.last - time >= round;
    if (missesNext) states.push({ time: time + interval, level, delivery: 0 });
  });
  return states;
}

function spanOf(rows: readonly MeasuredLink[]): Span {
  let [first, last] = [Infinity, -Infinity];
  for (const { time = 0 } of rows) [first, last] = [Math.min(first, time), Math.max(last, time)];
  return { first, last };
}

const levelOf = (rssiDbm: number | undefined): number | undefined =>
  rssiDbm === undefined ? undefined : dBm(rssiDbm);

function groupBy<K>(rows: readonly MeasuredLink[], keyOf: (row: MeasuredLink) => K): Map<K, MeasuredLink[]> {
  const groups = new Map<K, MeasuredLink[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return groups;
}

/** One link's readings on each channel, in order of time. */
function seriesOf(rows: readonly MeasuredLink[]): ByChannel<Reading[]> {
  const series: ByChannel<Reading[]> = new Map();
  for (const [channel, own] of groupBy(rows, (row) => row.channel)) {
    const readings = [...groupBy(own, ({ time }) => time).values()].map(pooled);
    series.set(
      channel,
      readings.sort((a, b) => a.time - b.time),
    );
  }
  return series;
}

/** Delivery is a mean over the frames sent, and the RSSI one over those received. */
function pooled(rows: readonly MeasuredLink[]): Reading {
  let [frames, arrived, weight, sumDbm] = [0, 0, 0, 0];
  for (const { sent = 1, delivery, rssiDbm } of rows) {
    if (delivery !== undefined) [frames, arrived] = [frames + sent, arrived + sent * delivery];
    if (rssiDbm === undefined) continue;
    // A level that is given with no frames counts only if there is no other.
    const heard = Math.max(sent * (delivery ?? 1), 1e-12);
    [weight, sumDbm] = [weight + heard, sumDbm + heard * rssiDbm];
  }
  return {
    time: rows[0].time ?? 0,
    rssiDbm: weight > 0 ? sumDbm / weight : undefined,
    delivery: frames > 0 ? arrived / frames : rows[0].delivery,
  };
}

/** The time after which a link was measured again on the same channel. Longer gaps must be multiples of it. */
function usualInterval(series: readonly (readonly Reading[])[]): number {
  const gaps = Float64Array.from(
    series.flatMap((readings) => readings.slice(1).map(({ time }, i) => time - readings[i].time)),
  ).sort();
  if (gaps.length === 0) return Infinity;
  const short = gaps[Math.floor(gaps.length / 10)];
  const single = gaps.filter((gap) => gap < OVERDUE * short);
  const interval = single[single.length >> 1];
  const regular = gaps.filter(
    (gap) => Math.abs(gap / interval - Math.max(1, Math.round(gap / interval))) < 0.2,
  );
  if (regular.length >= 0.9 * gaps.length) return interval;
  throw new SidebandError(
    'MeasuredChannel: the rows come at irregular times, so a gap may or may not mean that a link was dead. ' +
      'Set the option interval to the seconds between two measurements of a link, or to Infinity to hold each row until the next.',
  );
}

function checkRows(rows: readonly MeasuredLink[]): void {
  if (!(rows instanceof Array) || rows.length === 0)
    refuse('MeasuredChannel: links', rows, 'a list of one or more rows, such as readLinks gives');
  rows.forEach((row, i) => {
    const what = `MeasuredChannel: links[${i}]`;
    for (const end of ['from', 'to'] as const) {
      if (typeof row?.[end] !== 'string') refuse(`${what}.${end}`, row?.[end], "a station's name, as text");
    }
    const { channel, time, sent, delivery, rssiDbm } = row;
    if (channel !== undefined) finite(`${what}.channel`, channel);
    if (time !== undefined) finite(`${what}.time`, time);
    if ((time === undefined) !== (rows[0].time === undefined))
      refuse(`${what}.time`, time, 'given in every row or in none');
    if (sent !== undefined) nonNegative(`${what}.sent`, sent);
    if (delivery !== undefined) between(`${what}.delivery`, delivery, 0, 1);
    if (rssiDbm !== undefined && finite(`${what}.rssiDbm`, rssiDbm) > 0)
      refuse(`${what}.rssiDbm`, rssiDbm, 'in dBm, such as -80');
    if (delivery === undefined && rssiDbm === undefined)
      refuse(what, row, 'a row with a delivery, an rssiDbm or both');
  });
}
