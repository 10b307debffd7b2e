import { refuse, SidebandError } from '../errors.js';
import { Formula } from './formula.js';
import { readGrid, type Keys } from './grid.js';
import { isList, readKeys, type TableOptions } from './keys.js';
import { entriesOf, extreme, integral, mean, readRange, type Region } from './region.js';
import { Rows } from './rows.js';
import { dependsOn, spans, type Coordinates, type Shape } from './shape.js';
import { boxTable, constantTable, readOptions, readValue, readValues, Table, type Values } from './table.js';

/** A quantity that is either the same everywhere or varies over time, frequency and so on. */
export type Level = number | Mapping;

/** An immutable function of time, in seconds, and perhaps of frequency, in hertz, space and other dimensions. */
export class Mapping implements Iterable<{ point: Coordinates; value: number }> {
  /** @internal */
  readonly shape: Shape;

  /** @internal */
  constructor(shape: Shape) {
    if (!shape?.dimensions) {
      throw new SidebandError(
        'Make a mapping with Mapping.table, rows, formula, box or constant, not with new.',
      );
    }
    this.shape = shape;
  }

  /**
   * Values on a grid, flat or nested, with the first-named axis outermost. The mapping is constant along any
   * dimension that is not named, time included. Keys must be finite and strictly ascending. Values may be
   * infinite, but not NaN. Both are copied.
   */
  static table(keys: Keys, values: Values, options?: TableOptions): Mapping {
    const grid = readGrid(keys);
    return new Mapping(new Table(grid, readValues(grid, values), readOptions('Mapping.table', options)));
  }

  /** A table along one dimension, as `[key, row]` pairs. Each row is a level over the others, with its own keys. */
  static rows(
    dimension: string,
    rows: readonly (readonly [key: number, row: Level])[],
    options?: TableOptions,
  ): Mapping {
    const what = 'Mapping.rows';
    if (typeof dimension !== 'string')
      refuse(`${what}: the dimension`, dimension, "a name, such as 'frequency'");
    if (!isList(rows) || !Array.from(rows).every((row) => isList(row) && row.length === 2)) {
      refuse(`${what}: rows`, rows, 'a list of [key, row] pairs');
    }
    const keys = readKeys(
      what,
      dimension,
      rows.map(([key]) => key),
      1,
    );
    const shapes = rows.map(([key, row]) => shapeOf(`${what}: the row at ${key}`, row));
    return new Mapping(new Rows(dimension, keys, shapes, readOptions(what, options)));
  }

  /**
   * A pure function of the dimensions that `keys` names, or of time if there is no `keys`. The keys, of which
   * there may be none, mark where it jumps or bends.
   */
  static formula<Dimension extends string = 'time'>(
    formula: (point: Readonly<Record<NoInfer<Dimension>, number>>) => number,
    keys?: Keys<Dimension>,
  ): Mapping {
    return new Mapping(new Formula(formula, keys ?? { time: [] }));
  }

  /** The same value everywhere. */
  static constant(value: number): Mapping {
    return new Mapping(constantTable(readValue('Mapping.constant: the value', value)));
  }

  /**
   * `value` inside the region, whose ranges include `from` and leave out `to`, and 0 outside it. So boxes
   * that touch do not overlap.
   */
  static box(
    region: Readonly<Record<string, readonly [from: number, to: number] | undefined>>,
    value: number,
  ): Mapping {
    const what = 'Mapping.box';
    const ranges = entriesOf(what, region).map(
      ([name, range]) => [name, readRange(what, name, range)] as const,
    );
    return new Mapping(boxTable(ranges, readValue(`${what}: the value`, value)));
  }

  /**
   * The names of the mapping's dimensions: 'time', then 'frequency' and 'space' if it has them, then your own
   * by name.
   */
  get dimensions(): readonly string[] {
    return this.shape.dimensions;
  }

  /** The value at a point. A bare number is a time. */
  at(point: Coordinates | number): number {
    const place = typeof point === 'number' ? { time: point } : point;
    if (typeof place !== 'object' || place === null)
      refuse('at: the point', place, 'a time or { time, ... }');
    for (const dimension of this.dimensions) {
      const x = place[dimension];
      if (typeof x === 'number' && !Number.isNaN(x)) continue;
      if (x === undefined && dimension === 'time' && !dependsOn(this.shape, dimension)) continue;
      refuse(`at: ${dimension}`, x, `a number, since the mapping is over (${this.dimensions.join(', ')})`);
    }
    return this.shape.valueAt(place, place);
  }

  /** The keys along a dimension, ascending. */
  keys(dimension: string): readonly number[] {
    if (typeof dimension !== 'string') refuse('keys: the dimension', dimension, "a name, such as 'time'");
    return this.shape.keys(dimension).slice();
  }

  /** Every crossing of keys, in order, with time outermost. A dimension along which it is constant stands at 0. */
  [Symbol.iterator](): Iterator<{ point: Coordinates; value: number }> {
    const { shape, dimensions } = this;
    const axes = dimensions.map((name) => (dependsOn(shape, name) ? shape.keys(name) : [0]));
    function* walk(
      outer: Shape,
      point: Coordinates,
      depth: number,
    ): Generator<{ point: Coordinates; value: number }> {
      if (depth === axes.length) {
        yield { point, value: outer.valueAt(point, point) };
        return;
      }
      const keys = axes[depth];
      if (keys.length === 0) return;
      for (const span of spans(outer, dimensions[depth], [...keys, Infinity])) {
        yield* walk(span.shape, { ...point, [dimensions[depth]]: span.from }, depth + 1);
      }
    }
    return walk(shape, {}, 0);
  }

  /**
   * The least value taken or approached in the region, or NaN if one is met. A dimension that the region
   * leaves out is searched whole or, if a formula depends on it, from its first key to its last.
   */
  min(region: Region = {}): number {
    return extreme('min', this.shape, region, 1);
  }

  /**
   * The greatest value taken or approached in the region, or NaN if one is met. A dimension that the region
   * leaves out is searched whole or, if a formula depends on it, from its first key to its last.
   */
  max(region: Region = {}): number {
    return extreme('max', this.shape, region, -1);
  }

  /**
   * The integral over the region, in the mapping's unit times that of each range. The region must name every
   * dimension that the mapping depends on.
   */
  integral(region: Region): number {
    return integral('integral', this.shape, region);
  }

  /** The average over the region, which must name every dimension that the mapping depends on. */
  mean(region: Region): number {
    return mean('mean', this.shape, region);
  }

  /** @internal Keeps its caches out of traces and messages. */
  toJSON(): unknown {
    return { mapping: this.dimensions };
  }
}

/** @internal */
export function shapeOf(what: string, level: Level): Shape {
  if (level instanceof Mapping) return level.shape;
  return typeof level === 'number' && !Number.isNaN(level)
    ? constantTable(level)
    : refuse(what, level, 'a number or a Mapping');
}
