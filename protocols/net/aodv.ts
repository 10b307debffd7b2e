// Section numbers and constants' names are those of RFC 3561.
import { SIGNAL, any, signalled, timer } from 'sideband';
import type { AnyPacket, Packet, Process, ProcessHandle } from 'sideband';
import type { Delivery, Layer, Outcome } from '../layer.js';
import { Links } from './aodv-links.js';
import { aodvSettings, type AodvOptions } from './aodv-options.js';
import { RouteTable, type Route } from './aodv-table.js';
import { linkFailed } from './attachment.js';
import { calledOff, type CallOff } from './call-off.js';
import { RateLimit } from './rate-limit.js';
import { Router, Seen, type Data } from './router.js';
import type { AddressedLayer } from './upper-side.js';

/** What {@link aodv} returns: a layer that finds routes when they are needed. */
export interface AodvLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** The next hop and the length of the active route to a destination, if there is one. */
  route(destination: number): { readonly next: number; readonly hops: number } | undefined;
}

interface Search extends Packet {
  readonly origin: number;
  readonly destination: number;
  /** The destination's: in a request the least that will do, in a reply that of the route. */
  readonly sequence: number;
  readonly hops: number;
}

interface Request extends Search {
  readonly kind: 'request';
  readonly id: string;
  readonly originSequence: number;
  readonly ttl: number;
}

interface Reply extends Search {
  readonly kind: 'reply';
  readonly lifetime: number;
}

interface RouteError extends Packet {
  readonly kind: 'error';
  /** The N flag: the routes are not lost, but a repair has made them longer. */
  readonly noDelete: boolean;
  readonly lost: readonly { readonly destination: number; readonly sequence: number }[];
}

type Message<P extends Packet> = Request | Reply | RouteError | Data<P>;

const REQUEST_BITS = 24 * 8;
const REPLY_BITS = 20 * 8;
const TTL_START = 1;
const TTL_INCREMENT = 2;
const TTL_THRESHOLD = 7;
const LOCAL_ADD_TTL = 2;
const TIMEOUT_BUFFER = 2;
const RREQ_RATELIMIT = 10;
const RERR_RATELIMIT = 10;
/** MAX_REPAIR_TTL, as a share of the diameter. */
const REPAIR_REACH = 0.3;
/** So that an error fits an 802.15.4 frame. */
const LOST_PER_ERROR = 10;
/** How many broken links one packet may meet at one station. */
const MAX_BREAKS = 3;

/** Ad hoc on-demand distance vector routing: a flooded request finds a route, and errors and repairs keep it. */
export function aodv<P extends Packet = AnyPacket>(lower: Layer, options: AodvOptions = {}): AodvLayer<P> {
  const settings = aodvSettings(options);
  const { routeTimeout, hopTime, diameter, jitter, headerBits, helloInterval } = settings;
  const netTraversalTime = 2 * hopTime * diameter;
  const router = new Router<P, Message<P>>(lower, 'aodv', onMessage);
  const { station, address } = router;
  const table = new RouteTable(station);
  // The RFC's memory of two traversals is too short for a congested network, where old requests would flood again.
  const seen = new Seen(station, 10 * netTraversalTime);
  const searches = new Map<number, { readonly process: ProcessHandle; readonly local: boolean }>();
  const rings = settings.expandingRing ? (TTL_THRESHOLD - TTL_START) / TTL_INCREMENT + 1 : 0;
  // BLACKLIST_TIMEOUT, which section 10 lengthens by the rings.
  const links = new Links(lower, (rings + settings.retries) * netTraversalTime);
  const requestLimit = new RateLimit(station, RREQ_RATELIMIT);
  const errorLimit = new RateLimit(station, RERR_RATELIMIT);
  const discoveries = station.net.counter('aodv.discoveries');
  const repairs = station.net.counter('aodv.repairs');
  const breaks = station.net.counter('aodv.breaks');
  // It outlives a crash, in place of the RFC's silence after a reboot.
  let ownSequence = 0;
  let waiting = 0;
  station.onCrash(() => searches.clear());

  function onMessage(message: Message<P>, { from, level }: Delivery): void {
    links.hear(from);
    if (message.kind === 'request') onRequest(message, from);
    else if (message.kind === 'reply') onReply(message, from);
    else if (message.kind === 'error') onError(message, from);
    else onData(message, from, level);
  }

  // Finding routes: 6.3 to 6.8

  function* ask(destination: number, ttl: number, patience: number): Process {
    yield* timer(router.random.uniform(0, jitter));
    const turn = requestLimit.book();
    if (turn > 0) yield* waitUnlessFound(destination, turn);
    if (table.active(destination)) return;
    const sequence = table.entry(destination)?.sequence ?? 0;
    const search = { bits: REQUEST_BITS + headerBits, origin: address, destination, sequence, hops: 1 };
    yield* router.send({
      ...search,
      kind: 'request',
      id: router.newId(),
      originSequence: ++ownSequence,
      ttl,
    });
    yield* waitUnlessFound(destination, patience);
  }

  function* waitUnlessFound(destination: number, seconds: number): Process {
    const end = station.localTime + seconds;
    // A signal may tell of a route that has broken since.
    while (!table.active(destination)) {
      const { type } = yield* any(signalled(), timer(Math.max(0, end - station.localTime)));
      if (type !== SIGNAL) return;
    }
  }

  const ringTime = (ttl: number): number => 2 * hopTime * (ttl + TIMEOUT_BUFFER);

  function* discover(destination: number): Process {
    discoveries.add();
    const known = table.entry(destination);
    let ttl = known ? known.hops + TTL_INCREMENT : TTL_START;
    // The first ring is tried even if it lies beyond the threshold.
    const widest = settings.expandingRing ? Math.min(Math.max(ttl, TTL_THRESHOLD), diameter - 1) : 0;
    for (; ttl <= widest && !table.active(destination); ttl += TTL_INCREMENT)
      yield* ask(destination, ttl, ringTime(ttl));
    for (let retry = 0; retry <= settings.retries && !table.active(destination); retry++)
      yield* ask(destination, diameter, netTraversalTime * 2 ** retry);
    searches.delete(destination);
  }

  function learn(destination: number, next: number, hops: number, sequence: number, life: number) {
    const route = table.offer(destination, next, hops, sequence, life);
    if (route) searches.get(destination)?.process.signal();
    return route;
  }

  function learnNeighbour(neighbour: number): void {
    table.offerNeighbour(neighbour, routeTimeout);
    searches.get(neighbour)?.process.signal();
  }

  function onRequest(request: Request, from: number): void {
    if (links.isBlacklisted(from)) return;
    learnNeighbour(from);
    const { origin, destination, hops } = request;
    if (origin === address || !seen.add(request.id)) return;
    const back = learn(origin, from, hops, request.originSequence, 2 * (netTraversalTime - hops * hopTime));
    if (!back) return;
    if (destination === address) {
      ownSequence = Math.max(ownSequence, request.sequence);
      return reply(back, address, ownSequence, 0, 2 * routeTimeout);
    }
    const known = table.entry(destination);
    const fresh = known?.valid && known.numbered && known.sequence >= request.sequence;
    if (settings.relayReplies && fresh && known.next !== from) return offerRoute(known, back);
    const sequence = Math.max(request.sequence, known?.sequence ?? 0);
    if (hops < request.ttl) router.post({ ...request, sequence, hops: hops + 1 }, jitter);
  }

  function reply(back: Route, destination: number, sequence: number, hops: number, lifetime: number): void {
    const search = { origin: back.destination, destination, sequence, hops: hops + 1 };
    station.spawn(sendReply, {
      ...search,
      kind: 'reply',
      bits: REPLY_BITS + headerBits,
      to: back.next,
      lifetime,
    });
  }

  function* sendReply(message: Reply & { readonly to: number }): Process {
    // Several relays may answer one request in the same instant.
    if (message.hops > 1 && jitter > 0) yield* timer(router.random.uniform(0, jitter / 2));
    const outcome = yield* router.send(message);
    if (outcome === 'acknowledged') links.trust(message.to);
    if (!linkFailed(outcome)) return;
    // The link may be one-way. Then the next request must come by another.
    links.suspect(message.to);
    onBreak(message.to);
  }

  function addPrecursor(route: Route | undefined, neighbour: number): void {
    if (route) (route.precursors ??= new Set()).add(neighbour);
  }

  function offerRoute(route: Route, back: Route): void {
    addPrecursor(route, back.next);
    addPrecursor(table.active(route.next), back.next);
    addPrecursor(back, route.next);
    table.extend(back, routeTimeout);
    reply(back, route.destination, route.sequence, route.hops, route.expires - station.localTime);
  }

  function onReply({ origin, destination, hops, sequence, lifetime }: Reply, from: number): void {
    links.trust(from);
    learnNeighbour(from);
    if (destination === address) return;
    const route = learn(destination, from, hops, sequence, lifetime);
    const back = table.active(origin);
    // It goes on even if it taught us nothing, or a second source would never get its answer.
    if (route?.numbered && back && route.next !== back.next) offerRoute(route, back);
  }

  // Keeping routes: 6.11 and 6.12

  function tellPrecursors(routes: readonly Route[], noDelete = false): void {
    const used = routes.filter((route) => route.precursors);
    for (let start = 0; start < used.length; start += LOST_PER_ERROR) {
      const part = used.slice(start, start + LOST_PER_ERROR);
      const users = new Set(part.flatMap((route) => [...route.precursors!]));
      const lost = part.map(({ destination, sequence }) => ({ destination, sequence }));
      station.spawn(sendError, lost, users.size === 1 ? [...users][0] : undefined, noDelete);
    }
    if (!noDelete) for (const route of used) route.precursors = undefined;
  }

  /** An error over the limit is not sent. The next packet on the dead route brings another. */
  function* sendError(lost: RouteError['lost'], to: number | undefined, noDelete: boolean): Process {
    if (jitter > 0) yield* timer(router.random.uniform(0, jitter));
    if (errorLimit.take())
      yield* router.send({ kind: 'error', bits: 32 + 64 * lost.length + headerBits, to, lost, noDelete });
  }

  function onError({ lost, noDelete }: RouteError, from: number): void {
    const affected: Route[] = [];
    for (const { destination, sequence } of lost) {
      const route = table.active(destination);
      if (route?.next !== from) continue;
      if (!noDelete) table.invalidate(route, sequence);
      affected.push(route);
    }
    tellPrecursors(affected, noDelete);
  }

  /** `victim` is the packet that found the break. Its route may be repaired here. */
  function onBreak(next: number, victim?: Data<P>): void {
    const broken = table.allActive(next);
    if (broken.length === 0) return;
    breaks.add();
    station.report('aodv.break', { next });
    for (const route of broken) table.invalidate(route);
    const mendable =
      settings.localRepair && victim && victim.origin !== address
        ? broken.find(
            ({ destination, hops }) => destination === victim.packet.to && hops <= REPAIR_REACH * diameter,
          )
        : undefined;
    if (mendable && !searches.has(mendable.destination))
      searches.set(mendable.destination, {
        process: station.spawn(repair, mendable, victim!.hops),
        local: true,
      });
    tellPrecursors(broken.filter((route) => route !== mendable));
  }

  function* repair(route: Route, hopsFromSource: number): Process {
    repairs.add();
    const { destination, hops } = route;
    const ttl = Math.min(Math.max(hops, Math.ceil(hopsFromSource / 2)) + LOCAL_ADD_TTL, diameter);
    yield* ask(destination, ttl, ringTime(ttl));
    searches.delete(destination);
    if (!table.active(destination)) tellPrecursors([route]);
    else if (route.hops > hops) tellPrecursors([route], true);
  }

  if (helloInterval < Infinity)
    links.watch(helloInterval, () => table.allActive().map(({ next }) => next), onBreak);

  // Carrying data

  function onData(data: Data<P>, from: number, level: number | undefined): void {
    const destination = data.packet.to!;
    table.extend(table.active(data.origin), routeTimeout);
    table.extend(table.active(from), routeTimeout);
    if (destination === address) return void router.deliver(data, level);
    if (data.hops >= 2 * diameter) return void router.drop(data, 'hop-limit');
    const route = table.entry(destination);
    if (route?.valid || (route && searches.has(destination))) {
      addPrecursor(route, from);
      station.spawn(forward, data);
    } else {
      station.spawn(sendError, [{ destination, sequence: route?.sequence ?? 0 }], from, false);
      router.drop(data, 'no-route');
    }
  }

  /** Waits for the search under way. A source starts one in full, unless that was one. It outlasts a packet that is called off. */
  function* awaitRoute({ packet, origin }: Data<P>): Process<CallOff | undefined> {
    const destination = packet.to!;
    waiting++;
    try {
      const search = searches.get(destination);
      const reason = search
        ? yield* router.hold(packet, search.process.join())
        : calledOff(station, router.optionsOf(packet));
      if (reason || origin !== address || search?.local === false || table.active(destination)) return reason;
      if (!searches.has(destination))
        searches.set(destination, { process: station.spawn(discover, destination), local: false });
      return yield* router.hold(packet, searches.get(destination)!.process.join());
    } finally {
      waiting--;
    }
  }

  function* forward(data: Data<P>): Process<Outcome> {
    const destination = data.packet.to!;
    for (let broken = 1; ; broken++) {
      if (!table.active(destination)) {
        if (waiting === settings.queueLimit) return router.drop(data, 'queue-full');
        const reason = yield* awaitRoute(data);
        if (reason) return router.drop(data, reason);
      }
      const route = table.active(destination);
      if (!route) return router.drop(data, 'no-route');
      const { next } = route;
      table.extend(route, routeTimeout);
      table.extend(table.active(next), routeTimeout);
      const outcome = yield* router.send({ ...data, to: next, hops: data.hops + 1 });
      if (outcome === 'acknowledged') links.trust(next);
      if (linkFailed(outcome)) onBreak(next, data);
      if (!linkFailed(outcome) || broken >= MAX_BREAKS) return router.conclude(data, outcome);
    }
  }

  function* send(packet: P): Process<Outcome> {
    router.demandDestination(packet);
    const data = router.wrap(packet, headerBits);
    return packet.to === address ? router.deliver(data) : yield* forward(data);
  }

  function route(destination: number): ReturnType<AodvLayer['route']> {
    const active = table.active(destination);
    return active && { next: active.next, hops: active.hops };
  }

  router.headerBits = headerBits;
  return router.upper.layer(send, { route });
}
