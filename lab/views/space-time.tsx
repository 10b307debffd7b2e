import { useLayoutEffect } from 'preact/hooks';
import { Canvas } from './canvas.js';
import { Legend, ZoomButtons } from './controls.js';
import { seconds } from './format.js';
import { busesOf } from './space-time-bus.js';
import { SpaceTimeDrawing } from './space-time-drawing.js';
import type { Viewer } from './viewer.js';
import './space-time.css';

const drawingOf = (viewer: Viewer) => new SpaceTimeDrawing(viewer);

export function SpaceTime({ viewer }: { viewer: Viewer }) {
  const drawing = viewer.keep(drawingOf);
  const [index, bus, station] = [viewer.index.value, drawing.bus.value, viewer.station.value];
  const frame = index.rowOf(viewer.frame.value);
  const cables = busesOf(index.data);
  // Whatever is chosen brings its link into view.
  useLayoutEffect(() => {
    const own = cables.filter(({ ports }) => ports.some((port) => port.station === station));
    if (own.length > 0 && !own.includes(drawing.cable.peek()!)) drawing.link.value = own[0].name;
  }, [station]);
  useLayoutEffect(() => {
    const cable = frame === undefined ? undefined : index.cableOf(frame);
    if (cable) drawing.link.value = cable.name;
  }, [viewer.frame.value]);
  if (!bus) return null;
  const { cable, length, cuts, caveats } = bus;

  return (
    <>
      <div class="toolbar">
        <ZoomButtons step={2} zoom={(factor) => drawing.time.zoomBy(factor)}>
          <button onClick={() => drawing.time.showAll()}>Show all</button>
          <button title="Show a few frames at the cursor" onClick={() => (viewer.span.value = undefined)}>
            Close up
          </button>
        </ZoomButtons>
        {cables.length > 1 && (
          <label>
            Link
            <select
              aria-label="Link"
              value={cable.name}
              onChange={({ currentTarget }) => (drawing.link.value = currentTarget.value)}
            >
              {cables.map(({ name }) => (
                <option value={name}>{name}</option>
              ))}
            </select>
          </label>
        )}
        <span class="hint last">
          {length > 0
            ? `${seconds(length, 4)} from end to end`
            : 'No delay, so the stations are spread evenly'}
          {cable.oneWay && ', one way'}
        </span>
      </div>
      {caveats.length > 0 && <p class="note">{caveats.join(' ')}</p>}
      <div class="space-time" style={{ '--left': `${drawing.left.value}px`, '--ports': cable.ports.length }}>
        <Canvas drawing={drawing} label="Space-time diagram" />
        <Cursor viewer={viewer} />
      </div>
      <div class="legends">
        <Legend
          title="Band"
          entries={{
            received: 'received frame',
            unheard: 'other frame',
            ...(cable.jams.length > 0 && { jam: 'jam' }),
            lost: 'collision',
            ...(cuts.length > 0 && { mixed: 'link cut' }),
          }}
        />
        <div class="legend">
          <b>At the addressee</b> <span>● received</span> <span>× lost</span>
        </div>
      </div>
      <p class="hint">
        A signal spreads from the thick line at its sender. Click a frame for its story, or step through them
        with the up and down arrows. Drag to pan, or along the ruler to measure. Turn the wheel to zoom.
      </p>
    </>
  );
}

function Cursor({ viewer }: { viewer: Viewer }) {
  const { from, length } = viewer.keep(drawingOf).time.window.value;
  const [time, mark] = [viewer.time.value, viewer.mark.value];
  const at = (when: number): number => Math.min(Math.max((100 * (when - from)) / length, -1), 101);
  const [start, end] = [Math.min(time, mark ?? time), Math.max(time, mark ?? time)].map(at);
  return (
    <div class="cursor">
      <i style={{ left: `${start}%`, width: `${end - start}%` }} />
      {mark !== undefined && (
        <output aria-label="Measured" style={{ left: `clamp(3.5em, ${(start + end) / 2}%, 100% - 3.5em)` }}>
          {seconds(Math.abs(time - mark))}
        </output>
      )}
    </div>
  );
}
