import { refuse, SidebandError } from '../errors.js';

/**
 * How a table is read between its keys. 'step' takes the value at the earlier key. 'nearest' takes that at
 * the closer key, and a tie goes to the later. 'linear' draws a straight line in the value, not in decibels.
 */
export type Interpolation = 'step' | 'nearest' | 'linear';

/** How a table is read between and beyond its keys. */
export interface TableOptions {
  /**
   * How the table is read between its keys. By default 'step': a value holds from its key up to the next, and
   * the last for ever.
   */
  readonly interpolation?: Interpolation;
  /** The value before the first key and, except in a step table, after the last. By default the end values hold. */
  readonly outside?: number;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && value !== null && 'length' in value;
}

/** A checked copy of the keys that an author gave. */
export function readKeys(what: string, dimension: string, given: ArrayLike<number>, least: 0 | 1): number[] {
  if (!isList(given) || given.length < least) {
    refuse(`${what}: ${dimension}`, given, least ? 'a list of one key or more' : 'a list of keys');
  }
  const keys: number[] = [];
  for (let i = 0; i < given.length; i++) {
    const key = given[i];
    if (!Number.isFinite(key)) refuse(`${what}: ${dimension} key ${i}`, key, 'a finite number');
    if (i > 0 && key <= keys[i - 1]) {
      throw new SidebandError(
        `${what}: ${dimension} key ${i} is ${key}, which is not above the key before it (${keys[i - 1]}). ` +
          'Sort the keys and remove repeats.',
      );
    }
    keys.push(key);
  }
  return keys;
}

export function sameKeys(keys: readonly number[], other: ArrayLike<number>): boolean {
  if (keys.length !== other.length) return false;
  for (let i = 0; i < keys.length; i++) if (keys[i] !== other[i]) return false;
  return true;
}

/** The index of the last key at or before `x`, or -1. */
export function floorIndex(keys: readonly number[], x: number): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keys[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function union(lists: readonly (readonly number[])[]): number[] {
  const all = lists.flat().sort((a, b) => (a < b ? -1 : a > b ? 1 : 0));
  return all.filter((key, i) => i === 0 || key !== all[i - 1]);
}

/** `from`, the keys strictly between, and `to`. */
export function edgesBetween(keys: readonly number[], from: number, to: number): number[] {
  const edges = [from];
  for (let i = floorIndex(keys, from) + 1; i < keys.length && keys[i] < to; i++) edges.push(keys[i]);
  edges.push(to);
  return edges;
}

export const midpoint = (a: number, b: number): number => a / 2 + b / 2;

/** The keys, and the places between them where this interpolation jumps. */
export function breaksOf(keys: readonly number[], { interpolation }: TableOptions): readonly number[] {
  if (interpolation !== 'nearest') return keys;
  return union([keys, keys.slice(1).map((key, i) => midpoint(keys[i], key))]);
}

/** Whether `x` is where the `outside` value applies, if there is one. */
export function isBeyond(keys: readonly number[], { interpolation }: TableOptions, x: number): boolean {
  return x < keys[0] || (interpolation !== 'step' && x > keys[keys.length - 1]);
}

/** The index of the key that starts the straight line through `x`, or -1 where there is no such line. */
export function rampIndex(keys: readonly number[], { interpolation }: TableOptions, x: number): number {
  return interpolation === 'linear' && x < keys[keys.length - 1] ? floorIndex(keys, x) : -1;
}

/** The value at `x` of the piece that holds `inside`, given the value at each key. */
export function interpolate(
  keys: readonly number[],
  options: TableOptions,
  x: number,
  inside: number,
  valueOf: (index: number) => number,
): number {
  if (options.outside !== undefined && isBeyond(keys, options, inside)) return options.outside;
  const i = floorIndex(keys, inside);
  if (i < 0) return valueOf(0);
  if (options.interpolation === 'step' || i === keys.length - 1) return valueOf(i);
  if (options.interpolation === 'nearest')
    return valueOf(inside < midpoint(keys[i], keys[i + 1]) ? i : i + 1);
  if (inside === keys[i] && x === inside) return valueOf(i);
  const low = valueOf(i);
  const high = valueOf(i + 1);
  // A line to an infinite value is infinite all the way.
  if (!Number.isFinite(high - low)) return low + high;
  return x === keys[i + 1] ? high : low + (high - low) * ((x - keys[i]) / (keys[i + 1] - keys[i]));
}
