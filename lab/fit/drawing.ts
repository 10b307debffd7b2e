// The fit, its residuals and the curve of delivery, as charts.
import type { Axis, Chart, Curve, Datum } from '../charts/chart.js';
import { pictureOf } from '../charts/picture.js';
import type { Picture } from '../charts/shapes.js';
import { escaped, svgOf } from '../charts/svg.js';
import { deliveryAt, type Delivery } from './delivery.js';
import type { Fit } from './fit.js';
import { levelAt } from './likelihood.js';
import { spread } from './maths.js';
import { bandsOf, heardLevelAt } from './residuals.js';
import { metresOf } from './sample.js';

const MOST_DOTS = 1500;
const SIZE = { width: 453, height: 255, fontSize: 9 };
const DISTANCE: Axis = { title: 'distance (m)', log: true };

const along = (from: number, to: number, datum: (at: number) => Datum): Datum[] =>
  Array.from({ length: 61 }, (_, i) => datum(from + ((to - from) * i) / 60));

/** An axis that need not start at 0. */
function around(title: string, values: readonly number[]): Axis {
  return {
    title,
    range: [5 * Math.floor(Math.min(...values) / 5 - 0.1), 5 * Math.ceil(Math.max(...values) / 5 + 0.1)],
  };
}

export function chartsOf({ figures, estimate, residuals }: Fit): Chart[] {
  const { floorDbm, exponent, sigmaDb, rssiAt1m, links } = figures;
  const shown = spread(residuals.length, MOST_DOTS).map((i) => residuals[i]);
  const thinned = shown.length < links.heard ? ` The dots are ${shown.length} of ${links.heard} links.` : '';
  const [from, to] = [residuals[0].link.x, residuals.at(-1)!.link.x];
  const line = (name: string, level: (x: number) => number): Curve => ({
    name,
    look: 'plain',
    data: along(from, to, (x) => ({ x: metresOf(x), y: level(x) })),
  });
  const levels: Curve[] = [
    {
      name: 'measured',
      look: 'cloud',
      data: shown.map(({ link }) => ({ x: metresOf(link.x), y: link.level })),
    },
    line('fitted law', (x) => levelAt(estimate.law, x)),
    ...(floorDbm === null ? [] : [line('its mean above the floor', (x) => heardLevelAt(estimate, x))]),
  ];
  const common = { form: 'points', moreCurves: 0 } as const;
  const law: Chart = {
    ...common,
    name: 'RSSI against distance',
    x: DISTANCE,
    y: around('RSSI (dBm)', [
      ...levels.flatMap(({ data }) => data.map(({ y }) => y)),
      floorDbm ?? shown[0].link.level,
    ]),
    curves: levels,
    level: floorDbm ?? undefined,
    caption:
      `Exponent ${exponent.toFixed(2)}, sigma ${sigmaDb.toFixed(1)} dB, and ${rssiAt1m.toFixed(1)} dBm at 1 m.` +
      `${floorDbm === null ? '' : ' The level line is the floor, and links below it are not drawn.'}${thinned}`,
  };
  const scatter: Chart = {
    ...common,
    name: 'Residuals against distance',
    x: DISTANCE,
    y: around(
      'residual (dB)',
      shown.map(({ db }) => db),
    ),
    curves: [
      {
        name: 'measured',
        look: 'cloud',
        data: shown.map(({ link, db }) => ({ x: metresOf(link.x), y: db })),
      },
      { name: 'mean', data: bandsOf(residuals).map(({ x, db }) => ({ x: metresOf(x), y: db })) },
    ],
    level: 0,
    caption: `Each link's level, less the law's mean${floorDbm === null ? '' : ' above the floor'}. If one slope fits, the means lie near 0.${thinned}`,
  };
  return [law, scatter, ...(figures.delivery ? [{ ...common, ...deliveryChart(figures.delivery) }] : [])];
}

function deliveryChart({ points, curve }: Delivery): Omit<Chart, 'form' | 'moreCurves'> {
  const [from, to] = [points[0].rssiDbm, points.at(-1)!.rssiDbm];
  const curves: Curve[] = [
    {
      name: 'measured',
      look: 'dots',
      data: points.map(({ rssiDbm, delivery }) => ({ x: rssiDbm, y: delivery })),
    },
  ];
  if (curve)
    curves.push({
      name: 'fitted curve',
      look: 'plain',
      data: along(from, to, (x) => ({ x, y: deliveryAt(curve, x) })),
    });
  return {
    name: 'Delivery against RSSI',
    x: around('RSSI (dBm)', [from, to]),
    y: { title: 'delivery', range: [0, 1.05] },
    curves,
    caption:
      'Each dot is the mean of the rows within one dB. A row in which no frame arrived has no RSSI, so the weakest dots lie above the true curve.',
  };
}

/** The charts one below another. */
export function sheetOf(charts: readonly Chart[]): Picture {
  const pictures = charts.map((chart) => pictureOf(chart, SIZE));
  const layers = pictures.flatMap((picture, i) => {
    const down = i * SIZE.height;
    return picture.layers.map(({ name, shapes, clip }) => ({
      name,
      shapes: shapes.map((shape) => ({
        ...shape,
        at: [shape.at?.[0] ?? 0, (shape.at?.[1] ?? 0) + down] as const,
      })),
      clip: clip && { ...clip, top: clip.top + down, bottom: clip.bottom + down },
    }));
  });
  return {
    ...pictures[0],
    name: charts.map(({ name }) => name).join('; '),
    height: charts.length * SIZE.height,
    layers,
  };
}

/** A page with no script. */
export function pageOf(title: string, text: string, charts: readonly Chart[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escaped(title)}</title>
<style>body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; font-family: system-ui, sans-serif }
pre { white-space: pre-wrap } svg { width: 100%; height: auto }</style>
<h1>${escaped(title)}</h1>
<pre>${text.split('\n').map(escaped).join('\n')}</pre>
${charts.map((chart) => svgOf(pictureOf(chart, SIZE))).join('')}</html>
`;
}
