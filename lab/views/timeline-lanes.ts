// What one lane of the timeline shows.
import { STATES } from '../report/data.js';
import type { Sheet } from './canvas.js';
import { clipped, seconds } from './format.js';
import { countWhile, type Intervals } from './intervals.js';
import { OUTCOMES, type Outcome, type RunIndex } from './run-index.js';
import type { Axis } from './time-window.js';

/** A station on one medium. A station that has only remarks has no lane. */
export interface Row {
  readonly station: number;
  readonly lane: number | undefined;
  readonly name: string;
  /** A station's first row has them. */
  readonly hasRemarks: boolean;
}

/** In pixels from the top of a row. */
type Band = readonly [top: number, height: number];
export type Bands = Record<'remarks' | 'sent' | 'arriving' | 'state', Band> & { readonly pitch: number };

export function bandsOf(isRoomy: boolean, hasRemarks: boolean, hasStates: boolean): Bands {
  let top = isRoomy ? 5 : 2;
  const band = (height: number): Band => [(top += height && height + 1) - height - 1, height];
  const remarks = band(hasRemarks ? 14 : 0);
  const [sent, arriving] = [band(isRoomy ? 22 : 15), band(isRoomy ? 9 : 5)];
  const state = band(hasStates ? (isRoomy ? 14 : 5) : 0);
  return { remarks, sent, arriving, state, pitch: top + (isRoomy ? 5 : 2) };
}

const OUTCOME_NAMES = Object.keys(OUTCOMES) as Outcome[];

/**
 * Draws bars along one band. A bar narrower than a pixel still gets one, above the wider bars, and bars of several
 * colours in one pixel share its height. So nothing is lost at any zoom.
 */
class Bars {
  private readonly colourBits: Uint8Array;

  constructor(
    private readonly sheet: Sheet,
    private readonly axis: Axis,
    private readonly band: Band,
    private readonly colours: string[],
  ) {
    this.colourBits = new Uint8Array(Math.ceil(sheet.width));
  }

  /** Returns its left edge and its width, if it is drawn in full. */
  add(start: number, end: number, colour: number, isParted = false): [number, number] | undefined {
    const [from, to] = [this.axis.x(start), this.axis.x(end)];
    if (to - from < 1)
      return void (this.colourBits[Math.min(Math.floor(from), this.colourBits.length - 1)] |= 1 << colour);
    const [left, width] = [Math.round(from), Math.round(to) - Math.round(from)];
    const { pen } = this.sheet;
    pen.fillStyle = this.colours[colour];
    pen.fillRect(left, this.band[0], width, this.band[1]);
    // A gap before it tells it from a bar that it touches or overlaps.
    if (isParted && width > 4) pen.clearRect(left - 1, this.band[0], 1, this.band[1]);
    return [left, width];
  }

  /** Writes the first of the texts that fits. */
  label([left, width]: [number, number], colour: string, texts: () => string[]): void {
    const { pen } = this.sheet;
    if (width < 14 || this.band[1] < 12) return;
    const text = texts().find((each) => pen.measureText(each).width < width - 7);
    pen.fillStyle = colour;
    if (text) pen.fillText(text, left + 4, this.band[0] + this.band[1] / 2 + 1);
  }

  finish(): void {
    const { colourBits, colours, band, sheet } = this;
    for (let x = 0, next = 1; x < colourBits.length; x = next++) {
      if (colourBits[x] === 0) continue;
      while (colourBits[next] === colourBits[x]) next++;
      const present = colours.filter((_, i) => colourBits[x] & (1 << i));
      present.forEach((colour, i) => {
        const [top, bottom] = [i, i + 1].map((k) => Math.round((band[1] * k) / present.length));
        sheet.pen.fillStyle = colour;
        sheet.pen.fillRect(x, band[0] + top, next - x, bottom - top);
      });
    }
  }
}

export function paintStates(sheet: Sheet, axis: Axis, band: Band, index: RunIndex, lane: number): void {
  const { times, states } = index.data.lanes[lane];
  const bars = new Bars(
    sheet,
    axis,
    band,
    STATES.map((state) => sheet.ink[state]),
  );
  const first = Math.max(0, countWhile(times.length, (i) => times[i] <= axis.from) - 1);
  for (let i = first; i < times.length && times[i] <= axis.to; i++) {
    const [start, end] = [times[i], times[i + 1] ?? index.data.until];
    const drawn = bars.add(start, end, states[i]);
    const name = STATES[states[i]];
    if (drawn) bars.label(drawn, sheet.ink['on-state'], () => [`${name} ${seconds(end - start, 4)}`, name]);
  }
  bars.finish();
}

/** `chosen` is a row of the frames. */
export function paintFrames(
  sheet: Sheet,
  axis: Axis,
  bands: Bands,
  index: RunIndex,
  lane: number,
  chosen?: number,
): void {
  const { pen, ink } = sheet;
  const { frames, fates } = index.data;
  const colours = OUTCOME_NAMES.map((outcome) => ink[outcome]);
  const paint = (
    band: Band,
    rows: Intervals,
    frameOf: (row: number) => number,
    outcome: (row: number) => Outcome,
  ) => {
    const bars = new Bars(sheet, axis, band, colours);
    let outline: number[] | undefined;
    rows.each(axis.from, axis.to, (row, start, end) => {
      const frame = frameOf(row);
      const drawn = bars.add(start, end, OUTCOME_NAMES.indexOf(outcome(row)), true);
      if (frame === chosen) outline = [axis.x(start), axis.x(end)].map(Math.round);
      if (!drawn) return;
      bars.label(drawn, ink['on-frame'], () => {
        const [number, label] = [String(frames.number[frame]), frames.label[frame]];
        const named = `${number} ${label}`.trim();
        const addressed = `${named} → ${clipped(index.addresseeOf(frame), 16)}`;
        return [
          `${addressed} · ${seconds(frames.duration[frame], 4)}`,
          addressed,
          named,
          label || number,
          number,
        ];
      });
    });
    bars.finish();
    Object.assign(pen, { strokeStyle: ink.text, lineWidth: 2 });
    if (outline) pen.strokeRect(outline[0] - 1, band[0] - 1, outline[1] - outline[0] + 2, band[1] + 2);
  };
  paint(
    bands.sent,
    index.sent[lane],
    (row) => row,
    (row) => index.outcome(row),
  );
  paint(
    bands.arriving,
    index.heard[lane],
    (row) => fates.frame[row],
    (row) => (fates.cause[row] < 0 ? 'received' : 'lost'),
  );
}

/** When a station jammed a link, or a link was cut, or a station was dead. */
export function paintTrouble(sheet: Sheet, axis: Axis, bands: Bands, index: RunIndex, row: Row): void {
  const { lanes, cables, lives, until } = index.data;
  const cable = cables.find(({ name }) => name === lanes[row.lane ?? -1]?.medium);
  const jams = new Bars(sheet, axis, bands.sent, [sheet.ink.jam]);
  for (const [station, start, end] of cable?.jams ?? []) {
    const drawn = station === row.station && end >= axis.from && start <= axis.to && jams.add(start, end, 0);
    if (drawn) jams.label(drawn, sheet.ink['on-frame'], () => ['jam']);
  }
  jams.finish();
  const deaths = lives.flatMap(([time, id, alive]) => (id === row.station ? [[time, !alive] as const] : []));
  for (const [word, changes] of [
    ['dead', deaths],
    ['cut', cable?.breaks ?? []],
  ] as const) {
    const bars = new Bars(
      sheet,
      axis,
      [bands.sent[0], bands.sent[1] + bands.arriving[1] + 1],
      [sheet.ink.grid],
    );
    changes.forEach(([start, isDown], i) => {
      const end = changes[i + 1]?.[0] ?? until;
      const drawn = isDown && end >= axis.from && start <= axis.to && bars.add(start, end, 0);
      if (drawn) bars.label(drawn, sheet.ink.faint, () => [word]);
    });
    bars.finish();
  }
}

/** The rows of a station's remarks within a span. */
export function remarksWithin(index: RunIndex, station: number, from: number, to: number): number[] {
  const [rows, { remarks }] = [index.remarksOf[station], index.data];
  return rows.slice(
    countWhile(rows.length, (i) => remarks[rows[i]][0] < from),
    countWhile(rows.length, (i) => remarks[rows[i]][0] <= to),
  );
}

export const remarkText = (index: RunIndex, row: number): string =>
  index.data.remarks[row].slice(2).join(' ').trim();

/** A flag for each, with as much of its text as there is room for before the next. */
export function paintRemarks(
  { pen, ink, width }: Sheet,
  axis: Axis,
  [top, height]: Band,
  index: RunIndex,
  station: number,
): void {
  const rows = remarksWithin(index, station, axis.from, axis.to);
  const xs = rows.map((row) => Math.round(axis.x(index.data.remarks[row][0])));
  pen.fillStyle = ink.remark;
  xs.forEach((x, i) => {
    const room = (xs[i + 1] ?? width) - x - 12;
    if (xs[i + 1] === x) return;
    pen.beginPath();
    pen.moveTo(x - 4, top + 3);
    pen.lineTo(x + 4, top + 3);
    pen.lineTo(x, top + height - 1);
    pen.fill();
    if (room < 48) return;
    const together = rows.slice(xs.indexOf(x), i + 1).slice(0, 8);
    const text = together.map((row) => remarkText(index, row)).join('; ');
    const fits = Math.floor((text.length * room) / pen.measureText(text).width);
    pen.fillText(clipped(text, fits), x + 7, top + height / 2, room);
  });
}
