// GraphML, as the Internet Topology Zoo, networkx and yEd write it.
import { readSource } from './decode.js';
import { checkDegrees, greatCircle, middleOf, project, type Place } from './globe.js';
import { requireNonNegative, requireNumber } from './numbers.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { detached, excerpt, type Source } from './source.js';
import { headOf, localName, parseXml, requireAttribute, rootOf, type XmlElement } from './xml.js';

/** A network as {@link readGraph} returns it. What the file does not give is left out. */
export interface GraphFile {
  /** The nodes of the graph. */
  readonly stations: {
    /** The node's label, or else its id. A repeated name gets a number, as in `Paris (2)`. */
    name: string;
    /** In metres east and north of the graph's middle, if the node has a latitude and a longitude. */
    position?: { x: number; y: number };
  }[];
  /** The lines between the stations. Each goes both ways. */
  readonly edges: {
    /** The index in `stations` of one end. */
    from: number;
    /** The index in `stations` of the other end. */
    to: number;
    /** In metres along the great circle, if both ends have a position. It is 0 between two nodes at one place. */
    length?: number;
    /** In bits per second, from the edge's `LinkSpeedRaw`, unless that is 0. */
    rate?: number;
  }[];
}

interface Node {
  readonly label: string;
  readonly place: Place | undefined;
  /** It only holds other nodes, as yEd's groups do. */
  readonly isGroup: boolean;
}

interface Edge {
  readonly from: Node;
  readonly to: Node;
  readonly rate: number | undefined;
}

/** An element's `<data>`, or their defaults, by their names in lower case. */
type Values = Map<string, XmlElement>;

/** What programs write for a number that they do not have. */
const MISSING = /^(|nan|none|na|null)$/i;

/** Reads a GraphML file, such as the Internet Topology Zoo's. Throws an `InputError` if the file is broken. */
export function readGraph(path: string | URL, options: ReadOptions = {}): GraphFile {
  checkReadOptions('readGraph', options, []);
  const source = readSource(path, options);
  if (/^\s*(graph\s*\[|Creator ")/.test(headOf(source)))
    source.fail(1, 'This is GML, not GraphML.', 'Take the .graphml file of the same network.');
  const { name, line } = rootOf(source);
  if (localName(name) !== 'graphml')
    source.fail(line, `The root element is <${name}>.`, 'A GraphML file has the root <graphml>.');
  const graph = new Reader(source, parseXml(source)).read();
  source.report(options.onNote);
  return graph;
}

const childrenOf = ({ children }: XmlElement, name: string) =>
  children.filter((child) => localName(child.name) === name);

/** yEd keeps a node's label among its graphics. */
function drawnLabel(element: XmlElement): string | undefined {
  if (localName(element.name) === 'NodeLabel') return element.text || undefined;
  return element.children.map(drawnLabel).find((label) => label !== undefined);
}

class Reader {
  private readonly keyNames = new Map<string, string>();
  private readonly defaults: Record<'node' | 'edge', Values> = { node: new Map(), edge: new Map() };
  private readonly byId = new Map<string, Node>();
  private readonly nodes: Node[] = [];
  private readonly edges: Edge[] = [];
  /** How many directed edges of each source, target and rate lack a way back. */
  private readonly unpaired = new Map<string, number>();

  constructor(
    private readonly source: Source,
    private readonly root: XmlElement,
  ) {}

  read(): GraphFile {
    const { source, root } = this;
    for (const key of childrenOf(root, 'key')) this.addKey(key);
    const [first, second] = childrenOf(root, 'graph');
    if (second) source.fail(second.line, 'There is a second <graph>.', 'Give each a file of its own.');
    // An edge may come before its nodes.
    const graphs = first ? this.addNodes(first) : [];
    if (this.nodes.length === 0)
      source.fail(root.line, 'There is no <node>.', 'Check that the file is whole.');
    for (const graph of graphs) {
      for (const edge of childrenOf(graph, 'edge')) this.addEdge(edge, graph);
      for (const hyperedge of childrenOf(graph, 'hyperedge')) this.addHyperedge(hyperedge);
    }
    return assemble(source, this.nodes, this.edges);
  }

  private addKey(key: XmlElement): void {
    const id = requireAttribute(this.source, key, 'id');
    const { 'attr.name': given = id, for: domain = 'all' } = key.attributes;
    const name = given.trim().toLowerCase();
    this.keyNames.set(id, name);
    const [fallback] = childrenOf(key, 'default');
    for (const kind of ['node', 'edge'] as const)
      if (fallback && (domain === kind || domain === 'all')) this.defaults[kind].set(name, fallback);
  }

  private valuesOf(element: XmlElement, kind: 'node' | 'edge'): Values {
    const values = new Map(this.defaults[kind]);
    for (const data of childrenOf(element, 'data')) {
      const key = requireAttribute(this.source, data, 'key');
      values.set(this.keyNames.get(key) ?? key.toLowerCase(), data);
    }
    return values;
  }

  /** Returns this graph and those within it. */
  private addNodes(graph: XmlElement): XmlElement[] {
    const { source } = this;
    const within = childrenOf(graph, 'node').flatMap((element) => {
      const id = requireAttribute(source, element, 'id');
      if (this.byId.has(id))
        source.fail(element.line, `Two nodes have the id ${excerpt(id)}.`, 'Give each an id of its own.');
      const values = this.valuesOf(element, 'node');
      const inner = childrenOf(element, 'graph');
      let label = values.get('label')?.text || values.get('name')?.text;
      label ||= childrenOf(element, 'data').map(drawnLabel).find(Boolean) ?? id;
      // The Zoo's node for a point where lines meet, which it labels None.
      if (/^(1|true)$/i.test(values.get('hyperedge')?.text ?? '')) label = this.junction(label);
      const node = { label, place: this.placeOf(element, values), isGroup: inner.length > 0 };
      this.byId.set(id, node);
      this.nodes.push(node);
      return inner.flatMap((each) => this.addNodes(each));
    });
    return [graph, ...within];
  }

  private junction(label = 'None'): string {
    this.source.notes.add('A hyperedge became a station, with a line to each of its ends.');
    return label === 'None' ? 'junction' : label;
  }

  private placeOf({ line }: XmlElement, values: Values): Place | undefined {
    const { source } = this;
    const [latitude, longitude] = [
      ['Latitude', 'lat'],
      ['Longitude', 'lon', 'long', 'lng'],
    ].map((names) => {
      const data = given(values, names);
      return data && requireNumber(source, data.line, names[0], data.text);
    });
    if (latitude === undefined || longitude === undefined) return undefined;
    checkDegrees(source, line, latitude, longitude);
    return { latitude, longitude };
  }

  private rateOf(element: XmlElement): number | undefined {
    const data = given(this.valuesOf(element, 'edge'), ['LinkSpeedRaw']);
    const rate = data && requireNonNegative(this.source, data.line, 'LinkSpeedRaw', data.text);
    if (rate === 0) this.source.notes.add('A LinkSpeedRaw of 0 was taken as unknown.');
    return rate || undefined;
  }

  private endOf(element: XmlElement, attribute: string): Node {
    const id = requireAttribute(this.source, element, attribute);
    const problem = `There is no node with the id ${excerpt(id)}.`;
    return (
      this.byId.get(id) ?? this.source.fail(element.line, problem, `Add it, or remove the <${element.name}>.`)
    );
  }

  private addEdge(element: XmlElement, graph: XmlElement): void {
    const [from, to, rate] = [
      this.endOf(element, 'source'),
      this.endOf(element, 'target'),
      this.rateOf(element),
    ];
    if (from === to) return void this.source.notes.add('Ignored an edge from a node to itself.');
    const { source, target, directed } = element.attributes;
    if (directed === undefined ? graph.attributes.edgedefault === 'directed' : /^(1|true)$/.test(directed)) {
      const { unpaired } = this;
      const [forth, back] = [JSON.stringify([source, target, rate]), JSON.stringify([target, source, rate])];
      this.source.notes.add(
        'Directed edges became lines that go both ways, and two opposite ones a single line.',
      );
      if (unpaired.get(back)) return void unpaired.set(back, unpaired.get(back)! - 1);
      unpaired.set(forth, (unpaired.get(forth) ?? 0) + 1);
    }
    this.edges.push({ from, to, rate });
  }

  private addHyperedge(element: XmlElement): void {
    const from = { label: this.junction(), place: undefined, isGroup: false };
    const rate = this.rateOf(element);
    this.nodes.push(from);
    for (const end of childrenOf(element, 'endpoint'))
      this.edges.push({ from, to: this.endOf(end, 'node'), rate });
  }
}

const given = (values: Values, names: readonly string[]) =>
  names.map((name) => values.get(name.toLowerCase())).find((data) => data && !MISSING.test(data.text));

function assemble(source: Source, all: readonly Node[], edges: readonly Edge[]): GraphFile {
  const ends = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const nodes = all.filter((node) => !node.isGroup || ends.has(node));
  if (nodes.length < all.length) source.notes.add('Ignored a group, but kept the nodes in it.');
  const places = nodes.flatMap(({ place }) => place ?? []);
  const origin = middleOf(places);
  if (places.length > 0)
    source.notes.add(
      `The origin is at latitude ${origin.latitude.toFixed(5)}, longitude ${origin.longitude.toFixed(5)}.`,
    );
  if (places.length < nodes.length)
    source.notes.add(
      `Nodes without a Latitude and a Longitude have no position, and their edges no length: ${nodes.length - places.length} of ${nodes.length}.`,
    );
  const names = uniqueNames(source, nodes);
  const indices = new Map(nodes.map((node, index) => [node, index]));
  return {
    stations: nodes.map(({ place }, index) => ({
      name: names[index],
      ...(place && { position: project(origin, place) }),
    })),
    edges: edges.map(({ from, to, rate }) => ({
      from: indices.get(from)!,
      to: indices.get(to)!,
      ...(from.place && to.place && { length: greatCircle(from.place, to.place) }),
      ...(rate !== undefined && { rate }),
    })),
  };
}

/** A label that is repeated gets a number, though never one that another label has. */
function uniqueNames(source: Source, nodes: readonly Node[]): string[] {
  const labels = nodes.map(({ label }) => detached(label.replace(/\s+/g, ' ')) || 'node');
  const taken = new Set(labels);
  const counts = new Map<string, number>();
  return labels.map((label) => {
    let count = (counts.get(label) ?? 0) + 1;
    while (count > 1 && taken.has(`${label} (${count})`)) count++;
    counts.set(label, count);
    if (count === 1) return label;
    source.notes.add('A name that is repeated was given a number.');
    return `${label} (${count})`;
  });
}
