// What a space-time diagram shows: time runs to the right, and the link runs down.
import type { Sheet } from './canvas.js';
import { clipped, seconds } from './format.js';
import type { RunIndex } from './run-index.js';
import type { Bus, Filling, Pulse } from './space-time-bus.js';
import { RULER, paintRuler, ticksOf, type Axis } from './time-window.js';

/** Beyond so many pulses in view, they are not drawn one by one. */
const MOST_BANDS = 600;
/** Pulses times the places at which they are looked at, in one painting. */
const EFFORT = 200_000;
/** The least opacity of a pixel in which anything happens. */
const FAINTEST = 0.35;
const NAME_HEIGHT = 13;

export interface Scene extends Sheet {
  readonly index: RunIndex;
  readonly bus: Bus;
  /** Its `x` goes on beyond the edges. */
  readonly axis: Axis;
  readonly y: (place: number) => number;
}

export function paintScene(scene: Scene, frame: number | undefined, station: number | undefined): void {
  const { pen, ink, bus, axis, y, width, height } = scene;
  const pulses = bus.during(axis.from, axis.to);
  pen.save();
  pen.beginPath();
  pen.rect(axis.left, RULER, width, height);
  pen.clip();
  pen.fillStyle = ink.grid;
  for (const time of ticksOf(axis, width)) pen.fillRect(Math.round(axis.x(time)), RULER, 1, height);
  paintCuts(scene);
  if (pulses.length > MOST_BANDS) {
    paintFillings(scene, pulses, { frame: ink.received, jam: ink.jam, collision: ink.lost });
    paintSenders(scene, pulses, 3);
    // So many pulses are looked at in only a few places, between which a short collision could hide.
    paintSenders(
      scene,
      pulses.filter((pulse) => hasCollided(scene.index, pulse)),
      3,
      ink.lost,
    );
  } else {
    for (const pulse of pulses) paintBand(scene, pulse, colourOf(scene, pulse), 0.22, 0);
    paintFillings(scene, pulses, { collision: ink.lost });
    for (const pulse of pulses) paintBand(scene, pulse, colourOf(scene, pulse), 0, 1);
    paintSenders(scene, pulses, 5);
    for (const pulse of pulses) paintEnds(scene, pulse);
    for (const pulse of pulses) paintLabel(scene, pulse);
  }
  const chosen = frame === undefined ? undefined : pulses.find((pulse) => pulse.frame === frame);
  if (chosen) paintBand(scene, chosen, ink.chosen, 0.15, 2.5);
  pen.restore();

  const taken: number[] = [];
  for (const port of bus.ports.toSorted(
    (a, b) => Number(b.station === station) - Number(a.station === station),
  )) {
    const level = Math.round(y(port.place));
    pen.fillStyle = ink.faint;
    pen.fillRect(axis.left - 5, level, 5, 1);
    if (taken.some((other) => Math.abs(other - level) < NAME_HEIGHT)) continue;
    taken.push(level);
    pen.fillStyle = port.station === station ? ink.chosen : ink.grid;
    pen.fillRect(axis.left, level, width, 1);
    pen.fillStyle = port.station === station ? ink.highlight : ink.surface;
    pen.fillRect(0, level - 6, axis.left - 7, NAME_HEIGHT);
    Object.assign(pen, { fillStyle: ink.text, textAlign: 'right' });
    pen.fillText(clipped(scene.index.nameOf(port.station), 16), axis.left - 9, level + 1, axis.left - 10);
  }
  Object.assign(pen, { fillStyle: ink.faint, textAlign: 'left' });
  pen.fillRect(axis.left - 2, y(0), 2, y(1) - y(0) + 1);
  paintRuler(scene, axis);
}

function colourOf({ ink, index }: Scene, { frame }: Pulse): string {
  if (frame === undefined) return ink.jam;
  return index.data.frames.received[frame] > 0 ? ink.received : ink.unheard;
}

const hasCollided = (index: RunIndex, { frame }: Pulse): boolean =>
  frame !== undefined && index.fatesOf[frame].some((fate) => index.verdict(fate) === 'interference');

function paintCuts({ pen, ink, bus, axis, height, width }: Scene): void {
  for (const [from, to] of bus.cuts) {
    if (to < axis.from || from > axis.to) continue;
    const [left, right] = [axis.x(Math.max(from, axis.from)), Math.min(axis.x(to), width)];
    Object.assign(pen, { fillStyle: ink.mixed, globalAlpha: right - left < 4 ? 0.8 : 0.16 });
    pen.fillRect(left, RULER, Math.max(1, right - left), height);
    pen.globalAlpha = 1;
    if (right - left > 60) pen.fillText('link cut', left + 5, RULER + 9);
  }
}

function paintBand(
  { pen, bus, axis, y }: Scene,
  pulse: Pulse,
  colour: string,
  opacity: number,
  edge: number,
): void {
  if (pulse.carried === pulse.start && pulse.end > pulse.start) return;
  // An edge that is very far off would overflow the canvas's arithmetic.
  const margin = axis.to - axis.from;
  const start = Math.max(pulse.start, axis.from - bus.length - margin);
  const carried = Math.max(start, Math.min(pulse.carried, axis.to + margin));
  pen.beginPath();
  for (const [time, place] of bus.outline({ ...pulse, start, carried })) pen.lineTo(axis.x(time), y(place));
  pen.closePath();
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineJoin: 'round', globalAlpha: opacity });
  if (opacity > 0) pen.fill();
  Object.assign(pen, { globalAlpha: edge > 1 ? 1 : 0.8, lineWidth: edge });
  if (edge > 0) pen.stroke();
  pen.globalAlpha = 1;
}

/**
 * Looks along the link, place by place, at what fills it. Times are exact and only then fall into pixels, so signals
 * that merely share a pixel make no collision, and the briefest one still shows.
 */
function paintFillings(scene: Scene, pulses: Pulse[], colours: Partial<Record<Filling, string>>): void {
  const { pen, bus, axis, y, width } = scene;
  const columns = Math.ceil(width - axis.left);
  const isUniform = !bus.cable.oneWay && axis.x(axis.from + bus.length) - axis.left < 0.5;
  const rows = Math.ceil(Math.max(3, Math.min(isUniform ? 16 : y(1) - y(0), EFFORT / (pulses.length + 1))));
  const layers = Object.entries(colours).map(([what, colour]) => ({
    what,
    colour,
    image: new ImageData(columns, rows),
  }));
  const shares = {
    frame: new Float32Array(columns),
    jam: new Float32Array(columns),
    collision: new Float32Array(columns),
  };
  for (let row = 0; row < rows; row++) {
    bus.fillings(pulses, (row + 0.5) / rows, (from, to, what) => {
      if (!(what in colours)) return;
      const [left, right] = [
        Math.max(axis.x(from) - axis.left, 0),
        Math.min(axis.x(to) - axis.left, columns),
      ];
      for (let column = Math.floor(left); column < right && left < right; column++)
        shares[what][column] += Math.min(right, column + 1) - Math.max(left, column);
    });
    for (const { what, image } of layers) {
      const own = shares[what as Filling];
      const most = what === 'frame' ? 0.4 : 'frame' in colours ? 0.85 : 0.5;
      for (let column = 0; column < columns; column++)
        if (own[column] > 0)
          image.data[4 * (row * columns + column) + 3] = 255 * (FAINTEST + (most - FAINTEST) * own[column]);
      own.fill(0);
    }
  }
  const stencil = new OffscreenCanvas(columns, rows).getContext('2d')!;
  stencil.globalCompositeOperation = 'source-in';
  pen.imageSmoothingEnabled = rows >= y(1) - y(0);
  for (const { colour, image } of layers) {
    stencil.putImageData(image, 0, 0);
    stencil.fillStyle = colour;
    stencil.fillRect(0, 0, columns, rows);
    pen.drawImage(stencil.canvas, axis.left, y(0), columns, y(1) - y(0));
  }
}

/** A bar on the sender's line for each pulse, at least a pixel long. */
function paintSenders(scene: Scene, pulses: Pulse[], thickness: number, only?: string): void {
  const { pen, axis, y, width } = scene;
  const [reached, colours] = [new Map<number, number>(), new Map<number, string>()];
  for (const pulse of pulses) {
    const [level, colour] = [Math.round(y(pulse.place)), only ?? colourOf(scene, pulse)];
    const left = Math.floor(Math.max(axis.x(pulse.start), 0));
    const right = Math.max(Math.round(Math.min(axis.x(pulse.end), width)), left + 1);
    if (reached.get(level) === right && colours.get(level) === colour) continue;
    reached.set(level, right);
    colours.set(level, colour);
    pen.fillStyle = colour;
    pen.fillRect(left, level - (thickness >> 1), right - left, thickness);
  }
}

/** A dot where an addressee has received a frame, and a cross where it has lost it. */
function paintEnds({ pen, ink, index, bus, axis, y }: Scene, pulse: Pulse): void {
  const { fates, frames } = index.data;
  const { frame } = pulse;
  if (
    frame === undefined ||
    frames.to[frame] === null ||
    axis.x(pulse.end + bus.length) - axis.x(pulse.start) < 4
  )
    return;
  for (const fate of index.fatesOf[frame]) {
    const lag = fates.lag[fate] + pulse.end - pulse.carried;
    const miss = ({ place }: { place: number }): number => Math.abs(bus.delay(pulse, place) - lag);
    const ports = bus.ports.filter(({ station }) => station === index.receiverOf(fate));
    const port = ports.sort((a, b) => miss(a) - miss(b)).at(0);
    if (!port) continue;
    const [x, level] = [axis.x(pulse.end + fates.lag[fate]), Math.round(y(port.place)) + 0.5];
    pen.beginPath();
    if (fates.cause[fate] < 0) {
      pen.arc(x, level, 4, 0, 2 * Math.PI);
      pen.fillStyle = ink.received;
      pen.fill();
    } else {
      for (const slope of [-3.5, 3.5]) {
        pen.moveTo(x - 3.5, level - slope);
        pen.lineTo(x + 3.5, level + slope);
      }
      Object.assign(pen, { strokeStyle: ink.text, lineWidth: 1.5 });
      pen.stroke();
    }
  }
}

function paintLabel({ pen, ink, index, axis, y, width }: Scene, { frame, place, start, end }: Pulse): void {
  const { label } = index.data.frames;
  const [left, right] = [Math.max(axis.x(start), axis.left), Math.min(axis.x(end), width)];
  if (right - left < 24) return;
  const name = frame === undefined ? 'jam' : clipped(label[frame], 16) || 'frame';
  const texts =
    frame === undefined
      ? [name]
      : [`${name} to ${clipped(index.addresseeOf(frame), 16)}, ${seconds(end - start, 3)}`, name];
  const text = texts.find((each) => pen.measureText(each).width + 8 < right - left);
  Object.assign(pen, { fillStyle: ink.text, textAlign: 'center' });
  if (text) pen.fillText(text, (left + right) / 2, y(place) + (place < 0.95 ? 12 : -10));
  pen.textAlign = 'left';
}
