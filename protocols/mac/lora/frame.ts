// A LoRa frame as the channel carries it, and as a capture holds it.
import type { AnyPacket, Packet } from 'sideband';
import { payloadTail } from '../bytes.js';
import { encode } from './encode.js';
import type { Message } from './messages.js';

/** What a LoRa radio puts on the air. Its `bits` are those after coding: `sf` for each symbol. */
export interface LoraFrame<P extends Packet = AnyPacket> extends Packet {
  /** The type of the LoRaWAN message, or 'data' for a frame of {@link loraPhy}. */
  readonly kind: 'data' | 'uplink' | 'downlink' | 'join-request' | 'join-accept';
  /** The id of the station that sent it. */
  readonly from: number;
  /** The radio's payload in bytes, with LoRaWAN's header and integrity code. */
  readonly length: number;
  /** The spreading factor. */
  readonly sf: number;
  /** The centre of the frame's channel, in hertz. */
  readonly frequency: number;
  /** The frame's bandwidth, in hertz. */
  readonly bandwidth: number;
  /** The packet that the frame carries, if any. */
  readonly body: P | undefined;
  /** @internal */
  readonly message: Message | undefined;
  /** For captures: the frame behind a LoRaTap header. */
  readonly wire: { readonly linkType: number; bytes(frame: LoraFrame<Packet>): Uint8Array };
}

export const WIRE: LoraFrame['wire'] = Object.freeze({ linkType: 270, bytes: loraTap });

export const isLora = (packet: Packet): packet is LoraFrame<Packet> => (packet as LoraFrame).wire === WIRE;

export const bytesIn = (packet: Packet | undefined): number => Math.ceil((packet?.bits ?? 0) / 8);

const HEADER_LENGTH = 15;
const [PUBLIC_SYNC_WORD, PRIVATE_SYNC_WORD] = [0x34, 0x12];

/** A capture is taken at the sender, so the header's levels are left at 0. */
function loraTap({ frequency, bandwidth, sf, length, message, body }: LoraFrame<Packet>): Uint8Array {
  const bytes = new Uint8Array(HEADER_LENGTH + length);
  const header = new DataView(bytes.buffer);
  header.setUint16(2, HEADER_LENGTH);
  header.setUint32(4, frequency);
  header.setUint8(8, Math.floor(bandwidth / 125e3));
  header.setUint8(9, sf);
  header.setUint8(14, message ? PUBLIC_SYNC_WORD : PRIVATE_SYNC_WORD);
  bytes.set(message ? encode(message, payloadOf(body)) : payloadOf(body), HEADER_LENGTH);
  return bytes;
}

/** A packet's `payload` bytes are the end of its body, and zeros come before them. */
function payloadOf(packet: Packet | undefined): Uint8Array {
  const bytes = new Uint8Array(bytesIn(packet));
  if (packet) {
    const given = payloadTail(packet, bytes.length);
    bytes.set(given, bytes.length - given.length);
  }
  return bytes;
}
