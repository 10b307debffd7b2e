// Places all over the Earth, taken as a sphere. The plane of projection.ts is more exact, but ends after 500 km.
import type { Corner } from './outlines.js';
import type { Source } from './source.js';

/** The mean radius of WGS 84, in metres. */
const RADIUS = 6_371_008.8;
export const DEGREE = Math.PI / 180;

/** In degrees north and east. */
export interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

export function checkDegrees(source: Source, line: number, latitude: number, longitude: number): void {
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180) {
    const problem = `Latitude ${latitude}, longitude ${longitude} is no place on Earth.`;
    source.fail(line, problem, 'Give degrees: up to 90 of latitude, and 180 of longitude.');
  }
}

/** The unit vector from the Earth's centre to `place`, along the axes that point east, north and up at `origin`. */
function seenFrom(origin: Place, place: Place): [east: number, north: number, up: number] {
  const [tilt, latitude] = [origin.latitude * DEGREE, place.latitude * DEGREE];
  const turn = (place.longitude - origin.longitude) * DEGREE;
  const [outwards, upwards] = [Math.cos(latitude) * Math.cos(turn), Math.sin(latitude)];
  return [
    Math.cos(latitude) * Math.sin(turn),
    upwards * Math.cos(tilt) - outwards * Math.sin(tilt),
    upwards * Math.sin(tilt) + outwards * Math.cos(tilt),
  ];
}

/** Metres along the great circle. */
export function greatCircle(from: Place, to: Place): number {
  const [east, north, up] = seenFrom(from, to);
  return RADIUS * Math.atan2(Math.hypot(east, north), up);
}

/** The azimuthal equidistant projection: metres east and north, with the true distance and bearing from the origin. */
export function project(origin: Place, place: Place): Corner {
  const [east, north] = seenFrom(origin, place);
  const [distance, bearing] = [greatCircle(origin, place), Math.atan2(east, north)];
  return { x: distance * Math.sin(bearing) + 0, y: distance * Math.cos(bearing) + 0 };
}

/** The place above their centre of mass. A mean of longitudes would fail across the date line. */
export function middleOf(places: readonly Place[]): Place {
  let [east, north, up] = [0, 0, 0];
  for (const place of places) {
    const vector = seenFrom({ latitude: 0, longitude: 0 }, place);
    [east, north, up] = [east + vector[0], north + vector[1], up + vector[2]];
  }
  return {
    latitude: Math.atan2(north, Math.hypot(east, up)) / DEGREE,
    longitude: Math.atan2(east, up) / DEGREE,
  };
}
