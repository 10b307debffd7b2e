import { computed, signal, useComputed, type Signal } from '@preact/signals';
import { AllStations, Choice, Entry, asTime, kindsAmong } from './controls.js';
import { clock, seconds, whole } from './format.js';
import { countWhile } from './intervals.js';
import { OUTCOMES, type RunIndex } from './run-index.js';
import type { Viewer } from './viewer.js';
import { VirtualList } from './virtual-list.js';

/** The frames that pass the reader's filters. The station is the one that all views share. */
function filters(viewer: Viewer) {
  const unset = <T,>() => signal<T | undefined>(undefined);
  const [kind, fate, from, to] = [unset<string>(), unset<string>(), unset<number>(), unset<number>()];
  const rows = computed(() => {
    const [index, shown, station] = [viewer.index.value, viewer.shown.value, viewer.station.value];
    const { frames, stations } = index.data;
    const [label, wanted, least, most] = [
      kind.value,
      fate.value,
      from.value ?? -Infinity,
      to.value ?? Infinity,
    ];
    const involves = (row: number): boolean =>
      index.senderOf(row) === station ||
      frames.to[row] === station ||
      index.fatesOf[row].some((each) => index.receiverOf(each) === station);
    return [...frames.start.keys()].filter(
      (row) =>
        frames.start[row] + frames.duration[row] >= least &&
        frames.start[row] <= most &&
        (label === undefined || frames.label[row] === label) &&
        (wanted === undefined || hasFate(index, row, wanted)) &&
        (shown
          ? shown.has(index.senderOf(row))
          : station === undefined || !(station in stations) || involves(row)),
    );
  });
  const kinds = computed(() => kindsAmong(viewer.data.value.frames.label));
  const fates = computed(() => {
    const { causes, fates } = viewer.data.value;
    const met = [...new Set(fates.cause)].filter((cause) => cause >= 0);
    return ['received', 'lost', 'unheard', ...met.map((cause) => `lost: ${causes[cause][0]}`).sort()];
  });
  return { kind, fate, from, to, rows, kinds, fates };
}

function hasFate(index: RunIndex, row: number, fate: string): boolean {
  if (fate === 'received' || fate === 'lost') return index.data.frames[fate][row] > 0;
  if (fate === 'unheard') return index.outcome(row) === 'unheard';
  const cause = fate.slice('lost: '.length);
  return index.fatesOf[row].some((each) => index.verdict(each) === cause);
}

function fateInWords(index: RunIndex, row: number): string {
  const { received, lost } = index.data.frames;
  const [fates, all] = [index.fatesOf[row], received[row] + lost[row]];
  if (all === 1 && fates.length === 1) return index.verdict(fates[0]);
  if (all === 0) return OUTCOMES.unheard;
  return lost[row] > 0 ? `lost by ${lost[row]} of ${all}` : `received by ${all}`;
}

export function FrameList({ viewer }: { viewer: Viewer }) {
  const { kind, fate, from, to, kinds, fates, rows: passing } = viewer.keep(filters);
  const [index, rows, station] = [viewer.index.value, passing.value, viewer.station.value];
  const { frames, stations } = index.data;
  // The chosen frame while the cursor is on it, and else the first from the cursor on.
  const current = useComputed(() => {
    const [rows, { start }, time] = [passing.value, viewer.data.value.frames, viewer.time.value];
    const chosen = viewer.index.value.rowOf(viewer.frame.value);
    const isBefore = (row: number) =>
      chosen !== undefined && start[chosen] === time ? row < chosen : start[row] < time;
    return Math.min(
      countWhile(rows.length, (i) => isBefore(rows[i])),
      rows.length - 1,
    );
  }).value;

  function open(text: string): string | void {
    const row = index.rowOf(Number(text));
    if (row !== undefined) viewer.choose(row);
    else if (text !== '') return 'No recorded frame has this number.';
  }
  const whose =
    station === undefined || !(station in stations)
      ? ''
      : viewer.shown.value
        ? `, from ${index.nameOf(station)} and its neighbours`
        : `, from or to ${index.nameOf(station)}`;

  return (
    <>
      <div class="toolbar">
        <Choice label="Kind" options={kinds.value} chosen={kind} />
        <Choice label="Fate" options={fates.value} chosen={fate} />
        <Bound label="From" time={from} />
        <Bound label="To" time={to} />
        <Entry class="short" label="Frame number" placeholder="Frame no." value="" enter={open} />
        <output class="hint" aria-label="Listed">
          {whole(rows.length)} of {whole(frames.start.length)} frames{whose}
        </output>
        {whose && <AllStations viewer={viewer} />}
      </div>
      <VirtualList
        label="Frames"
        class="frames"
        head={['Frame', 'Sent at', 'From', 'To', 'Kind', 'Fate', 'Lasts', 'Bits']}
        length={rows.length}
        current={current}
        isChosen={current >= 0 && frames.number[rows[current]] === viewer.frame.value}
        choose={(item) => viewer.choose(rows[item], station)}
        cells={(item) => {
          const row = rows[item];
          return [
            frames.number[row],
            clock(frames.start[row]),
            index.nameOf(index.senderOf(row)),
            index.addresseeOf(row),
            frames.label[row],
            <>
              <i class="dot" style={{ background: `var(--${index.outcome(row)})` }} />
              {fateInWords(index, row)}
            </>,
            seconds(frames.duration[row], 4),
            whole(frames.bits[row]),
          ];
        }}
      />
    </>
  );
}

function Bound({ label, time }: { label: string; time: Signal<number | undefined> }) {
  const take = asTime((value) => void (time.value = value));
  return (
    <label>
      {label}
      <Entry
        class="short"
        label={`${label} time`}
        placeholder="any time"
        value={time.value === undefined ? '' : seconds(time.value, 12)}
        enter={(text) => (text === '' ? (time.value = undefined) : take(text))}
      />
    </label>
  );
}
