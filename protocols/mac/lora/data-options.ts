// What devices and servers alike are told about their packets.
import type { AnyPacket, Packet } from 'sideband';
import { flag, wholeNumber } from '../../checks.js';

/** How a LoRaWAN device or server sends its packets. */
export interface DataOptions<P extends Packet = AnyPacket> {
  /** Whether packets go as confirmed frames: all, none (the default), or those that a function picks. */
  ack?: boolean | ((packet: P) => boolean);
  /** How many more times an unanswered confirmed frame, or a device's join request, is sent. Default 7. */
  retries?: number;
  /** The FPort of the frames, from 1 (the default) to 223. */
  fPort?: number;
  /** How many packets may wait, besides the one being sent. By default there is no limit. */
  queueLimit?: number;
}

export const DATA_OPTIONS = ['ack', 'retries', 'fPort', 'queueLimit'];

export interface DataRules<P extends Packet> {
  readonly confirms: (packet: P) => boolean;
  readonly retries: number;
  readonly port: number;
}

export function dataRules<P extends Packet>(name: string, options: DataOptions<P>): DataRules<P> {
  const { ack = false, retries = 7, fPort = 1 } = options;
  if (typeof ack !== 'function') flag(`${name}: ack`, ack);
  return {
    confirms: (packet) => (typeof ack === 'function' ? Boolean(ack(packet)) : ack),
    retries: wholeNumber(`${name}: retries`, retries),
    port: wholeNumber(`${name}: fPort`, fPort, 1, 223),
  };
}
