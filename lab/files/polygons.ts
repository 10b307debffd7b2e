// SUMO's polygons, which Veins also writes inside its own files.
import { checks } from '../../dsl/index.js';
import { readSource } from './decode.js';
import { requireNumber } from './numbers.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { simpleLoops, type Corner } from './outlines.js';
import { detached, excerpt, type Source } from './source.js';
import { parseXml, requireAttribute, type XmlElement } from './xml.js';

const MAX_CORNERS = 10_000;
const MAX_LISTED_TYPES = 10;

/** One polygon of a SUMO file, ready for `net.obstacle({ ...outline, wallLossDb: 6 })`. */
export interface ObstacleOutline {
  /** The polygon's id. If it crosses itself, its further loops get a number, as in `shed (2)`. */
  readonly name: string;
  /** The corners of the outline, in metres. The first is not repeated at the end. */
  readonly polygon: readonly Corner[];
  /** SUMO's type of the polygon, such as `'building'`, or empty. It is not enumerable, so a spread leaves it out. */
  readonly type: string;
}

/** Options of {@link readObstacles}. */
export interface ObstacleReadOptions extends ReadOptions {
  /** The types of polygon to keep. `'building'` also keeps subtypes such as `'building.yes'`. By default all are kept. */
  readonly types?: readonly string[];
}

/**
 * Reads SUMO's polygons, in the file's order. Add a loss or `blocks` to each, and give it to `net.obstacle`. Throws an
 * `InputError` if the file is broken.
 */
export function readObstacles(path: string | URL, options: ObstacleReadOptions = {}): ObstacleOutline[] {
  checkReadOptions('readObstacles', options, ['types']);
  const { types } = options;
  if (types !== undefined && !(Array.isArray(types) && types.every((type) => typeof type === 'string')))
    checks.refuse('types', types, "a list such as ['building']");
  const source = readSource(path, options);
  const keeps = (type: string) => types?.some((each) => type === each || type.startsWith(`${each}.`)) ?? true;
  const outlines = parsePolygons(source, keeps, 'skip');
  source.report(options.onNote);
  return outlines;
}

/** What becomes of a shape that is neither filled nor closed. To SUMO it is a line, and to Veins an outline. */
type OpenShapes = 'skip' | 'close';

export function parsePolygons(
  source: Source,
  keeps: (type: string) => boolean,
  openShapes: OpenShapes,
): ObstacleOutline[] {
  const polygons = new Polygons(source, keeps, openShapes);
  let found = false;
  const root = parseXml(source, (element, ancestors) => {
    if (element.name === 'poly') {
      found = true;
      polygons.add(element);
    } else if (ancestors.length === 1) source.notes.add(`Ignored <${element.name}>.`);
    return true;
  });
  if (!found) source.fail(root.line, `<${root.name}> has no <poly>.`, "Give a file from SUMO's polyconvert.");
  return polygons.finish();
}

const isTrue = (flag = ''): boolean => /^\s*(1|true|t|yes|on|x)\s*$/i.test(flag);

export class Polygons {
  private readonly outlines: ObstacleOutline[] = [];
  private readonly lineOfName = new Map<string, number>();
  private readonly otherTypes = new Set<string>();
  /** For each thing to be told: how many polygons it concerns, and the line of the first. */
  private readonly remarks = new Map<string, { count: number; line: number }>();
  private corners = 0;

  constructor(
    private readonly source: Source,
    private readonly keeps: (type: string) => boolean,
    private readonly openShapes: OpenShapes,
  ) {}

  add(element: XmlElement): void {
    const { source } = this;
    const { line, attributes } = element;
    const type = detached(attributes.type?.trim() ?? '');
    if (!this.keeps(type)) {
      if (this.otherTypes.size <= MAX_LISTED_TYPES) this.otherTypes.add(excerpt(type));
      return;
    }
    const id = detached(requireAttribute(source, element, 'id'));
    if (isTrue(attributes.geo))
      source.fail(line, 'The shape is in degrees.', 'Convert it to metres with polyconvert --net-file.');
    const shape = this.shapeOf(element);
    const [first, last] = [shape[0], shape[shape.length - 1]];
    if (this.openShapes === 'skip' && !isTrue(attributes.fill) && (first.x !== last.x || first.y !== last.y))
      return this.remark(line, 'Skipped, as a line that is neither filled nor closed');
    const loops = simpleLoops(shape);
    if (loops.length === 0) this.remark(line, 'Skipped, as it encloses no area');
    if (loops.length > 1) this.remark(line, 'Cut into parts, as it crosses itself');
    loops.forEach((polygon, i) => {
      const name = i === 0 ? id : `${id} (${i + 1})`;
      if (this.lineOfName.has(name))
        source.fail(
          line,
          `The id ${excerpt(name)} is also on line ${this.lineOfName.get(name)}.`,
          'Rename one.',
        );
      this.lineOfName.set(name, line);
      this.outlines.push(Object.defineProperty({ name, polygon, type }, 'type', { enumerable: false }));
    });
    source.checkCounts(line, this.outlines.length, (this.corners += shape.length), ['polygons', 'corners']);
  }

  finish(): ObstacleOutline[] {
    const { notes } = this.source;
    for (const [remark, { count, line }] of this.remarks)
      notes.add(`${remark}: the polygon on line ${line}${count > 1 ? `, and ${count - 1} more` : ''}.`);
    const types = [...this.otherTypes].map((type, i) => (i < MAX_LISTED_TYPES ? type : 'and more'));
    if (types.length > 0) notes.add(`Left out the polygons of type ${types.join(', ')}.`);
    return this.outlines;
  }

  private shapeOf(element: XmlElement): Corner[] {
    const { source } = this;
    const { line } = element;
    const words = requireAttribute(source, element, 'shape')
      .replace(/,\s+/g, ',')
      .split(/\s+/, MAX_CORNERS + 1);
    if (words.length > MAX_CORNERS)
      source.fail(line, `The shape has more corners than the limit of ${MAX_CORNERS}.`, 'Simplify it.');
    return words.map((word) => {
      const parts = word.split(',');
      if (parts.length !== 2 && parts.length !== 3)
        source.fail(
          line,
          `The shape has the corner ${excerpt(word)}.`,
          'Write x,y for each, with spaces between.',
        );
      const [x, y, z] = parts.map((part) => requireNumber(source, line, 'A coordinate', part));
      if (z) source.notes.add('Ignored the z of corners.');
      return { x, y };
    });
  }

  private remark(line: number, text: string): void {
    const earlier = this.remarks.get(text);
    this.remarks.set(text, { count: (earlier?.count ?? 0) + 1, line: earlier?.line ?? line });
  }
}
