// What a message sequence chart holds. The picked stations have a column each, and all others share one more.
import type { Remark } from '../report/data.js';
import { countWhile } from './intervals.js';
import type { RunIndex } from './run-index.js';

export const MOST_STATIONS = 8;
const USUAL_STATIONS = 5;
/** How many frames around the cursor say who a station's peers are. */
const PEER_FRAMES = 200;

/** Where a frame ended. */
export interface Ending {
  readonly column: number;
  /** Why it was lost. None if it was received, or if its fate is not known. */
  readonly loss: string | undefined;
  readonly isKnown: boolean;
}

export type Row = {
  readonly time: number;
  readonly column: number;
  /** A bit for each column: those that are sending as this row begins, and as the next does. */
  sending: number;
  stillSending: number;
  /** A bit for each column that is dead before this row. */
  dead: number;
} & (
  | { readonly kind: 'frame'; readonly frame: number }
  | { readonly kind: 'remark'; readonly remark: Remark; readonly frame?: undefined }
  | { readonly kind: 'life'; readonly alive: boolean; readonly frame?: undefined }
);

/** A frame's sender, and the stations that it was for. */
function partiesTo(index: RunIndex, frame: number): number[] {
  const { frames, stations } = index.data;
  const to = frames.to[frame];
  const receivers = to === null ? index.fatesOf[frame].map((fate) => index.receiverOf(fate) ?? -1) : [to];
  return [index.senderOf(frame), ...receivers.filter((id) => id in stations)];
}

/** A station or a frame's sender and addressee, with those that they have most to do with at about that time. */
export function withPeers(index: RunIndex, time: number, station?: number, frame?: number): number[] {
  const { frames, stations, remarks } = index.data;
  if (stations.length <= USUAL_STATIONS) return [...stations.keys()];
  const middle =
    frame ??
    Math.min(
      countWhile(frames.start.length, (row) => frames.start[row] < time),
      frames.start.length - 1,
    );
  const core = new Set(station === undefined ? [] : [station]);
  if (middle >= 0 && (frame !== undefined || station === undefined))
    for (const id of partiesTo(index, middle).slice(0, frames.to[middle] === null ? 1 : 2)) core.add(id);
  if (core.size === 0) core.add(remarks[0]?.[1] ?? 0);

  const scores = new Map<number, number>();
  let seen = 0;
  for (let step = 0; step < 2 * frames.start.length && seen < PEER_FRAMES; step++) {
    const row = middle + (step % 2 ? -(step + 1) / 2 : step / 2);
    if (frames.start[row] === undefined) continue;
    const [sender, to] = [index.senderOf(row), frames.to[row]];
    if (!core.has(sender) && !core.has(to ?? -1)) continue;
    seen++;
    const parties = partiesTo(index, row);
    for (const id of parties)
      if (!core.has(id)) scores.set(id, (scores.get(id) ?? 0) + 1 / parties.length ** 2);
  }
  const peers = [...scores].sort((a, b) => b[1] - a[1]).map(([id]) => id);
  return [...core, ...peers].slice(0, USUAL_STATIONS).sort((a, b) => a - b);
}

/** All that these stations sent, were sent, said or suffered, in order. */
export class Sequence {
  readonly rows: Row[] = [];
  /** Whether the last column, that of all other stations, is in use. */
  readonly hasOthers: boolean;
  private readonly columns: Map<number, number>;

  constructor(
    private readonly index: RunIndex,
    readonly stations: readonly number[],
    withRemarks = true,
  ) {
    const { rows } = this;
    const { frames, fates, lanes, remarks, lives } = index.data;
    const columns = (this.columns = new Map(stations.map((id, column) => [id, column])));
    const others = stations.length;
    const blank = { sending: 0, stillSending: 0, dead: 0 };
    const isPicked = lanes.map(({ station }) => columns.has(station));
    let hasOthers = false;

    // Of things at one instant, a crash or a remark is more often the cause of a frame than its effect.
    for (const [time, station, alive] of lives)
      if (columns.has(station))
        rows.push({ kind: 'life', time, column: columns.get(station)!, alive, ...blank });
    for (const remark of withRemarks ? remarks : [])
      if (columns.has(remark[1]))
        rows.push({ kind: 'remark', time: remark[0], column: columns.get(remark[1])!, remark, ...blank });
    frames.start.forEach((time, frame) => {
      const [lane, to] = [frames.lane[frame], frames.to[frame]];
      const isFor =
        to === null ? index.fatesOf[frame].some((fate) => isPicked[fates.lane[fate]]) : columns.has(to);
      if (!isFor && !isPicked[lane]) return;
      hasOthers ||= !isPicked[lane] || (to !== null && !isFor);
      const column = columns.get(lanes[lane].station) ?? others;
      rows.push({ kind: 'frame', time, column, frame, sending: 0, stillSending: 0, dead: 0 });
    });
    rows.sort((a, b) => a.time - b.time);
    this.hasOthers = hasOthers;

    const busyUntil = new Array<number>(others + 1).fill(-Infinity);
    const slack = 8 * Number.EPSILON * index.data.until;
    let dead = 0;
    rows.forEach((row, i) => {
      busyUntil.forEach((end, column) => (row.sending |= Number(end - slack > row.time) << column));
      if (i > 0) rows[i - 1].stillSending = row.sending;
      row.dead = dead;
      if (row.kind === 'life') dead = row.alive ? dead & ~(1 << row.column) : dead | (1 << row.column);
      if (row.kind === 'frame')
        busyUntil[row.column] = Math.max(busyUntil[row.column], row.time + frames.duration[row.frame]);
    });
  }

  /** One for each column at most. A broadcast has none among the others. */
  endings(frame: number): Ending[] {
    const { frames, fates, lanes, causes } = this.index.data;
    const to = frames.to[frame];
    const addressee = to === null ? undefined : (this.columns.get(to) ?? this.stations.length);
    const found = new Map<number, Ending>();
    if (addressee !== undefined) found.set(addressee, { column: addressee, loss: undefined, isKnown: false });
    for (const fate of this.index.fatesOf[frame]) {
      const column = addressee ?? this.columns.get(lanes[fates.lane[fate]]?.station);
      const loss = causes[fates.cause[fate]]?.[0];
      // A station with several radios or ports has the frame if any of them does.
      if (column !== undefined && (loss === undefined || !found.get(column)?.isKnown))
        found.set(column, { column, loss, isKnown: true });
    }
    return [...found.values()];
  }
}
