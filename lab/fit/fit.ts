// Fits the log-distance law and log-normal shadowing to a table of links.
import type { LinkTable } from '../files/links.js';
import { asymmetryOf, type Asymmetry } from './asymmetry.js';
import { deliveryOf, type Delivery } from './delivery.js';
import type { Estimate, Method } from './estimate.js';
import { uncertaintyOf, type Uncertainty } from './intervals.js';
import { Moments, total } from './maths.js';
import type { Places } from './places.js';
import { readingsOf } from './readings.js';
import { residualsOf, type Residual } from './residuals.js';
import {
  SILENT,
  channelSigma,
  heardLevels,
  repeatSigma,
  sampleOf,
  type Geometry,
  type Sample,
} from './sample.js';
import { withRepeats, solve, type FitOptions } from './solve.js';
import { doubtsOf, floorDoubts, mixturesOf } from './warnings.js';
import { firstFew, roundedMetres } from './words.js';

type Interval = readonly [low: number, high: number];

export interface Figures {
  readonly exponent: number;
  readonly sigmaDb: number;
  readonly rssiAt1m: number;
  readonly intervals: Readonly<Record<'exponent' | 'sigmaDb' | 'rssiAt1m', Interval>>;
  readonly method: Method;
  readonly floorDbm: number | null;
  readonly outage: number;
  /** `unlisted` are among the `censored`. */
  readonly links: Readonly<Record<'rows' | 'heard' | 'heardPairs' | 'censored' | 'unlisted', number>>;
  /** The shortest and longest link above the floor, in metres. */
  readonly distances: Interval;
  /** What least squares on the heard links alone would give. */
  readonly plainExponent: number;
  readonly channelSigmaDb: number | null;
  readonly repeatSigmaDb: number | null;
  readonly asymmetry: Asymmetry | null;
  readonly delivery: Delivery | null;
}

export interface Fit {
  readonly figures: Figures;
  readonly warnings: readonly string[];
  readonly estimate: Estimate;
  readonly residuals: readonly Residual[];
}

const LEAST = { links: 5, distances: 3, span: 1.2 };

/** What a table shows without distances. */
export function describeLinks(table: LinkTable): Pick<Figures, 'asymmetry' | 'delivery'> {
  const sample = sampleOf(table.rows, geometryOf(table, undefined));
  return { asymmetry: asymmetryOf(sample), delivery: deliveryOf(table.rows) };
}

export function namesOf({ rows }: LinkTable): string[] {
  const names = new Set<string>();
  for (const { from, to } of rows) if (from) names.add(from).add(to);
  return [...names];
}

/** Throws an `InputError` if the links cannot give a law. What it infers goes into the notes of the table's source. */
export function fitLinks(table: LinkTable, options: FitOptions = {}): Fit {
  const { source, rows } = table;
  const { places, floor } = options;
  if (rows.every(({ rssiDbm }) => rssiDbm === undefined))
    source.fail(
      undefined,
      'No row has an RSSI, so there are no levels to fit.',
      'Add a column rssi, in dBm.',
    );
  const readings = readingsOf(rows);
  const { placeholder } = readings;
  if (placeholder !== undefined)
    source.notes.add(`Took an RSSI of ${placeholder}, which is far below all others, to mean "not heard".`);
  const sample = sampleOf(rows, geometryOf(table, places), readings);
  checkEnough(table, sample, floor ?? readings.clamp ?? SILENT);

  const plain = new Moments();
  for (const { x, level } of sample.links) if (level > SILENT) plain.add(x, level);
  const repeats = repeatSigma(sample);
  const problem = { sample, levels: heardLevels(sample), unlisted: [], readings, floor };
  const { found, unlisted, unlistedCount, notes } = solve(
    table,
    repeats ? withRepeats(table, problem, options, repeats) : problem,
    options,
  );
  for (const note of notes) source.notes.add(note);
  checkEnough(table, sample, found.evidence.cut);
  if (found.law.exponent <= 0) {
    const problem = `The level does not fall with distance: the exponent would be ${found.law.exponent.toFixed(2)}.`;
    source.fail(
      undefined,
      problem,
      'Check that each node has its own position, and that the column holds an RSSI and not a loss.',
    );
  }

  const uncertainty = uncertaintyOf(sample, found, unlisted);
  const residuals = residualsOf(sample, found);
  const noise = meanNoise(sample, found, repeats ?? 0);
  const figures: Figures = {
    ...withIntervals(found, uncertainty, noise),
    method: found.method,
    floorDbm: found.method === 'plain' ? null : Number(found.floor.toFixed(6)),
    outage: found.law.outage,
    links: {
      rows: rows.length,
      heard: found.evidence.heard.count,
      heardPairs: uncertainty.heardPairs,
      censored: total(found.evidence.censored),
      unlisted: unlistedCount,
    },
    distances: [roundedMetres(residuals[0].link.x), roundedMetres(residuals.at(-1)!.link.x)],
    plainExponent: -plain.slope,
    channelSigmaDb: channelSigma(sample) ?? null,
    repeatSigmaDb: repeats ?? null,
    asymmetry: asymmetryOf(sample, found, unlisted, noise),
    delivery: deliveryOf(rows),
  };
  const warnings = [
    ...faultsOf(table, sample, places),
    ...floorDoubts(found, floor, readings.lowest),
    ...mixturesOf(table, sample),
    ...doubtsOf(figures, found, residuals),
  ];
  return { figures, warnings, estimate: found, residuals };
}

function geometryOf(table: LinkTable, places: Places | undefined): Geometry {
  if (places) {
    const { points, indexOf } = places;
    const distanceOf: Geometry['distanceOf'] = (_, a, b) =>
      Math.sqrt(
        (points[a].x - points[b].x) ** 2 +
          (points[a].y - points[b].y) ** 2 +
          (points[a].z - points[b].z) ** 2,
      );
    return { nodes: points.length, indexOf: (name) => indexOf.get(name), distanceOf };
  }
  const indices = new Map(namesOf(table).map((name, i) => [name, i]));
  const hasDistances = table.columns.includes('distance');
  return {
    nodes: indices.size,
    indexOf: (name) => indices.get(name),
    distanceOf: ({ distance, line }) =>
      distance ??
      (hasDistances
        ? table.source.fail(line, 'The distance is empty.', 'Fill it in, or give --positions.')
        : NaN),
  };
}

function checkEnough({ source }: LinkTable, { links }: Sample, cut: number): void {
  const distances = new Set<number>();
  let [heard, least, most] = [0, Infinity, -Infinity];
  for (const { x, level } of links) {
    if (!(level > cut)) continue;
    heard++;
    [least, most] = [Math.min(least, x), Math.max(most, x)];
    if (distances.size < LEAST.distances) distances.add(roundedMetres(x));
  }
  if (links.length === 0)
    source.fail(undefined, 'Every link has a length of 0.', 'Give each node its own position, in metres.');
  if (heard < LEAST.links) {
    const how = cut > SILENT ? 'above the floor' : 'heard';
    const problem = `Too few links are ${how} for a fit: ${heard} of the ${links.length} listed.`;
    source.fail(undefined, problem, `It takes at least ${LEAST.links}, and 20 or more to be of use.`);
  }
  if (distances.size < LEAST.distances || 10 ** ((most - least) / 10) < LEAST.span) {
    const span =
      distances.size === 1
        ? `${roundedMetres(least)} m`
        : `${roundedMetres(least)} ${distances.size === 2 ? 'or' : 'to'} ${roundedMetres(most)} m`;
    const problem = `Every heard link is ${span} long, which cannot show how the level falls with distance.`;
    source.fail(undefined, problem, 'Measure at three or more distances, far apart.');
  }
}

/** The variance that is left in a link's mean by the scatter of its readings, which is no shadowing. */
function meanNoise({ links }: Sample, { evidence }: Estimate, sigma: number): number {
  const sum = links.reduce((sum, { level, readings }) => sum + (level > evidence.cut ? 1 / readings : 0), 0);
  return (sigma ** 2 * sum) / evidence.heard.count;
}

function withIntervals(
  { law }: Estimate,
  { variances, reach, sigmaFactor }: Uncertainty,
  noise: number,
): Pick<Figures, 'exponent' | 'sigmaDb' | 'rssiAt1m' | 'intervals'> {
  const { exponent, rssiAt1m } = law;
  const [ofLevel, ofExponent, ofLogSigma] = variances.map((variance) => reach * Math.sqrt(variance));
  const sigma = (shift: number): number =>
    Math.sqrt(Math.max(0, (law.sigmaDb * sigmaFactor * Math.exp(shift)) ** 2 - noise));
  return {
    exponent,
    sigmaDb: sigma(0),
    rssiAt1m,
    intervals: {
      exponent: [exponent - ofExponent, exponent + ofExponent],
      sigmaDb: [sigma(-ofLogSigma), sigma(ofLogSigma)],
      rssiAt1m: [rssiAt1m - ofLevel, rssiAt1m + ofLevel],
    },
  };
}

/** What is wrong with the files, though a fit could be made. */
function faultsOf({ rows, isBiased }: LinkTable, sample: Sample, places: Places | undefined): string[] {
  const isPlaced = (name: string): boolean => !places || places.indexOf.has(name);
  const atOnePlace = rows.filter(({ from, to }, i) => !sample.linkOfRow[i] && isPlaced(from) && isPlaced(to));
  return [
    places?.unmatched.length &&
      `There is no position for ${firstFew(places.unmatched)}, whose links were left out. Use the same names in both files.`,
    atOnePlace.length &&
      `Rows with a distance of 0 were left out: ${atOnePlace.length}, the first on line ${atOnePlace[0].line}. Check the positions.`,
    isBiased && 'The RSSI is too high on the better links, which distorts the fit. Say --correct-rssi.',
  ].filter((fault) => typeof fault === 'string');
}
