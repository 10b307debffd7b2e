import { timer } from 'sideband';
import type { AnyPacket, Packet, Process } from 'sideband';
import { between, knownKeys, limit, nonNegative, wholeNumber } from '../checks.js';
import type { Delivery, Layer, Outcome } from '../layer.js';
import { DUPLICATE_MEMORY, Router, Seen, type Data } from './router.js';
import type { AddressedLayer } from './upper-side.js';

/** Options of {@link flooding}. */
export interface FloodingOptions {
  /** The most links that a packet crosses. Default 255. */
  hopLimit?: number;
  /** The longest random wait before a packet is passed on, in seconds. Default 0.05. */
  jitter?: number;
  /** Bits added to each packet. Default 56. */
  headerBits?: number;
}

/** Options of {@link gossip}. */
export interface GossipOptions extends FloodingOptions {
  /** The chance that a station passes a new packet on, from 0 to 1. */
  probability: number;
  /**
   * How many of the first hops are made for certain, so that the gossip does not die young. Default 1: the origin's.
   */
  sureHops?: number;
}

const OPTIONS = ['hopLimit', 'jitter', 'headerBits'];

/** Flooding: every station passes each new packet on once. Without `to`, all stations receive it. */
export function flooding<P extends Packet = AnyPacket>(
  lower: Layer,
  options: FloodingOptions = {},
): AddressedLayer<P> {
  knownKeys('flooding', options, OPTIONS);
  return spread('flooding', lower, { ...options, probability: 1 });
}

/** Gossip: flooding in which each station passes a packet on only by chance. */
export function gossip<P extends Packet = AnyPacket>(
  lower: Layer,
  options: GossipOptions,
): AddressedLayer<P> {
  knownKeys('gossip', options, [...OPTIONS, 'probability', 'sureHops']);
  return spread('gossip', lower, options);
}

function spread<P extends Packet>(name: string, lower: Layer, options: GossipOptions): AddressedLayer<P> {
  const probability = between(`${name}: probability`, options.probability, 0, 1);
  const sureHops = limit(`${name}: sureHops`, options.sureHops ?? 1, 1);
  const hopLimit = limit(`${name}: hopLimit`, options.hopLimit ?? 255, 1);
  const jitter = nonNegative(`${name}: jitter`, options.jitter ?? 0.05);
  const headerBits = wholeNumber(`${name}: headerBits`, options.headerBits ?? 56);
  const router = new Router<P, Data<P>>(lower, name, onData);
  const seen = new Seen(router.station, DUPLICATE_MEMORY);

  function onData(data: Data<P>, { level }: Delivery): void {
    if (data.origin === router.address || !seen.add(data.id)) return;
    const { to } = data.packet;
    if (to === undefined || to === router.address) router.deliver(data, level);
    if (to === router.address || data.hops >= hopLimit) return;
    if (data.hops < sureHops || router.random.chance(probability)) router.station.spawn(relay, data);
  }

  function* relay(data: Data<P>): Process {
    if (jitter > 0) yield* timer(router.random.uniform(0, jitter));
    router.conclude(data, yield* router.send({ ...data, hops: data.hops + 1 }));
  }

  router.headerBits = headerBits;
  return router.upper.layer(function* send(packet): Process<Outcome> {
    const data = router.wrap(packet, headerBits);
    if (packet.to === router.address) return router.deliver(data);
    return router.conclude(data, yield* router.send({ ...data, hops: 1 }));
  });
}
