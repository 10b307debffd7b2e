import { timer } from 'sideband';
import type { Packet, Position, Process, Station } from 'sideband';
import { knownKeys, positive, refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import { Attachment } from './attachment.js';
import { LinkTable, reportBits, type LinkReport } from './link-table.js';

/** Options of {@link neighbourDiscovery}. */
export interface NeighbourDiscoveryOptions {
  /** The mean seconds between hellos. Each gap is drawn from 0.5 to 1.5 times this. Default 1. */
  interval?: number;
  /** Seconds of silence after which a neighbour is forgotten. Default: 4.5 intervals. */
  timeout?: number;
  /** Gives the position to put in each hello. By default hellos carry none. */
  position?: () => Position | undefined;
}

/** A station whose hellos have been heard lately. */
export interface Neighbour {
  /** The neighbour's address: its station's id, unless `arp` lies below. */
  readonly id: number;
  /** The share of the neighbour's last 32 hellos that arrived here. */
  readonly inbound: number;
  /** The share of this station's last 32 hellos that the neighbour says it got. 0 if the link is one-way. */
  readonly outbound: number;
  /** The expected transmissions for one acknowledged frame: 1 ÷ (inbound × outbound). */
  readonly etx: number;
  /** The power with which the neighbour's last hello arrived, in milliwatts. Undefined on a wire. */
  readonly level: number | undefined;
  /** When the neighbour's last hello arrived, in seconds on this station's clock. */
  readonly lastHeard: number;
  /** The position that the neighbour's last hello gave, in metres. */
  readonly position: Position | undefined;
  /** Whether the neighbour says that it hears the station `id`. This gives the neighbours at two hops. */
  hears(id: number): boolean;
}

/** What {@link neighbourDiscovery} returns. */
export interface Neighbourhood {
  /** The station whose neighbours these are. */
  readonly station: Station;
  /** The neighbours now, in the order found. */
  neighbours(): Neighbour[];
}

/** The longest gap between hellos, in intervals. The shortest is as far below 1. */
export const LONGEST_HELLO_GAP = 1.5;

interface Hello extends Packet {
  readonly links: LinkReport;
  readonly position: Position | undefined;
}

/** Neighbour discovery: periodic hellos, which also measure each link in both directions. */
export function neighbourDiscovery(lower: Layer, options: NeighbourDiscoveryOptions = {}): Neighbourhood {
  knownKeys('neighbourDiscovery', options, ['interval', 'timeout', 'position']);
  return sayHello(lower, 'neighbourDiscovery', options);
}

/** Neighbour discovery under a protocol's own name. */
export function sayHello(lower: Layer, name: string, options: NeighbourDiscoveryOptions): Neighbourhood {
  const interval = positive(`${name}: interval`, options.interval ?? 1);
  const timeout = positive(`${name}: timeout`, options.timeout ?? 4.5 * interval);
  const { position: locate = () => undefined } = options;
  if (typeof locate !== 'function')
    refuse(`${name}: position`, locate, 'a function, such as () => station.position');
  const link = new Attachment<Hello>(lower, `${name}.hellos`, (hello, delivery) =>
    table.hear(hello, delivery),
  );
  const table: LinkTable<Hello> = new LinkTable(link, timeout);
  const { station, random } = link;
  const hellos = station.net.counter(link.protocol);

  station.spawn(function* greeter(): Process {
    yield* timer(random.uniform(0, interval));
    while (true) {
      const [links, position] = [table.report(), locate()];
      hellos.add();
      yield* link.send({ bits: reportBits(links) + (position ? 64 : 0), links, position });
      yield* timer(interval * random.uniform(2 - LONGEST_HELLO_GAP, LONGEST_HELLO_GAP));
    }
  });

  const neighbours = (): Neighbour[] =>
    table.current().map((state) => {
      const { id, inbound, outbound, etx, level, lastHeard, beacon } = state;
      const hears = (other: number): boolean => state.hears(other);
      return { id, inbound, outbound, etx, level, lastHeard, position: beacon.position, hears };
    });
  return { station, neighbours };
}
