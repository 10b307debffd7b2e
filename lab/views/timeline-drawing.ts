import { computed, signal } from '@preact/signals';
import { STATES } from '../report/data.js';
import type { Drag, Drawing, Sheet, Spot } from './canvas.js';
import { clipped, clock, seconds } from './format.js';
import { countWhile, type Intervals } from './intervals.js';
import { OUTCOMES } from './run-index.js';
import { RULER, TimeWindow, paintRuler, ticksOf, type Axis } from './time-window.js';
import {
  bandsOf,
  paintFrames,
  paintRemarks,
  paintStates,
  paintTrouble,
  remarkText,
  remarksWithin,
  type Row,
} from './timeline-lanes.js';
import type { Viewer } from './viewer.js';

/** In pixels. */
const [NAMES, SLACK, SNAP] = [120, 3, 6];
/** How many frames are in view at first, and up to how many rows are drawn tall. */
const [FIRST_FRAMES, FEW_ROWS] = [30, 10];
const MOST_REMARKS_TOLD = 6;

/** The timeline's canvas: a ruler, and below it the rows that are scrolled into sight. */
export class TimelineDrawing implements Drawing {
  readonly scrollTop = signal(0);
  scroller: HTMLElement | null = null;
  private width = 1;

  readonly rows = computed((): Row[] => {
    const [index, shown] = [this.viewer.index.value, this.viewer.shown.value];
    const { lanes, stations } = index.data;
    const lanesOf = stations.map((): number[] => []);
    lanes.forEach(({ station }, lane) => lanesOf[station].push(lane));
    return stations.flatMap(({ name }, station) => {
      const [own, hasRemarks] = [lanesOf[station], index.remarksOf[station].length > 0];
      if (shown && !shown.has(station)) return [];
      if (own.length === 0) return hasRemarks ? [{ station, lane: undefined, name, hasRemarks }] : [];
      return own.map((lane, i): Row => ({
        ...{ station, lane, hasRemarks: hasRemarks && i === 0 },
        name: own.length > 1 ? `${name} · ${lanes[lane].medium}` : name,
      }));
    });
  });

  private readonly longestName = computed(() =>
    this.rows.value.reduce((most, { name }) => Math.max(most, name.length), 0),
  );

  readonly hasStates = computed(() => this.viewer.data.value.lanes.some(({ times }) => times.length > 0));

  readonly bands = computed(() => {
    const rows = this.rows.value;
    return bandsOf(
      rows.length <= FEW_ROWS,
      rows.some((row) => row.hasRemarks),
      this.hasStates.value,
    );
  });

  /** Without a span of the reader's: pages as long as the first frames take, and of those the one with the cursor. */
  private readonly page = computed(() => {
    const { frames, from, until } = this.viewer.data.value;
    if (frames.start.length <= FIRST_FRAMES) return { from, length: until - from };
    const taken = frames.start[FIRST_FRAMES] + frames.duration[FIRST_FRAMES] - frames.start[0];
    const length = Math.min(taken * 1.05, until - from) || until - from;
    const [first, time] = [Math.max(from, frames.start[0] - length / 40), this.viewer.time.value];
    return { from: first + length * (time <= from ? 0 : Math.floor((time - first) / length)), length };
  });

  readonly time = new TimeWindow(this.viewer, this.page);

  constructor(private readonly viewer: Viewer) {}

  zoom(factor: number, [x]: Spot): boolean {
    if (x >= this.left) this.time.zoomBy(factor, this.timeAt(x));
    return x >= this.left;
  }

  drag([x, y]: Spot, { shiftKey }: PointerEvent): Drag {
    const { viewer } = this;
    if (y < RULER || shiftKey) {
      viewer.mark.value = this.snapped(x);
      return { move: ([to]) => viewer.seek(this.snapped(to)) };
    }
    return {
      move: (_, [dx, dy]) => {
        this.time.pan(-dx / (this.width - this.left));
        this.scroller!.scrollTop -= dy;
      },
    };
  }

  click(spot: Spot): void {
    const { viewer } = this;
    const { row, frame, fate, remarks } = this.at(spot);
    if (frame !== undefined)
      return this.time.chooseInPlace(frame, fate === undefined ? undefined : row?.station);
    if (remarks?.length) viewer.goTo(viewer.data.value.remarks[remarks[0]][0]);
    else if (spot[0] >= this.left) viewer.seek(this.snapped(spot[0]));
    else if (row) viewer.station.value = viewer.station.value === row.station ? undefined : row.station;
  }

  describe(spot: Spot): { text: string; cursor?: string } | undefined {
    const index = this.viewer.index.value;
    const { row, frame, fate, remarks } = this.at(spot);
    const time = this.timeAt(spot[0]);
    if (frame !== undefined) {
      const outcome = fate === undefined ? OUTCOMES[index.outcome(frame)] : index.verdict(fate);
      return {
        text: `${index.title(frame)}: ${outcome}, ${seconds(index.data.frames.duration[frame])}`,
        cursor: 'pointer',
      };
    }
    if (remarks?.length) {
      const lines = remarks.slice(0, MOST_REMARKS_TOLD).map((each) => remarkText(index, each));
      const more = remarks.length - lines.length;
      return { text: lines.join('\n') + (more > 0 ? `\nand ${more} more` : ''), cursor: 'pointer' };
    }
    if (!row)
      return spot[0] < this.left
        ? undefined
        : { text: `${clock(time)}. Drag to measure.`, cursor: 'col-resize' };
    if (spot[0] < this.left) return { text: row.name, cursor: 'pointer' };
    const { times, states } = index.data.lanes[row.lane ?? -1] ?? { times: [], states: [] };
    const i = countWhile(times.length, (k) => times[k] <= time) - 1;
    if (i < 0) return undefined;
    return {
      text: `${row.name}: ${STATES[states[i]]} for ${seconds((times[i + 1] ?? index.data.until) - times[i])}`,
    };
  }

  press({ key }: KeyboardEvent): boolean {
    const rows = { ArrowUp: -1, ArrowDown: 1 }[key];
    if (rows === undefined) return this.time.press(key);
    this.scroller!.scrollTop += rows * this.bands.value.pitch;
    return true;
  }

  paint(sheet: Sheet): void {
    const { pen, ink, width, height } = sheet;
    this.width = width;
    const { viewer, left } = this;
    const [index, bands, scrollTop, { from, length }] = [
      viewer.index.value,
      this.bands.value,
      this.scrollTop.value,
      this.time.window.value,
    ];
    const x = (time: number): number =>
      Math.min(Math.max(left + ((time - from) / length) * (width - left), left), width);
    const axis: Axis = { from, to: from + length, left, x };
    const { pitch } = bands;
    pen.fillStyle = ink.grid;
    for (const time of ticksOf(axis, width)) pen.fillRect(Math.round(x(time)), 0, 1, height);

    const first = Math.floor(scrollTop / pitch);
    const [chosen, station] = [index.rowOf(viewer.frame.value), viewer.station.value];
    this.rows.value.slice(first, first + Math.ceil(height / pitch) + 1).forEach((row, i) => {
      pen.save();
      pen.translate(0, Math.round(RULER + (first + i) * pitch - scrollTop));
      paintTrouble(sheet, axis, bands, index, row);
      if (row.lane !== undefined) {
        paintStates(sheet, axis, bands.state, index, row.lane);
        paintFrames(sheet, axis, bands, index, row.lane, chosen);
      }
      if (row.hasRemarks) paintRemarks(sheet, axis, bands.remarks, index, row.station);
      pen.fillStyle = row.station === station ? ink.highlight : ink.surface;
      pen.fillRect(0, 0, left - 1, pitch);
      pen.fillStyle = ink.text;
      pen.fillText(clipped(row.name, Math.floor(left / 6.5)), 4, pitch / 2, left - 8);
      pen.fillStyle = ink.grid;
      pen.fillRect(0, pitch - 1, width, 1);
      pen.restore();
    });

    paintRuler(sheet, axis);
    this.paintCursor(sheet, axis);
  }

  private paintCursor({ pen, ink, width, height }: Sheet, { from, to, x, left }: Axis): void {
    const [time, mark] = [this.viewer.time.value, this.viewer.mark.value];
    pen.fillStyle = ink.accent;
    for (const each of [time, mark])
      if (each !== undefined && each >= from && each <= to)
        pen.fillRect(Math.min(Math.round(x(each)), width - 1) - 0.5, RULER - 6, 1.5, height);
    if (mark === undefined) return;
    const [a, b] = [x(Math.min(time, mark)), x(Math.max(time, mark))];
    const text = seconds(Math.abs(time - mark), 9);
    const size = pen.measureText(text).width + 12;
    const start = Math.min(Math.max((a + b - size) / 2, left), width - size);
    pen.fillRect(a, RULER - 4, b - a, 2);
    pen.fillRect(start, 2, size, 19);
    pen.globalAlpha = 0.1;
    pen.fillRect(a, RULER, b - a, height);
    Object.assign(pen, { globalAlpha: 1, fillStyle: ink.surface });
    pen.fillText(text, start + 6, 12);
  }

  /** Where the names end. */
  private get left(): number {
    return Math.round(Math.min(NAMES, this.width / 4, 20 + 7 * this.longestName.value));
  }

  private timeAt(x: number): number {
    return this.time.timeAt(x, this.left, this.width);
  }

  /** The time there, or that of the edge of a frame or a state close by, so that a measure is exact. */
  private snapped(x: number): number {
    const index = this.viewer.index.value;
    const [time, from, to] = [x, x - SNAP, x + SNAP].map((each) => this.timeAt(each));
    let best: number | undefined;
    const offer = (edge: number): void => {
      if (edge >= from && edge <= to && Math.abs(edge - time) < Math.abs((best ?? Infinity) - time))
        best = edge;
    };
    const first = Math.floor(this.scrollTop.value / this.bands.value.pitch);
    const inSight = Math.ceil(this.scroller!.clientHeight / this.bands.value.pitch);
    for (const { lane } of this.rows.value.slice(first, first + inSight)) {
      if (lane === undefined) continue;
      for (const bars of [index.sent[lane], index.heard[lane]])
        bars.each(from, to, (_, start, end) => [start, end].forEach(offer));
      const { times } = index.data.lanes[lane];
      const next = countWhile(times.length, (i) => times[i] < time);
      times.slice(Math.max(0, next - 1), next + 1).forEach(offer);
    }
    return best ?? this.time.rounded(time, this.width);
  }

  private at([x, y]: Spot): { row?: Row; frame?: number; fate?: number; remarks?: number[] } {
    const [index, bands] = [this.viewer.index.value, this.bands.value];
    const down = y - RULER + this.scrollTop.value;
    const row = y < RULER ? undefined : this.rows.value.at(Math.floor(down / bands.pitch));
    if (!row || x < this.left) return { row };
    const within = down % bands.pitch;
    if (row.hasRemarks && within < bands.sent[0])
      return {
        row,
        remarks: remarksWithin(index, row.station, this.timeAt(x - SNAP), this.timeAt(x + SNAP)),
      };
    if (row.lane === undefined || (this.hasStates.value && within >= bands.state[0])) return { row };
    const find = (intervals: Intervals): number | undefined => {
      let found: number | undefined;
      for (const slack of [0, SLACK])
        if (found === undefined)
          intervals.each(this.timeAt(x - slack), this.timeAt(x + slack), (each) => (found = each));
      return found;
    };
    if (within < bands.arriving[0]) return { row, frame: find(index.sent[row.lane]) };
    const fate = find(index.heard[row.lane]);
    return { row, fate, frame: fate === undefined ? undefined : index.data.fates.frame[fate] };
  }
}
