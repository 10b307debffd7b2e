// What distance vector and link state share: packets go hop by hop, each by the table of the station that holds it.
import type { AnyPacket, Packet, Process } from 'sideband';
import { knownKeys, positive, refuse, wholeNumber } from '../checks.js';
import type { Layer, Outcome } from '../layer.js';
import { interfaces } from './interfaces.js';
import { Router, type Data } from './router.js';
import type { AddressedLayer } from './upper-side.js';

/** Options that both {@link distanceVector} and {@link linkState} take. */
export interface TableRoutingOptions {
  /**
   * The cost of the link to a neighbour: above 0, or Infinity not to use it. It is asked again in each interval, so
   * it may change. Default 1.
   */
  cost?: (neighbour: number) => number;
  /** Seconds between a station's regular vectors, or between its hellos. Default 1. */
  interval?: number;
  /**
   * Seconds after which a silent neighbour is given up, or a route that its vectors no longer hold. It must exceed
   * `interval`. Default 4.5 intervals.
   */
  timeout?: number;
  /** The most links that a packet crosses. Default 64. */
  hopLimit?: number;
  /** Bits added to each packet. Default 160. */
  headerBits?: number;
}

/** A row of a routing table. */
export interface Route {
  /** The address of the neighbour that is the next hop. */
  readonly next: number;
  /** The sum of the costs of the links on the route. */
  readonly cost: number;
}

/** What {@link distanceVector} and {@link linkState} return. */
export interface TableRoutingLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** The routes as they are now, by destination. It has only the other stations that seem reachable. */
  table(): ReadonlyMap<number, Route>;
}

interface Control extends Packet {
  readonly kind: string;
}

/** The data path, and the checked options. `M` is the protocol's own messages. */
export function tableRouter<P extends Packet, M extends Control>(
  name: string,
  lower: Layer | readonly Layer[],
  options: TableRoutingOptions,
  ownOptions: readonly string[],
  protocol: { hear(message: M, from: number): void; table(): ReadonlyMap<number, Route> },
) {
  knownKeys(name, options, [...ownOptions, 'cost', 'interval', 'timeout', 'hopLimit', 'headerBits']);
  const { cost = () => 1 } = options;
  if (typeof cost !== 'function') refuse(`${name}: cost`, cost, 'a function, such as (neighbour) => 1');
  const interval = positive(`${name}: interval`, options.interval ?? 1);
  const timeout = positive(`${name}: timeout`, options.timeout ?? 4.5 * interval);
  if (timeout <= interval) refuse(`${name}: timeout`, timeout, `longer than the interval, ${interval}`);
  const hopLimit = wholeNumber(`${name}: hopLimit`, options.hopLimit ?? 64, 1);
  const headerBits = wholeNumber(`${name}: headerBits`, options.headerBits ?? 160);

  const below = lower instanceof Array ? interfaces(lower) : lower;
  const router: Router<P, M | Data<P>> = new Router(below, name, (message, { from, level }) => {
    if (message.kind !== 'data') return protocol.hear(message as M, from);
    const data = message as Data<P>;
    if (data.packet.to === router.address) router.deliver(data, level);
    else router.station.spawn(forward, data);
  });
  router.headerBits = headerBits;

  function* forward(data: Data<P>): Process<Outcome> {
    if (data.hops >= hopLimit) return router.drop(data, 'hop-limit');
    const route = protocol.table().get(data.packet.to!);
    if (!route) return router.drop(data, 'no-route');
    return router.conclude(data, yield* router.send({ ...data, to: route.next, hops: data.hops + 1 }));
  }

  function* send(packet: P): Process<Outcome> {
    router.demandDestination(packet);
    const data = router.wrap(packet, headerBits);
    return packet.to === router.address ? router.deliver(data) : yield* forward(data);
  }

  function costOf(neighbour: number): number {
    const value = cost(neighbour);
    if (typeof value === 'number' && value > 0) return value;
    return refuse(`${name}: cost(${neighbour})`, value, 'a number above 0, or Infinity');
  }

  const layer: TableRoutingLayer<P> = router.upper.layer(send, { table: () => new Map(protocol.table()) });
  return { router, layer, interval, timeout, costOf };
}
