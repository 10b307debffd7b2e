// The frames of clause 7, and their bytes.
import type { AnyPacket, Packet } from 'sideband';
import { littleEndian, payloadTail } from '../bytes.js';
import type { Mode } from './phy.js';

/** Lengths in bytes, with the FCS. */
export const RTS_BYTES = 20;
export const CTS_BYTES = 14;
export const ACK_BYTES = 14;
export const DATA_OVERHEAD = 28;
export const MAX_BODY_BYTES = 2304;
export const SEQUENCE_NUMBERS = 4096;

/** An 802.11 frame on the air. Its `bits` fill the time after the PLCP header, padding included. */
export interface WifiFrame<P extends Packet = AnyPacket> extends Packet {
  /** The frame's type and subtype. */
  readonly kind: 'data' | 'rts' | 'cts' | 'ack';
  /** The sending station's id. */
  readonly from: number;
  /** The Duration field: for how many microseconds after its end the medium is reserved. */
  readonly duration: number;
  /** The frame's length in bytes, with the MAC header and the FCS. */
  readonly length: number;
  /** The rate of the frame's body, in bits per second. */
  readonly rate: number;
  /** The centre of the frame's channel, in hertz. */
  readonly frequency: number;
  /** What a data frame carries. */
  readonly body?: P;
  /** A data frame's number, from 0 to 4095. */
  readonly sequence?: number;
  /** Whether a data frame has been sent before. */
  readonly retry?: boolean;
  /** @internal */
  readonly mode: Mode;
  /** For captures: the frame behind a radiotap header. */
  readonly wire: { readonly linkType: number; bytes(frame: WifiFrame<Packet>): Uint8Array };
}

/** What the MAC chooses of a frame. */
export type Fields<P extends Packet> = Pick<
  WifiFrame<P>,
  'kind' | 'to' | 'duration' | 'length' | 'body' | 'sequence' | 'retry'
>;

export function makeFrame<P extends Packet>(
  fields: Fields<P>,
  from: number,
  mode: Mode,
  frequency: number,
): WifiFrame<P> {
  const { kind, to, duration, length, body, sequence, retry } = fields;
  const { rate } = mode;
  const bits = (mode.bodyTime(length) * rate) / 1e6;
  return { bits, to, kind, from, duration, length, rate, frequency, body, sequence, retry, mode, wire: WIRE };
}

const WIRE = { linkType: 127, bytes: serialise };

const TYPE_AND_SUBTYPE = { data: 0x08, rts: 0xb4, cts: 0xc4, ack: 0xd4 };
/** A data frame with no body. */
const NULL_DATA = 0x48;
const RETRY_FLAG = 0x08;
const BSSID = [0x02, 0xff, 0, 0, 0, 0];
/** LLC and SNAP, with the EtherType that IEEE 802 sets aside for experiments. */
const SNAP_HEADER = [0xaa, 0xaa, 0x03, 0, 0, 0, 0x88, 0xb5];
/** LLC alone: unnumbered information between the service access points for LLC management. */
const LLC_HEADER = [0x02, 0x02, 0x03];

/** A locally administered address that ends in the station's id. */
const address = (id: number | undefined): number[] =>
  id === undefined ? Array<number>(6).fill(0xff) : [0x02, 0, ...littleEndian(id, 4).reverse()];

function serialise(frame: WifiFrame<Packet>): Uint8Array {
  const { kind, to, from, duration, length, sequence = 0, retry, body } = frame;
  const type = kind === 'data' && length === DATA_OVERHEAD ? NULL_DATA : TYPE_AND_SUBTYPE[kind];
  const header = [type, retry ? RETRY_FLAG : 0, ...littleEndian(duration, 2), ...address(to)];
  if (kind === 'rts' || kind === 'data') header.push(...address(from));
  if (kind === 'data') header.push(...BSSID, ...littleEndian(sequence << 4, 2));

  const prefix = radiotap(frame);
  const bytes = new Uint8Array(prefix.length + length);
  const covered = bytes.subarray(prefix.length, -4);
  bytes.set(prefix);
  covered.set(header);
  if (body) fill(covered.subarray(header.length), body);
  bytes.set(littleEndian(crc32(covered), 4), bytes.length - 4);
  return bytes;
}

/** A packet's `payload` bytes are the end of the body. An LLC header opens it, if there is room. */
function fill(body: Uint8Array, packet: Packet): void {
  const given = payloadTail(packet, body.length);
  const room = body.length - given.length;
  body.set([SNAP_HEADER, LLC_HEADER].find(({ length }) => length <= room) ?? []);
  body.set(given, room);
}

/** Flags, rate and channel, as radiotap.org defines them. */
function radiotap({ mode, frequency }: WifiFrame<Packet>): number[] {
  const [length, present, hasFcs, shortPreamble] = [14, 0b1110, 0x10, 0x02];
  const [cck, ofdm, band2GHz, band5GHz] = [0x20, 0x40, 0x80, 0x100];
  return [
    ...[0, 0, ...littleEndian(length, 2), ...littleEndian(present, 4)],
    hasFcs | (mode.shortPreamble ? shortPreamble : 0),
    mode.rate / 500e3,
    ...littleEndian(Math.round(frequency / 1e6), 2),
    ...littleEndian((mode.ofdm ? ofdm : cck) | (frequency < 3e9 ? band2GHz : band5GHz), 2),
  ];
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

const crc32 = (bytes: Uint8Array): number =>
  ~bytes.reduce((crc, byte) => (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 0xff], ~0) >>> 0;
