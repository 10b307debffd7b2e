import { ACTIVITY, COLLISION, SENT, SILENCE, any, timer } from 'sideband';
import type { AnyPacket, Link, Packet, Process, Station } from 'sideband';
import { limit, refuse, wholeNumber } from '../checks.js';
import type { Layer } from '../layer.js';
import { dataFrame, serve } from './framing.js';
import { receiver, wiredMac, type WiredOptions } from './wired.js';

/** Options of {@link csmaCd}. Times are in bits at the port's rate, and the defaults are classic Ethernet's. */
export interface CsmaCdOptions extends WiredOptions {
  /**
   * The unit of backoff, and the length that short frames are padded to, in bits. It must cover a round trip. Default
   * 512.
   */
  slotBits?: number;
  /** The silence between frames, in bit times. Default 96. */
  gapBits?: number;
  /** The length of the jam after a collision, in bits. Default 32. */
  jamBits?: number;
  /** How many more times a frame that collides is sent, before the outcome is 'channel-busy'. Default 15. */
  retries?: number;
  /** Replaces the exponential backoff: a station sends in each idle slot with this probability. None by default. */
  persistence?: number;
}

const OPTIONS = ['slotBits', 'gapBits', 'jamBits', 'retries', 'persistence'];
/** The backoff window stops doubling after this many collisions. */
const BACKOFF_LIMIT = 10;

/** CSMA with collision detection and truncated binary exponential backoff, as in Ethernet. */
export function csmaCd<P extends Packet = AnyPacket>(
  station: Station,
  link: Link,
  options: CsmaCdOptions = {},
): Layer<P> {
  const { layer, port, headerBits } = wiredMac<P>('csmaCd', station, link, options, OPTIONS);
  const slotBits = wholeNumber('csmaCd: slotBits', options.slotBits ?? 512, 1);
  const slot = slotBits / port.rate;
  const gap = wholeNumber('csmaCd: gapBits', options.gapBits ?? 96) / port.rate;
  const jam = wholeNumber('csmaCd: jamBits', options.jamBits ?? 32, 1) / port.rate;
  const retries = limit('csmaCd: retries', options.retries ?? 15);
  const p = options.persistence;
  if (p !== undefined && !(typeof p === 'number' && p > 0 && p <= 1))
    refuse('csmaCd: persistence', p, 'a probability above 0');
  const random = station.random.stream('mac');
  const deferral = station.countdown();
  station.onCrash(() => deferral.stop());

  /** Holds the sender back while there is a signal, and for the gap after it. */
  station.spawn(function* deference(): Process {
    if (!port.busy()) deferral.start(0);
    while (true) {
      yield* port.wait(ACTIVITY);
      deferral.stop();
      yield* port.wait(SILENCE);
      deferral.start(gap);
      yield* deferral.expired();
    }
  });

  serve(layer, function* (job) {
    const { packet } = job;
    const frame = dataFrame(station.id, packet, Math.max(headerBits, slotBits - packet.bits));
    for (let collisions = 1; ; collisions++) {
      yield* deferral.expired();
      while (p !== undefined && !random.chance(p)) {
        yield* timer(slot);
        yield* deferral.expired();
      }
      if (!job.attempt()) return 'cancelled';
      if ((yield* any(port.transmit(frame), port.wait(COLLISION))).type === SENT) return 'sent';
      yield* port.jam(jam);
      if (collisions > retries) return 'channel-busy';
      if (p !== undefined) continue;
      job.backOff();
      yield* timer(slot * random.integer(0, 2 ** Math.min(collisions, BACKOFF_LIMIT) - 1));
    }
  });

  station.spawn(receiver<P>, layer, port);
  return layer;
}
