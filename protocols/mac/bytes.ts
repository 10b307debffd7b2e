// What the encoders of 802.11's and LoRaWAN's frames share. Only captures need them.
import type { Packet } from 'sideband';

/** The bytes of a whole number that is not negative, least significant first. It may have more than 32 bits. */
export const littleEndian = (value: number, length: number): number[] =>
  Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256);

/** The end of a packet's `payload`, as much as a body of this many bytes holds. Empty unless that is a Uint8Array. */
export const payloadTail = ({ payload }: Packet & { payload?: unknown }, length: number): Uint8Array =>
  payload instanceof Uint8Array ? payload.subarray(Math.max(0, payload.length - length)) : new Uint8Array(0);
