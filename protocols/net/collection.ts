import { Mailbox, timer } from 'sideband';
import type { AnyPacket, Packet, Process } from 'sideband';
import { between, flag, knownKeys, limit, nonNegative, positive, wholeNumber } from '../checks.js';
import { went, type Delivery, type Layer, type Outcome } from '../layer.js';
import { Senders } from '../queued-layer.js';
import type { SendOptions } from '../send-options.js';
import { rearrange } from '../ticket.js';
import { linkFailed } from './attachment.js';
import { calledOff, watch } from './call-off.js';
import { LinkTable, reportBits, type LinkReport, type LinkEstimate } from './link-table.js';
import { DUPLICATE_MEMORY, Router, Seen, type Data } from './router.js';
import type { AddressedLayer } from './upper-side.js';

/** Options of {@link collectionTree}. */
export interface CollectionTreeOptions {
  /** Whether this station is a sink. There can be several. Default false. */
  sink?: boolean;
  /** The mean seconds between beacons after a change. The gap doubles while all is well. Default 0.5. */
  minInterval?: number;
  /** The seconds at which the gap between beacons stops doubling. Default 64, or `minInterval` if that is more. */
  maxInterval?: number;
  /** By how many expected transmissions a new parent must be better than the present one. Default 1.5, as in TinyOS. */
  hysteresis?: number;
  /** How many times a packet that fails in the layer below is tried again, through the best parent then. Default 8. */
  retries?: number;
  /** The longest random wait before a packet is tried again, in seconds. Default 0.1. */
  jitter?: number;
  /** Seconds for which the packet at the head of the queue waits for a parent. Then it is dropped, and the next waits as long. Default 30. */
  patience?: number;
  /** How many packets may wait, besides the one being sent. Default 32. */
  queueLimit?: number;
  /** The most links that a packet crosses. Default 64. */
  hopLimit?: number;
  /** Bits added to each packet. Default 64. */
  headerBits?: number;
}

/** What {@link collectionTree} returns: a layer that carries every packet to the cheapest sink, whatever its `to`. */
export interface CollectionTreeLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** The address of the next hop towards a sink. Undefined at a sink, or without a route. */
  readonly parent: number | undefined;
  /** The expected number of transmissions from here to the sink. Infinity without a route. */
  readonly cost: number;
}

interface Beacon extends Packet {
  readonly kind: 'beacon';
  readonly cost: number;
  readonly parent: number | undefined;
  readonly links: LinkReport;
}

/** It carries its last sender's cost, by which a loop shows. */
type Reading<P extends Packet> = Data<P> & { readonly cost: number };

/** A packet in the queue. One of the station's own has a sender to tell, who may call it off until `unwatch`. */
interface Queued<P extends Packet> {
  readonly data: Data<P>;
  readonly outcome?: Mailbox<Outcome>;
  unwatch?: () => void;
}

/** Failures in a row after which a neighbour counts as dead, until it is heard again. */
const MAX_FAILURES = 3;
/** A dearer path counts as none, which ends the count to infinity in a part that is cut off. */
const MAX_COST_PER_HOP = 4;

function settings(options: CollectionTreeOptions): Required<CollectionTreeOptions> {
  const name = (option: string): string => `collectionTree: ${option}`;
  const minInterval = positive(name('minInterval'), options?.minInterval ?? 0.5);
  const { maxInterval = Math.max(64, minInterval) } = options ?? {};
  const checked = {
    sink: flag(name('sink'), options?.sink ?? false),
    minInterval,
    maxInterval: between(name('maxInterval'), maxInterval, minInterval, Infinity),
    hysteresis: nonNegative(name('hysteresis'), options?.hysteresis ?? 1.5),
    retries: limit(name('retries'), options?.retries ?? 8),
    jitter: nonNegative(name('jitter'), options?.jitter ?? 0.1),
    patience: nonNegative(name('patience'), options?.patience ?? 30),
    queueLimit: limit(name('queueLimit'), options?.queueLimit ?? 32, 1),
    hopLimit: wholeNumber(name('hopLimit'), options?.hopLimit ?? 64, 1),
    headerBits: wholeNumber(name('headerBits'), options?.headerBits ?? 64),
  };
  knownKeys('collectionTree', options, Object.keys(checked));
  return checked;
}

/** A collection tree in the manner of CTP: each station takes the parent with the fewest expected transmissions. */
export function collectionTree<P extends Packet = AnyPacket>(
  lower: Layer,
  options: CollectionTreeOptions = {},
): CollectionTreeLayer<P> {
  const { sink, minInterval, maxInterval, hysteresis, ...forwarding } = settings(options);
  const { retries, jitter, patience, queueLimit, hopLimit, headerBits } = forwarding;
  const router = new Router<P, Beacon | Reading<P>>(lower, 'collectionTree', (message, delivery) =>
    message.kind === 'beacon' ? onBeacon(message, delivery) : onReading(message, delivery),
  );
  const { station, random, address } = router;
  const table = new LinkTable<Beacon>(router, 5 * maxInterval);
  const seen = new Seen(station, DUPLICATE_MEMORY);
  const queue = new Mailbox<Queued<P>>({ capacity: queueLimit });
  const parentChanges = station.net.counter('collectionTree.parentChanges');
  const [beaconTimer, parentFound] = [station.countdown(), station.countdown()];
  const failures = new Map<number, number>();
  let parent: number | undefined;
  let cost = sink ? 0 : Infinity;
  let advertised = cost;
  let interval = minInterval;
  const senders = new Senders(station);
  station.onCrash(() => {
    queue.clear();
    failures.clear();
    parent = undefined;
    advertised = cost = sink ? 0 : Infinity;
  });

  function costVia({ id, beacon, etx }: LinkEstimate<Beacon>): number {
    const failed = failures.get(id) ?? 0;
    const total = beacon.cost + etx + failed;
    return beacon.parent === address || failed >= MAX_FAILURES || total > MAX_COST_PER_HOP * hopLimit
      ? Infinity
      : total;
  }

  function chooseParent(): void {
    if (sink) return;
    let [best, least, present] = [parent, Infinity, Infinity];
    for (const link of table.current()) {
      const via = costVia(link);
      if (link.id === parent) present = via;
      if (via < least) [best, least] = [link.id, via];
    }
    const before = parent;
    if (least === Infinity) [parent, cost] = [undefined, Infinity];
    else if (least + hysteresis < present) [parent, cost] = [best, least];
    else cost = present;
    if (parent !== before) {
      parentChanges.add();
      station.report('collectionTree.parent', { parent, cost });
      if (before === undefined) parentFound.start(0);
    }
    // Costs wander with every estimate, and more on long paths, so only a large move is news.
    if (Math.abs(cost - advertised) > Math.max(2, Math.min(cost, advertised) / 2)) beaconSoon();
  }

  // Not the Trickle class: no beacon is ever suppressed, since the links are measured by counting them.
  function scheduleBeacon(): void {
    beaconTimer.start(interval * random.uniform(0.5, 1.5));
  }

  function beaconSoon(): void {
    if (interval === minInterval) return;
    interval = minInterval;
    scheduleBeacon();
  }

  function onBeacon(beacon: Beacon, delivery: Delivery): void {
    const link = table.hear(beacon, delivery);
    failures.delete(link.id);
    chooseParent();
    // A neighbour that hears us and has no route is asking for one; so is one that has just started.
    const asks = beacon.cost === Infinity && (link.outbound > 0 || beacon.links.heard.size === 0);
    // One that has a route can become our parent only once it has heard us.
    const couldHelp = beacon.cost < Infinity && link.outbound === 0;
    if (cost < Infinity ? asks : couldHelp) beaconSoon();
  }

  function onReading(data: Reading<P>, { level }: Delivery): void {
    // A packet that comes round a loop has more hops, and is no duplicate.
    if (!seen.add(`${data.id}/${data.hops}`)) return;
    if (data.cost <= cost) beaconSoon();
    if (sink) router.deliver(data, level);
    else if (data.hops >= hopLimit) router.drop(data, 'hop-limit');
    else if (!queue.put({ data })) router.drop(data, 'queue-full');
  }

  function* forward(data: Data<P>): Process<Outcome> {
    for (let retry = 0; ; retry++) {
      chooseParent();
      if (parent === undefined) {
        parentFound.start(patience);
        const reason = yield* router.hold(data.packet, parentFound.expired());
        if (reason) return reason;
      }
      const to = parent;
      if (to === undefined) return 'no-route';
      const outcome = yield* router.send({ ...data, to, cost, hops: data.hops + 1 });
      if (went(outcome)) failures.delete(to);
      else if (linkFailed(outcome)) failures.set(to, (failures.get(to) ?? 0) + 1);
      if (went(outcome) || outcome === 'suppressed' || retry === retries) return outcome;
      const reason = yield* router.hold(data.packet, timer(random.uniform(0, jitter)));
      if (reason) return reason;
    }
  }

  station.spawn(function* beacons(): Process {
    interval = minInterval;
    while (true) {
      scheduleBeacon();
      yield* beaconTimer.expired();
      chooseParent();
      advertised = cost;
      const links = table.report();
      interval = Math.min(2 * interval, maxInterval);
      yield* router.send({ kind: 'beacon', bits: 40 + reportBits(links), cost, parent, links });
    }
  });

  station.spawn(function* forwarder(): Process {
    while (true) {
      const { data, outcome, unwatch } = (yield* queue.receive()).item;
      unwatch?.();
      const result = router.conclude(data, yield* forward(data));
      outcome?.put(result);
    }
  });

  function* send(packet: P, sendOptions?: SendOptions): Process<Outcome> {
    const data = router.wrap(packet, headerBits);
    if (sink) return router.deliver(data);
    const reason = calledOff(station, sendOptions);
    if (reason) return router.drop(data, reason);
    const outcome = new Mailbox<Outcome>();
    const entry: Queued<P> = { data, outcome };
    if (!queue.put(entry)) return router.drop(data, 'queue-full');
    entry.unwatch = watch(station, sendOptions, (why) => {
      entry.unwatch!();
      const { size } = queue;
      rearrange(queue, (all) => all.filter((other) => other !== entry));
      // A crash may have emptied the queue.
      if (queue.size < size) outcome.put(router.drop(data, why));
    });
    return yield* senders.outcomeIn(outcome);
  }

  router.headerBits = headerBits;
  return router.upper.layer(send, {
    get parent() {
      return parent;
    },
    get cost() {
      return cost;
    },
  });
}
