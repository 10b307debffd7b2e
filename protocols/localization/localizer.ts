import type { Point, Position, Station } from 'sideband';
import { between, flag, oneOf, positive } from '../checks.js';
import type { Ranging } from './ranging.js';

/** One station's estimate of its own position. Every localization protocol returns one. */
export interface Localizer {
  /** The station whose position is sought. */
  readonly station: Station;
  /** Whether the station knows its true position. */
  readonly anchor: boolean;
  /** Whether positions lie in the plane, with heights ignored, or in space. */
  readonly dimensions: 2 | 3;
  /**
   * Where the station believes it is now, in metres. Undefined while it cannot tell. Reading it must change nothing.
   */
  readonly position: Point | undefined;
  /** Whether the station's measurements give it cause to doubt its position. */
  readonly doubtful?: boolean;
  /** How the station measures distances. The Cramér–Rao bound needs the ranging's error law. */
  readonly ranging?: Ranging | undefined;
  /**
   * The ranges that the station holds. `to` is the id at the other end, and `at` is where that stood if it is an
   * anchor.
   */
  readonly measured?: readonly { readonly to: number; readonly at?: Position | undefined }[] | undefined;
}

/** Options that every localization protocol takes. */
export interface LocalizerOptions {
  /** Whether this station knows its true position, standing or moving. Default false. */
  anchor?: boolean;
  /** With 2, the default, heights are ignored and a position takes three anchors. With 3 it takes four. */
  dimensions?: 2 | 3;
  /** The mean seconds between a station's messages. Default 1. */
  interval?: number;
  /**
   * Anchors or neighbours that lie nearly in a line give no position. This is the least width that they must have,
   * as a share of their length. Default 0.05.
   */
  minSpread?: number;
}

export const LOCALIZER_OPTIONS = ['anchor', 'dimensions', 'interval', 'minSpread'];

export function localizerSettings(name: string, options: LocalizerOptions): Required<LocalizerOptions> {
  return {
    anchor: flag(`${name}: anchor`, options.anchor ?? false),
    dimensions: oneOf(`${name}: dimensions`, options.dimensions ?? 2, [2, 3] as const),
    interval: positive(`${name}: interval`, options.interval ?? 1),
    minSpread: between(`${name}: minSpread`, options.minSpread ?? 0.05, 0, 1),
  };
}

export function separation(a: Position, b: Position, dimensions: number): number {
  return Math.hypot(a.x - b.x, a.y - b.y, dimensions === 3 ? (a.z ?? 0) - (b.z ?? 0) : 0);
}

/** The metres between where a station believes it is and where it is; undefined while it has no estimate. */
export function positionError({ position, station, dimensions }: Localizer): number | undefined {
  return position && separation(position, station.position, dimensions);
}
