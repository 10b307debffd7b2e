// How the cursor moves: by itself, and in steps.
import { effect } from '@preact/signals';
import { roundStep } from './format.js';
import { countWhile } from './intervals.js';
import type { RunIndex } from './run-index.js';
import type { Viewer } from './viewer.js';

/** In real seconds. A frame stays on the map for longer than any one step of the cursor, so none goes unseen. */
export const LINGER = 0.7;
const [LONGEST_STEP, LONGEST_SILENCE, LEAD] = [0.25, 1.5, 0.4];
export const SPEEDS = { least: 1e-9, most: 1e6 };

export type Direction = 1 | -1;

export function togglePlay(viewer: Viewer): void {
  const { from, until } = viewer.data.value;
  if (viewer.playing.value || viewer.time.value < until) viewer.playing.value = !viewer.playing.value;
  else if (!recordOn(viewer)) {
    viewer.seek(from);
    viewer.playing.value = true;
  }
}

/** Has the studio record what follows the data, if the run goes on. */
function recordOn(viewer: Viewer): boolean {
  const { until } = viewer.data.value;
  if (!viewer.live || viewer.live.end.value <= until) return false;
  if (viewer.time.value < until) viewer.goTo(until);
  viewer.live.recordFrom(viewer.time.value);
  return true;
}

export function setSpeed(viewer: Viewer, speed: number): void {
  viewer.speed.value = Math.min(Math.max(speed, SPEEDS.least), SPEEDS.most);
}

/** To the next of 1, 2 and 5 times a power of ten. */
export function shiftSpeed(viewer: Viewer, direction: Direction): void {
  setSpeed(viewer, roundStep(viewer.pace.value * (direction > 0 ? 1.01 : 0.39)));
}

/** Moves the cursor whenever the viewer plays, until the function that it returns is called. */
export function drive(viewer: Viewer): () => void {
  return effect(() => {
    if (!viewer.playing.value) return;
    let last: number | undefined;
    let sinceEnd = 0;
    let request = requestAnimationFrame(function advance(now) {
      request = requestAnimationFrame(advance);
      const passed = Math.min((now - (last ?? now)) / 1000, LONGEST_STEP);
      last = now;
      const time = afterSilence(viewer) + passed * viewer.pace.value;
      // Whole nanoseconds keep the clock short, unless the speed needs less.
      viewer.seek(viewer.pace.value < 1e-6 ? time : Number(time.toFixed(9)));
      // The last frames linger too.
      sinceEnd = viewer.time.value >= viewer.data.value.until ? sinceEnd + passed : 0;
      if (sinceEnd > LINGER) viewer.playing.value = false;
    });
    return () => cancelAnimationFrame(request);
  });
}

/** The cursor's time, or at the default speed the moment before the next frame, if that is far off. */
function afterSilence(viewer: Viewer): number {
  const [time, pace, index] = [viewer.time.value, viewer.pace.value, viewer.index.value];
  const { frames, until } = index.data;
  if (viewer.speed.value !== undefined || frames.start.length === 0) return time;
  let isSilent = true;
  index.inFlight.each(time - LINGER * pace, time, () => (isSilent = false));
  const next = frames.start[countWhile(frames.start.length, (row) => frames.start[row] <= time)] ?? until;
  return isSilent && next - time > LONGEST_SILENCE * pace ? next - LEAD * pace : time;
}

/** Returns false if there is no event that way. */
export async function stepToEvent(viewer: Viewer, direction: Direction): Promise<boolean> {
  viewer.playing.value = false;
  const now = viewer.time.value;
  const time = viewer.live
    ? await viewer.live.instantNear(now, direction)
    : eventNear(viewer.index.value, now, direction);
  if (time !== undefined) viewer.goTo(time);
  return time !== undefined;
}

/** Returns false if there is no such frame that way. */
export function stepToFrame(viewer: Viewer, direction: Direction, lostOnly: boolean): boolean {
  const [index, time, shown] = [viewer.index.value, viewer.time.value, viewer.shown.value];
  const { frames, from } = index.data;
  const { start, lost } = frames;
  const chosen = index.rowOf(viewer.frame.value);
  // Of frames that begin together, each gets its turn.
  let row =
    chosen !== undefined && Math.max(start[chosen], from) === time
      ? chosen + direction
      : direction > 0
        ? countWhile(start.length, (i) => start[i] < time)
        : countWhile(start.length, (i) => start[i] < time) - 1;
  const suits = (): boolean => (!lostOnly || lost[row] > 0) && (!shown || shown.has(index.senderOf(row)));
  while (row in start && !suits()) row += direction;
  if (!(row in start)) return direction > 0 && recordOn(viewer);
  viewer.choose(row);
  return true;
}

/** The nearest time that way at which the data has anything begin or end. */
function eventNear({ data }: RunIndex, time: number, direction: Direction): number | undefined {
  const { frames, fates, lanes, remarks, lives, cables, from, until } = data;
  // A start plus a duration may differ in its last digit from the same instant as the clock gave it.
  const slack = Math.max(1e-13, time * 1e-15);
  let nearest = Infinity * direction;
  const offer = (other: number): void => {
    const isCloser = (other - time) * direction > slack && (nearest - other) * direction > 0;
    if (isCloser && other >= from && other <= until) nearest = other;
  };
  const end = (row: number): number => frames.start[row] + frames.duration[row];
  frames.start.forEach((start, row) => (offer(start), offer(end(row))));
  fates.frame.forEach((row, fate) => offer(end(row) + fates.lag[fate]));
  for (const { times } of lanes) times.forEach(offer);
  for (const list of [remarks, lives, ...cables.map(({ breaks }) => breaks)])
    for (const [when] of list) offer(when);
  for (const { jams } of cables) for (const [, start, stop] of jams) [start, stop].forEach(offer);
  return Number.isFinite(nearest) ? nearest : undefined;
}
