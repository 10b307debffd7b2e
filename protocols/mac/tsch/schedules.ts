import { flag, knownKeys, refuse, wholeNumber } from '../../checks.js';

/** A slot that comes round with its slotframe, and what a station does in it. */
export interface TschCell {
  /** The length of the cell's slotframe, in slots. */
  readonly length: number;
  /** The cell's place in its slotframe, from 0. The cell comes whenever `asn % length` equals this. */
  readonly slotOffset: number;
  /**
   * The cell's channel is `channels[(asn + channelOffset) % channels.length]`. It visits all channels if their number
   * and `length` are coprime. Default 0.
   */
  readonly channelOffset?: number;
  /**
   * What the cell carries: the packets for the station with this id, 'broadcasts', 'beacons', or with 'any' all that
   * have no cell of their own. By default nothing.
   */
  readonly send?: number | 'broadcasts' | 'beacons' | 'any';
  /** Whether the station listens in the cell when it has nothing to send. Default false. */
  readonly receive?: boolean;
  /** Whether others may send in the cell too, so that a failure brings a backoff. Default false. */
  readonly shared?: boolean;
}

/**
 * Gives a station its cells. It is asked on joining, and whenever its argument changes. Of cells in one slot, the first
 * with something to send wins, and otherwise the first that receives.
 */
export type TschSchedule = (station: {
  /** The station's id. */
  readonly id: number;
  /** The id of the station's time source. The coordinator has none. */
  readonly parent: number | undefined;
  /** The ids of the station's children, as far as the routing protocol has named them. */
  readonly children: readonly number[];
}) => readonly TschCell[];

/** The minimal schedule of RFC 8180: one shared cell for everything, in every `length` slots (default 7). */
export function minimalSchedule(options: { length?: number } = {}): TschSchedule {
  knownKeys('minimalSchedule', options, ['length']);
  const length = wholeNumber('minimalSchedule: length', options.length ?? 7, 1);
  return () => [{ length, slotOffset: 0, send: 'any', receive: true, shared: true }];
}

/**
 * Receiver-based Orchestra, in which cells follow from the stations' ids. Each station has one cell for its beacons in
 * every `beaconLength` slots (default 397), and one to hear its parent and children in every `unicastLength` (17). All
 * share one cell for the rest in every `commonLength` (31).
 */
export function orchestraSchedule(
  options: { beaconLength?: number; unicastLength?: number; commonLength?: number } = {},
): TschSchedule {
  knownKeys('orchestraSchedule', options, ['beaconLength', 'unicastLength', 'commonLength']);
  const beacons = wholeNumber('orchestraSchedule: beaconLength', options.beaconLength ?? 397, 1);
  const unicast = wholeNumber('orchestraSchedule: unicastLength', options.unicastLength ?? 17, 1);
  const common = wholeNumber('orchestraSchedule: commonLength', options.commonLength ?? 31, 1);
  const hash = (id: number): number => id % 256;
  const beaconsOf = (id: number): TschCell => ({ length: beacons, slotOffset: hash(id) % beacons });
  const inboxOf = (id: number): TschCell => ({
    length: unicast,
    slotOffset: hash(id) % unicast,
    channelOffset: 2 + (hash(id) % 254),
  });
  return ({ id, parent, children }) => {
    const parents = parent === undefined ? [] : [parent];
    return [
      { ...beaconsOf(id), send: 'beacons' },
      ...parents.map((source) => ({ ...beaconsOf(source), receive: true })),
      { ...inboxOf(id), receive: true },
      ...[...new Set([...parents, ...children])].map((to) => ({ ...inboxOf(to), send: to, shared: true })),
      { length: common, slotOffset: 0, channelOffset: 1, send: 'any', receive: true, shared: true },
    ];
  };
}

/** A cell with all its fields. */
export type Cell = Required<Omit<TschCell, 'send'>> & { readonly send: TschCell['send'] };

export function checkedCells(cells: readonly TschCell[]): Cell[] {
  if (!Array.isArray(cells))
    refuse('tsch: what the schedule returns', cells, 'a list of cells, as with schedule: minimalSchedule()');
  return cells.map((cell: TschCell, index) => {
    const name = `tsch: the schedule's cell ${index}`;
    knownKeys(name, cell, ['length', 'slotOffset', 'channelOffset', 'send', 'receive', 'shared']);
    const { send } = cell;
    const isId = typeof send === 'number' && Number.isInteger(send) && send >= 0;
    if (!isId && ![undefined, 'broadcasts', 'beacons', 'any'].includes(send as string))
      refuse(`${name}: send`, send, `a station's id, "broadcasts", "beacons" or "any"`);
    const length = wholeNumber(`${name}: length`, cell.length, 1);
    return {
      length,
      slotOffset: wholeNumber(`${name}: slotOffset`, cell.slotOffset, 0, length - 1),
      channelOffset: wholeNumber(`${name}: channelOffset`, cell.channelOffset ?? 0),
      send,
      receive: flag(`${name}: receive`, cell.receive ?? false),
      shared: flag(`${name}: shared`, cell.shared ?? false),
    };
  });
}
