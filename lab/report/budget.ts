// Bounds the details in a report.
import type { Details, Measure } from '../charts/data.js';

/** docs/reports.md states this. */
const MOST_VALUES = 300_000;

/**
 * Keeps the details of the first points, as far as there is room. Labelled parts go first, unless all points
 * seem to have room for them. `detailsAt` is asked only while there is room.
 */
export function withinBudget(
  points: number,
  detailsAt: (point: number) => Details | undefined,
  most = MOST_VALUES,
): { kept: (Details | undefined)[]; leftOut: string[] } {
  const kept: (Details | undefined)[] = [];
  let [room, dropsParts, hadParts, dropped] = [most, undefined as boolean | undefined, false, 0];
  while (kept.length < points && dropped === 0) {
    const whole = detailsAt(kept.length);
    if (!whole) {
      kept.push(undefined);
      continue;
    }
    dropsParts ??= sizeOf(whole) * points > most;
    const details = dropsParts ? only(whole, ({ part }) => !part) : whole;
    hadParts ||= sizeOf(details) < sizeOf(whole);
    if (sizeOf(details) > room && room < most) break;
    // A first point that is too large by itself keeps what fits.
    kept.push(only(details, (_, size) => (size <= room ? ((room -= size), true) : (dropped++, false))));
  }
  const leftOut = [
    hadParts && 'the curves of single parts, such as stations',
    dropped > 0 && `${dropped} of the charts`,
    kept.length < points && `all but the first ${kept.length} of ${points} points`,
  ];
  return { kept, leftOut: leftOut.filter((text) => text !== false) };
}

/** The smaller kinds are asked for first. */
function only(details: Details, keep: (measure: Measure, size: number) => boolean): Details {
  return {
    ...details,
    distributions: details.distributions.filter((each) =>
      keep(each, each.quantiles.length + each.histogram.shares.length),
    ),
    breakdowns: details.breakdowns.filter((each) => keep(each, each.values.length)),
    series: details.series.filter((each) => keep(each, each.values.length)),
  };
}

function sizeOf(details: Details): number {
  let sum = 0;
  only(details, (_, size) => (sum += size) < 0);
  return sum;
}
