import { Mailbox, SidebandError } from 'sideband';
import type { AnyPacket, Packet, Process, Station } from 'sideband';
import { alarm } from '../alarm.js';
import { knownKeys, positive, refuse } from '../checks.js';
import { frozenCopy, type Layer } from '../layer.js';
import { addressOf } from '../net/attachment.js';
import type { AddressedLayer } from '../net/upper-side.js';
import { QueuedLayer, type Job } from '../queued-layer.js';
import { roundUpToTick } from '../ticks.js';

/**
 * Decides which packets wait, and which goes next. It is a function that makes an empty queue, at the start and
 * after each crash. The queue may `drop` any packet that it has been given and has not passed on.
 */
export type Discipline<P extends Packet = AnyPacket> = (
  station: Station,
  drop: (packet: P) => void,
) => {
  /** A packet has arrived. */
  enqueue(packet: P): void;
  /** The layer below is free. Returns a packet, or the seconds after which to ask again, or undefined if none waits. */
  dequeue(): P | number | undefined;
};

/** Options of {@link queueing}. */
export interface QueueingOptions<P extends Packet = AnyPacket> {
  /** What `dropTail`, `red`, `fairQueueing` or `tokenBucket` returns, or a discipline of your own. */
  discipline: Discipline<P>;
}

/** What {@link queueing} returns. */
export interface QueueingLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** How many packets wait, besides the one being sent. */
  readonly length: number;
}

/**
 * A queue in front of a layer, which gets one packet at a time. It adds no header, so the other end needs none. A
 * packet that the discipline drops gets the outcome 'queue-full'.
 */
export function queueing<P extends Packet = AnyPacket>(
  lower: Layer<P>,
  options: QueueingOptions<NoInfer<P>>,
): QueueingLayer<P> {
  if (!lower?.station) refuse('queueing: the lower layer', lower, 'a Layer, such as pointToPoint makes');
  knownKeys('queueing', options, ['discipline']);
  const { station } = lower;
  const layer = new QueuedLayer<P>(station, { name: 'queueing', maxBits: lower.maxBits });
  const waiting = new Map<P, Job<P>>();
  const chosen = new Mailbox<Job<P>>({ itemName: 'a packet from the queue' });
  const pause = alarm(station, choose);
  let queue = emptyQueue();
  let isBusy = false;

  function emptyQueue(): ReturnType<Discipline<P>> {
    const { discipline } = options;
    const drop = (packet: P): void => release(packet).finish('queue-full');
    const made = typeof discipline === 'function' && discipline(station, drop);
    if (made && typeof made.enqueue === 'function' && typeof made.dequeue === 'function') return made;
    return refuse(
      'queueing: discipline',
      discipline,
      'one such as dropTail({ queueLimit: 50 }), or a function that returns { enqueue, dequeue }',
    );
  }

  function release(packet: P): Job<P> {
    const job = waiting.get(packet);
    if (job && waiting.delete(packet)) return job;
    throw new SidebandError(
      'The discipline gave up a packet that is not in its queue. Dequeue or drop each packet once, and not a copy of it.',
    );
  }

  function choose(): void {
    if (isBusy) return;
    const next = queue.dequeue();
    if (next === undefined) return;
    if (typeof next === 'number')
      return pause.start(roundUpToTick(station.net, positive("queueing: dequeue's seconds", next)));
    isBusy = true;
    chosen.put(release(next));
  }

  station.spawn(function* admitter(): Process {
    while (true) {
      const { item: job } = yield* layer.jobs.receive();
      const packet = waiting.has(job.packet) ? frozenCopy(job.packet) : job.packet;
      waiting.set(packet, job);
      queue.enqueue(packet);
      choose();
    }
  });
  station.spawn(function* server(): Process {
    while (true) {
      const { item: job } = yield* chosen.receive();
      const { packet, power, priority } = job;
      if (job.attempt()) job.finish(yield* lower.send(packet, { power, priority }));
      isBusy = false;
      choose();
    }
  });
  station.spawn(function* receiver(): Process {
    while (true) layer.deliver(yield* lower.receive());
  });
  station.onCrash(() => {
    waiting.clear();
    chosen.clear();
    queue = emptyQueue();
    isBusy = false;
  });

  return Object.defineProperty(Object.assign(layer, { address: addressOf(lower), length: 0 }), 'length', {
    get: () => waiting.size,
  });
}
