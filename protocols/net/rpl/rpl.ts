import type { AnyPacket, Packet, Process } from 'sideband';
import type { Delivery, Layer, Outcome } from '../../layer.js';
import { Receipt, type SendOptions } from '../../send-options.js';
import { followsTree } from '../../tree-follower.js';
import { linkFailed } from '../attachment.js';
import { calledOff } from '../call-off.js';
import { DUPLICATE_MEMORY, Router, Seen, type Data } from '../router.js';
import type { AddressedLayer } from '../upper-side.js';
import { Dodag } from './dodag.js';
import type { Control, Dao, Routed } from './messages.js';
import { HOP } from './objectives.js';
import { settingsOf, type RplOptions } from './options.js';
import { Registration } from './registration.js';
import { Routes } from './routes.js';

/** What {@link rpl} returns: a layer that carries packets up and down a tree. */
export interface RplLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** The address of the preferred parent. Undefined at the root, or without a route. */
  readonly parent: number | undefined;
  /** The station's rank: 256 at the root, at least 256 more with each hop, and Infinity without a route. */
  readonly rank: number;
  /** The child through which a destination is reached. Undefined unless it is known to lie below this station. */
  childToward(destination: number): number | undefined;
}

/** RPL (RFC 6550) in storing mode: a packet climbs until a station knows the way down to its destination. */
export function rpl<P extends Packet = AnyPacket>(lower: Layer, options: RplOptions = {}): RplLayer<P> {
  const settings = settingsOf(options);
  const router = new Router<P, Control | Routed<P>>(lower, 'rpl', onMessage);
  const { station, random, address } = router;
  const seen = new Seen(station, DUPLICATE_MEMORY);
  const parentChanges = station.net.counter('rpl.parentChanges');
  const routes = new Routes(station);
  const dodag: Dodag = new Dodag(station, random, settings, transmit, {
    parentChanged(before) {
      parentChanges.add();
      station.report('rpl.parent', { parent: dodag.parent, rank: dodag.rank });
      tellMac();
      registration.parentChanged(before);
    },
    routesRequested: () => registration.registerAll(),
    isDescendant: (other) => routes.nextHop(other) !== undefined,
  });
  const registration = new Registration(router, lower.maxBits ?? Infinity, settings, transmit, routes, dodag);
  let told = '';

  function tellMac(): void {
    if (!followsTree(lower)) return;
    const place = {
      parent: dodag.parent,
      children: routes.children(),
      depth: Math.floor(dodag.rank / HOP) - 1,
    };
    const summary = `${place.parent} ${place.depth} ${place.children.join()}`;
    if (summary !== told) lower.followTree(place);
    told = summary;
  }

  function* transmit(message: Control | Routed<P>): Process<Outcome> {
    if (message.to === undefined) return yield* router.send(message);
    const given = message.kind === 'data' ? router.optionsOf(message.packet) : undefined;
    const receipt = given?.receipt ?? new Receipt();
    const before = receipt.attempts;
    const outcome = yield* router.send(message, { ...given, receipt });
    dodag.measure(message.to, outcome, receipt.attempts - before);
    return outcome;
  }

  function onMessage(message: Control | Routed<P>, { from, level }: Delivery): void {
    if (message.kind === 'data') return onData(message, from, level);
    if (message.kind === 'dis') dodag.hearDis(from);
    else if (message.kind === 'dio') dodag.hearDio(message, from, level);
    else if (message.kind === 'dao') onDao(message, from);
    else registration.hearAck(message);
    tellMac();
  }

  function onDao(dao: Dao, from: number): void {
    if (dao.sequence !== undefined) {
      // Its sender takes this station for its parent.
      if (from === dodag.parent) dodag.disqualify(from);
      if (dodag.rank === Infinity) dodag.inconsistent();
    }
    registration.hearDao(dao, from);
  }

  function onData(data: Routed<P>, from: number, level: number | undefined): void {
    // A packet that comes round a loop has more hops, and is no duplicate.
    if (!seen.add(`${data.id}/${data.hops}`)) return;
    const destination = data.packet.to!;
    if (destination === address) return void router.deliver(data, level);
    if (data.down) dodag.hearRank(from, data.senderRank);
    // Ranks fall on the way up and rise on the way down. One exception is forgiven (11.2.2.2).
    const isAmiss = data.down ? data.senderRank >= dodag.rank : data.senderRank <= dodag.rank;
    if (isAmiss) dodag.inconsistent();
    const isDeadEnd = data.down && routes.nextHop(destination) === undefined;
    if (isDeadEnd || (isAmiss && data.rankError)) {
      if (isDeadEnd) registration.withdraw([destination], from);
      router.drop(data, 'unreachable');
    } else if (data.hops >= settings.hopLimit) {
      router.drop(data, 'hop-limit');
    } else {
      // A child that sends a packet up has no way down for it.
      if (!data.down && routes.nextHop(destination) === from) registration.lose(destination, from);
      station.spawn(forward, data, data.rankError || isAmiss);
    }
  }

  function* forward(data: Data<P>, rankError: boolean): Process<Outcome> {
    const destination = data.packet.to!;
    const child = routes.nextHop(destination);
    const [to, down] = [child ?? dodag.parent, child !== undefined];
    if (to === undefined) return router.drop(data, 'no-route');
    const outcome = yield* transmit({
      ...data,
      to,
      hops: data.hops + 1,
      down,
      senderRank: dodag.rank,
      rankError,
    });
    if (down && linkFailed(outcome)) routes.demote(destination, to);
    return router.conclude(data, outcome);
  }

  function* originate(packet: P, sendOptions?: SendOptions): Process<Outcome> {
    const data = router.wrap(packet, settings.headerBits);
    if (packet.to === address) return router.deliver(data);
    const reason = calledOff(station, sendOptions);
    return reason ? router.drop(data, reason) : yield* forward(data, false);
  }

  function send(packet: P, sendOptions?: SendOptions): Process<Outcome> {
    router.demandDestination(packet);
    return originate(packet, sendOptions);
  }

  station.spawn(function* rplStart(): Process {
    tellMac();
    if (settings.root) dodag.inconsistent();
    else yield* dodag.solicit();
  });
  if (!settings.root) {
    station.spawn(function* prober(): Process {
      yield* dodag.probe();
    });
    station.spawn(function* registrar(): Process {
      yield* registration.run();
    });
  }
  if (followsTree(lower)) lower.onLeave(() => dodag.forgetNeighbours());

  router.headerBits = settings.headerBits;
  return router.upper.layer(send, {
    get parent() {
      return dodag.parent;
    },
    get rank() {
      return dodag.rank;
    },
    childToward: (destination: number) => routes.nextHop(destination),
  });
}
