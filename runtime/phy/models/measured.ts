// Losses from tables.
import { SidebandError, nonNegative, positive, refuse, show } from '../../errors.js';
import { floorIndex, isList, readKeys } from '../../mapping/keys.js';
import { dB } from '../../units.js';
import type { Endpoint } from '../api/hooks.js';
import type { GainModel, PathLoss } from '../api/model.js';
import { readReciprocal } from './link.js';
import { raise } from './path-loss.js';
import { checkOptions } from './options.js';

/** Options of {@link lossByDistance}. */
export interface LossByDistanceOptions {
  /**
   * The distances measured at, in metres: ascending, and above 0. Nearer than the first, the loss is that at
   * the first.
   */
  distances: readonly number[];
  /** The losses in decibels, one for each distance. */
  lossesDb: readonly number[];
  /** The path-loss exponent beyond the last distance. Default 2. */
  exponent?: number;
}

/** Measured losses, joined by straight lines in decibels over the logarithm of distance. */
export function lossByDistance(options: LossByDistanceOptions): PathLoss {
  const name = 'lossByDistance';
  checkOptions(name, options, ['distances', 'lossesDb', 'exponent']);
  const distances = readKeys(name, 'distances', options.distances, 1);
  positive(`${name}: distances[0]`, distances[0]);
  if (!isList(options.lossesDb) || options.lossesDb.length !== distances.length)
    refuse(`${name}: lossesDb`, options.lossesDb, `a list of ${distances.length}, one for each distance`);
  const losses = Array.from(options.lossesDb, (loss, i) => nonNegative(`${name}: lossesDb[${i}]`, loss));
  const gains = losses.map((loss) => dB(-loss));
  const exponents = losses
    .slice(1)
    .map((loss, i) => (loss - losses[i]) / (10 * Math.log10(distances[i + 1] / distances[i])));
  exponents.push(nonNegative(`${name}: exponent`, options.exponent ?? 2));
  return {
    name,
    monotone: exponents.every((exponent) => exponent >= 0),
    gainAtDistance(distance) {
      const i = floorIndex(distances, distance);
      return i < 0 ? gains[0] : gains[i] * raise(distances[i] / distance, exponents[i]);
    },
  };
}

/** A station's name, or its id. */
type StationRef = string | number;

/** Options of {@link lossByLink}. */
export interface LossByLinkOptions {
  /** The loss of each link in decibels. Each end is a station's name or id. A loss of Infinity is no link. */
  links: readonly { readonly from: string | number; readonly to: string | number; readonly lossDb: number }[];
  /** The loss between stations that are not listed; Infinity for no link. By default, meeting such a pair is an error. */
  otherwiseDb?: number;
  /** Whether a link that is listed one way only holds the other way too. Default true. */
  reciprocal?: boolean;
}

/** A measured loss for each pair of stations, wherever they are. */
export function lossByLink(options: LossByLinkOptions): GainModel {
  const name = 'lossByLink';
  checkOptions(name, options, ['links', 'otherwiseDb', 'reciprocal']);
  const gains = readLinks(options.links);
  const reciprocal = readReciprocal(name, options.reciprocal);
  const { otherwiseDb } = options;
  const otherwise = otherwiseDb === undefined ? undefined : linkGain(`${name}: otherwiseDb`, otherwiseDb);
  const listed = (from: Endpoint['station'], to: Endpoint['station']): number | undefined => {
    const [byName, byId] = [gains.get(from.name), gains.get(from.id)];
    return byName?.get(to.name) ?? byName?.get(to.id) ?? byId?.get(to.name) ?? byId?.get(to.id);
  };
  return {
    name,
    dependsOn: 'link',
    gain({ sender: { station: from }, receiver: { station: to } }) {
      const gain = listed(from, to) ?? (reciprocal ? listed(to, from) : undefined) ?? otherwise;
      if (gain !== undefined) return gain;
      throw new SidebandError(
        `${name} has no loss from ${show(from.name)} to ${show(to.name)}. List that link, or give otherwiseDb, ` +
          'which may be Infinity.',
      );
    },
  };
}

function readLinks(links: LossByLinkOptions['links']): Map<StationRef, Map<StationRef, number>> {
  if (!isList(links)) refuse('lossByLink: links', links, 'a list of { from, to, lossDb }');
  const gains = new Map<StationRef, Map<StationRef, number>>();
  links.forEach((link, i) => {
    const what = `lossByLink: links[${i}]`;
    for (const end of ['from', 'to'] as const) {
      if (typeof link?.[end] !== 'string' && !Number.isInteger(link?.[end]))
        refuse(`${what}.${end}`, link?.[end], "a station's name or id");
    }
    const row = gains.get(link.from) ?? new Map<StationRef, number>();
    if (row.has(link.to))
      throw new SidebandError(
        `${what} repeats the link from ${show(link.from)} to ${show(link.to)}. Keep one.`,
      );
    gains.set(link.from, row.set(link.to, linkGain(`${what}.lossDb`, link.lossDb)));
  });
  return gains;
}

const linkGain = (what: string, lossDb: number): number =>
  lossDb === Infinity ? 0 : dB(-nonNegative(what, lossDb));
