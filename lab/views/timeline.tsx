import { useLayoutEffect, useRef } from 'preact/hooks';
import { STATES } from '../report/data.js';
import { Canvas } from './canvas.js';
import { Legend, ZoomButtons } from './controls.js';
import { figure, seconds } from './format.js';
import { RULER } from './time-window.js';
import { TimelineDrawing } from './timeline-drawing.js';
import type { Viewer } from './viewer.js';

const drawingOf = (viewer: Viewer) => new TimelineDrawing(viewer);

export function Timeline({ viewer }: { viewer: Viewer }) {
  const drawing = viewer.keep(drawingOf);
  const scroller = useRef<HTMLDivElement>(null);
  const [index, rows, { pitch }] = [viewer.index.value, drawing.rows.value, drawing.bands.value];
  const [station, frame] = [viewer.station.value, index.rowOf(viewer.frame.value)];

  /** Scrolls to the first row that passes, unless it is in sight. */
  function reveal(passes: (row: (typeof rows)[number]) => boolean): void {
    const list = scroller.current!;
    const [top, room] = [pitch * rows.findIndex(passes), list.clientHeight - RULER];
    if (top >= 0 && (top < list.scrollTop || top + pitch > list.scrollTop + room))
      list.scrollTop = top - room / 2;
    drawing.scrollTop.value = list.scrollTop;
  }
  useLayoutEffect(() => {
    drawing.scroller = scroller.current;
    drawing.scroller!.scrollTop = drawing.scrollTop.peek();
  }, [drawing]);
  useLayoutEffect(() => reveal((row) => row.station === station), [station, rows.length]);
  useLayoutEffect(() => {
    const receiver = viewer.receiver.peek();
    if (frame === undefined) return;
    reveal((row) =>
      receiver === undefined ? row.lane === index.data.frames.lane[frame] : row.station === receiver,
    );
  }, [viewer.frame.value]);

  const { remarks } = index.data;
  return (
    <>
      <div class="toolbar">
        <ZoomButtons step={2} zoom={(factor) => drawing.time.zoomBy(factor)}>
          <button onClick={() => drawing.time.showAll()}>Show all</button>
        </ZoomButtons>
        <button
          aria-pressed={viewer.mark.value !== undefined}
          title="Measure from the cursor (M)"
          onClick={() => viewer.toggleMark()}
        >
          Measure
        </button>
        <Readout viewer={viewer} />
      </div>
      <div
        class="lanes"
        ref={scroller}
        tabIndex={-1}
        style={{ '--whole': `${RULER + pitch * rows.length}px` }}
        onScroll={({ currentTarget }) => (drawing.scrollTop.value = currentTarget.scrollTop)}
      >
        <div>
          <Canvas drawing={drawing} label="Lanes of the timeline" />
        </div>
      </div>
      <div class="legends">
        <Legend title="Frame" entries={index.legend} />
        {drawing.hasStates.value && (
          <Legend title="Radio" entries={Object.fromEntries(STATES.map((state) => [state, state]))} />
        )}
        {remarks.length > 0 && <Legend title="Flag" entries={{ remark: 'report or log' }} />}
      </div>
      <p class="hint">
        A lane has the frames sent, and below them those arriving
        {drawing.hasStates.value && " and the radio's state"}. Click a frame for its story. Drag to pan, or
        along the ruler to measure. Turn the wheel to zoom.
      </p>
    </>
  );
}

function Readout({ viewer }: { viewer: Viewer }) {
  const { from, length } = viewer.keep(drawingOf).time.window.value;
  const mark = viewer.mark.value;
  return (
    <>
      {mark !== undefined && (
        <output aria-label="Measured">{seconds(Math.abs(viewer.time.value - mark), 9)}</output>
      )}
      <output class="hint last" aria-label="In view" aria-live="off">
        {seconds(length, 3)} from {figure(from, 4 + Math.ceil(Math.log10(1 + from / length)))} s
      </output>
    </>
  );
}
