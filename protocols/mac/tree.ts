import { COLLISION, EOT, SidebandError, any, settled } from 'sideband';
import type { AnyPacket, Link, Packet, Process, Station } from 'sideband';
import type { Layer } from '../layer.js';
import type { Job } from '../queued-layer.js';
import { dataFrame } from './framing.js';
import { Slots } from './slots.js';
import { receiver, wiredMac, type WiredOptions } from './wired.js';

/** Options of {@link treeResolution}. */
export interface TreeResolutionOptions extends WiredOptions {
  /**
   * The length of a slot, in seconds: at least a frame and the longest propagation delay. It is rounded up to a tick.
   * A frame must outlast that delay.
   */
  slot: number;
}

const UNSEEN_COLLISION =
  'treeResolution: two frames shared a slot without overlapping here, so the stations cannot agree on a collision. ' +
  'Make each frame last longer than the longest delay, with headerBits if need be.';

/**
 * Binary tree collision resolution with blocked access. Stations that collide split in two by tossing coins, and
 * the first group is resolved before the second. New packets wait until all groups are.
 */
export function treeResolution<P extends Packet = AnyPacket>(
  station: Station,
  link: Link,
  options: TreeResolutionOptions,
): Layer<P> {
  const { layer, port, headerBits } = wiredMac<P>('treeResolution', station, link, options, ['slot']);
  const slots = new Slots('treeResolution', station.net, options.slot);
  const collisionOrNextSlot = any(port.wait(COLLISION), slots.next);
  const random = station.random.stream('mac');

  let framesInSlot = 0;

  function* transmit(packet: P): Process {
    framesInSlot++;
    const frame = dataFrame(station.id, packet, headerBits);
    slots.demandRoomFor(frame.bits / port.rate);
    yield* port.transmit(frame);
  }

  station.spawn(function* sender(): Process {
    // The groups form a stack: how many are on it, and how many lie above this station's.
    let groups = 0;
    let ahead = 0;
    let job: Job<P> | undefined;
    if (!slots.starting) yield* slots.next;
    while (true) {
      if (groups === 0) {
        // A packet that is queued in this very instant takes part.
        yield* settled();
        job = layer.jobs.take();
        groups = 1;
        ahead = 0;
      }
      framesInSlot = 0;
      if (job && ahead === 0 && !job.attempt()) job = undefined;
      if (job && ahead === 0) station.spawn(transmit, job.packet);

      if ((yield* collisionOrNextSlot).type === COLLISION) {
        groups++;
        if (job && (ahead > 0 || random.chance(0.5))) ahead++;
        yield* slots.next;
      } else {
        if (framesInSlot > 1) throw new SidebandError(UNSEEN_COLLISION);
        groups--;
        if (job && ahead-- === 0) {
          job.finish('sent');
          job = undefined;
        }
      }
    }
  });

  station.spawn(function* counter(): Process {
    while (yield* port.wait(EOT)) framesInSlot++;
  });

  station.spawn(receiver<P>, layer, port);
  return layer;
}
