import { useComputed } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Cable } from '../report/data.js';
import { Canvas } from './canvas.js';
import { Block, Entry, Legend, Table, ZoomButtons } from './controls.js';
import { EstimatePanel } from './estimate-panel.js';
import { figure, seconds, whole } from './format.js';
import { MapDrawing } from './map-drawing.js';
import { deadAt, isCutAt } from './places.js';
import type { Viewer } from './viewer.js';

const MOST = { lines: 12, hearers: 100 };
const ESTIMATES = { remark: 'trusted by the station', mixed: 'doubted (dashed)', unheard: 'none (a ring)' };

const drawingOf = (viewer: Viewer) => new MapDrawing(viewer);

export function MapView({ viewer }: { viewer: Viewer }) {
  const drawing = viewer.keep(drawingOf);
  const { stations, step, hearing, localization } = viewer.data.value;
  const station = (viewer.station.value ?? -1) in stations ? viewer.station.value : undefined;
  const whose = viewer.neighboursOnly.value ? station : undefined;
  const estimates = drawing.estimates.value;
  const fitted = useRef(whose);
  useLayoutEffect(() => {
    if (fitted.current !== whose) drawing.fit();
    else if (station !== undefined) drawing.reveal(station);
    fitted.current = whose;
  }, [station, whose]);

  return (
    <>
      <div class="toolbar">
        <ZoomButtons step={1.5} zoom={(factor) => drawing.zoom(factor)}>
          <button onClick={() => drawing.fit()}>Fit</button>
        </ZoomButtons>
        {localization && (
          <label>
            Estimates
            <select
              value={estimates ? localization.indexOf(estimates) : -1}
              onChange={({ currentTarget }) =>
                (drawing.setName.value = localization[Number(currentTarget.value)]?.name ?? null)
              }
            >
              {localization.map(({ name }, i) => (
                <option value={i}>{name}</option>
              ))}
              <option value={-1}>hidden</option>
            </select>
          </label>
        )}
        {station !== undefined && <StationControls viewer={viewer} station={station} />}
      </div>
      <div class={drawing.sketch.value?.every(([, y]) => y === 0) ? 'map flat' : 'map'}>
        <Canvas drawing={drawing} label="Map of the stations" />
      </div>
      <Legend title="Frame" entries={viewer.index.value.legend} />
      {estimates && <Legend title="Estimate" entries={ESTIMATES} />}
      <p class="hint">
        {estimates &&
          'A line leads from each station to a square where it believes it is. Triangles are anchors. '}
        Click a station for its {hearing.from.length > 0 && 'range and its '}links.
        {drawing.sketch.value
          ? ' All stations are in one place, so the map spreads them out.'
          : viewer.live && ' Drag it to move it, or press Shift and an arrow key.'}
        {step !== undefined && ` Movement is sampled every ${seconds(step, 3)}.`}
      </p>
      <div class="columns narrow">
        {estimates && <EstimatePanel viewer={viewer} set={estimates} />}
        {station !== undefined && <Hearers viewer={viewer} station={station} />}
        <Lines viewer={viewer} station={station} />
      </div>
    </>
  );
}

function StationControls({ viewer, station }: { viewer: Viewer; station: number }) {
  const [drawing, name, time] = [
    viewer.keep(drawingOf),
    viewer.index.value.nameOf(station),
    viewer.time.value,
  ];
  const isDead = deadAt(viewer.data.value, time).has(station);
  const place = drawing.sketch.value ? undefined : drawing.placeOf(station);
  const { live } = viewer;
  const coordinate = (label: string, k: number) => (
    <label>
      {label}
      <Entry
        class="short"
        label={`${label} in metres`}
        value={figure(place![k], 7)}
        enter={(text) => {
          if (text === '' || !Number.isFinite(Number(text))) return 'Write a number of metres.';
          drawing.move(station, place!.with(k, Number(text)));
        }}
      />
    </label>
  );
  return (
    <>
      <b>{name}</b>
      {place &&
        (live ? (
          ['x', 'y'].map(coordinate)
        ) : (
          <span class="hint">at ({place.map((value) => figure(value, 5)).join(', ')}) m</span>
        ))}
      {live && (
        <button onClick={() => live.act({ time, act: isDead ? 'on' : 'off', station: name })}>
          Switch {isDead ? 'on' : 'off'}
        </button>
      )}
    </>
  );
}

/** The measured quality of a station's links, both ways. */
function Hearers({ viewer, station }: { viewer: Viewer; station: number }) {
  const index = viewer.index.value;
  const { hearing } = index.data;
  const links = new Map<number, { out?: number; back?: number }>();
  hearing.from.forEach((from, row) => {
    const to = hearing.to[row];
    if (from === station) links.set(to, { ...links.get(to), out: row });
    else if (to === station) links.set(from, { ...links.get(from), back: row });
  });
  if (links.size === 0) return null;
  const quality = (row?: number): string =>
    row === undefined
      ? 'none'
      : `${Math.round((100 * hearing.received[row]) / hearing.arrived[row])}% of ${whole(hearing.arrived[row])}`;
  const rows = [...links]
    .sort(([a], [b]) => a - b)
    .slice(0, MOST.hearers)
    .map(([other, { out, back }]) => [
      <button class="link" onClick={() => (viewer.station.value = other)}>
        {index.nameOf(other)}
      </button>,
      quality(out),
      quality(back),
    ]);
  const range = index.rangeOf(station);
  return (
    <Block title={`Radio links of ${index.nameOf(station)}`}>
      <Table head={['Neighbour', 'Received there', 'Received from there']} figures={[1, 2]} rows={rows} />
      <p class="hint">
        Of all recorded frames that arrived above the sensitivity, whomever they were for.
        {range > 0 && ` The dashed circle is the farthest that it was heard: ${figure(range, 4)} m.`}
        {links.size > rows.length && ` Only ${rows.length} of ${whole(links.size)} neighbours are listed.`}
      </p>
    </Block>
  );
}

/** The line that was clicked, or the chosen station's, or all if they are few. */
function Lines({ viewer, station }: { viewer: Viewer; station: number | undefined }) {
  const drawing = viewer.keep(drawingOf);
  const [all, clicked] = [drawing.lines.value, drawing.line.value];
  const own = all.filter(([{ ports }]) => ports.some((port) => port.station === station));
  const lines = station !== undefined ? own : all.length <= MOST.lines ? all : clicked ? [clicked] : [];
  // As text, so that the table is made anew only when a link changes, and not at each move of the cursor.
  const cut = useComputed(() =>
    viewer.data.value.cables.map((cable) => Number(isCutAt(cable, viewer.time.value))).join(''),
  ).value;
  if (lines.length === 0) return null;
  const { live } = viewer;
  const isCut = (cable: Cable): boolean => cut[viewer.data.value.cables.indexOf(cable)] === '1';
  const rows = lines.map((line) => {
    const [name, down] = [line.map((cable) => cable.name).join(' and '), line.filter(isCut)];
    const [act, verb] = down.length > 0 ? (['mend', 'Mend'] as const) : (['cut', 'Cut'] as const);
    const change = (): void =>
      live!.act(
        ...(down.length > 0 ? down : line).map((cable) => ({
          time: viewer.time.value,
          act,
          link: cable.name,
        })),
      );
    return [
      line === clicked ? <mark>{name}</mark> : name,
      seconds(line[0].ports.at(-1)!.at, 4),
      down.length === 0 ? 'whole' : down.length < line.length ? 'cut one way' : 'cut',
      ...(live
        ? [
            <button aria-label={`${verb} ${name}`} onClick={change}>
              {verb}
            </button>,
          ]
        : []),
    ];
  });
  return (
    <Block title="Wired links">
      <Table head={['Link', 'Delay', 'State', ...(live ? ['At the cursor'] : [])]} rows={rows} />
    </Block>
  );
}
