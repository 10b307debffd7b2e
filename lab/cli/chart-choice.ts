// From the options of `sideband chart` to the chart that they ask for.
import { ParamError } from '../../dsl/index.js';
import { show, suggest } from '../../dsl/probe.js';
import { MOST_CURVES, type Chart } from '../charts/chart.js';
import type { Results } from '../charts/data.js';
import { byLabelChart, cdfChart, histogramChart, overTimeChart } from '../charts/details.js';
import {
  baselineOf,
  differenceChart,
  mainAxis,
  metricChart,
  nearestToTheory,
  theoriesOf,
} from '../charts/metrics.js';
import { isSelected, type Selection } from '../charts/selection.js';
import { resultsOf } from '../report/chart-data.js';
import { detailsOf } from '../report/chart-details.js';
import { parseNumber, splitSettings } from '../settings.js';
import { runDetailsAt } from '../sweep/details.js';
import type { SweepResult } from '../sweep/ledger.js';

/** What can be drawn, by its option. */
export const SUBJECTS = {
  metric: "draw a metric's means against a parameter",
  difference: "draw a metric's paired differences from the baseline",
  'over-time': 'draw a counter, sample or gauge over time',
  cdf: "draw a sample's cumulative distribution",
  tail: "draw the share of a sample's values above each value, on a log axis",
  histogram: "draw a sample's histogram",
  by: 'draw a counter, sample or gauge for each station or other label',
};
type Subject = keyof typeof SUBJECTS;

export interface Choice extends Partial<Record<Exclude<Subject, 'over-time'> | 'overTime', string>> {
  against?: string;
  label?: string;
  parts?: true;
  set?: string[];
  theory?: string | false;
}

const GOES_WITH: Record<'against' | 'label' | 'parts' | 'theory', Subject[]> = {
  against: ['metric', 'difference'],
  label: ['by'],
  parts: ['over-time', 'cdf', 'tail', 'histogram'],
  theory: ['metric'],
};
const MOST_LISTED = 60;

export function chooseChart(sweep: SweepResult, choice: Choice): Chart {
  const results = resultsOf(sweep);
  if (sweep.points.every(({ runs }) => runs.length === 0))
    throw new ParamError(
      'No run of this sweep has succeeded yet, so there is nothing to draw. Run the sweep again.',
    );
  const [subject, name] = subjectOf(choice, results);
  const selection = selectionOf(results, choice.set ?? []);
  const chart =
    subject === 'metric' || subject === 'difference'
      ? ofMetric(results, subject, name, selection, choice)
      : ofDetails(sweep, results, subject, name, selection, choice);
  if (chart.moreCurves > 0) {
    const free = results.axes.filter(
      ({ name, labels }, i) =>
        (selection[i] ?? labels).length > 1 && chart.curves.some((curve) => curve.name.includes(`${name}=`)),
    );
    const remedies = free.map(({ name, labels }) => `--set ${name}= and any of ${listed(labels)}`);
    throw new ParamError(
      `That makes ${MOST_CURVES + chart.moreCurves} curves, and a chart has room for ${MOST_CURVES}. ` +
        (free.length > 0 ? `Pick some with ${remedies.join('; or ')}.` : 'Leave out --parts.'),
    );
  }
  if (chart.curves.every(({ data }) => data.every(({ y }) => Number.isNaN(y))))
    throw new ParamError(
      `No run has a finite value of ${show(name)} at these points. Pick others, or another name.`,
    );
  return chart;
}

function subjectOf(choice: Choice, results: Results): [Subject, string] {
  const all = Object.keys(SUBJECTS) as Subject[];
  const asked = all.flatMap((subject): [Subject, string][] => {
    const name = choice[subject === 'over-time' ? 'overTime' : subject];
    return name === undefined ? [] : [[subject, name]];
  });
  const flags = (subjects: Subject[], word: string): string => subjects.map((each) => `--${each}`).join(word);
  if (asked.length > 1) {
    const both = flags(
      asked.map(([subject]) => subject),
      ' and ',
    );
    throw new ParamError(`${both} each make a chart of their own. Give one of them.`);
  }
  if (asked.length === 0) {
    throw new ParamError(
      `Say what to draw, with one of ${flags(all, ', ')}. The metrics are ${listed(results.metrics.map(({ name }) => name))}.`,
    );
  }
  for (const [option, subjects] of Object.entries(GOES_WITH)) {
    if (choice[option as keyof Choice] && !subjects.includes(asked[0][0]))
      throw new ParamError(
        `--${option} goes with ${flags(subjects, ' or ')}, and not with --${asked[0][0]}.`,
      );
  }
  return asked[0];
}

function selectionOf({ axes, constants }: Results, settings: readonly string[]): Selection {
  const all = [...axes, ...constants.map(({ name, label }) => ({ name, labels: [label] }))];
  const selection: (number[] | undefined)[] = all.map(() => undefined);
  for (const [name, text] of splitSettings(settings)) {
    const index = pick(
      'parameter',
      name,
      all.map((each) => each.name),
    );
    const { labels } = all[index];
    selection[index] = (labels.includes(text) ? [text] : text.split(',')).map((value) => {
      const found = labels.indexOf(labels.includes(value) ? value : String(parseNumber(value) ?? value));
      if (found >= 0) return found;
      throw new ParamError(`This sweep has no runs with ${name}=${value}. It has ${listed(labels)}.`);
    });
  }
  return selection.slice(0, axes.length);
}

function ofMetric(
  results: Results,
  subject: Subject,
  name: string,
  selection: Selection,
  choice: Choice,
): Chart {
  const [metrics, axes] = [results.metrics, results.axes].map((list) => list.map((each) => each.name));
  const metric = pick('metric', name, metrics);
  if (axes.length === 0) {
    throw new ParamError(
      `This sweep has one point, so --${subject} has no parameter to draw against. Sweep one with --set NAME=A,B,C, ` +
        'or use --over-time, --cdf, --tail, --histogram or --by.',
    );
  }
  // A parameter that is held at one value makes a poor x axis.
  const free = results.axes.map((axis, i) => ({
    ...axis,
    numbers: selection[i]?.length === 1 ? undefined : (axis.numbers ?? [0]),
  }));
  const { crossings } = results;
  const usual =
    crossings?.metric === name && free[crossings.axis].numbers ? crossings.axis : mainAxis({ axes: free });
  const against = choice.against === undefined ? usual : pick('swept parameter', choice.against, axes);
  if (subject === 'metric') {
    const { theory: asked } = choice;
    const own = theoriesOf(results, nearestToTheory(results))[metric];
    const theory = asked === undefined ? own : asked === false ? -1 : pick('metric', asked, metrics);
    return metricChart(results, { metric, against, selection, theory });
  }
  if (!results.baseline) {
    throw new ParamError(
      'This sweep has no baseline to take differences from. Give sideband sweep the option --baseline NAME=VALUE.',
    );
  }
  const chart = differenceChart(results, { metric, against, selection });
  if (chart.curves.length > 0) return chart;
  throw new ParamError(
    `${baselineOf(results)} is the baseline, so it has no differences. Pick another value.`,
  );
}

function ofDetails(
  sweep: SweepResult,
  results: Results,
  subject: Subject,
  name: string,
  selection: Selection,
  { label, parts }: Choice,
): Chart {
  if (!sweep.points.some((point) => runDetailsAt(point).length > 0))
    throw new ParamError(
      `--${subject} needs details, and this sweep has none. Give sideband sweep the option --details.`,
    );
  const list = subject === 'over-time' ? 'series' : subject === 'by' ? 'breakdowns' : 'distributions';
  const runs = sweep.points.map((point, i) =>
    isSelected(results.points[i], selection) ? runDetailsAt(point) : [],
  );
  const items = runs
    .flat()
    .flatMap((run): readonly { name: string; label?: string; labels?: object | undefined }[] => run[list]);
  const namesOf = (some: typeof items): string[] => [...new Set(some.map((item) => item.name))];
  const kind = {
    series: 'counter, sample or gauge',
    distributions: 'sample with values',
    breakdowns: 'labelled result',
  };
  pick(kind[list], name, namesOf(items));
  const divided = namesOf(items.filter(({ labels }) => labels));
  if (parts && !divided.includes(name)) {
    throw new ParamError(
      `${show(name)} has no labelled parts, or more than ${MOST_CURVES}, so --parts has no curves to draw. ` +
        (divided.length > 0 ? `These have some: ${listed(divided)}.` : 'Leave it out.'),
    );
  }
  const own = <T extends { name: string }>(all: readonly T[]): T[] =>
    all.filter((item) => item.name === name);
  const points = results.points.map((point, i) => ({
    ...point,
    details: detailsOf(
      runs[i].map((run) => ({
        ...run,
        series: [],
        distributions: [],
        breakdowns: [],
        [list]: own<{ name: string }>(run[list]),
      })),
    ),
  }));
  const [detailed, view] = [
    { ...results, points },
    { name, selection, parts },
  ];
  if (subject === 'over-time') return overTimeChart(detailed, view);
  if (subject === 'histogram') return histogramChart(detailed, view);
  if (subject !== 'by') return cdfChart(detailed, { ...view, tail: subject === 'tail' });
  const labels = [...new Set(own(items).map((item) => item.label!))];
  if (label === undefined && labels.length > 1)
    throw new ParamError(`${show(name)} has the labels ${listed(labels)}. Pick one with --label.`);
  return byLabelChart(detailed, {
    ...view,
    label: labels[pick(`label of ${name}`, label ?? labels[0], labels)],
  });
}

/** The index of a name that must be among these. */
function pick(kind: string, name: string, names: readonly string[]): number {
  if (names.includes(name)) return names.indexOf(name);
  const guess = suggest(name, names.slice(0, 10_000));
  const choices = names.length === 0 ? guess : `Choose from: ${listed(names)}.`;
  throw new ParamError(
    `This sweep has no ${kind} named ${show(name)}. ${guess.endsWith('?') ? `${guess} ` : ''}${choices}`,
  );
}

const listed = (names: readonly string[]): string =>
  names.slice(0, MOST_LISTED).join(', ') +
  (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '');
