// Small parts that several views use.
import { useSignal, type Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { parseTime } from './format.js';
import type { Viewer } from './viewer.js';

const MOST_KINDS = 200;

/** The columns in `figures` are set to the right. */
export function Table(props: {
  head: string[];
  rows: readonly (readonly ComponentChildren[])[];
  figures?: number[];
}) {
  const classOf = (column: number) => (props.figures?.includes(column) ? 'number' : undefined);
  return (
    <div class="table">
      <table>
        <thead>
          <tr>
            {props.head.map((text, column) => (
              <th scope="col" class={classOf(column)}>
                {text}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {props.rows.map((row) => (
            <tr>
              {row.map((cell, column) => (
                <td class={classOf(column)}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Block({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <div class="stack">
      <h3>{title}</h3>
      {children}
    </div>
  );
}

/** `entries` gives the words for each of the style sheet's colours. */
export function Legend({ title, entries }: { title: string; entries: Record<string, string> }) {
  return (
    <div class="legend">
      <b>{title}</b>
      {Object.entries(entries).map(([colour, words]) => (
        <span>
          <i style={{ background: `var(--${colour})` }} />
          {words}
        </span>
      ))}
    </div>
  );
}

/** Leads to a frame's story, if the data has that frame. */
export function FrameLink({ viewer, number, at }: { viewer: Viewer; number: number; at?: number }) {
  const row = viewer.index.value.rowOf(number);
  if (row === undefined) return <>frame {number}</>;
  return (
    <button class="link" onClick={() => viewer.choose(row, at)}>
      frame {number}
    </button>
  );
}

/** Takes back the choice of a station. */
export function AllStations({ viewer }: { viewer: Viewer }) {
  return (
    <button class="link" onClick={() => (viewer.station.value = undefined)}>
      All stations
    </button>
  );
}

/** Zooms out by the factor `step`, and in by its inverse. The children are further buttons in the same group. */
export function ZoomButtons(props: {
  step: number;
  zoom: (factor: number) => void;
  children: ComponentChildren;
}) {
  const { step, zoom, children } = props;
  return (
    <span class="joined">
      <button aria-label="Zoom out" title="Zoom out" onClick={() => zoom(step)}>
        −
      </button>
      <button aria-label="Zoom in" title="Zoom in" onClick={() => zoom(1 / step)}>
        +
      </button>
      {children}
    </span>
  );
}

/** A list that filters by one of `options`, or by nothing. */
export function Choice({
  label,
  none = 'any',
  options,
  chosen,
}: {
  label: string;
  none?: string;
  options: string[];
  chosen: Signal<string | undefined>;
}) {
  // What was chosen stays in the list, even if a new run has none of it.
  const all = [...new Set([undefined, ...options, chosen.value])];
  return (
    <label>
      {label}
      <select
        aria-label={label}
        onChange={({ currentTarget }) => (chosen.value = all[currentTarget.selectedIndex])}
      >
        {all.map((option) => (
          <option selected={option === chosen.value}>{option === '' ? 'unnamed' : (option ?? none)}</option>
        ))}
      </select>
    </label>
  );
}

/** The options of a Choice among the labels of frames or packets. */
export const kindsAmong = (labels: readonly string[] = []): string[] =>
  [...new Set(labels)].slice(0, MOST_KINDS).sort();

interface EntryProps {
  label: string;
  value: string;
  /** Returns what is wrong with the text, if anything. */
  enter: (text: string) => string | void;
  placeholder?: string;
  class?: string;
  title?: string;
  onFocus?: () => void;
}

/** A field that shows a value until the reader types over it, and takes the text at Enter or on leaving. */
export function Entry({ label, value, enter, onFocus, ...rest }: EntryProps) {
  const draft = useSignal<string | undefined>(undefined);
  function commit(input: HTMLInputElement, complains: boolean): void {
    const fault = draft.value === undefined ? undefined : enter(draft.value.trim());
    input.setCustomValidity((complains && fault) || '');
    if (complains && fault) input.reportValidity();
    else draft.value = undefined;
  }
  return (
    <input
      {...rest}
      type="text"
      aria-label={label}
      autocomplete="off"
      spellcheck={false}
      value={draft.value ?? value}
      onFocus={({ currentTarget }) => {
        onFocus?.();
        currentTarget.select();
      }}
      onInput={({ currentTarget }) => {
        currentTarget.setCustomValidity('');
        draft.value = currentTarget.value;
      }}
      onBlur={({ currentTarget }) => commit(currentTarget, false)}
      onKeyDown={({ key, currentTarget }) => {
        if (key === 'Escape') draft.value = undefined;
        if (key === 'Enter' || key === 'Escape') commit(currentTarget, true);
      }}
    />
  );
}

/** For an Entry that takes a time. */
export const asTime =
  (take: (time: number) => string | void) =>
  (text: string): string | void => {
    const time = parseTime(text);
    return time === undefined ? 'This is no time. Write one such as 0.25, 1.5ms or 20us.' : take(time);
  };
