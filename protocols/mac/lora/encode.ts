// The bytes of LoRaWAN 1.0's messages.
import { cmac } from '@noble/ciphers/aes.js';
import { littleEndian } from '../bytes.js';
import { optionsLength } from './messages.js';
import type { Downlink, JoinAccept, JoinRequest, Message, Uplink } from './messages.js';
import { NET_ID, aes } from './session.js';

const JOIN_EUI = 0;
const LINK_ADR = 0x03;
/** The power, the data rate and the channel mask. */
const ALL_ACCEPTED = 0b111;

const micOf = (bytes: number[], key: Uint8Array): Uint8Array =>
  cmac(Uint8Array.from(bytes), key).subarray(0, 4);

export function encode(message: Message, payload: Uint8Array): number[] {
  if (message.type === 'join-request') return joinRequest(message);
  return message.type === 'join-accept' ? joinAccept(message) : data(message, payload);
}

function joinRequest({ devEui, devNonce, appKey }: JoinRequest): number[] {
  const bytes = [
    0x00,
    ...littleEndian(JOIN_EUI, 8),
    ...littleEndian(devEui, 8),
    ...littleEndian(devNonce, 2),
  ];
  return [...bytes, ...micOf(bytes, appKey)];
}

function joinAccept({ session, rx1Offset, rx2DataRate, receiveDelay, extraChannels }: JoinAccept): number[] {
  const header = 0x20;
  const fields = [
    ...littleEndian(session.joinNonce, 3),
    ...littleEndian(NET_ID, 3),
    ...littleEndian(session.address, 4),
    (rx1Offset << 4) | rx2DataRate,
    receiveDelay,
  ];
  if (extraChannels.length > 0) {
    for (let i = 0; i < 5; i++) fields.push(...littleEndian((extraChannels[i] ?? 0) / 100, 3));
    fields.push(0);
  }
  const plain = Uint8Array.from([...fields, ...micOf([header, ...fields], session.appKey)]);
  // The server decrypts, so that a device needs only the cipher's other half.
  return [header, ...aes(session.appKey).decrypt(plain)];
}

function data(message: Uplink | Downlink, payload: Uint8Array): number[] {
  const { session, counter, confirmed, adr, ack, port } = message;
  const isUp = message.type === 'uplink';
  const address = littleEndian(session.address, 4);
  const block = (first: number, last: number): number[] => [
    ...[first, 0, 0, 0, 0, isUp ? 0 : 1],
    ...address,
    ...littleEndian(counter, 4),
    ...[0, last],
  ];
  const control = (+adr << 7) | (isUp ? +message.adrAckReq << 6 : +message.pending << 4) | (+ack << 5);
  const bytes = [
    (confirmed ? 0x80 : 0x40) | (isUp ? 0 : 0x20),
    ...address,
    control | optionsLength(message),
    ...littleEndian(counter, 2),
    ...commands(message),
  ];
  if (payload.length > 0) {
    const blocks = Array.from({ length: Math.ceil(payload.length / 16) }, (_, i) => block(0x01, i + 1));
    const keystream = aes(session.appSKey).encrypt(Uint8Array.from(blocks.flat()));
    bytes.push(port, ...payload.map((byte, i) => byte ^ keystream[i]));
  }
  return [...bytes, ...micOf([...block(0x49, bytes.length), ...bytes], session.nwkSKey)];
}

function commands(message: Uplink | Downlink): number[] {
  if (message.type === 'uplink') return message.linkAdrAns ? [LINK_ADR, ALL_ACCEPTED] : [];
  if (!message.linkAdrReq) return [];
  const { dataRate, txPower, channelMask } = message.linkAdrReq;
  const transmissions = 1;
  return [LINK_ADR, (dataRate << 4) | txPower, ...littleEndian(channelMask, 2), transmissions];
}
