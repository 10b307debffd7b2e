// What the textbook MACs for wired links share.
import { EMP } from 'sideband';
import type { Link, Packet, Port, PortOptions, Process, Station } from 'sideband';
import { checkStation, knownKeys, refuse } from '../checks.js';
import { QueuedLayer } from '../queued-layer.js';
import { FRAMING_OPTIONS, framingSettings, isData, type FramingOptions } from './framing.js';

/** Options that every wired MAC takes. */
export interface WiredOptions extends FramingOptions {
  /** The options of the MAC's port, or of both its ports. */
  port?: PortOptions;
}

/** Two links that each carry frames one way. */
export interface LinkPair {
  /** The link that the station receives from. */
  readonly from: Link;
  /** The link that the station sends on. */
  readonly to: Link;
}

/** Checks a wired MAC's options, and makes its queues and the port that it sends on. */
export function wiredMac<P extends Packet>(
  protocol: string,
  station: Station,
  link: Link,
  options: WiredOptions,
  ownOptions: readonly string[],
  upstream = false,
): { layer: QueuedLayer<P>; port: Port; headerBits: number } {
  checkStation(protocol, station, 'link');
  knownKeys(protocol, options, [...ownOptions, 'port', ...FRAMING_OPTIONS]);
  const { headerBits, queueLimit } = framingSettings(protocol, options);
  const port = station.port(link, { upstream, ...options.port });
  if (!(port.rate > 0))
    refuse(`${protocol}: port.rate`, undefined, 'given, here or on the link, in bits per second');
  return { layer: new QueuedLayer<P>(station, { name: protocol, queueLimit }), port, headerBits };
}

/** The same between two links, with the port that it receives on. It is upstream of whoever it sends to. */
export function pairedMac<P extends Packet>(
  protocol: string,
  station: Station,
  links: LinkPair,
  options: WiredOptions,
  ownOptions: readonly string[],
): ReturnType<typeof wiredMac<P>> & { input: Port } {
  checkStation(protocol, station, '{ from, to }');
  if (!(links?.from && links.to && links.from !== links.to))
    refuse(`${protocol}: the second argument`, links, '{ from, to }, with two different links');
  const mac = wiredMac<P>(protocol, station, links.to, options, ownOptions, true);
  return { ...mac, input: station.port(links.from, options.port) };
}

/** Hands up every frame that arrives for this station. */
export function* receiver<P extends Packet>(layer: QueuedLayer<P>, port: Port): Process {
  while (true) {
    const { packet: frame } = yield* port.wait(EMP);
    if (isData<P>(frame)) layer.deliver({ packet: frame.packet, from: frame.from });
  }
}
