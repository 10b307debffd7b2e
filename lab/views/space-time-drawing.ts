import { computed, signal } from '@preact/signals';
import type { Drag, Drawing, Sheet, Spot } from './canvas.js';
import { clock, seconds } from './format.js';
import { OUTCOMES } from './run-index.js';
import { Bus, busesOf, type Pulse } from './space-time-bus.js';
import { paintScene } from './space-time-paint.js';
import { RULER, TimeWindow, type Stretch } from './time-window.js';
import type { Viewer } from './viewer.js';

/** In pixels. */
const [MARGIN, SLACK] = [18, 3];
const MOST_TOLD = 5;

/** The canvas of a space-time diagram. It is not painted again for a moving cursor, which lies above it. */
export class SpaceTimeDrawing implements Drawing {
  /** The name of the link that the reader has picked. */
  readonly link = signal<string | undefined>(undefined);
  private height = 1;
  private width = 1;

  readonly cable = computed(() => {
    const cables = busesOf(this.viewer.data.value);
    const most = cables.reduce((a, b) => (b.ports.length > a.ports.length ? b : a), cables[0]);
    return cables.find(({ name }) => name === this.link.value) ?? (most as typeof most | undefined);
  });

  readonly bus = computed(() => this.cable.value && new Bus(this.viewer.data.value, this.cable.value));

  /** The pixels before the time axis, which the longest name decides. */
  readonly left = computed(() => {
    const index = this.viewer.index.value;
    const lengths = this.cable.value?.ports.map(({ station }) => index.nameOf(station).length) ?? [];
    return (
      16 +
      7 *
        Math.min(
          10,
          lengths.reduce((a, b) => Math.max(a, b), 1),
        )
    );
  });

  private page: { bus: Bus | undefined; since: number; stretch: Stretch } | undefined;
  /** Without a span of the reader's, it turns a page when the cursor leaves this one. */
  readonly time = new TimeWindow(
    this.viewer,
    computed(() => {
      const [bus, time, { from, until }] = [this.bus.value, this.viewer.time.value, this.viewer.data.value];
      const { page } = this;
      if (page && page.bus === bus && time >= page.since && time <= page.stretch.from + page.stretch.length)
        return page.stretch;
      const stretch = bus?.firstSpan(time) ?? { from, length: until - from };
      this.page = { bus, since: Math.min(time, stretch.from), stretch };
      return stretch;
    }),
  );

  constructor(private readonly viewer: Viewer) {}

  paint(sheet: Sheet): void {
    const [bus, index, left, { from, length }] = [
      this.bus.value,
      this.viewer.index.value,
      this.left.value,
      this.time.window.value,
    ];
    ({ width: this.width, height: this.height } = sheet);
    if (!bus || sheet.width <= left) return;
    const x = (time: number): number => left + ((time - from) / length) * (sheet.width - left);
    const y = (place: number): number => RULER + MARGIN + place * this.depth;
    const axis = { from, to: from + length, left, x };
    paintScene(
      { ...sheet, index, bus, axis, y },
      index.rowOf(this.viewer.frame.value),
      this.viewer.station.value,
    );
  }

  zoom(factor: number, [x]: Spot): boolean {
    if (x >= this.left.value) this.time.zoomBy(factor, this.timeAt(x));
    return x >= this.left.value;
  }

  drag([x, y]: Spot, { shiftKey }: PointerEvent): Drag {
    if (y >= RULER && !shiftKey)
      return { move: (_, [dx]) => this.time.pan(-dx / (this.width - this.left.value)) };
    this.viewer.mark.value = this.roundTimeAt(x);
    return { move: ([to]) => this.viewer.goTo(this.roundTimeAt(to)) };
  }

  click(spot: Spot): void {
    const { viewer } = this;
    const frame = this.pulsesAt(spot).find((pulse) => pulse.frame !== undefined)?.frame;
    if (spot[0] < this.left.value) {
      const station = this.stationAt(spot[1]);
      viewer.station.value = viewer.station.value === station ? undefined : station;
    } else if (frame === undefined) viewer.goTo(this.roundTimeAt(spot[0]));
    else this.time.chooseInPlace(frame);
  }

  describe(spot: Spot): { text: string; cursor?: string } | undefined {
    const index = this.viewer.index.value;
    if (spot[0] < this.left.value) return { text: index.nameOf(this.stationAt(spot[1])), cursor: 'pointer' };
    if (spot[1] < RULER)
      return { text: `${clock(this.roundTimeAt(spot[0]))}. Drag to measure.`, cursor: 'col-resize' };
    const pulses = this.pulsesAt(spot);
    const lines = pulses.slice(0, MOST_TOLD).map(({ frame, station, start, end }) => {
      const what =
        frame === undefined
          ? `Jam from ${index.nameOf(station)}`
          : `${index.title(frame)}: ${OUTCOMES[index.outcome(frame)]}`;
      return `${what}, ${seconds(end - start, 4)}`;
    });
    if (pulses.length > MOST_TOLD) lines.push(`and ${pulses.length - MOST_TOLD} more`);
    return lines.length > 0 ? { text: lines.join('\n'), cursor: 'pointer' } : undefined;
  }

  press({ key }: KeyboardEvent): boolean {
    const direction = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[key];
    if (direction === undefined) return this.time.press(key);
    const { viewer } = this;
    const [time, chosen] = [viewer.time.value, viewer.index.value.rowOf(viewer.frame.value)];
    const frames = this.bus.value!.pulses.filter(({ frame }) => frame !== undefined);
    const at = frames.findIndex(
      ({ frame, start }) => frame === chosen && Math.max(start, viewer.data.value.from) === time,
    );
    const next =
      at >= 0
        ? frames[at + direction]
        : direction > 0
          ? frames.find(({ start }) => start >= time)
          : frames.findLast(({ start }) => start < time);
    if (next) viewer.choose(next.frame!);
    return true;
  }

  /** The pixels from one end of the link to the other. */
  private get depth(): number {
    return this.height - RULER - 2 * MARGIN;
  }

  private timeAt(x: number): number {
    return this.time.timeAt(x, this.left.value, this.width);
  }

  private roundTimeAt(x: number): number {
    return this.time.rounded(this.timeAt(x), this.width);
  }

  private placeAt(y: number): number {
    return Math.min(Math.max((y - RULER - MARGIN) / this.depth, 0), 1);
  }

  private stationAt(y: number): number {
    const miss = ({ place }: { place: number }): number => Math.abs(place - this.placeAt(y));
    return this.bus.value!.ports.reduce((a, b) => (miss(b) < miss(a) ? b : a)).station;
  }

  private pulsesAt([x, y]: Spot): Pulse[] {
    if (y < RULER) return [];
    const near = (SLACK * this.time.window.value.length) / (this.width - this.left.value);
    return this.bus.value!.at(this.timeAt(x), this.placeAt(y), near);
  }
}
