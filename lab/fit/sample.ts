// Turns rows into links: one value for each sender, receiver and channel, however often it was measured.
import type { LinkRow } from '../files/link-rows.js';
import type { Readings } from './readings.js';

export const SILENT = -Infinity;

/** The distance that a link's `x` stands for. */
export const metresOf = (x: number): number => 10 ** (x / 10);

export interface Link {
  /** Indices of nodes, or −1 in a table of distances. */
  readonly from: number;
  readonly to: number;
  /** Counted from 0. */
  readonly channel: number;
  /** 10 · log10(metres), or NaN if the distance is not known. */
  readonly x: number;
  /** The links between two nodes share their shadowing, and so this index. In a table of distances, those at one distance do. */
  readonly pair: number;
  /** The mean of its readings. Without any it is SILENT, or NaN if frames arrived all the same. */
  level: number;
  rows: number;
  /** How many rows have an RSSI, and how many of those the lowest that the radio reports. */
  readings: number;
  clamped: number;
  /** The first of its readings. */
  first: number;
  /** Of its readings about their mean. */
  squares: number;
}

export interface Sample {
  readonly links: readonly Link[];
  readonly pairs: number;
  /** 0 in a table of distances. */
  readonly nodes: number;
  readonly channels: number;
  /** For each row its link, if it has one. */
  readonly linkOfRow: readonly (Link | undefined)[];
  /** The link the other way, on the same channel. */
  reverseOf(link: Link): Link | undefined;
}

export interface Geometry {
  readonly nodes: number;
  readonly indexOf: (name: string) => number | undefined;
  readonly distanceOf: (row: LinkRow, from: number, to: number) => number;
}

/** Rows with an unknown node, or with a distance of 0, get no link. */
export function sampleOf(
  rows: readonly LinkRow[],
  geometry: Geometry,
  { placeholder = SILENT, clamp = SILENT }: Partial<Readings> = {},
): Sample {
  const { nodes } = geometry;
  const channels = new Map<number | undefined, number>();
  for (const { channel } of rows) if (!channels.has(channel)) channels.set(channel, channels.size);
  const pairs = new Map<number, number>();
  const links: Link[] = [];
  const known = new Map<number, Link>();
  const keyOf = (pair: number, channel: number, isUp: boolean): number =>
    2 * (pair * channels.size + channel) + +isUp;
  // A table may give distances for stations that move, and then each distance makes a link of its own.
  const moved = new Map<string, Link>();

  const linkOfRow = rows.map((row) => {
    const from = nodes > 0 ? geometry.indexOf(row.from) : -1;
    const to = nodes > 0 ? geometry.indexOf(row.to) : -1;
    if (from === undefined || to === undefined) return undefined;
    const distance = geometry.distanceOf(row, from, to);
    if (distance === 0) return undefined;
    const x = 10 * Math.log10(distance);
    const ends = nodes > 0 ? Math.min(from, to) * nodes + Math.max(from, to) : distance;
    let pair = pairs.get(ends);
    if (pair === undefined) pairs.set(ends, (pair = pairs.size));
    const channel = channels.get(row.channel)!;
    const key = keyOf(pair, channel, from < to);
    const first = nodes > 0 ? known.get(key) : undefined;
    const hasMoved = first !== undefined && !Object.is(first.x, x);
    let link = hasMoved ? moved.get(`${key} ${x}`) : first;
    if (!link) {
      links.push(
        (link = {
          from,
          to,
          channel,
          x,
          pair,
          level: SILENT,
          rows: 0,
          readings: 0,
          clamped: 0,
          first: NaN,
          squares: 0,
        }),
      );
      if (hasMoved) moved.set(`${key} ${x}`, link);
      else if (nodes > 0) known.set(key, link);
    }
    link.rows++;
    if (row.rssiDbm !== undefined && row.rssiDbm > placeholder) {
      addReading(link, row.rssiDbm);
      if (row.rssiDbm <= clamp) link.clamped++;
    } else if (row.rssiDbm === undefined && row.delivery !== 0 && link.readings === 0) link.level = NaN;
    return link;
  });
  return {
    links,
    pairs: pairs.size,
    nodes,
    channels: channels.size,
    linkOfRow,
    reverseOf: ({ pair, channel, from, to }) => known.get(keyOf(pair, channel, to < from)),
  };
}

function addReading(link: Link, rssiDbm: number): void {
  if (link.readings++ === 0) link.level = link.first = rssiDbm;
  const step = rssiDbm - link.level;
  link.level += step / link.readings;
  link.squares += step * (rssiDbm - link.level);
}

/** In order, without the links that never rise above the lowest level that the radio reports. */
export const heardLevels = ({ links }: Sample): Float64Array =>
  Float64Array.from(
    links
      .filter(({ level, readings, clamped }) => level > SILENT && clamped < readings)
      .map(({ level }) => level),
  ).sort();

/** The standard deviation of one link's readings over time, from the stronger half, which the floor does not squeeze. */
export function repeatSigma(sample: Sample): number | undefined {
  const repeated = sample.links.filter(({ readings, clamped }) => readings > 1 && 2 * clamped < readings);
  if (repeated.length === 0) return undefined;
  const middle = heardLevels({ ...sample, links: repeated })[(repeated.length - 1) >> 1];
  let [squares, degrees] = [0, 0];
  for (const link of repeated) {
    if (link.level < middle) continue;
    squares += link.squares;
    degrees += link.readings - 1;
  }
  return Math.sqrt(squares / degrees);
}

/** The standard deviation of one link's level over channels, from the stronger half of the links. */
export function channelSigma(sample: Sample): number | undefined {
  if (sample.channels < 2 || sample.nodes === 0) return undefined;
  const across = new Map<number, Link>();
  for (const link of sample.links) {
    if (link.readings === link.clamped) continue;
    const key = 2 * link.pair + +(link.from < link.to);
    if (!across.has(key)) across.set(key, { ...link, readings: 0, clamped: 0, squares: 0 });
    addReading(across.get(key)!, link.level);
  }
  return repeatSigma({ ...sample, links: [...across.values()] });
}
