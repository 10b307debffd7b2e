// A message sequence chart in text: time runs down, and each station is a line.
import type { Packet, RunEvent } from '../../dsl/index.js';
import { kindOf } from './frame-kind.js';

type Event = RunEvent<'transmit' | 'abort' | 'receive' | 'loss' | 'report' | 'log' | 'life'>;

export const CHART_KINDS = ['transmit', 'abort', 'receive', 'loss', 'report', 'log', 'life'] as const;

const COLUMN = 16;
const MOST_CHARACTERS = 70;

/** Whether the chart has a row for it. A frame that was merely overheard has none. */
export const isCharted = (event: Event, names: ReadonlySet<string>): boolean =>
  names.has(event.station) && (!('addressed' in event) || event.addressed);

/** `clean` makes an author's text fit for one line. */
export function sequenceChart(
  names: readonly string[],
  events: readonly Event[],
  clean: (text: string) => string,
): string {
  const times = events.map(({ time }) => time.toFixed(9));
  // As few decimals as all times allow, in threes.
  const spare = [6, 3, 0].find((zeros) => times.every((time) => time.endsWith('0'.repeat(zeros))))!;
  const width = Math.max(8, ...times.map((time) => time.length - spare));
  const heading = names
    .map((name) =>
      clean(name)
        .slice(0, COLUMN - 1)
        .padEnd(COLUMN),
    )
    .join('');
  const rows = events.map((event, i) => {
    const cells = [...names.map(() => '|').join(' '.repeat(COLUMN - 1))];
    const here = COLUMN * names.indexOf(event.station);
    let words;
    if (event.kind === 'receive' || event.kind === 'loss') {
      const there = COLUMN * names.indexOf(event.sender);
      const step = there < 0 || there < here ? 1 : -1;
      if (there >= 0 && there !== here) cells.fill('-', Math.min(here, there) + 1, Math.max(here, there));
      const head = event.kind === 'loss' ? 'x' : step > 0 ? '>' : '<';
      cells[there >= 0 && there !== here ? here - step : here] = head;
      words = `${frameWords(event)}${there < 0 ? ` from ${event.sender}` : ''} ${event.kind === 'loss' ? `lost: ${event.reason}` : 'received'}`;
    } else {
      cells[here] = event.kind === 'transmit' ? 'o' : '*';
      words = wordsFor(event);
    }
    const text = clean(words);
    const time = times[i].slice(0, times[i].length - spare).padStart(width);
    return `${time}  ${cells.join('')}  ${text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS - 3)}...` : text}`;
  });
  return [`${'seconds'.padStart(width)}  ${heading}`.trimEnd(), ...rows].join('\n');
}

const frameWords = ({ frame, packet }: { frame: number; packet: Packet }): string =>
  `#${frame} ${kindOf(packet)}`.trimEnd();

function wordsFor(event: RunEvent<'transmit' | 'abort' | 'report' | 'log' | 'life'>): string {
  switch (event.kind) {
    case 'transmit':
      return `${frameWords(event)} sent, ${event.packet.bits} ${event.packet.bits === 1 ? 'bit' : 'bits'}`;
    case 'abort':
      return `${frameWords(event)} aborted`;
    case 'report':
      return event.name;
    case 'log':
      return event.text;
    case 'life':
      return event.state;
  }
}
