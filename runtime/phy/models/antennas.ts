// Patterns for a transceiver's `antenna` option.
import { finite, knownKeys, nonNegative, refuse } from '../../errors.js';
import { Mapping } from '../../mapping/index.js';
import { isList, readKeys } from '../../mapping/keys.js';
import { dB } from '../../units.js';
import type { AntennaPattern } from './aim.js';

/** 4 ÷ Cin(2π), which is 2.15 dBi. */
const DIPOLE_GAIN = 1.640922376984585;

/** A half-wave dipole along its own up axis: 2.15 dBi all round, and nothing off its ends. */
export function dipoleAntenna(): AntennaPattern;
export function dipoleAntenna(argument?: unknown): AntennaPattern {
  if (argument !== undefined)
    refuse('The argument of dipoleAntenna', argument, 'left out. Write antenna: dipoleAntenna()');
  return (_azimuth, elevation) => {
    const across = Math.cos(elevation);
    return across < 1e-9 ? 0 : DIPOLE_GAIN * (Math.cos((Math.PI / 2) * Math.sin(elevation)) / across) ** 2;
  };
}

function readBeamwidth(what: string, angle: number, limit: number, limitText: string): number {
  if (typeof angle === 'number' && angle > 0 && angle < limit) return angle;
  return refuse(
    what,
    angle,
    `in radians, above 0 and below ${limitText}. For degrees, multiply by Math.PI / 180`,
  );
}

/** Options of {@link cosineAntenna}. */
export interface CosineAntennaOptions {
  /** The angle between the half-power directions, in radians: below π. */
  beamwidth: number;
  /** The gain on the boresight, in dBi. By default that of a lossless antenna with this beam. */
  gainDbi?: number;
}

/** A round beam: a power of the cosine of the angle from the boresight, and nothing behind. */
export function cosineAntenna(options: CosineAntennaOptions): AntennaPattern {
  knownKeys('cosineAntenna', options, ['beamwidth', 'gainDbi']);
  const beamwidth = readBeamwidth('cosineAntenna: beamwidth', options.beamwidth, Math.PI, 'π');
  const exponent = Math.log(0.5) / Math.log(Math.cos(beamwidth / 2));
  const { gainDbi } = options;
  const peak = gainDbi === undefined ? 2 * (exponent + 1) : dB(finite('cosineAntenna: gainDbi', gainDbi));
  return (azimuth, elevation) => {
    const forward = Math.cos(azimuth) * Math.cos(elevation);
    return forward > 0 ? peak * forward ** exponent : 0;
  };
}

/** Options of {@link sectorAntenna}. */
export interface SectorAntennaOptions {
  /** The gain on the boresight, in dBi. */
  gainDbi: number;
  /** The angle in azimuth between the directions that are 3 dB down, in radians. */
  beamwidth: number;
  /**
   * The angle in elevation between the directions that are 3 dB down, in radians. By default the gain does
   * not depend on elevation.
   */
  verticalBeamwidth?: number;
  /** The most by which any direction is down, in decibels. Default 20. */
  frontToBackDb?: number;
}

/** A base station's sector: down by 12 (angle ÷ beamwidth)² dB in each plane, to a floor. */
export function sectorAntenna(options: SectorAntennaOptions): AntennaPattern {
  knownKeys('sectorAntenna', options, ['gainDbi', 'beamwidth', 'verticalBeamwidth', 'frontToBackDb']);
  const gainDbi = finite('sectorAntenna: gainDbi', options.gainDbi);
  const width = readBeamwidth('sectorAntenna: beamwidth', options.beamwidth, 2 * Math.PI, '2π');
  const height =
    options.verticalBeamwidth === undefined
      ? Infinity
      : readBeamwidth('sectorAntenna: verticalBeamwidth', options.verticalBeamwidth, Math.PI, 'π');
  const floorDb = nonNegative('sectorAntenna: frontToBackDb', options.frontToBackDb ?? 20);
  return (azimuth, elevation) =>
    dB(gainDbi - Math.min(floorDb, 12 * ((azimuth / width) ** 2 + (elevation / height) ** 2)));
}

/** Options of {@link tableAntenna}. Angles ascend, and are in degrees as on a data sheet. */
export interface TableAntennaOptions {
  /**
   * The measured azimuths: degrees anticlockwise from the boresight, ascending, over one turn at most. The
   * last joins up with the first.
   */
  azimuthsDeg: readonly number[];
  /**
   * The measured elevations: degrees upward, ascending, from −90 to 90. Beyond the first and last, those rows
   * hold. By default elevation does not matter.
   */
  elevationsDeg?: readonly number[];
  /** The gains in dBi, one for each azimuth. With elevations, one such row for each. */
  gainsDbi: readonly number[] | readonly (readonly number[])[];
}

const DEGREES = 180 / Math.PI;

/** A measured pattern, interpolated in decibels. */
export function tableAntenna(options: TableAntennaOptions): AntennaPattern {
  const name = 'tableAntenna';
  knownKeys(name, options, ['azimuthsDeg', 'elevationsDeg', 'gainsDbi']);
  const azimuths = readKeys(name, 'azimuthsDeg', options.azimuthsDeg, 1);
  const elevations = readKeys(name, 'elevationsDeg', options.elevationsDeg ?? [0], 1);
  const [first, last] = [azimuths[0], azimuths[azimuths.length - 1]];
  if (last > first + 360) refuse(`${name}: the last azimuth`, last, `within 360 of the first, ${first}`);
  for (const angle of elevations)
    if (Math.abs(angle) > 90) refuse(`${name}: an elevation`, angle, 'from -90 to 90');

  const { gainsDbi } = options;
  const rows = options.elevationsDeg
    ? listOf(`${name}: gainsDbi`, gainsDbi, elevations.length, 'elevation')
    : [gainsDbi];
  const open = last < first + 360;
  const values = rows.flatMap((row, i) => {
    const what = `${name}: gainsDbi${options.elevationsDeg ? `[${i}]` : ''}`;
    const gains = listOf(what, row, azimuths.length, 'azimuth').map((gain, j) =>
      finite(`${what}[${j}]`, gain as number),
    );
    return open ? [...gains, gains[0]] : gains;
  });
  const keys = { elevation: elevations, azimuth: open ? [...azimuths, first + 360] : azimuths };
  const table = Mapping.table(keys, values, { interpolation: 'linear' });
  return (azimuth, elevation) => {
    const turned = (((azimuth * DEGREES - first) % 360) + 360) % 360;
    return dB(table.at({ azimuth: first + turned, elevation: elevation * DEGREES }));
  };
}

function listOf(what: string, list: unknown, length: number, each: string): unknown[] {
  return isList(list) && list.length === length
    ? Array.from(list)
    : refuse(what, list, `a list of ${length}, one for each ${each}`);
}
