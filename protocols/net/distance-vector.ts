import { Mailbox, every, timer } from 'sideband';
import type { AnyPacket, Packet, Process } from 'sideband';
import { alarm } from '../alarm.js';
import { between, flag, oneOf, positive } from '../checks.js';
import type { Layer } from '../layer.js';
import { roundUpToTick } from '../ticks.js';
import { tableRouter, type Route, type TableRoutingLayer, type TableRoutingOptions } from './table-router.js';

/** Options of {@link distanceVector}. */
export interface DistanceVectorOptions extends TableRoutingOptions {
  /**
   * What a neighbour is told of the routes that go through it. With 'none' it is told their costs, with
   * 'split-horizon' nothing, and with 'poisoned-reverse', the default, that they are unreachable.
   */
  horizon?: 'none' | 'split-horizon' | 'poisoned-reverse';
  /** The cost from which a destination counts as unreachable, so it must exceed the dearest path. Default 16. */
  infinity?: number;
  /** Whether a change is passed on without waiting for the interval to end. Default true. */
  triggered?: boolean;
  /**
   * The longest random wait before each update, in seconds. With 0, and `triggered: false`, all stations work in
   * rounds. Default: a tenth of `interval`.
   */
  jitter?: number;
}

type Entry = readonly [destination: number, cost: number];

interface Vector extends Packet {
  readonly kind: 'vector';
  readonly entries: readonly Entry[];
}

const NAME = 'distanceVector';
const OPTIONS = ['horizon', 'infinity', 'triggered', 'jitter'];
const HORIZONS = ['none', 'split-horizon', 'poisoned-reverse'];
const [HEADER_BITS, ENTRY_BITS] = [32, 64];

/**
 * Distance-vector routing: each station tells its neighbours its costs, and takes the cheapest that it is offered.
 * `lower` is one layer, or a list of the station's layers.
 */
export function distanceVector<P extends Packet = AnyPacket>(
  lower: Layer | readonly Layer[],
  options: DistanceVectorOptions = {},
): TableRoutingLayer<P> {
  const { router, layer, interval, timeout, costOf } = tableRouter<P, Vector>(NAME, lower, options, OPTIONS, {
    hear,
    table: () => routes,
  });
  const horizon = oneOf(`${NAME}: horizon`, options.horizon ?? 'poisoned-reverse', HORIZONS);
  const infinity = positive(`${NAME}: infinity`, options.infinity ?? 16);
  const triggered = flag(`${NAME}: triggered`, options.triggered ?? true);
  const jitter = between(`${NAME}: jitter`, options.jitter ?? interval / 10, 0, interval);
  const { station, address } = router;
  const entriesPerMessage = Math.max(
    1,
    Math.floor(((router.lower.maxBits ?? Infinity) - HEADER_BITS) / ENTRY_BITS),
  );

  /** What each neighbour last said of each destination. */
  const offers = new Map<number, Map<number, { cost: number; until: number }>>();
  /** All that have had a route. Those that have lost it are advertised at infinity. */
  const destinations = new Set<number>();
  let routes = new Map<number, Route>();
  const due = new Mailbox<true>({ capacity: 1, itemName: 'the time for an update' });
  const expiry = alarm(station, recompute);

  function hear({ entries }: Vector, from: number): void {
    const offer = offers.get(from) ?? new Map<number, { cost: number; until: number }>();
    offers.set(from, offer);
    for (const [destination, cost] of entries)
      if (destination !== address) offer.set(destination, { cost, until: station.localTime + timeout });
    recompute();
  }

  /** Bellman and Ford's equation: the least, over the neighbours, of the link's cost plus the neighbour's own. */
  function recompute(): void {
    const [old, now] = [routes, station.localTime];
    let soonest = Infinity;
    routes = new Map();
    for (const [next, offer] of offers) {
      const link = costOf(next);
      for (const [destination, { cost, until }] of offer) {
        if (until <= now) offer.delete(destination);
        else {
          soonest = Math.min(soonest, until);
          if (link + cost >= (routes.get(destination)?.cost ?? infinity)) continue;
          routes.set(destination, { next, cost: link + cost });
          destinations.add(destination);
        }
      }
      if (offer.size === 0) offers.delete(next);
    }
    if (soonest < Infinity) expiry.start(roundUpToTick(station.net, soonest - now));

    for (const destination of destinations) {
      const [was, is] = [old.get(destination), routes.get(destination)];
      if (was?.cost === is?.cost && was?.next === is?.next) continue;
      station.report(`${NAME}.route`, { destination, ...is });
      if (triggered) due.put(true);
    }
  }

  function vectorFor(neighbour: number | undefined): Entry[] {
    const entries: Entry[] = [[address, 0]];
    for (const destination of destinations) {
      const route = routes.get(destination);
      if (!route || route.next !== neighbour) entries.push([destination, route?.cost ?? infinity]);
      else if (horizon === 'poisoned-reverse') entries.push([destination, infinity]);
    }
    return entries;
  }

  function tell(to: number | undefined, vector: Entry[]): void {
    while (vector.length > 0) {
      const entries = vector.splice(0, entriesPerMessage);
      router.post({ kind: 'vector', bits: HEADER_BITS + ENTRY_BITS * entries.length, to, entries });
    }
  }

  station.spawn(function* advertiser(): Process {
    while (true) {
      yield* due.receive();
      if (jitter > 0) yield* timer(router.random.uniform(0, jitter));
      recompute();
      due.clear();
      // Where each neighbour needs a vector of its own, the broadcast only lets new ones know of this station.
      tell(undefined, horizon === 'none' ? vectorFor(undefined) : [[address, 0]]);
      if (horizon !== 'none') for (const neighbour of offers.keys()) tell(neighbour, vectorFor(neighbour));
    }
  });
  station.spawn(function* clock(): Process {
    while (true) {
      due.put(true);
      yield* every(interval);
    }
  });
  station.onCrash(() => [offers, destinations, routes, due].forEach((state) => state.clear()));
  return layer;
}
