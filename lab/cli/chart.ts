import { extname } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { ParamError } from '../../dsl/index.js';
import { show } from '../../dsl/probe.js';
import type { Axis, Curve } from '../charts/chart.js';
import { pictureOf, type Size } from '../charts/picture.js';
import { svgOf } from '../charts/svg.js';
import { InputError } from '../input-error.js';
import { checkWritable, writeWhole } from '../output-file.js';
import { parseNumber } from '../settings.js';
import { readSweep } from '../sweep/folder.js';
import { SUBJECTS, chooseChart, type Choice } from './chart-choice.js';
import { repeated } from './options.js';
import { note } from './terminal.js';

type Extent = Omit<Size, 'fontSize'>;

interface Flags extends Choice {
  out?: string;
  size?: Extent;
  caption: boolean;
  logX?: true;
  logY?: true;
  legend?: string[];
  xTitle?: string;
  yTitle?: string;
  xRange?: Axis['range'];
  yRange?: Axis['range'];
}

const POINTS = { mm: 72 / 25.4, cm: 72 / 2.54, in: 72, pt: 1 };
const WIDTHS = { column: '85mm', page: '160mm' };
/** In points. */
const LEAST = { size: 100, frame: 40 };
const MOST_SIZE = 5000;

export function define(command: Command): void {
  command
    .argument('<folder>', 'the folder that sideband sweep wrote')
    .option('--out <file>', 'the .svg or .pdf file to write or replace (required)');
  for (const [flag, help] of Object.entries(SUBJECTS)) command.option(`--${flag} <name>`, help, once);
  command
    .option('--against <name>', 'the parameter along x (default: the one with the most numbers)')
    .option('--label <name>', 'the label for --by, if there are several')
    .option('--parts', 'a curve for each labelled part, such as each station, over time or of a distribution')
    .option('--set <name=values>', 'draw only this value of a parameter, or a,b,c; can be repeated', repeated)
    .option('--theory <metric>', 'the metric to draw as theory (default: NAME.theory or theory)')
    .option('--no-theory', 'draw no theory')
    .option('--log-x', 'a logarithmic x axis')
    .option('--log-y', 'a logarithmic y axis')
    .option('--x-range <from:to>', 'the ends of the x axis', range)
    .option('--y-range <from:to>', 'the ends of the y axis', range)
    .option('--x-title <text>', 'the title of the x axis (default: the name and its unit)')
    .option('--y-title <text>', 'the title of the y axis (default: the name and its unit)')
    .option(
      '--legend <name=text>',
      "what the legend says in place of a curve's name or a part of it, as in mac=wpan=802.15.4; can be repeated",
      repeated,
    )
    .option(
      '--size <size>',
      'column (85 mm wide), page (160 mm), a width such as 3.5in, or both sides as in 85x60mm; in mm, cm, in or pt (default: page)',
      size,
    )
    .option(
      '--no-caption',
      'leave out the lines that list the held parameters and explain the intervals, and print them for a caption of your own',
    )
    .action(draw);
}

async function draw(folder: string, flags: Flags): Promise<void> {
  const { out, size: extent = size('page') } = flags;
  if (out === undefined)
    throw new ParamError('Name a file for the chart, as in --out chart.svg or --out chart.pdf.');
  const format = extname(out).toLowerCase();
  if (format !== '.svg' && format !== '.pdf')
    throw new InputError(
      out,
      undefined,
      "A chart's name must end in .svg or .pdf.",
      'Give it a name such as chart.svg.',
    );
  checkWritable(out, 'chart');
  const result = readSweep(folder);
  const chart = chooseChart(result, flags);
  const picture = pictureOf(
    {
      ...chart,
      curves: renamed(chart.curves, flags.legend ?? []),
      x: adjusted('x', chart.x, { title: flags.xTitle, log: flags.logX, range: flags.xRange }),
      y: adjusted('y', chart.y, { title: flags.yTitle, log: flags.logY, range: flags.yRange }),
      caption: flags.caption ? chart.caption : '',
    },
    { ...extent, fontSize: extent.width < 120 * POINTS.mm ? 8 : 9 },
  );
  const { left, top, right, bottom } = picture.frame;
  if (Math.min(right - left, bottom - top) < LEAST.frame) {
    throw new ParamError(
      'The legend, the axes and the caption leave no room for the curves. Give a larger --size, or only a width, or add --no-caption.',
    );
  }
  const content =
    format === '.svg' ? svgOf(picture) : await (await import('../report/pdf.js')).pdfOf(picture);
  writeWhole(out, content, 'chart');
  console.log(`Wrote the chart to ${out}${flags.caption ? '' : `\n${chart.caption}`}`);
  for (const text of picture.notes) note(text);
  const failures = result.points.reduce((sum, { failures }) => sum + failures.length, 0);
  if (failures > 0) note(`Failed runs in this sweep: ${failures}. The means leave them out.`);
  if (!result.complete) note('The sweep is not finished, so the chart shows the runs so far.');
}

function adjusted(name: 'x' | 'y', axis: Axis, asked: Partial<Axis>): Axis {
  const { title = axis.title, log = axis.log, range = axis.range } = asked;
  if (axis.categories && (asked.log ?? asked.range)) {
    const flag = asked.log ? `--log-${name}` : `--${name}-range`;
    throw new ParamError(`${flag} needs numbers, but the values of ${axis.title} are names. Leave it out.`);
  }
  if (log && asked.range && asked.range[0] <= 0)
    throw new ParamError(`The ${name} axis is logarithmic, so --${name}-range must start above 0.`);
  return { ...axis, title, log, range };
}

/** A curve's name lists what sets it apart, as in "mac=aloha, load=2". */
function renamed(curves: readonly Curve[], legend: readonly string[]): Curve[] {
  const partsOf = ({ name }: Curve): string[] => name.split(', ');
  const names = [...new Set(curves.flatMap((curve) => [curve.name, ...partsOf(curve)]))].filter(Boolean);
  const texts = new Map(
    legend.map((entry) => {
      const [name] = names.filter((each) => entry.startsWith(`${each}=`)).sort((a, b) => b.length - a.length);
      if (name) return [name, entry.slice(name.length + 1)];
      const remedy =
        names.length > 0
          ? `Begin it with one of ${names.map(show).join(', ')}, and then =.`
          : 'This chart has one curve, so leave it out.';
      throw new ParamError(`--legend ${show(entry)} names no curve. ${remedy}`);
    }),
  );
  return curves.map((curve) => ({
    ...curve,
    name:
      texts.get(curve.name) ??
      partsOf(curve)
        .map((part) => texts.get(part) ?? part)
        .join(', '),
  }));
}

function once(name: string, earlier: string | undefined): string {
  if (earlier === undefined) return name;
  throw new InvalidArgumentError(
    `A chart draws one result, and ${show(earlier)} came first. Make a chart for each.`,
  );
}

function range(text: string): Axis['range'] {
  const [from = NaN, to = NaN, ...rest] = text.split(':').map((end) => parseNumber(end) ?? NaN);
  if (from < to && Number.isFinite(to - from) && rest.length === 0) return [from, to];
  throw new InvalidArgumentError('It must be two numbers, the smaller first, such as 0:0.5.');
}

function size(text: string): Extent {
  const spelled = text === 'column' || text === 'page' ? WIDTHS[text] : text;
  const [, first, second, unit] = /^([\d.]+)(?:x([\d.]+))?(mm|cm|in|pt)$/.exec(spelled) ?? [];
  if (!unit) {
    throw new InvalidArgumentError(
      'It must be column, page, a width such as 85mm, or a width and a height such as 3.5x2.5in. The units are mm, cm, in and pt.',
    );
  }
  const lengths = (second ? [first, second] : [first]).map(
    (each) => +each * POINTS[unit as keyof typeof POINTS],
  );
  if (!lengths.every((length) => length >= LEAST.size && length <= MOST_SIZE))
    throw new InvalidArgumentError(`A side must be from ${LEAST.size}pt, which is 36mm, to ${MOST_SIZE}pt.`);
  return { width: lengths[0], height: lengths.at(1) };
}
