// A fit in words.
import { table } from '../cli/table.js';
import type { Asymmetry } from './asymmetry.js';
import type { Delivery, DeliveryPoint } from './delivery.js';
import type { Figures } from './fit.js';
import { percent } from './words.js';

/** Where the rows of the table of delivery start, in dB above the lowest reading. The curve is steepest there. */
const STEPS = [0, 2, 4, 6, 8, 10, 13, 17, 23, 33];

export function fitText(figures: Figures, code: string, powerDbm: number): string {
  const { intervals, channelSigmaDb, repeatSigmaDb } = figures;
  const row = (name: string, key: keyof typeof intervals, digits: number, unit: string): string[] => [
    name,
    `${figures[key].toFixed(digits)}${unit}`,
    intervals[key].map((end) => end.toFixed(digits)).join(' to '),
  ];
  const variation = [
    channelSigmaDb !== null &&
      `Sigma is that of one channel. It includes the ${channelSigmaDb.toFixed(1)} dB by which a link varies between channels.`,
    repeatSigmaDb !== null &&
      `Sigma leaves out the ${repeatSigmaDb.toFixed(1)} dB by which a link varies between its rows.`,
  ];
  return [
    table([
      ['', 'fitted', '95% interval'],
      row('exponent', 'exponent', 2, ''),
      row('sigma', 'sigmaDb', 2, ' dB'),
      row('RSSI at 1 m', 'rssiAt1m', 1, ' dBm'),
    ]),
    [...basis(figures), ...variation].filter(Boolean).join('\n'),
    linksText(figures),
    `The channel, if the measured radios sent at ${powerDbm} dBm (--power):`,
    `import { RFChannel, logDistance, shadowing } from 'sideband';\n\nconst air = net.add(${code});`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function basis({ links, distances, method, floorDbm, plainExponent }: Figures): string[] {
  const heard = `${links.heard} links of ${distances[0]} to ${distances[1]} m`;
  if (floorDbm === null) return [`The fit uses ${heard}. Nothing shows that weaker ones were lost.`];
  const floor = `the floor of ${Number(floorDbm.toFixed(1))} dBm`;
  return [
    method === 'censored'
      ? `${heard} are above ${floor}, and ${links.censored} (${percent(links.censored / (links.censored + links.heard))}) are censored.`
      : `${heard} are above ${floor}. The table has no trace of weaker ones, and the fit allows for that.`,
    `A plain regression on the heard links would give an exponent of ${plainExponent.toFixed(2)}.`,
  ];
}

export function linksText({ asymmetry, delivery }: Pick<Figures, 'asymmetry' | 'delivery'>): string {
  return [asymmetry && asymmetryText(asymmetry), delivery && deliveryText(delivery)]
    .filter(Boolean)
    .join('\n\n');
}

function asymmetryText({ bothWays, oneWay, differenceDb, correlation }: Asymmetry): string {
  return [
    `Asymmetry: ${bothWays} links are heard both ways${oneWay > 0 ? `, and ${oneWay} one way only` : ''}.`,
    differenceDb !== null && `The two directions differ by ${differenceDb.toFixed(1)} dB (root mean square).`,
    correlation !== null && `Their shadowing correlates at ${correlation.toFixed(2)}.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function deliveryText({ points, curve }: Delivery): string {
  const lowest = Math.round(points[0].rssiDbm);
  const steps = STEPS.map((): DeliveryPoint[] => []);
  for (const point of points)
    steps[STEPS.findLastIndex((step) => lowest + step <= Math.round(point.rssiDbm))].push(point);
  const rows = steps
    .filter((step) => step.length > 0)
    .map((step) => {
      const ends = new Set([step[0], step.at(-1)!].map(({ rssiDbm }) => Math.round(rssiDbm)));
      const count = step.reduce((sum, { rows }) => sum + rows, 0);
      const share = step.reduce((sum, { rows, delivery }) => sum + rows * delivery, 0) / count;
      return [[...ends].join(' to '), share.toFixed(3), String(count)];
    });
  const summary = curve
    ? `Delivery levels off at ${curve.ceiling.toFixed(3)}. It has half of that at ${curve.midpointDbm.toFixed(1)} dBm, and rises from 10% to 90% over ${(Math.log(81) * curve.widthDb).toFixed(1)} dB.`
    : 'The rows do not show where delivery falls off, so no curve is fitted.';
  return `${summary}\n${table([['RSSI, dBm', 'delivery', 'rows'], ...rows])}`;
}
