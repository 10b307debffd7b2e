import { basename, extname } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { checks } from '../../dsl/index.js';
import { checkLinkOptions, readLinkTable, type LinkTableOptions, type LinkTable } from '../files/links.js';
import { describeLinks, fitLinks, namesOf, type Fit } from '../fit/fit.js';
import { channelCode } from '../fit/paste.js';
import { readPlaces } from '../fit/places.js';
import type { FitOptions } from '../fit/solve.js';
import { fitText, linksText } from '../fit/text.js';
import { InputError } from '../input-error.js';
import { VERSION } from '../installation.js';
import { checkWritable, writeWhole } from '../output-file.js';
import { colours } from './colours.js';
import { checkFlags, commaList, numeric } from './options.js';
import { note, printable } from './terminal.js';

interface Flags extends LinkTableOptions, Omit<FitOptions, 'places'> {
  positions?: string;
  power: number;
  out?: string;
  json?: true;
}

export function define(command: Command): void {
  command
    .argument('<links>', 'a table of measured links, a table of distance and RSSI, or a K7 trace')
    .option('--positions <file>', "a table of the nodes' positions, unless the links have distances")
    .option('--floor <dBm>', 'the level at or below which a link is censored (default: inferred)', numeric)
    .addOption(
      new Option('--unlisted <kind>', 'what pairs that the table leaves out are (default: inferred)').choices(
        ['silent', 'unmeasured'],
      ),
    )
    .option('--where <heading=value>', 'use only these rows, such as site=roof; can be repeated', condition)
    .option('--power <dBm>', 'what the radios sent with, for the channel to paste', numeric, 0)
    .option('--out <file>', 'draw the fit and its residuals in an .svg, .pdf or .html file')
    .option('--json', 'print one JSON object')
    .option('--correct-rssi', 'take ln(frames received) off each RSSI, for a trace with that bias')
    .option('--columns <list>', "what the links' columns hold, such as from,to,skip,rssi", commaList)
    .option('--decimal <mark>', 'the decimal mark of the links: "." or ","')
    .option('--encoding <label>', 'a code page, such as shift_jis')
    .action(printFit);
}

function condition(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, heading, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!heading) throw new InvalidArgumentError('Write it as site=roof.');
  if (Object.hasOwn(earlier, heading))
    throw new InvalidArgumentError('A column can be given only one value.');
  return { ...earlier, [heading]: value };
}

async function printFit(file: string, flags: Flags, command: Command): Promise<void> {
  const { positions, floor, unlisted, power, out, json, ...options } = flags;
  checkFlags(command, () => {
    checkLinkOptions('fit', options);
    checks.between('--power', power, -100, 100);
    if (floor !== undefined) checks.between('--floor', floor, -200, 0);
  });
  if (unlisted === 'silent' && positions === undefined)
    command.error('error: --unlisted silent needs --positions, to tell how long those links are.');
  if (out !== undefined) {
    if (!/\.(svg|pdf|html?)$/i.test(out))
      throw new InputError(
        out,
        undefined,
        "A drawing's name must end in .svg, .pdf or .html.",
        'Give it a name such as fit.svg.',
      );
    checkWritable(out, 'chart');
  }

  const table = readLinkTable(file, options, { times: false });
  const notes: string[] = [];
  let fit: Fit;
  try {
    checkDistances(table, flags);
    const reading = { encoding: options.encoding, onNote: (text: string) => void notes.push(text) };
    const places = positions === undefined ? undefined : readPlaces(positions, namesOf(table), reading);
    fit = fitLinks(table, { places, floor, unlisted });
  } finally {
    // What was skipped often explains an error.
    notes.push(...table.source.notes);
    for (const text of notes) note(printable(text));
  }

  const { figures, warnings } = fit;
  const channel = channelCode(figures, power);
  const text = fitText(figures, channel, power);
  console.log(
    json ? JSON.stringify({ format: 1, version: VERSION, ...figures, channel, warnings, notes }) : text,
  );
  for (const warning of warnings)
    console.error(`${colours.stderr.warning('warning:')} ${printable(warning)}`);
  if (out === undefined) return;
  await draw(
    fit,
    out,
    `Fit of ${basename(file)}`,
    [...warnings.map((each) => `Warning: ${each}`), text].join('\n\n'),
  );
  console.error(`Wrote the drawing to ${out}`);
}

function checkDistances(table: LinkTable, { positions, json }: Flags): void {
  const { source, columns } = table;
  if (positions !== undefined) {
    if (!columns.includes('from') || !columns.includes('to'))
      source.fail(
        undefined,
        'The table has distances, and names no senders and receivers.',
        'Leave out --positions.',
      );
    if (columns.includes('distance'))
      source.notes.add('Took the distances from the positions, and not from their column.');
  } else if (!columns.includes('distance')) {
    const text = json ? '' : linksText(describeLinks(table));
    if (text) console.log(text);
    source.fail(
      undefined,
      'The table has no distances, so no law can be fitted.',
      "Give the nodes' places with --positions FILE, or add a column distance.",
    );
  }
}

async function draw(fit: Fit, out: string, title: string, text: string): Promise<void> {
  const { chartsOf, pageOf, sheetOf } = await import('../fit/drawing.js');
  const charts = chartsOf(fit);
  const format = extname(out).toLowerCase();
  if (format === '.svg') writeWhole(out, (await import('../charts/svg.js')).svgOf(sheetOf(charts)), 'chart');
  else if (format === '.pdf')
    writeWhole(out, await (await import('../report/pdf.js')).pdfOf(sheetOf(charts)), 'chart');
  else writeWhole(out, pageOf(title, text, charts), 'chart');
}
