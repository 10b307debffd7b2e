// How the messages of a fit write numbers and names.
import { excerpt } from '../files/source.js';
import { metresOf } from './sample.js';

export const roundedMetres = (x: number): number => Number(metresOf(x).toPrecision(3));

export const percent = (share: number): string =>
  `${Number((100 * share).toPrecision(share > 0.99 ? 4 : 2))}%`;

export const firstFew = (names: readonly string[]): string =>
  names.slice(0, 3).map(excerpt).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
