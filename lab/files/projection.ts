import { DEGREE, checkDegrees, type Place } from './globe.js';
import type { Corner } from './outlines.js';
import type { Source } from './source.js';

// WGS 84.
const RADIUS = 6_378_137;
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

/** In metres. That far out, the plane shortens lengths by up to 0.31%. */
const FARTHEST = 500_000;

/** A point of the ellipsoid: its metres from the Earth's axis, and from the equator's plane. */
function meridian(latitude: number): [out: number, up: number] {
  const sin = Math.sin(latitude * DEGREE);
  const normal = RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin);
  return [normal * Math.cos(latitude * DEGREE), normal * (1 - ECCENTRICITY_SQUARED) * sin];
}

/** Degrees to metres east (x) and north (y), on the plane that touches the Earth at an origin. */
export class Projection {
  /** Without an origin, it is the first point that is projected. */
  constructor(private origin?: Place) {}

  project(source: Source, line: number, latitude: number, longitude: number): Corner {
    checkDegrees(source, line, latitude, longitude);
    if (!this.origin) source.notes.add(`The origin is at latitude ${latitude}, longitude ${longitude}.`);
    const origin = (this.origin ??= { latitude, longitude });
    const [out, up] = meridian(latitude);
    const [originOut, originUp] = meridian(origin.latitude);
    const turn = (longitude - origin.longitude) * DEGREE;
    const x = out * Math.sin(turn);
    const outwards = out * Math.cos(turn) - originOut;
    const upwards = up - originUp;
    const distance = Math.hypot(x, outwards, upwards);
    if (distance > FARTHEST) {
      const problem = `The point is ${Math.round(distance / 1000)} km from the origin, past the limit of ${FARTHEST / 1000} km.`;
      source.fail(line, problem, 'Remove it if it is a false fix, or else check the option origin.');
    }
    const tilt = origin.latitude * DEGREE;
    return { x, y: upwards * Math.cos(tilt) - outwards * Math.sin(tilt) + 0 };
  }
}
