// The CSV files of a sweep's folder.
import { csvTable, type CsvCell } from '../results/csv.js';
import { SHARES } from '../results/detail-data.js';
import { binEdge, unitOverTime, withLabels, type Table } from '../results/tables.js';
import { crossingsOf } from './crossings.js';
import { detailsAt, type PointDetails } from './details.js';
import { differencesOf } from './differences.js';
import type { Estimate } from './estimate.js';
import { FILES } from './format.js';
import type { Params } from './grid.js';
import type { SweepResult } from './ledger.js';
import { summaryCsv } from './summary.js';

/** The text of each, by its name. One that was not asked for is undefined. */
export function csvFilesOf(result: SweepResult): Record<string, string | undefined> {
  const differences = differencesOf(result);
  return {
    [FILES.summary]: summaryCsv(result),
    [FILES.differences]: differences && summaryCsv(differences),
    [FILES.crossings]: result.crossing && crossingsCsv(result),
    ...(result.details && detailTables(result)),
  };
}

/** Puts the swept parameters in front. One with the name of another column gives way to it. */
function withAxes(names: readonly string[], { header, rows }: Table, paramsOf: readonly Params[]): string {
  return csvTable(
    [...names.map((name) => (header.includes(name) ? `param.${name}` : name)), ...header],
    rows.map((row, i) => [...names.map((name) => paramsOf[i][name]), ...row]),
  );
}

function crossingsCsv(result: SweepResult): string {
  const { metric, level, parameter } = result.crossing!;
  const found = crossingsOf(result);
  const table = {
    header: ['metric', 'level', 'direction', 'parameter', 'value', 'ci95'],
    rows: found.map(({ value, ci95, direction }) => [metric, level, direction, parameter, value, ci95]),
  };
  const others = result.axes.map(({ name }) => name).filter((name) => name !== parameter);
  return withAxes(
    others,
    table,
    found.map(({ params }) => params),
  );
}

const cells = (found: Estimate | undefined): CsvCell[] => [found?.mean, found?.ci95, found?.n ?? 0];

function detailTables({ axes, points }: SweepResult): Record<string, string> {
  const detailed = points.flatMap((point) => {
    const details = detailsAt(point);
    return details ? [{ params: point.params, details }] : [];
  });
  function table<T extends object>(
    header: string[],
    itemsOf: (details: PointDetails) => readonly T[],
    rowsOf: (item: T, details: PointDetails) => CsvCell[][],
  ): string {
    const items = detailed.flatMap(({ params, details }) =>
      itemsOf(details).map((item) => ({ ...item, params, rows: rowsOf(item, details) })),
    );
    const paramsOf = items.flatMap(({ params, rows }) => rows.map(() => params));
    return withAxes(
      axes.map(({ name }) => name),
      withLabels(header, items, ({ rows }) => rows),
      paramsOf,
    );
  }
  return {
    'series.csv': table(
      ['from', 'to', 'name', 'value', 'ci95', 'n', 'unit'],
      ({ series }) => series,
      (each, { edges }) =>
        each.values.map((value, i) => [
          edges[i],
          edges[i + 1],
          each.name,
          ...cells(value),
          unitOverTime(each),
        ]),
    ),
    'quantiles.csv': table(
      ['name', 'share', 'value', 'ci95', 'n', 'unit'],
      ({ distributions }) => distributions,
      ({ name, unit, quantiles }) => quantiles.map((value, i) => [name, SHARES[i], ...cells(value), unit]),
    ),
    'histograms.csv': table(
      ['name', 'from', 'to', 'share', 'ci95', 'n', 'unit'],
      ({ distributions }) => distributions,
      ({ name, unit, histogram: { width, first, shares } }) =>
        shares.map((share, i) => [
          name,
          binEdge(first + i, width),
          binEdge(first + i + 1, width),
          ...cells(share),
          unit,
        ]),
    ),
    'parts.csv': table(
      ['name', 'label', 'part', 'value', 'ci95', 'n', 'unit', 'fairness', 'fairness.ci95'],
      ({ breakdowns }) => breakdowns,
      ({ name, label, parts, values, unit, fairness }) =>
        parts.map((part, i) => [
          name,
          label,
          part,
          ...cells(values[i]),
          unit,
          fairness?.mean,
          fairness?.ci95,
        ]),
    ),
  };
}
