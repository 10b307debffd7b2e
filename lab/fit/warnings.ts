// Reasons to doubt a fit.
import type { LinkTable } from '../files/links.js';
import { excerpt } from '../files/source.js';
import { shellWord } from '../shell.js';
import type { Estimate } from './estimate.js';
import type { Figures } from './fit.js';
import { levelAt } from './likelihood.js';
import { Moments, below } from './maths.js';
import { bandsOf, type Residual } from './residuals.js';
import type { Sample } from './sample.js';
import { percent, roundedMetres } from './words.js';

/** Columns that follow from the level, and so tell of no second population. */
const OUTCOME =
  /rss|lqi|snr|sinr|etx|std|dev|var|min|max|loss|lost|crc|err|quality|count|signal|prr|pdr|dup/i;

export function doubtsOf(figures: Figures, { law }: Estimate, residuals: readonly Residual[]): string[] {
  const { exponent, sigmaDb, rssiAt1m, intervals, links, distances } = figures;
  const [low, high] = intervals.exponent;
  const censored = links.censored / (links.censored + links.heard);
  return [
    links.heardPairs < 20 &&
      `The fit rests on only ${links.heardPairs} pairs of nodes or distances. Measure 20 or more before you rely on it.`,
    distances[1] < 3 * distances[0] &&
      `The heard links are all from ${distances[0]} to ${distances[1]} m long, which says little of other distances. Measure over a wider range.`,
    censored > 0.95 &&
      links.heardPairs < 300 &&
      `Nearly all links (${percent(censored)}) are censored, so the fit rests on the tail of the shadowing. Measure shorter links, or send with more power.`,
    high - low > 1 &&
      `The exponent is poorly known: it may be anything from ${low.toFixed(1)} to ${high.toFixed(1)}. Measure more links, over a wider range of distances.`,
    (exponent < 1 || exponent > 7) &&
      `An exponent of ${exponent.toFixed(2)} is outside the 1 to 7 of real places. Check that each node has its own position, and that the RSSI is in dBm.`,
    sigmaDb > 15 &&
      `A sigma of ${sigmaDb.toFixed(1)} dB is more than real places show. Check the positions, and whether the table mixes experiments.`,
    law.sigmaDb < 0.1 && 'The levels lie on an exact line, so they seem computed and not measured.',
    (rssiAt1m > 30 || rssiAt1m < -90) &&
      `A level of ${rssiAt1m.toFixed(0)} dBm at 1 m is not likely. Check that distances are in metres, and use the law only over the measured ones.`,
    law.outage > 0.02 &&
      `About ${percent(law.outage)} of the links are silent however short they are. They were taken as jammed, deeply faded or never tried, and the channel does not have them.`,
    law.sigmaDb >= 0.1 && (bend(residuals, law.sigmaDb) || shape(residuals, links.heardPairs)),
  ].filter((doubt) => typeof doubt === 'string');
}

/** `given` is the user's floor, and `lowest` the weakest reading. */
export function floorDoubts(
  { law, rival, method, evidence }: Estimate,
  given: number | undefined,
  lowest: number,
): string[] {
  if (rival && rival.law.exponent > law.exponent + 0.2) {
    return [
      `The readings may be cut off at ${lowest} dBm. If weaker links were lost without trace, the exponent is nearer ` +
        `${rival.law.exponent.toFixed(1)}: say --floor ${lowest}.`,
    ];
  }
  if (given === undefined || given > lowest - 2) return [];
  const under = (level: number, x: number): number => below((level - levelAt(law, x)) / law.sigmaDb);
  const bins = method === 'truncated' ? evidence.truncated : evidence.censored;
  const expected = bins.reduce(
    (sum, { at, count }) => sum + count * (under(lowest - 0.5, at) - under(given, at)),
    0,
  );
  if (expected < 7) return [];
  return [
    `No reading lies between the floor that was given and ${lowest} dBm, though many should. Raise --floor, or leave it out.`,
  ];
}

function bend(residuals: readonly Residual[], sigma: number): string | undefined {
  const [worst] = bandsOf(residuals)
    .filter(({ db, pairs }) => Math.abs(db) > Math.max(2, 0.5 * sigma, (4 * sigma) / Math.sqrt(pairs)))
    .sort((a, b) => Math.abs(b.db) - Math.abs(a.db));
  return (
    worst &&
    `One slope does not fit: links of ${roundedMetres(worst.from)} to ${roundedMetres(worst.to)} m lie ${Math.abs(worst.db).toFixed(1)} dB ` +
      `${worst.db > 0 ? 'above' : 'below'} the law. Look at the residuals, and consider the model breakpoint.`
  );
}

/** Kolmogorov's test at 0.1%, for a difference that is large enough to matter. */
function shape(residuals: readonly Residual[], pairs: number): string | undefined {
  const ranks = Float64Array.from(residuals, ({ rank }) => rank).sort();
  const gap = ranks.reduce((most, rank, i) => Math.max(most, Math.abs(rank - (i + 0.5) / ranks.length)), 0);
  if (gap < Math.max(0.06, 1.95 / Math.sqrt(Math.min(pairs, ranks.length)))) return undefined;
  return 'The levels are not spread normally about the law. The table may mix sites, powers or kinds of radio, or the floor may be wrong. Look at the residuals.';
}

/** Columns, such as a site or a mode, whose values each have a line of their own. */
export function mixturesOf({ rows, labels }: LinkTable, sample: Sample): string[] {
  return labels.flatMap(({ heading, values, codes }) => {
    if (values.length < 2 || (OUTCOME.test(heading) && !/power|site|mode|device/i.test(heading))) return [];
    const [all, groups] = [new Moments(), values.map(() => new Moments())];
    rows.forEach(({ rssiDbm }, i) => {
      const link = sample.linkOfRow[i];
      if (!link?.readings || rssiDbm === undefined) return;
      all.add(link.x, rssiDbm);
      groups[codes[i]].add(link.x, rssiDbm);
    });
    const used = groups.filter(({ count }) => count > 0).length;
    const left = groups.reduce((sum, group) => sum + group.unexplained, 0) / all.unexplained;
    const independent = Math.min(all.count, sample.nodes > 0 ? sample.pairs * used : Infinity);
    const ratio = ((1 - left) / (2 * used - 2) / left) * (independent - 2 * used);
    if (!(used > 1 && left < 0.9 && ratio > 2 + 12 / used)) return [];
    const example = shellWord(`${heading}=${values[0]}`);
    return (
      `The table mixes ${used} values of ${excerpt(heading)}, which explain ${percent(1 - left)} of the scatter. ` +
      `Fit one at a time, as with --where ${example}.`
    );
  });
}
