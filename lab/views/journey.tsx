import { batch, computed, signal, useSignalEffect } from '@preact/signals';
import { AllStations, Choice, kindsAmong } from './controls.js';
import { clock, seconds, whole } from './format.js';
import { ENDS, JourneyIndex } from './journey-index.js';
import { JourneySteps, Outcome, destinationOf } from './journey-steps.js';
import type { Viewer } from './viewer.js';
import { VirtualList } from './virtual-list.js';
import './journey.css';

const ORDERS = { 'longest delay': 'delay', 'most attempts': 'attempts', 'most hops': 'hops' } as const;

/** The packets that pass the reader's filters, and the chosen one. */
function selection(viewer: Viewer) {
  const unset = () => signal<string | undefined>(undefined);
  const [kind, outcome, order] = [unset(), unset(), unset()];
  const journeys = computed(() => {
    const index = viewer.index.value;
    return index.data.journeys && new JourneyIndex(index, index.data.journeys);
  });
  const kinds = computed(() => kindsAmong(journeys.value?.journeys.packets.label));
  const rows = computed(() => {
    const [all, station, label, end] = [journeys.value, viewer.station.value, kind.value, outcome.value];
    if (!all) return [];
    const { packets } = all.journeys;
    const passing = [...packets.id.keys()].filter(
      (row) =>
        (label === undefined || packets.label[row] === label) &&
        (station === undefined ||
          packets.origin[row] === station ||
          all.summary(row).destination === station) &&
        (end === undefined || all.summary(row).outcome === end),
    );
    const key = ORDERS[order.value as keyof typeof ORDERS];
    const size = (row: number): number => all.summary(row)[key] ?? -1;
    return key ? passing.sort((a, b) => size(b) - size(a)) : passing;
  });
  const chosen = computed(() => {
    const all = journeys.value;
    return all?.rowOf(viewer.packet.value) ?? all?.carriedBy(viewer.frame.value);
  });

  let lastFrame = viewer.packet.peek() === undefined ? undefined : viewer.frame.peek();
  /** A frame that has been chosen since brings its packet with it. */
  function follow(): void {
    const [all, frame] = [journeys.value, viewer.frame.value];
    const row = frame === lastFrame ? undefined : all?.carriedBy(frame);
    lastFrame = frame;
    if (row !== undefined) viewer.packet.value = all!.journeys.packets.id[row];
  }
  return { kind, outcome, order, journeys, kinds, rows, chosen, follow };
}

export function PacketJourneys({ viewer }: { viewer: Viewer }) {
  const state = viewer.keep(selection);
  useSignalEffect(state.follow);
  const [index, all, rows, chosen] = [
    viewer.index.value,
    state.journeys.value,
    state.rows.value,
    state.chosen.value,
  ];
  if (!all) return null;
  const { packets, fullAt } = all.journeys;
  const [station, current] = [viewer.station.value, rows.indexOf(chosen ?? -1)];

  const choose = (item: number): void =>
    batch(() => {
      const row = rows[item];
      viewer.packet.value = packets.id[row];
      viewer.playing.value = false;
      if (all.carriedBy(viewer.frame.value) !== row) viewer.frame.value = undefined;
      viewer.seek(packets.born[row]);
    });

  return (
    <>
      <div class="toolbar">
        <Choice label="Kind" options={state.kinds.value} chosen={state.kind} />
        <Choice label="Outcome" options={[...ENDS]} chosen={state.outcome} />
        <Choice label="First" none="earliest" options={Object.keys(ORDERS)} chosen={state.order} />
        <output class="hint" aria-label="Listed">
          {whole(rows.length)} of {whole(packets.id.length)} packets
          {station !== undefined && `, from or to ${index.nameOf(station)}`}
        </output>
        {station !== undefined && <AllStations viewer={viewer} />}
      </div>
      {fullAt !== undefined && (
        <p class="note">Packets are followed only until {seconds(fullAt)}, as there was no room for more.</p>
      )}
      <VirtualList
        label="Packets"
        class="packets"
        shown={8}
        head={['Packet', 'Kind', 'From', 'To', 'Outcome', 'Delay', 'Hops', 'Attempts', 'Sent at']}
        length={rows.length}
        current={Math.max(current, Math.min(0, rows.length - 1))}
        isChosen={current >= 0}
        choose={choose}
        cells={(item) => {
          const row = rows[item];
          const summary = all.summary(row);
          return [
            packets.id[row],
            packets.label[row],
            index.nameOf(packets.origin[row]),
            destinationOf(index, summary),
            <Outcome summary={summary} />,
            summary.delay === undefined ? '' : seconds(summary.delay, 4),
            summary.hops,
            summary.attempts,
            clock(packets.born[row]),
          ];
        }}
      />
      {chosen === undefined ? (
        <p class="hint">
          Choose a packet, or a frame that carries one, to follow it through every layer and hop.
        </p>
      ) : (
        <JourneySteps key={chosen} viewer={viewer} journeys={all} packet={chosen} />
      )}
    </>
  );
}
