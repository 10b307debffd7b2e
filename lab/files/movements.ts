import { checks } from '../../dsl/index.js';
import { parseAnsim } from './ansim.js';
import { parseBonnMotion } from './bonnmotion.js';
import { parseCooja } from './cooja.js';
import { readSource } from './decode.js';
import { detectFormat } from './detect.js';
import { parseGpx } from './gpx.js';
import { parseNs2 } from './ns2.js';
import { checkMovementOptions, type Format, type MovementOptions } from './options.js';
import { movement, type Movement } from './route.js';
import { excerpt, type Source } from './source.js';
import { parseSumo } from './sumo.js';
import { parseTable } from './table.js';

interface Reader {
  readonly title: string;
  /** Whether a node, or the frame, can run on from one file into the next. If not, it is given one at a time. */
  readonly joins?: true;
  /** Nodes without a name are numbered from `first`. */
  readonly parse: (sources: readonly Source[], options: MovementOptions, first: number) => Movement[];
}

const READERS: Record<Format, Reader> = {
  table: {
    title: 'a position table',
    parse: ([source], options, first) =>
      parseTable(source, options).map(({ name, x, y, z }, index) =>
        movement(name ?? String(first + index), [{ time: 0, x, y, z }]),
      ),
  },
  bonnmotion: {
    title: 'BonnMotion',
    parse: ([source], { dimensions }, first) => parseBonnMotion(source, dimensions, first),
  },
  ns2: { title: 'ns-2 movement', joins: true, parse: (all, { dimensions }) => parseNs2(all, dimensions) },
  ansim: { title: 'ANSim XML', parse: ([source]) => parseAnsim(source) },
  sumo: { title: 'SUMO floating-car data', joins: true, parse: (all, { origin }) => parseSumo(all, origin) },
  gpx: { title: 'GPX', joins: true, parse: (all, { origin }, first) => parseGpx(all, origin, first) },
  cooja: {
    title: 'Cooja mobility',
    joins: true,
    parse: (all, { dimensions }) => parseCooja(all, dimensions),
  },
};

/**
 * Reads a position table, or a BonnMotion, ns-2, ANSim, SUMO, GPX or Cooja trace, and returns one entry for each
 * node. A list of files is read as one. Throws an `InputError` if a file is broken or ambiguous.
 */
export function readMovements(
  path: string | URL | readonly (string | URL)[],
  options: MovementOptions = {},
): Movement[] {
  checkMovementOptions('readMovements', options);
  const paths = [path].flat();
  if (paths.length === 0) checks.refuse('The path', path, 'the name of a file, or a list of one or more');
  const sources = paths.map((each) => readSource(each, options));
  const { onNote } = options;
  const nodes: Movement[] = [];
  const homes = new Map<string, Source>();
  const summaries: string[] = [];
  for (const { format, group } of grouped(sources, options)) {
    const { title, parse } = READERS[format];
    const [source] = group;
    const found = parse(group, options, nodes.length);
    for (const node of found) {
      const home = homes.get(node.name);
      const problem = () => `The name ${excerpt(node.name)} is also in ${home?.file}.`;
      if (home) source.fail(undefined, problem(), 'Rename one, or read the files one by one.');
      homes.set(node.name, source);
      nodes.push(node);
    }
    if (options.origin && format !== 'gpx' && format !== 'sumo')
      source.notes.add('Ignored the origin, since the file is in metres.');
    summaries.push(`Read ${found.length} ${found.length === 1 ? 'node' : 'nodes'} as ${title}.`);
  }
  for (const summary of summaries) onNote?.(summary);
  for (const source of sources)
    source.report(onNote && sources.length > 1 ? (note) => onNote(`${source.file}: ${note}`) : onNote);
  return nodes;
}

function grouped(
  sources: readonly Source[],
  options: MovementOptions,
): { format: Format; group: Source[] }[] {
  const groups: { format: Format; group: Source[] }[] = [];
  for (const source of sources) {
    const format = options.format ?? (options.columns ? 'table' : detectFormat(source));
    const earlier = READERS[format].joins && groups.find((each) => each.format === format);
    if (earlier) earlier.group.push(source);
    else groups.push({ format, group: [source] });
  }
  return groups;
}
