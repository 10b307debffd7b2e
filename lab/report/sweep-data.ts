import { runDetailsAt } from '../sweep/details.js';
import type { SweepResult } from '../sweep/ledger.js';
import { caveats, firstFew, hasGaps, metricNames } from '../sweep/summary.js';
import { withinBudget } from './budget.js';
import { resultsOf } from './chart-data.js';
import { detailsOf } from './chart-details.js';
import type { SweepData } from './data.js';

export function sweepData(result: SweepResult): SweepData {
  const { axes, points, params, duration } = result;
  const metrics = metricNames(result);
  const total = (list: 'runs' | 'failures'): number =>
    points.reduce((sum, point) => sum + point[list].length, 0);
  const results = resultsOf(result);
  const { kept, leftOut } = withinBudget(points.length, (i) => detailsOf(runDetailsAt(points[i])));
  const imprecise = points.filter(({ precise }) => precise === false).length;
  const gaps = metrics.filter((name) => hasGaps(result, name));
  return {
    kind: 'sweep',
    scenario: result.scenario,
    description: result.description,
    facts: [
      `runs: ${total('runs')}`,
      `points: ${points.length}`,
      `seeds from ${result.seed}`,
      ...(duration === undefined ? [] : [`${duration} s a run`]),
      ...Object.entries(params)
        .filter(([name]) => !axes.some((axis) => axis.name === name))
        .map(([name, value]) => `${name}=${value}`),
      `Sideband ${result.version}`,
    ],
    notes: [
      !result.complete && 'The sweep is not finished. These are the runs made so far.',
      total('failures') > 0 &&
        `Failed runs: ${total('failures')}. The means leave them out, and runs.jsonl has their errors.`,
      imprecise > 0 && `Points short of the precision asked for: ${imprecise}.`,
      gaps.length > 0 &&
        `Some runs have no value for ${firstFew(gaps, 5)}. ` + 'Such a mean is over the other runs.',
      ...caveats(result),
    ].filter((note) => note !== false),
    results: { ...results, points: results.points.map((point, i) => ({ ...point, details: kept[i] })) },
    detailNote:
      leftOut.length > 0
        ? `To stay small, this page leaves out ${leftOut.join(', and ')}. sideband chart draws any of them from the folder.`
        : undefined,
  };
}
