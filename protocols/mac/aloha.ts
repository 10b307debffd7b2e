import { timer } from 'sideband';
import type { AnyPacket, Packet, RFChannel, Station } from 'sideband';
import { positive } from '../checks.js';
import type { Layer } from '../layer.js';
import { ACK_OPTIONS, RadioMac, type AckOptions, type RadioMacOptions } from './radio-mac.js';
import { Slots } from './slots.js';

/** Options of {@link aloha}. */
export interface AlohaOptions extends RadioMacOptions, AckOptions {
  /** Makes it slotted ALOHA, with slots of this many seconds. Leave room in them for any acknowledgement. None by default. */
  slot?: number;
  /** The longest random wait before a retry, in seconds. It does not grow. By default 10 frame times, or 10 slots. */
  backoff?: number;
}

/** ALOHA: send at once, or at the start of the next slot, without listening first. */
export function aloha<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: AlohaOptions = {},
): Layer<P> {
  const mac = new RadioMac<P>('aloha', station, channel, options, ['slot', 'backoff', ...ACK_OPTIONS]);
  const { radio, random } = mac;
  const { slot, backoff } = options;
  if (backoff !== undefined) positive('aloha: backoff', backoff);
  const slots = slot === undefined ? undefined : new Slots('aloha', station.net, slot);

  return mac.start({
    *acquire(airTime) {
      slots?.demandRoomFor(airTime);
      while (true) {
        if (slots && !slots.starting) yield* slots.next;
        // A radio that is still turning round would begin late, and spill into the next slot.
        if (!(slots ? mac.occupied : radio.transmitting)) return true;
        // It is acknowledging another station's frame, or has just sent its own.
        yield* radio.ready();
      }
    },
    *backOff(airTime) {
      yield* timer(random.uniform(0, backoff ?? 10 * (slot ?? airTime)));
    },
  });
}
