import { ACTIVITY, SILENCE, any, settled, timer } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Station } from 'sideband';
import { limit, nonNegative, positive, refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import type { Job } from '../queued-layer.js';
import { ACK_OPTIONS, RadioMac, type AckOptions, type RadioMacOptions } from './radio-mac.js';
import { Slots } from './slots.js';

/** Options of {@link csma}. */
export interface CsmaOptions extends RadioMacOptions, AckOptions {
  /**
   * What a station does on a busy channel. 'non', the default, backs off. 'one' waits, and sends as soon as the channel
   * is idle. A number p waits too, then sends in each idle slot with that probability; it needs `slot`.
   */
  persistence?: 'non' | 'one' | number;
  /** Makes it slotted CSMA, which senses and sends only at multiples of this many seconds. None by default. */
  slot?: number;
  /**
   * The longest random wait after a busy channel or a missing acknowledgement, in seconds. It does not grow. By default
   * 10 frame times.
   */
  backoff?: number;
  /** How often one attempt may back off before the outcome is 'channel-busy'. Default Infinity. */
  maxBackoffs?: number;
  /**
   * Seconds for which the channel must stay idle before a frame. With `slot`, they end on a slot's boundary. By default
   * 0, or with `ack` long enough for an acknowledgement to begin.
   */
  listen?: number;
}

const OPTIONS = ['persistence', 'slot', 'backoff', 'maxBackoffs', 'listen', ...ACK_OPTIONS];

/** Carrier-sense multiple access: listen, and send only if the channel is idle. The radio never sleeps. */
export function csma<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: CsmaOptions = {},
): Layer<P> {
  const mac = new RadioMac<P>('csma', station, channel, options, OPTIONS);
  const { radio, random } = mac;
  const { persistence = 'non', slot, backoff } = options;
  const p = persistence === 'non' || persistence === 'one' ? 1 : persistence;
  if (!(typeof p === 'number' && p > 0 && p <= 1))
    refuse('csma: persistence', p, '"non", "one", or a probability above 0');
  if (p < 1 && slot === undefined) refuse('csma: slot', slot, 'given for p-persistence, in seconds');
  if (backoff !== undefined) positive('csma: backoff', backoff);
  const maxBackoffs = limit('csma: maxBackoffs', options.maxBackoffs ?? Infinity);
  const listen = nonNegative('csma: listen', options.listen ?? (mac.ack ? mac.replyGap : 0));
  const slots = slot === undefined ? undefined : new Slots('csma', station.net, slot);
  const activity = radio.wait(ACTIVITY);
  const activityOrNextSlot = slots && any(activity, slots.next);
  // A fast clock must not end the wait for an acknowledgement early.
  const activityOrTimeUp = () => any(activity, timer(options.listen ?? mac.onOwnClock(listen)));

  /** With slots, the listening ends on a boundary. A station that has deferred has done its listening. */
  function* isIdle(deferred: boolean): Process<boolean> {
    const seconds = deferred ? 0 : listen;
    if (mac.occupied) yield* radio.ready();
    for (let waits = slots ? yield* slots.approach(seconds) : Number(seconds > 0); waits > 0; waits--) {
      if ((yield* activityOrNextSlot ?? activityOrTimeUp()).type === ACTIVITY) return false;
    }
    // Stations that sense in the same instant must all get the same answer.
    yield* settled();
    return !mac.occupied && !radio.busy();
  }

  function* backOff(airTime: number): Process {
    yield* timer(random.uniform(0, backoff ?? 10 * airTime));
  }

  function* acquire(airTime: number, job: Job<P>): Process<boolean> {
    let backoffs = 0;
    let deferred = false;
    while (true) {
      if (yield* isIdle(deferred)) {
        if (p === 1 || random.chance(p)) return true;
        deferred = true;
        yield* slots!.next;
      } else if (persistence !== 'non' && !deferred) {
        yield* radio.wait(SILENCE);
      } else {
        // A p-persistent station that let a slot go by, and lost the channel, backs off too.
        if (backoffs++ === maxBackoffs) return false;
        deferred = false;
        job.backOff();
        yield* backOff(airTime);
      }
    }
  }

  return mac.start({ acquire, backOff });
}
