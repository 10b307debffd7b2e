import { Mailbox } from 'sideband';
import type { AnyPacket, Packet } from 'sideband';
import { between, knownKeys, limit, nonNegative, positive, refuse } from '../checks.js';
import type { Discipline } from './queueing.js';

/** Options of {@link dropTail}, which the other disciplines take too. */
export interface DropTailOptions {
  /** How many packets may wait, besides the one being sent. Fair queueing applies it to each flow. Default Infinity. */
  queueLimit?: number;
}

/** Checks a discipline's options, and returns its limit. */
function capacityOf(name: string, options: DropTailOptions, ownOptions: readonly string[]): number {
  // `queueing` calls a discipline with its station.
  if (options instanceof Object && 'transceiver' in options)
    refuse('queueing: discipline', name, `what that function returns: write ${name}({ ... })`);
  knownKeys(name, options, [...ownOptions, 'queueLimit']);
  return limit(`${name}: queueLimit`, options.queueLimit ?? Infinity, 1);
}

/** First in, first out. A packet that finds the queue full is dropped. */
export function dropTail<P extends Packet = AnyPacket>(options: DropTailOptions = {}): Discipline<P> {
  const capacity = capacityOf('dropTail', options, []);
  return (_, drop) => {
    const queue = new Mailbox<P>({ capacity });
    return {
      enqueue(packet) {
        if (!queue.put(packet)) drop(packet);
      },
      dequeue: () => queue.take(),
    };
  };
}

/** Options of {@link red}. */
export interface RedOptions extends DropTailOptions {
  /** The queue's average length, in packets, from which some arrivals are dropped. Default 5. */
  min?: number;
  /** The queue's average length, in packets, from which all arrivals are dropped. Default 3 × `min`. */
  max?: number;
  /** The chance of a drop just below `max`, before drops are evened out. Default 0.1. */
  probability?: number;
  /** The share that the queue's present length has in the moving average. Default 0.002. */
  weight?: number;
  /**
   * The seconds that a typical packet takes to send. On an idle line the average falls as if an empty queue were
   * seen this often. Default 0.001.
   */
  packetTime?: number;
}

/** Random early detection: the longer the queue has been of late, the more arrivals are dropped. */
export function red<P extends Packet = AnyPacket>(options: RedOptions = {}): Discipline<P> {
  const capacity = capacityOf('red', options, ['min', 'max', 'probability', 'weight', 'packetTime']);
  const min = nonNegative('red: min', options.min ?? 5);
  const max = nonNegative('red: max', options.max ?? 3 * min);
  if (max <= min) refuse('red: max', max, `above min, ${min}`);
  const probability = between('red: probability', options.probability ?? 0.1, 0, 1);
  const weight = between('red: weight', positive('red: weight', options.weight ?? 0.002), 0, 1);
  const packetTime = positive('red: packetTime', options.packetTime ?? 0.001);

  return (station, drop) => {
    const queue = new Mailbox<P>({ capacity });
    const random = station.random.stream('red');
    let average = 0;
    let accepted = 0;
    let idleSince: number | undefined;

    function dropsEarly(): boolean {
      if (average < min || average >= max) {
        accepted = 0;
        return average >= max;
      }
      const chance = (probability * (average - min)) / (max - min);
      // The chance grows with each packet that is let in, so the gaps between drops are uniform.
      const drops = random.next() * (1 - accepted * chance) < chance;
      accepted = drops ? 0 : accepted + 1;
      return drops;
    }

    return {
      enqueue(packet) {
        if (idleSince === undefined) average += weight * (queue.size - average);
        else average *= (1 - weight) ** (Math.max(0, station.localTime - idleSince) / packetTime);
        if (dropsEarly() || !queue.put(packet)) drop(packet);
      },
      dequeue() {
        idleSince = queue.size === 0 ? station.localTime : undefined;
        return queue.take();
      },
    };
  };
}

/** Options of {@link fairQueueing}. */
export interface FairQueueingOptions<P extends Packet = AnyPacket> extends DropTailOptions {
  /** Names a packet's flow, as `(packet) => packet.to` does. Each flow has a queue of its own. */
  flow: (packet: P) => unknown;
  /** The bits that a flow may send in each round. A function of the flow gives unequal shares. Default 12,000. */
  quantum?: number | ((flow: unknown) => number);
}

/** Fair queueing by deficit round robin: each flow has a queue, and busy flows send bits in the ratio of their quanta. */
export function fairQueueing<P extends Packet = AnyPacket>(options: FairQueueingOptions<P>): Discipline<P> {
  const capacity = capacityOf('fairQueueing', options, ['flow', 'quantum']);
  const { flow: flowOf, quantum = 12_000 } = options;
  if (typeof flowOf !== 'function')
    refuse('fairQueueing: flow', flowOf, 'a function, such as (packet) => packet.to');
  const quantumOf = (flow: unknown): number =>
    positive('fairQueueing: quantum', typeof quantum === 'function' ? quantum(flow) : quantum);
  if (typeof quantum !== 'function') quantumOf(undefined);

  return (_, drop) => {
    const flows = new Map<unknown, { queue: Mailbox<P>; deficit: number }>();
    /** The flows that have packets, in the order of their turns. */
    const round = new Mailbox<unknown>();
    let turnHasBegun = false;
    return {
      enqueue(packet) {
        const name = flowOf(packet);
        if (!flows.has(name)) {
          flows.set(name, { queue: new Mailbox({ capacity }), deficit: 0 });
          round.put(name);
        }
        if (!flows.get(name)!.queue.put(packet)) drop(packet);
      },
      dequeue() {
        while (round.size > 0) {
          const flow = flows.get(round.peek())!;
          if (!turnHasBegun) flow.deficit += quantumOf(round.peek());
          const packet = flow.queue.peek();
          turnHasBegun = packet !== undefined && packet.bits <= flow.deficit;
          if (turnHasBegun) {
            flow.deficit -= packet!.bits;
            return flow.queue.take();
          }
          // A flow that has run empty leaves the round, and loses what it has saved.
          if (packet) round.put(round.take());
          else flows.delete(round.take());
        }
        return undefined;
      },
    };
  };
}

/** Options of {@link tokenBucket}. */
export interface TokenBucketOptions extends DropTailOptions {
  /** The bits a second with which the bucket fills. */
  rate: number;
  /** The bits that the bucket holds, which is the longest burst. It starts full. */
  depth: number;
}

/** A share of a packet's tokens that is put down to floating-point arithmetic. */
const ROUNDING = 1e-9;

/** A shaper: packets wait in order for a token for each bit, so at most `depth` + `rate` × t bits go in any time t. */
export function tokenBucket<P extends Packet = AnyPacket>(options: TokenBucketOptions): Discipline<P> {
  const capacity = capacityOf('tokenBucket', options, ['rate', 'depth']);
  const rate = positive('tokenBucket: rate', options.rate);
  const depth = positive('tokenBucket: depth', options.depth);

  return (station, drop) => {
    const queue = new Mailbox<P>({ capacity });
    let tokens = depth;
    let filledAt = 0;
    return {
      enqueue(packet) {
        if (packet.bits > depth)
          refuse('tokenBucket: depth', depth, `at least ${packet.bits}, or this packet would wait for ever`);
        if (!queue.put(packet)) drop(packet);
      },
      dequeue() {
        tokens = Math.min(depth, tokens + rate * Math.max(0, station.localTime - filledAt));
        filledAt = station.localTime;
        const bits = queue.peek()?.bits;
        if (bits === undefined) return undefined;
        if (tokens < bits * (1 - ROUNDING)) return (bits - tokens) / rate;
        tokens -= bits;
        return queue.take();
      },
    };
  };
}
