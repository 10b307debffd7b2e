// Chase combining: a receiver keeps the copies of a packet that it could not decode, and adds their SINRs.
import type { AnyPacket, Decider, Packet, Reception } from 'sideband';
import { flag, knownKeys, nonNegative, refuse, wholeNumber } from '../checks.js';
import { areAlike, decodes } from './combining.js';
import { checkInner, perReceiver, wrapped } from './wrapping.js';

/** Options of {@link chaseCombining}. */
export interface ChaseOptions<P extends Packet = AnyPacket> {
  /** Gives what the copies of one packet share, such as its sequence number. A packet without one is judged alone. */
  identify: (packet: P) => number | string | undefined;
  /** How many undecoded packets are kept for each sender and addressee. The oldest goes first. Default 1. */
  buffers?: number;
  /** The linear SINR that a preamble needs for its copy to be kept. Default 0: every copy is kept. */
  acquireFrom?: number;
  /** Whether copies combine whoever sent them, as a relay's must with the source's. Default false. */
  anySender?: boolean;
}

/** What is held of one packet. */
interface Held {
  readonly copies: Reception[];
  /** One draw serves every attempt. A fresh one each time would be a gain of its own, beside that of combining. */
  readonly draw: number;
}

/** By the packet's identity. */
type Buffers = Map<number | string, Held>;

/**
 * Wraps a decider so that it judges each body together with the earlier copies. A MAC that retransmits becomes
 * hybrid ARQ with no change: the copy that completes a packet gives EOT, and the others LOST.
 */
export function chaseCombining<P extends Packet = AnyPacket>(
  decider: Decider,
  options: ChaseOptions<P>,
): Decider {
  checkInner('chaseCombining', decider);
  knownKeys('chaseCombining', options, ['identify', 'buffers', 'acquireFrom', 'anySender']);
  const { identify } = options;
  if (typeof identify !== 'function')
    refuse('chaseCombining: identify', identify, 'a function, such as (packet) => packet.sequence');
  const capacity = wholeNumber('chaseCombining: buffers', options.buffers ?? 1, 1);
  const acquireFrom = nonNegative('chaseCombining: acquireFrom', options.acquireFrom ?? 0);
  const anySender = flag('chaseCombining: anySender', options.anySender ?? false);

  const memoryAt = perReceiver(() => new Map<string, Buffers>());
  function buffersFor({ receiver, sender, packet }: Reception): Buffers {
    const memory = memoryAt(receiver);
    const flow = `${anySender ? '' : sender.station.id} ${packet.to}`;
    if (!memory.has(flow)) memory.set(flow, new Map());
    return memory.get(flow)!;
  }

  function accept(body: Reception): boolean {
    const identity = identify(body.packet as P);
    if (identity === undefined) return !body.error();
    const buffers = buffersFor(body);
    let held = buffers.get(identity);
    if (!held || !areAlike(held.copies[0], body)) held = { copies: [], draw: body.random.next() };
    held.copies.push(body);
    buffers.delete(identity);
    if (decodes(decider, held.copies, held.draw)) return true;
    buffers.set(identity, held);
    if (buffers.size > capacity) buffers.delete(buffers.keys().next().value!);
    return false;
  }

  return wrapped(decider, {
    acquire: (preamble) => acquireFrom === 0 || preamble.minSinr >= acquireFrom,
    accept,
  });
}
