import { any, signalled, timer } from 'sideband';
import type { AnyPacket, Packet, Process, ProcessHandle } from 'sideband';
import { knownKeys, limit, nonNegative, positive, wholeNumber } from '../checks.js';
import type { Delivery, Layer, Outcome } from '../layer.js';
import type { SendOptions } from '../send-options.js';
import { Attachment } from './attachment.js';
import { calledOff } from './call-off.js';
import { UpperSide, type AddressedLayer } from './upper-side.js';

/** Options of {@link arp}. */
export interface ArpOptions {
  /** This station's network address, a whole number. Default: the station's id. */
  address?: number;
  /** Seconds for which an answer is kept. A 'no-ack' from that neighbour ends it sooner. Default 120. */
  lifetime?: number;
  /** Seconds to wait for an answer before asking again. Default 1. */
  timeout?: number;
  /** How many times an unanswered request is repeated. Default 3. */
  retries?: number;
  /** The longest random wait before a request, in seconds. Default 0.01. */
  jitter?: number;
  /** How many packets may wait for answers. Default 64. */
  queueLimit?: number;
}

/** What {@link arp} returns: a layer whose `to` and `from` are network addresses. */
export interface ArpLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** Finds the id of the neighbour with this address, asking if need be. Undefined if nobody answers. */
  resolve(address: number): Process<number | undefined>;
}

type Message<P> = Packet & { readonly sender: number } & (
    | { readonly kind: 'request' | 'reply'; readonly target: number }
    | { readonly kind: 'data'; readonly packet: P }
  );

/** As for IPv4 over 48-bit hardware addresses. */
const MESSAGE_BITS = 28 * 8;
/** The sender's and the addressee's network addresses. */
const HEADER_BITS = 64;

/** Address resolution: asks all neighbours who has a network address, and remembers the answer. */
export function arp<P extends Packet = AnyPacket>(lower: Layer, options: ArpOptions = {}): ArpLayer<P> {
  knownKeys('arp', options, ['address', 'lifetime', 'timeout', 'retries', 'jitter', 'queueLimit']);
  const link = new Attachment<Message<P>>(lower, 'arp', onMessage);
  const { station } = link;
  const address = wholeNumber('arp: address', options.address ?? link.address);
  const lifetime = positive('arp: lifetime', options.lifetime ?? 120);
  const timeout = positive('arp: timeout', options.timeout ?? 1);
  const retries = limit('arp: retries', options.retries ?? 3);
  const jitter = nonNegative('arp: jitter', options.jitter ?? 0.01);
  const queueLimit = limit('arp: queueLimit', options.queueLimit ?? 64, 1);
  const requests = station.net.counter('arp.requests');
  const upper = new UpperSide<P>(link, address);
  const cache = new Map<number, { id: number; expires: number }>();
  const inquiries = new Map<number, ProcessHandle>();
  let waiting = 0;
  station.onCrash(() => {
    cache.clear();
    inquiries.clear();
  });

  function cached(target: number): number | undefined {
    const entry = cache.get(target);
    return entry && entry.expires > station.localTime ? entry.id : undefined;
  }

  function onMessage(message: Message<P>, { from, level }: Delivery): void {
    const { sender } = message;
    if (message.kind === 'data') {
      const { to } = message.packet;
      if (to === undefined || to === address) upper.deliver(message.packet, sender, level);
      return;
    }
    const forMe = message.target === address;
    // Bystanders correct an entry that they have, but make no new one.
    if (forMe || cache.has(sender) || inquiries.has(sender)) {
      cache.set(sender, { id: from, expires: station.localTime + lifetime });
      inquiries.get(sender)?.signal();
    }
    if (forMe && message.kind === 'request')
      link.post({ kind: 'reply', bits: MESSAGE_BITS, to: from, sender: address, target: sender });
  }

  function* inquire(target: number): Process {
    for (let retry = 0; retry <= retries && cached(target) === undefined; retry++) {
      yield* timer(link.random.uniform(0, jitter));
      requests.add();
      yield* link.send({ kind: 'request', bits: MESSAGE_BITS, sender: address, target });
      yield* any(signalled(), timer(timeout));
    }
    inquiries.delete(target);
  }

  function inquiry(target: number): ProcessHandle {
    if (!inquiries.has(target)) inquiries.set(target, station.spawn(inquire, target));
    return inquiries.get(target)!;
  }

  function* resolve(target: number): Process<number | undefined> {
    if (target === address) return link.address;
    if (cached(target) === undefined) yield* inquiry(target).join();
    return cached(target);
  }

  function* send(packet: P, sendOptions?: SendOptions): Process<Outcome> {
    const data = { kind: 'data', bits: packet.bits + HEADER_BITS, sender: address, packet } as const;
    if (packet.to === undefined) return yield* link.send(data);
    if (packet.to === address) {
      upper.deliver(packet, address);
      return 'sent';
    }
    let to = cached(packet.to);
    if (to === undefined) {
      if (waiting === queueLimit) return 'queue-full';
      waiting++;
      try {
        const reason =
          calledOff(station, sendOptions) ?? (yield* link.hold(packet, inquiry(packet.to).join()));
        if (reason) return reason;
      } finally {
        waiting--;
      }
      to = cached(packet.to);
      if (to === undefined) return 'no-route';
    }
    const outcome = yield* link.send({ ...data, to });
    // The address may have passed to another station.
    if (outcome === 'no-ack') cache.delete(packet.to);
    return outcome;
  }

  link.headerBits = HEADER_BITS;
  return upper.layer(send, { resolve });
}
