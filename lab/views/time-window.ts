// The axis of a drawing that has time along it.
import { batch, computed, type ReadonlySignal } from '@preact/signals';
import type { Sheet } from './canvas.js';
import { figure, roundStep, timeUnit } from './format.js';
import type { Viewer } from './viewer.js';

/** In pixels. */
export const RULER = 26;

/** The time at the left edge, and the seconds in view. */
export interface Stretch {
  readonly from: number;
  readonly length: number;
}

/** The stretch of time in view, and where it is on the canvas. */
export interface Axis {
  readonly from: number;
  readonly to: number;
  readonly left: number;
  readonly x: (time: number) => number;
}

/** What is in view: the reader's span, or else the drawing's own choice. */
export class TimeWindow {
  readonly window = computed(() => {
    const span = this.viewer.span.value;
    return this.fitted(span ? { from: span[0], length: span[1] - span[0] } : this.ownChoice.value);
  });

  constructor(
    private readonly viewer: Viewer,
    private readonly ownChoice: ReadonlySignal<Stretch>,
  ) {}

  show(stretch: Stretch): void {
    const { from, length } = this.fitted(stretch);
    this.viewer.span.value = [from, from + length];
  }

  showAll(): void {
    const { from, until } = this.viewer.data.value;
    this.show({ from, length: until - from });
  }

  /** By default about the cursor, if that is in view. */
  zoomBy(factor: number, about?: number): void {
    const [{ from, length }, time] = [this.window.value, this.viewer.time.value];
    about ??= time > from && time < from + length ? time : from + length / 2;
    this.show({ from: about - (about - from) * factor, length: length * factor });
  }

  pan(share: number): void {
    const { from, length } = this.window.value;
    this.show({ from: from + share * length, length });
  }

  /** The time at `x`, on a canvas whose axis runs from `left` to `width`. Beyond those, the nearer end. */
  timeAt(x: number, left: number, width: number): number {
    const { from, length } = this.window.value;
    return from + Math.min(Math.max((x - left) / (width - left), 0), 1) * length;
  }

  /** A round time within about a pixel of this one, on a canvas so wide. */
  rounded(time: number, width: number): number {
    const step = roundStep(this.window.value.length / width / 2);
    return Number((Math.round(time / step) * step).toPrecision(15));
  }

  /** Chooses a frame that was clicked. Its first bit may be out of sight, and the view should stay under the pointer. */
  chooseInPlace(frame: number, receiver?: number): void {
    const stretch = this.window.value;
    batch(() => {
      this.viewer.choose(frame, receiver);
      this.show(stretch);
    });
  }

  /** Returns whether the key was taken. */
  press(key: string): boolean {
    const action = {
      ArrowLeft: () => this.pan(-0.2),
      ArrowRight: () => this.pan(0.2),
      '+': () => this.zoomBy(0.5),
      '=': () => this.zoomBy(0.5),
      '-': () => this.zoomBy(2),
      0: () => this.showAll(),
    }[key];
    action?.();
    return action !== undefined;
  }

  private fitted({ from, length }: Stretch): Stretch {
    const data = this.viewer.data.value;
    // Narrower than this, neighbouring pixels would have the same time.
    length = Math.max(Math.min(length, data.until - data.from), 1e-9, data.until * 1e-12);
    return { from: Math.max(data.from, Math.min(from, data.until - length)), length };
  }
}

/** Round times, about 110 pixels apart. */
export function ticksOf({ from, to, left }: Axis, width: number): number[] {
  const step = roundStep(((to - from) * 110) / (width - left));
  return Array.from(
    { length: Math.ceil((to - from) / step) + 1 },
    (_, i) => (Math.ceil(from / step) + i) * step,
  ).filter((time) => time <= to);
}

export function paintRuler({ pen, ink, width }: Sheet, axis: Axis): void {
  pen.fillStyle = ink.surface;
  pen.fillRect(0, 0, width, RULER);
  pen.fillStyle = ink.line;
  pen.fillRect(0, RULER - 1, width, 1);
  const [unit, perSecond] = timeUnit(axis.to);
  let reached = 0;
  for (const time of ticksOf(axis, width)) {
    const [x, text] = [axis.x(time), `${figure(time * perSecond, 14)} ${unit}`];
    const end = x + 5 + pen.measureText(text).width;
    pen.fillStyle = ink.line;
    pen.fillRect(Math.round(x), 8, 1, RULER - 8);
    if (x < reached || end > width) continue;
    pen.fillStyle = ink.faint;
    pen.fillText(text, x + 5, 14);
    reached = end;
  }
}
