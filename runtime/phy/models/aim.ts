import { finite, knownKeys, refuse } from '../../errors.js';
import type { Point } from '../../world/geometry.js';

/**
 * A linear gain by direction, in radians in the antenna's own frame. Azimuth runs from −π to π, anticlockwise
 * from the boresight; elevation from −π/2 to π/2, upward. It must depend on its arguments alone.
 */
export type AntennaPattern = (azimuth: number, elevation: number) => number;

/** Where an antenna's boresight points, in radians. All 0, the default, is along x with z up. */
export interface Orientation {
  /** Radians anticlockwise from the x axis. Default 0. */
  readonly azimuth?: number;
  /** Radians up from the horizontal. Default 0. */
  readonly elevation?: number;
  /** Radians about the boresight, by the right-hand rule. Default 0. */
  readonly roll?: number;
}

/** An antenna, pointed. */
export class Aim {
  /** Its forward, left and up axes. */
  private readonly axes: readonly Point[];

  constructor(
    private readonly pattern: AntennaPattern | number,
    orientation: Orientation,
  ) {
    knownKeys('orientation', orientation, ['azimuth', 'elevation', 'roll']);
    const [[ca, sa], [ce, se], [cr, sr]] = (['azimuth', 'elevation', 'roll'] as const).map((name) => {
      const angle = finite(`orientation.${name}`, orientation[name] ?? 0);
      return [Math.cos(angle), Math.sin(angle)];
    });
    this.axes = [
      { x: ce * ca, y: ce * sa, z: se },
      { x: -sa * cr - se * ca * sr, y: ca * cr - se * sa * sr, z: ce * sr },
      { x: sa * sr - se * ca * cr, y: -ca * sr - se * sa * cr, z: ce * cr },
    ];
  }

  /** The gain from `here` towards `there`; along the boresight if they coincide. */
  gain(here: Point, there: Point): number {
    let gain = this.pattern;
    if (typeof gain === 'function') {
      const [forward, left, up] = this.axes.map(
        ({ x, y, z }) => x * (there.x - here.x) + y * (there.y - here.y) + z * (there.z - here.z) + 0,
      );
      gain = gain(Math.atan2(left, forward), Math.atan2(up, Math.hypot(forward, left)));
    }
    return gain >= 0 && gain < Infinity
      ? gain
      : refuse("The antenna's gain", gain, 'a linear ratio, 0 or more. For dBi, write dB(3)');
  }
}
