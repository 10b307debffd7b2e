import type { AnyPacket, Packet, RFChannel, Station } from 'sideband';
import { wholeNumber } from '../checks.js';
import type { Layer } from '../layer.js';
import { ACK_OPTIONS, RadioMac, type AckOptions, type RadioMacOptions } from './radio-mac.js';
import { Slots } from './slots.js';

/** Options of {@link tdma}. */
export interface TdmaOptions extends RadioMacOptions, AckOptions {
  /** The length of a slot, in seconds. Leave room for propagation and any acknowledgement. */
  slot: number;
  /** How many slots make a cycle. */
  slots: number;
  /** The number of this station's slot, from 0. By default the station's id. */
  index?: number;
}

/** Time-division multiple access: each station sends one frame a cycle, at the start of its own slot. */
export function tdma<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: TdmaOptions,
): Layer<P> {
  const mac = new RadioMac<P>('tdma', station, channel, options, ['slot', 'slots', 'index', ...ACK_OPTIONS]);
  const count = wholeNumber('tdma: slots', options.slots, 1);
  const index = wholeNumber(
    "tdma: index, by default the station's id,",
    options.index ?? station.id,
    0,
    count - 1,
  );
  const own = new Slots('tdma', station.net, options.slot, count, index);

  return mac.start({
    *acquire(airTime) {
      own.demandRoomFor(airTime);
      if (!own.starting) yield* own.next;
      // A radio that is still turning round would begin late, and spill into the next slot.
      while (mac.occupied) yield* own.next;
      return true;
    },
  });
}
