// What `sideband why` prints about a frame's receivers.
import { show } from '../../dsl/probe.js';
import type { LockHolder } from '../explain/lock-holder.js';
import { wordsFor } from '../explain/losses.js';
import type { Analysis, Chapter } from '../explain/story.js';
import { groupsBy } from '../groups.js';
import { figure, table } from './table.js';

const MAX_ROWS = 12;

const decibels = (value: number, unit: string): string =>
  `${value === -Infinity ? '-inf' : value.toFixed(2).replace(/^-(?=0\.00$)/, '')} ${unit}`;
const micros = (from: number, to: number): string =>
  to > from ? `${figure(from * 1e6)} to ${figure(to * 1e6)} µs` : `at ${figure(from * 1e6)} µs`;

function clipped(rows: string[][]): string {
  const rest = rows.length - MAX_ROWS;
  return table(rows.slice(0, MAX_ROWS)) + (rest > 0 ? `\n  and ${rest} more, which --json lists` : '');
}

/** The paragraphs about one receiver. */
export function tell({
  station,
  reason,
  unawaited,
  recoveredAt,
  collidedWith,
  analysis,
  remarks = [],
  lockedOn,
}: Chapter): string[] {
  let verdict = reason ? `was lost because ${wordsFor(reason)} (${reason})` : 'was received';
  if (unawaited) verdict += ', but no process was waiting for it';
  if (recoveredAt !== undefined) verdict += `, and was recovered at ${recoveredAt} s`;
  return [
    `At station ${show(station)} it ${verdict}.${lockedOn ? ` ${holder(lockedOn)}` : ''}`,
    ...(analysis ? details(analysis) : []),
    ...remarks,
    ...(collidedWith ? [`It collided there with:\n${clipped(collidedWith.map(colliderRow))}`] : []),
  ];
}

const colliderRow = ({
  frame,
  station,
  from,
  to,
}: NonNullable<Chapter['collidedWith']>[number]): string[] => [
  frame === undefined ? 'a jam' : `frame ${frame}`,
  `from ${show(station)}`,
  micros(from, to),
];

function holder({ certain, frames }: LockHolder): string {
  const rows = frames.map(({ frame, station }) => [`frame ${frame}`, `from ${show(station)}`]);
  if (certain) return `The lock was held by ${rows[0].join(' ')}.`;
  return `The run's events do not tell which.${rows.length > 0 ? ` The candidates:\n${clipped(rows)}` : ''}`;
}

function details(analysis: Analysis): string[] {
  const { part, sinr, interferers, listened, errors } = analysis;
  const budget = [
    ['sent', decibels(analysis.sentDbm, 'dBm')],
    ...analysis.budget.map(({ name, gainDb, varies }) => [
      name,
      decibels(gainDb, varies ? 'dB on average' : 'dB'),
    ]),
    ['received', decibels(analysis.receivedDbm, 'dBm')],
    ['noise', decibels(analysis.noiseDbm, 'dBm')],
    [
      'sensitivity',
      analysis.sensitivityDbm === -Infinity ? 'none' : decibels(analysis.sensitivityDbm, 'dBm'),
    ],
  ];
  // Of many pieces, the worst are the ones that tell.
  const worst = [...sinr].sort((a, b) => a.sinrDb - b.sinrDb).slice(0, MAX_ROWS);
  const pieces = sinr
    .filter((piece) => worst.includes(piece))
    .map(({ from, to, sinrDb }) => [micros(from, to), decibels(sinrDb, 'dB')]);
  const selection = sinr.length > MAX_ROWS ? ` (the worst ${MAX_ROWS} of ${sinr.length} pieces)` : '';
  const span = sinr[0].to > sinr[0].from ? `over the ${part}` : 'at the first bit';
  const culprits = interferers.map((each) => [
    `frame ${each.frame}`,
    `from ${show(each.station)}`,
    decibels(each.levelDbm, 'dBm'),
    micros(each.from, each.to),
  ]);
  const sections = [
    `Link budget:\n${table(budget)}`,
    `SINR ${span}${analysis.variesOverFrequency ? ', on its worst subband' : ''}${selection}:\n${table(pieces)}`,
    culprits.length > 0 ? `Interferers:\n${clipped(culprits)}` : `Nothing interfered ${span}.`,
    ...(analysis.besides ?? []),
  ];
  if (listened < 1)
    return [...sections, `The radio listened for ${figure(100 * listened)}% of the frame's time.`];
  return errors > 0
    ? [
        ...sections,
        `${errors} of its ${analysis.bits} bits ${errors > 1 ? 'were' : 'was'} wrong, first bit ${analysis.firstError}.`,
      ]
    : sections;
}

/** The receivers of a broadcast, by their fates. */
export function overview(chapters: readonly Chapter[]): string {
  const fateOf = ({ reason = 'received' }: Chapter): string => reason;
  const rows = groupsBy(chapters, fateOf).map((group) => {
    const names = group.slice(0, 8).map(({ station }) => show(station));
    return [fateOf(group[0]), String(group.length), names.join(', ') + (group.length > 8 ? ', ...' : '')];
  });
  return rows.length > 0
    ? `At all receivers (--station NAME explains one):\n${table(rows)}`
    : 'It ended at no receiver within the run.';
}
