import type { Estimate, Results } from '../../charts/data.js';
import {
  baselineOf,
  differenceChart,
  mainAxis,
  metricChart,
  nearestToTheory,
  theoriesOf,
} from '../../charts/metrics.js';
import type { Selection } from '../../charts/selection.js';
import type { SweepData } from '../data.js';
import { detailViews } from './details.js';
import { choice, el, figure, hint, table, tickBox } from './dom.js';
import { firstSelection, gallery, holders, withLogs } from './gallery.js';
import { tabs, type View } from './tabs.js';

export function showSweep(main: HTMLElement, { scenario, results, detailNote }: SweepData): void {
  const { axes, metrics, points, baseline } = results;
  const hasCurves = axes.length > 0 && metrics.length > 0;
  const views: View[] = [
    [
      'Means',
      () => (hasCurves ? metricView(scenario, results) : overview('Results', results, points[0].estimates)),
    ],
  ];
  if (hasCurves && baseline) views.push(['Differences', () => differenceView(scenario, results)]);
  main.append(tabs([...views, ...detailViews(scenario, results, detailNote)]));
  if (points.some(({ details }) => details)) return;
  main.append(
    hint(
      'This sweep has no values over time, distributions or values by station. ' +
        'To get them, give sideband sweep the option --details.',
    ),
  );
}

function differenceView(scenario: string, results: Results): HTMLElement {
  const compared = results.points.filter(({ differences }) => differences);
  const charts = metricView(scenario, results, true);
  if (compared.length !== 1) return charts;
  // With one figure in each chart, a table is the quicker read.
  const { name, labels } = results.axes[results.baseline!.axis];
  const title = `${name}=${labels[compared[0].at[results.baseline!.axis]]} less ${baselineOf(results)}, seed by seed`;
  return el('div', { className: 'stack' }, overview(title, results, compared[0].differences!), charts);
}

function metricView(scenario: string, results: Results, isDifference = false): HTMLElement {
  const { axes, crossings } = results;
  const names = results.metrics.map(({ name }) => name);
  const theory = isDifference ? -1 : names.indexOf('theory');
  const state = {
    ...along(results, crossings?.axis ?? mainAxis(results), isDifference),
    theoryOf: isDifference ? -1 : nearestToTheory(results),
    logY: false,
  };
  return gallery((redraw) => {
    const change = (changes: Partial<typeof state>): void => {
      Object.assign(state, changes);
      redraw();
    };
    const { against, selection, theoryOf } = state;
    const theories = isDifference ? [] : theoriesOf(results, theoryOf);
    const rankOf = (k: number): number => (names[k] === crossings?.metric ? 0 : theories[k] >= 0 ? 1 : 2);
    const draw = isDifference ? differenceChart : metricChart;
    const parameters = axes.map(({ name }) => name);
    return {
      controls: [
        axes.length > 1 &&
          choice('Against', parameters, against, (x) => change(along(results, x, isDifference))),
        ...holders(results, selection, (selection) => change({ selection }), against),
        theory >= 0 &&
          choice('Theory of', names.with(theory, 'nothing'), theoryOf < 0 ? theory : theoryOf, (k) =>
            change({ theoryOf: k === theory ? -1 : k }),
          ),
        axes[against].numbers?.every((value) => value > 0) &&
          tickBox('Log x', state.logX, (logX) => change({ logX })),
        !isDifference && tickBox('Log y', state.logY, (logY) => change({ logY })),
      ],
      charts: [...names.keys()]
        .filter((k) => !theories.includes(k))
        .sort((a, b) => rankOf(a) - rankOf(b))
        .map((metric) => ({
          title: names[metric],
          fileName: `${scenario}-${names[metric]}${isDifference ? '-difference' : ''}`,
          make: () =>
            withLogs(draw(results, { metric, against, selection, theory: theories[metric] }), state),
        })),
    };
  });
}

function along(
  results: Results,
  against: number,
  isDifference: boolean,
): { against: number; selection: Selection; logX: boolean } {
  // Values that bunch up at the low end were chosen for a logarithmic axis.
  const values = results.axes[against].numbers?.toSorted((a, b) => a - b) ?? [];
  const logX = values.length > 3 && values[0] > 0 && values[(values.length - 1) >> 1] < values.at(-1)! / 6;
  const selection = firstSelection(results, against);
  const { axis = -1, value } = results.baseline ?? {};
  // The baseline has no differences to show.
  const isBlank = isDifference && selection[axis]?.[0] === value;
  return { against, selection: isBlank ? selection.with(axis, [1]) : selection, logX };
}

function overview(title: string, { metrics }: Results, estimates: readonly (Estimate | null)[]): HTMLElement {
  const rows = metrics.map(({ name, unit }, k) => {
    const [mean, half, n] = estimates[k] ?? [null, null, 0];
    return [
      name,
      mean === null ? 'n/a' : figure(mean),
      half === null ? '' : figure(half, 2),
      unit,
      String(n),
    ];
  });
  const content =
    rows.length > 0
      ? table(['metric', 'mean', '± 95%', 'unit', 'runs'], rows)
      : hint('No run has given a metric.');
  return el('section', {}, el('h2', {}, title), content);
}
