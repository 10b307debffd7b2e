import { timer } from 'sideband';
import type { AnyPacket, Packet, Process } from 'sideband';
import { positive, refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import { Attachment } from './attachment.js';
import { tableRouter, type Route, type TableRoutingLayer, type TableRoutingOptions } from './table-router.js';

/** Options of {@link linkState}. */
export interface LinkStateOptions extends TableRoutingOptions {
  /** Seconds after which a station advertises its links again, though none has changed. Default 30 intervals. */
  refresh?: number;
  /** The age in seconds at which an advertisement is forgotten. Default 2 × (`refresh` + `interval`). */
  maxAge?: number;
}

type Links = readonly (readonly [neighbour: number, cost: number])[];

interface Hello extends Packet {
  readonly heard: readonly number[];
  /** How often its sender has lost its database. */
  readonly crashes: number;
}

type Message = Packet & { readonly origin: number; readonly sequence: number } & (
    { readonly kind: 'advertisement'; readonly age: number; readonly links: Links } | { readonly kind: 'ack' }
  );

interface Neighbour {
  heardAt: number;
  readonly crashes: number;
  /** Whether it hears this station too. */
  isAdjacent: boolean;
  /** The origins whose advertisements it has yet to acknowledge, and when each was last sent to it. */
  readonly owes: Map<number, number>;
}

const NAME = 'linkState';
const [HEADER_BITS, ADDRESS_BITS, LINK_BITS] = [128, 32, 64];
/** The share of `maxAge` that each hop adds, so that no advertisement can go round for ever. */
const AGE_PER_HOP = 1 / 3600;

/**
 * Link-state routing: each station floods a list of its links, and works out its routes from everybody's lists.
 * `lower` is one layer, or a list of the station's layers.
 */
export function linkState<P extends Packet = AnyPacket>(
  lower: Layer | readonly Layer[],
  options: LinkStateOptions = {},
): TableRoutingLayer<P> {
  const { router, layer, interval, timeout, costOf } = tableRouter<P, Message>(
    NAME,
    lower,
    options,
    ['refresh', 'maxAge'],
    { hear, table },
  );
  const refresh = positive(`${NAME}: refresh`, options.refresh ?? 30 * interval);
  if (refresh < interval) refuse(`${NAME}: refresh`, refresh, `at least the interval, ${interval}`);
  const maxAge = positive(`${NAME}: maxAge`, options.maxAge ?? 2 * (refresh + interval));
  if (maxAge <= refresh + interval)
    refuse(`${NAME}: maxAge`, maxAge, `longer than refresh and an interval, ${refresh + interval}`);
  const { station, address, random } = router;
  const greetings = new Attachment<Hello>(router.lower, `${NAME}.hellos`, (hello, { from }) =>
    greet(hello, from),
  );
  const hellos = station.net.counter(`${NAME}.hellos`);
  const advertisements = station.net.counter(`${NAME}.advertisements`);

  const neighbours = new Map<number, Neighbour>();
  const database = new Map<number, { sequence: number; links: Links; madeAt: number }>();
  /** Worked out when they are first needed after a change. */
  let routes: Map<number, Route> | undefined;
  // These outlive a crash, so that nobody takes a new advertisement for an old one.
  let [ownSequence, crashes] = [0, 0];

  function table(): Map<number, Route> {
    return (routes ??= dijkstra(address, (origin) => database.get(origin)?.links ?? []));
  }

  function greet(hello: Hello, from: number): void {
    let neighbour = neighbours.get(from);
    if (neighbour?.crashes !== hello.crashes)
      neighbours.set(
        from,
        (neighbour = { heardAt: 0, crashes: hello.crashes, isAdjacent: false, owes: new Map() }),
      );
    const wasAdjacent = neighbour.isAdjacent;
    neighbour.heardAt = station.localTime;
    neighbour.isAdjacent = hello.heard.includes(address);
    if (!neighbour.isAdjacent) neighbour.owes.clear();
    else if (!wasAdjacent) for (const origin of database.keys()) if (origin !== address) pass(origin, from);
    advertise();
    if (neighbour.isAdjacent && !wasAdjacent && !neighbour.owes.has(address)) pass(address, from);
  }

  /** Floods this station's links, if they have changed or were last flooded long ago. */
  function advertise(): void {
    const links = [...neighbours]
      .filter(([, { isAdjacent }]) => isAdjacent)
      .map(([id]) => [id, costOf(id)] as const)
      .filter(([, cost]) => cost < Infinity);
    const last = database.get(address);
    if (last && last.links.join() === links.join() && station.localTime < last.madeAt + refresh) return;
    flood(address, ++ownSequence, links, 0);
  }

  function flood(origin: number, sequence: number, links: Links, age: number, from?: number): void {
    database.set(origin, { sequence, links, madeAt: station.localTime - age });
    routes = undefined;
    for (const [id, { isAdjacent }] of neighbours) if (isAdjacent && id !== from) pass(origin, id);
  }

  function pass(origin: number, to: number): void {
    const { sequence, links, madeAt } = database.get(origin)!;
    const age = Math.max(0, station.localTime - madeAt) + AGE_PER_HOP * maxAge;
    const bits = HEADER_BITS + LINK_BITS * links.length;
    neighbours.get(to)!.owes.set(origin, station.localTime);
    advertisements.add();
    router.post({ kind: 'advertisement', bits, to, origin, sequence, age, links });
  }

  function hear(message: Message, from: number): void {
    const { origin, sequence } = message;
    const known = database.get(origin)?.sequence ?? 0;
    if (sequence >= known) neighbours.get(from)?.owes.delete(origin);
    if (message.kind === 'ack') return;
    router.post({ kind: 'ack', bits: HEADER_BITS, to: from, origin, sequence });
    if (sequence > known && origin !== address && message.age < maxAge)
      flood(origin, sequence, message.links, message.age, from);
  }

  /** Forgets what is too old, and repeats what has not been acknowledged. */
  function tidy(now: number): void {
    for (const [origin, { madeAt }] of database) {
      if (now - madeAt >= maxAge && database.delete(origin)) routes = undefined;
    }
    for (const [id, { heardAt, owes }] of neighbours) {
      if (now - heardAt >= timeout && neighbours.delete(id)) continue;
      for (const [origin, sentAt] of owes) {
        if (!database.has(origin)) owes.delete(origin);
        else if (now - sentAt >= interval) pass(origin, id);
      }
    }
  }

  station.spawn(function* greeter(): Process {
    yield* timer(random.uniform(0, interval));
    while (true) {
      tidy(station.localTime);
      advertise();
      const heard = [...neighbours.keys()];
      hellos.add();
      greetings.post({ bits: HEADER_BITS + ADDRESS_BITS * heard.length, heard, crashes });
      // A little early, by chance, so that neighbours do not fall into step.
      yield* timer(interval * random.uniform(0.9, 1));
    }
  });
  station.onCrash(() => {
    neighbours.clear();
    database.clear();
    routes = undefined;
    crashes++;
  });
  return layer;
}

/** The cheapest routes from `source`. A link counts only if both its ends list it, so the dead lead nowhere. */
function dijkstra(source: number, linksOf: (station: number) => Links): Map<number, Route> {
  const settled = new Map<number, Route>();
  const tentative = new Map<number, Route>([[source, { next: source, cost: 0 }]]);
  while (tentative.size > 0) {
    const [nearest, route] = [...tentative].reduce((a, b) => (b[1].cost < a[1].cost ? b : a));
    tentative.delete(nearest);
    settled.set(nearest, route);
    for (const [neighbour, link] of linksOf(nearest)) {
      const cost = route.cost + link;
      if (settled.has(neighbour) || cost >= (tentative.get(neighbour)?.cost ?? Infinity)) continue;
      if (linksOf(neighbour).some(([back]) => back === nearest))
        tentative.set(neighbour, { next: nearest === source ? neighbour : route.next, cost });
    }
  }
  settled.delete(source);
  return settled;
}
