import { Mailbox, SidebandError } from 'sideband';
import type { AnyPacket, Packet, Process } from 'sideband';
import { refuse } from '../checks.js';
import { checkedCopy, went, type Layer, type Outcome } from '../layer.js';
import { Senders } from '../queued-layer.js';
import { Receipt, type SendOptions } from '../send-options.js';
import { addressOf, linkFailed } from './attachment.js';
import { leastMaxBits } from './fan-out.js';
import { UpperSide } from './upper-side.js';

/** All the copies of one packet share a stamp. It is no header, so a neighbour with a bare MAC understands them too. */
const STAMP = Symbol('interfaces');

interface Stamp {
  /** A station with a bare MAC may pass a packet on with another's stamp. */
  readonly sender: number;
}

function checkLayers(layers: readonly Layer[]): void {
  const isLayer = (layer: Layer): boolean =>
    typeof layer?.send === 'function' && typeof layer.receive === 'function';
  if (!(layers instanceof Array) || layers.length === 0 || !layers.every(isLayer))
    refuse(
      'interfaces: the argument',
      layers,
      'a list of one or more layers, as in interfaces([line, radio])',
    );
  layers.forEach((layer, index) => {
    const what = `interfaces: the station of layer ${index}`;
    if (layer.station !== layers[0].station)
      refuse(what, layer.station.name, `that of the first, "${layers[0].station.name}"`);
    if (addressOf(layer) !== addressOf(layers[0]))
      refuse(
        `interfaces: the address of layer ${index}`,
        addressOf(layer),
        `that of the first, ${addressOf(layers[0])}`,
      );
    if (layers.indexOf(layer) < index)
      throw new SidebandError(`interfaces: layer ${index} is in the list twice. Give each layer once.`);
  });
}

/**
 * Joins a station's link layers into one, so that a router can forward between them. A broadcast goes out on all. A
 * packet for a neighbour goes where that was last heard, or on all if it has not been. The joined layer adds no
 * header, and its `maxBits` is the least of theirs.
 */
export function interfaces<P extends Packet = AnyPacket>(layers: readonly Layer[]): Layer<P> {
  checkLayers(layers);
  const all = [...layers];
  const { station } = all[0];
  const address = addressOf(all[0]);
  const maxBits = leastMaxBits(all);
  const upper = new UpperSide<P>(
    { station, lower: { maxBits }, protocol: 'interfaces', headerBits: 0 },
    address,
  );
  const senders = new Senders(station);
  /** For each neighbour, the interfaces on which it has been heard. The first is in use. */
  const ways = new Map<number, Layer[]>();
  let seen = new WeakSet<Stamp>();
  station.onCrash(() => {
    ways.clear();
    seen = new WeakSet();
  });

  function rank(neighbour: number, layer: Layer, place: 'first' | 'last'): void {
    const others = ways.get(neighbour)?.filter((other) => other !== layer) ?? [];
    ways.set(neighbour, place === 'first' ? [layer, ...others] : [...others, layer]);
  }

  function* listener(layer: Layer, next: ReturnType<Layer['receive']>): Process {
    while (true) {
      const { packet, from, level } = yield* next;
      const stamp = (packet as { [STAMP]?: Stamp })[STAMP];
      const isCopy = stamp?.sender === from && seen.has(stamp);
      // A copy has come the slower way.
      rank(from, layer, isCopy ? 'last' : 'first');
      if (isCopy) continue;
      if (stamp?.sender === from) seen.add(stamp);
      upper.deliver(packet as P, from, level);
    }
  }

  function* sender(
    layer: Layer,
    packet: P,
    options: SendOptions | undefined,
    outcomes: Mailbox<Outcome>,
  ): Process {
    const outcome = yield* layer.send(packet, options);
    const { to } = packet;
    if (to !== undefined && outcome === 'acknowledged' && !ways.has(to)) rank(to, layer, 'first');
    if (to !== undefined && linkFailed(outcome) && ways.get(to)?.includes(layer)) rank(to, layer, 'last');
    outcomes.put(outcome);
  }

  /** The first success is the outcome, or else one stalled interface would hold up the others. */
  function* send(packet: P, options?: SendOptions): Process<Outcome> {
    const known = packet.to === undefined ? undefined : ways.get(packet.to)?.[0];
    const chosen = known ? [known] : all;
    const copies = options?.receipt && chosen.length > 1 ? split(options.receipt, chosen.length) : undefined;
    const outcomes = new Mailbox<Outcome>({ itemName: 'the outcome of send on an interface' });
    chosen.forEach((layer, index) =>
      station.spawn(
        sender,
        layer,
        packet,
        copies ? { ...options, receipt: copies[index] } : options,
        outcomes,
      ),
    );
    let result: Outcome | undefined;
    for (let left = chosen.length; left > 0; left--) {
      const outcome = yield* senders.outcomeIn(outcomes);
      const isFinal = went(outcome) || outcome === 'crashed';
      // Silence on one interface says little if the packet never left on another.
      if (isFinal || result === undefined || linkFailed(result)) result = outcome;
      if (isFinal) break;
    }
    if (copies) sum(copies, options!.receipt!);
    return result === 'acknowledged' && packet.to === undefined ? 'sent' : result!;
  }

  for (const layer of all) station.spawn(listener, layer, layer.receive());
  const joined = upper.layer(send);
  const sendStamped = joined.send.bind(joined);
  joined.send = (packet, options) => {
    const copy = Object.freeze(Object.assign({}, checkedCopy(packet), { [STAMP]: { sender: address } }));
    if (copy.bits > maxBits)
      refuse("The packet's bits", copy.bits, `at most ${maxBits}, to fit every interface`);
    return sendStamped(copy, options);
  };
  return joined;
}

/** A receipt for each copy of a packet, all of which the sender's can call off. */
function split(receipt: Receipt, count: number): Receipt[] {
  const copies = Array.from({ length: count }, () => new Receipt());
  receipt.onCancel = () => copies.forEach((copy) => copy.cancel());
  if (receipt.isCancelled) receipt.onCancel();
  return copies;
}

function sum(copies: readonly Receipt[], receipt: Receipt): void {
  for (const { attempts, firstAttemptAt } of copies) {
    receipt.attempts += attempts;
    if (firstAttemptAt !== undefined)
      receipt.firstAttemptAt = Math.min(receipt.firstAttemptAt ?? Infinity, firstAttemptAt);
  }
}
