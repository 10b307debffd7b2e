import { SidebandError, flag, knownKeys, nonNegative, refuse, show, wholeNumber } from '../runtime/errors.js';
import type { Packet } from '../runtime/medium/packet.js';
import type { Point } from '../runtime/world/geometry.js';
import { circlePositions, gridPositions, linePositions } from '../runtime/world/placement.js';
import type { AnyPacket } from './channel-types.js';
import { LINK_OPTIONS, Link, type LinkOptions } from './link.js';
import { Network } from './network.js';
import { Station, type StationOptions } from './station.js';

/** How many stations to make, or a list of stations and of options for new ones. */
export type Members = number | readonly (Station | StationOptions)[];

/** Options of the builders in {@link topology}. They are given to every link. */
export interface TopologyOptions extends Omit<LinkOptions, 'name'> {
  /** Metres of cable between neighbours. By default their distance, or 100 if they were given no positions. */
  spacing?: number;
}

/** Two stations to be joined, each given as itself, its name or its place in the list, and that line's own options. */
export type GraphEdge =
  | readonly [from: Station | string | number, to: Station | string | number]
  | (Omit<LinkOptions, 'name'> & {
      /** The station at one end. A one-way edge starts here. */
      readonly from: Station | string | number;
      /** The station at the other end. */
      readonly to: Station | string | number;
      /** The length of the cable, in metres. */
      readonly length?: number;
    });

/** One station's end of a full-duplex line, as `pointToPoint` takes it. */
export interface Line<P extends Packet = AnyPacket> {
  /** The station at the line's other end. */
  readonly neighbour: Station;
  /** The link that this station receives from. */
  readonly from: Link<P>;
  /** The link that this station sends on. */
  readonly to: Link<P>;
}

/** Stations that are joined in pairs, by one link for each direction. Lists are in the order of the edges. */
export interface Graph<P extends Packet = AnyPacket> {
  /** All the graph's stations. */
  readonly stations: readonly Station[];
  /** All the graph's links. A full-duplex line is two. */
  readonly links: readonly Link<P>[];
  /** A station's full-duplex lines. One-way edges are not among them. */
  linesOf(station: Station): readonly Line<P>[];
  /** The links that end at a station. */
  inputsOf(station: Station): readonly Link<P>[];
  /** The links that start at a station. */
  outputsOf(station: Station): readonly Link<P>[];
  /** The first link that leads from one station straight to another. */
  link(from: Station, to: Station): Link<P>;
}

const SPACING = 100;

/** Makes the stations of one topology, and lays cables past them. */
class Builder {
  readonly stations: Station[];
  /** Those that stand where they do only to be drawn. */
  private readonly unplaced = new Set<Station>();

  constructor(
    private readonly what: string,
    private readonly net: Network,
    members: Members,
    private readonly options: TopologyOptions,
    least: number,
    layout: (count: number, spacing: number) => Point[],
  ) {
    if (!(net instanceof Network))
      refuse(`${what}: the first argument`, net, 'the network that setup is given');
    knownKeys(what, options, ['spacing', ...LINK_OPTIONS]);
    if (typeof members !== 'number' && !(members instanceof Array))
      refuse(`${what}: the stations`, members, "a number, or a list of stations or of stations' options");
    const count = wholeNumber(
      `${what}: the number of stations`,
      typeof members === 'number' ? members : members.length,
      least,
    );
    const places = layout(count, nonNegative(`${what}: spacing`, options.spacing ?? SPACING) || SPACING);
    this.stations = places.map((position, i) => {
      const member = typeof members === 'number' ? {} : members[i];
      if (member instanceof Station) return member;
      const isPlaced = (member?.position ?? member?.mobility) !== undefined;
      const station = net.station(isPlaced || typeof member !== 'object' ? member : { ...member, position });
      if (!isPlaced) this.unplaced.add(station);
      return station;
    });
    if (new Set(this.stations).size < count)
      throw new SidebandError(`${what} was given a station twice. List each once.`);
  }

  /** A link past these stations, in this order. */
  lay<P extends Packet>(route: readonly Station[], own: LinkOptions & { length?: number }): Link<P> {
    const { spacing, ...shared } = this.options;
    const { length = spacing, ...rest } = own;
    if (rest.delay !== undefined) delete shared.speed;
    if ((own.length ?? rest.speed) !== undefined && rest.delay === undefined) delete shared.delay;
    const options = { ...shared, ...rest };
    const plain = `${route[0].name}${options.oneWay ? '>' : '-'}${route.at(-1)!.name}`;
    let name = plain;
    for (let copy = 2; this.net.media.has(name); copy++) name = `${plain} #${copy}`;
    const link = this.net.add(new Link<P>({ ...options, name }));
    let offset = 0;
    link.stops = new Map(
      route.map((station, index) => {
        if (index > 0)
          offset = length === undefined ? offset + this.gap(route[index - 1], station) : index * length;
        return [station, { index, offset }];
      }),
    );
    return link;
  }

  join<P extends Packet>(edges: readonly GraphEdge[]): Graph<P> {
    const { what, stations } = this;
    if (!Array.isArray(edges)) refuse(`${what}: the edges`, edges, 'a list such as [[0, 1], [1, 2]]');
    const ends = new Map(
      stations.map((station) => [
        station,
        { lines: [] as Line<P>[], inputs: [] as Link<P>[], outputs: [] as Link<P>[] },
      ]),
    );
    const endsOf = (station: Station) =>
      ends.get(station) ?? refuse(`${what}: the station`, station, "one of this topology's stations");
    const byName = new Map(stations.map((station) => [station.name, station]));
    const links: Link<P>[] = [];
    edges.forEach((edge: GraphEdge, i) => {
      const label = `${what}: edge ${i}`;
      const given = isPair(edge) ? { from: edge[0], to: edge[1] } : edge;
      if (isPair(edge) && edge.length !== 2) refuse(label, edge, 'a pair, or { from, to } with options');
      knownKeys(label, given, ['from', 'to', 'length', ...LINK_OPTIONS]);
      const { from, to, ...own } = given;
      const [a, b] = [from, to].map((end) => {
        const station =
          typeof end === 'number' ? stations[end] : typeof end === 'string' ? byName.get(end) : end;
        if (station && ends.has(station)) return station;
        return refuse(
          `${label}'s end`,
          end,
          `one of its ${stations.length} stations, or its name or place in the list`,
        );
      });
      if (a === b) throw new SidebandError(`${label} joins station ${show(a.name)} to itself. Leave it out.`);
      if (own.length !== undefined) nonNegative(`${label}'s length`, own.length);
      const lead = (start: Station, end: Station): Link<P> => {
        const link = this.lay<P>([start, end], { ...own, oneWay: true });
        for (const list of [links, endsOf(start).outputs, endsOf(end).inputs]) list.push(link);
        return link;
      };
      const there = lead(a, b);
      if (flag(`${what}: oneWay`, own.oneWay ?? this.options.oneWay ?? false)) return;
      const back = lead(b, a);
      endsOf(a).lines.push({ neighbour: b, from: back, to: there });
      endsOf(b).lines.push({ neighbour: a, from: there, to: back });
    });
    return {
      stations,
      links,
      linesOf: (station) => endsOf(station).lines,
      inputsOf: (station) => endsOf(station).inputs,
      outputsOf: (station) => endsOf(station).outputs,
      link(from, to) {
        const { inputs } = endsOf(to);
        const link = endsOf(from).outputs.find((each) => inputs.includes(each));
        if (link) return link;
        throw new SidebandError(
          `No link leads from station ${show(from.name)} to ${show(to.name)}. Add that edge.`,
        );
      },
    };
  }

  private gap(a: Station, b: Station): number {
    return this.unplaced.has(a) || this.unplaced.has(b) ? SPACING : a.distanceTo(b);
  }
}

const isPair = (edge: GraphEdge): edge is Extract<GraphEdge, readonly unknown[]> => Array.isArray(edge);

const inLine = (count: number, spacing: number): Point[] => linePositions(count, { spacing });
const inCircle = (count: number, spacing: number): Point[] =>
  circlePositions(count, { radius: spacing / 2 / Math.sin(Math.PI / Math.max(2, count)) });

/** Builders of wired networks. They make links, and stations if need be. The ports are for the protocols to make. */
export const topology = {
  /** One cable past all stations, in their order. */
  bus<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    options: TopologyOptions = {},
  ): { readonly stations: readonly Station[]; readonly link: Link<P> } {
    const builder = new Builder('topology.bus', net, stations, options, 1, inLine);
    return { stations: builder.stations, link: builder.lay(builder.stations, {}) };
  },

  /** Two one-way cables past all stations: `forward` from the first to the last, and `backward`. */
  dualBus<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    options: Omit<TopologyOptions, 'oneWay'> = {},
  ): { readonly stations: readonly Station[]; readonly forward: Link<P>; readonly backward: Link<P> } {
    const builder = new Builder('topology.dualBus', net, stations, options, 2, inLine);
    return {
      stations: builder.stations,
      forward: builder.lay(builder.stations, { oneWay: true }),
      backward: builder.lay(builder.stations.toReversed(), { oneWay: true }),
    };
  },

  /** Each station is joined to the next, and the last to the first. A token ring wants `oneWay`. */
  ring<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    options: TopologyOptions = {},
  ): Graph<P> {
    const builder = new Builder('topology.ring', net, stations, options, 2, inCircle);
    return builder.join(builder.stations.map((_, i, { length }) => [i, (i + 1) % length]));
  },

  /** The first station is joined to each of the others. */
  star<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    options: TopologyOptions = {},
  ): Graph<P> {
    const builder = new Builder('topology.star', net, stations, options, 2, (count, radius) => [
      { x: 0, y: 0, z: 0 },
      ...circlePositions(count - 1, { radius }),
    ]);
    return builder.join(builder.stations.slice(1).map((leaf) => [0, leaf]));
  },

  /** The stations stand row by row, by default in a square. Each is joined to the next in its row and its column. */
  grid<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    options: TopologyOptions & {
      columns?: number;
      /** Whether the last of each row and column is joined to the first. Default false. */
      torus?: boolean;
    } = {},
  ): Graph<P> {
    knownKeys('topology.grid', options, ['columns', 'torus', 'spacing', ...LINK_OPTIONS]);
    const { columns: given, torus = false, ...shared } = options;
    let columns = 0;
    const builder = new Builder('topology.grid', net, stations, shared, 1, (count, spacing) => {
      columns = wholeNumber('topology.grid: columns', given ?? Math.ceil(Math.sqrt(count)), 1);
      if (flag('topology.grid: torus', torus) && count % columns !== 0)
        refuse(
          'topology.grid: the number of stations',
          count,
          `a multiple of the ${columns} columns, for a torus`,
        );
      return gridPositions(count, { spacing, columns });
    });
    const count = builder.stations.length;
    const edges = builder.stations.flatMap((_, i) => {
      const right = (i + 1) % columns > 0 ? i + 1 : torus ? i + 1 - columns : count;
      const below = torus ? (i + columns) % count : i + columns;
      return [right, below].filter((j) => j < count && j !== i).map((j) => [i, j] as const);
    });
    return builder.join(edges);
  },

  /** Any stations, joined by these edges. */
  graph<P extends Packet = AnyPacket>(
    net: Network,
    stations: Members,
    edges: readonly GraphEdge[],
    options: TopologyOptions = {},
  ): Graph<P> {
    return new Builder('topology.graph', net, stations, options, 1, inCircle).join(edges);
  },
};
