import { computed, signal, useComputed } from '@preact/signals';
import { AllStations } from './controls.js';
import { clock, whole } from './format.js';
import { countWhile } from './intervals.js';
import type { Viewer } from './viewer.js';
import { VirtualList } from './virtual-list.js';

function filters(viewer: Viewer) {
  const text = signal('');
  const remarks = computed(() => {
    const [{ remarks, stations }, shown, chosen] = [
      viewer.data.value,
      viewer.shown.value,
      viewer.station.value,
    ];
    const wanted = text.value.trim().toLowerCase();
    return remarks.filter(
      ([, station, name, said]) =>
        (shown ? shown.has(station) : chosen === undefined || !(chosen in stations) || station === chosen) &&
        (wanted === '' || `${name} ${said}`.toLowerCase().includes(wanted)),
    );
  });
  return { text, remarks, picked: signal(-1) };
}

/** What the stations said through `report` and `log`. */
export function RemarkList({ viewer }: { viewer: Viewer }) {
  const { text, picked, remarks: passing } = viewer.keep(filters);
  const [index, remarks] = [viewer.index.value, passing.value];
  const current = useComputed(() => {
    const [all, time] = [passing.value, viewer.time.value];
    if (all[picked.value]?.[0] === time) return picked.value;
    return Math.min(
      countWhile(all.length, (i) => all[i][0] < time),
      all.length - 1,
    );
  }).value;
  const isChosen = useComputed(() => passing.value[picked.value]?.[0] === viewer.time.value).value;
  return (
    <>
      <div class="toolbar">
        <input
          type="search"
          aria-label="Find in the remarks"
          placeholder="Find in the remarks"
          value={text.value}
          onInput={({ currentTarget }) => (text.value = currentTarget.value)}
        />
        <output class="hint" aria-label="Listed">
          {whole(remarks.length)} of {whole(index.data.remarks.length)} reports and lines of the log
        </output>
        {viewer.station.value !== undefined && <AllStations viewer={viewer} />}
      </div>
      <VirtualList
        label="Remarks"
        class="remarks"
        head={['Time', 'Station', 'Report', 'Says']}
        length={remarks.length}
        current={current}
        isChosen={isChosen}
        choose={(item) => {
          picked.value = item;
          viewer.goTo(remarks[item][0]);
        }}
        cells={(item) => {
          const [time, station, name, said] = remarks[item];
          return [clock(time), index.nameOf(station), name || 'log', said];
        }}
      />
      {isChosen && <code>{remarks[current].slice(2).join(' ').trim()}</code>}
    </>
  );
}
