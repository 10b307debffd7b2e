// Settles what a table leaves unsaid: which links were tried, and what their repeated rows amount to.
import type { LinkTable } from '../files/links.js';
import { estimate, type Estimate, type Problem } from './estimate.js';
import { uncertaintyOf } from './intervals.js';
import { total } from './maths.js';
import type { Places } from './places.js';
import { cutAt } from './readings.js';
import { correctWeakMeans, singleTries } from './repeats.js';
import { SILENT, heardLevels } from './sample.js';
import { Unlisted } from './unlisted.js';

export interface FitOptions {
  readonly places?: Places | undefined;
  /** In dBm. Readings at or below it are censored. */
  readonly floor?: number | undefined;
  /** What became of the pairs that the table leaves out. */
  readonly unlisted?: 'silent' | 'unmeasured' | undefined;
}

interface Solution {
  readonly found: Estimate;
  readonly unlisted: Unlisted | undefined;
  readonly unlistedCount: number;
  readonly notes: readonly string[];
}

/** Every pair of nodes is visited, which takes seconds at this many. */
const MOST_NODES = 20_000;

/** Settles which of the links that the table leaves out were tried, and fits. */
export function solve({ source }: LinkTable, problem: Problem, options: FitOptions): Solution {
  const { sample } = problem;
  const { places } = options;
  const notes: string[] = [];
  const dependence = (plain: Estimate): number =>
    uncertaintyOf(sample, plain).variances[1] / plain.covariance[1][1];
  const fitWith = (unlisted?: Unlisted): Solution => {
    const bins = unlisted?.bins() ?? [];
    const found =
      estimate({ ...problem, unlisted: bins }, dependence) ??
      source.fail(
        undefined,
        'No law fits these links: too few lie clear of the floor.',
        'Measure more links, and shorter ones.',
      );
    return { found, unlisted, unlistedCount: total(bins), notes };
  };
  if (!places || options.unlisted === 'unmeasured') return fitWith();
  if (places.points.length > MOST_NODES) {
    const problem = `The links left out cannot be counted among more than ${MOST_NODES} nodes.`;
    source.fail(undefined, problem, 'Fit a part of the network, or say --unlisted unmeasured.');
  }

  const unlisted = new Unlisted(sample, places.points);
  let solution = fitWith(unlisted);
  const { admitted, absent } = unlisted.admitSilentNodes(solution.found.law, solution.found.evidence.cut);
  if (admitted > 0) solution = fitWith(unlisted);
  const listedSilent = sample.links.filter(({ level }) => level === SILENT).length;
  if (
    !options.unlisted &&
    solution.unlistedCount > 0 &&
    solution.found.law.outage > 0.05 &&
    listedSilent > 0.05 * sample.links.length
  ) {
    notes.push(
      'The table lists its silent links, and leaves out short ones too, so those left out were taken as unmeasured. To change that, say --unlisted silent.',
    );
    return fitWith();
  }
  if (unlisted.isUndirected)
    notes.push('No pair is listed both ways, so each row was taken to stand for both directions.');
  if (absent > 0)
    notes.push(
      `Nodes that never send or never receive, though others are near, were taken not to have tried: ${absent}.`,
    );
  if (solution.unlistedCount > 0 && !options.unlisted)
    notes.push(
      `Links that the table leaves out were taken as silent: ${solution.unlistedCount}. If they were never tried, say --unlisted unmeasured.`,
    );
  return solution;
}

/** The problem for links of several rows each, which scatter by `sigma`. It corrects the sample's levels. */
export function withRepeats(table: LinkTable, problem: Problem, options: FitOptions, sigma: number): Problem {
  const { sample, readings } = problem;
  const unrounded = { ...readings, step: 0 };
  let { floor } = problem;
  if (floor === undefined) {
    const single = singleTries(sample);
    const { found } = solve(table, { ...problem, sample: single, levels: heardLevels(single) }, options);
    if (found.method === 'plain') return { ...problem, readings: unrounded };
    // Each missing row counts as below the floor, so a floor that is a little too low would do harm many times.
    floor = readings.clamp ?? found.floor + sigma / 2;
  }
  const cut = cutAt(floor, readings.step);
  correctWeakMeans(sample, table.rows, cut, sigma);
  return { ...problem, levels: heardLevels(sample), readings: unrounded, floor: cut };
}
