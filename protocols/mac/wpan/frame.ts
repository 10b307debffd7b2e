import type { Packet } from 'sideband';
import { PHY_HEADER_OCTETS } from './constants.js';

/** A short address is a number. An extended address is a bigint. */
export type WpanAddress = number | bigint;

/** A frame's payload: a whole number of octets, rounded up. `payload`, if it is a Uint8Array, goes into captures. */
export interface Msdu extends Packet {
  readonly payload?: unknown;
}

/** The direction of a guaranteed time slot, as the device sees it. */
export type GtsDirection = 'transmit' | 'receive';

/** A guaranteed time slot, as a beacon announces it. A starting slot of 0 denies or withdraws it. */
export interface GtsDescriptor {
  /** The short address of the device that holds the slot. */
  readonly device: number;
  /** Whether the device transmits or receives in the slot. */
  readonly direction: GtsDirection;
  /** Where the slot begins among the superframe's 16. */
  readonly startingSlot: number;
  /** The length, in superframe slots. */
  readonly length: number;
}

/** The fields of a beacon (7.2.2.1). */
export interface WpanBeacon {
  /** Beacons are aBaseSuperframeDuration × 2^this symbols apart. With 15 they come only on request. */
  readonly beaconOrder: number;
  /** The active period is aBaseSuperframeDuration × 2^this symbols. */
  readonly superframeOrder: number;
  /** The last slot of the contention access period, from 0 to 15. */
  readonly finalCapSlot: number;
  /** Whether the PAN coordinator sent the beacon. */
  readonly panCoordinator: boolean;
  /** Whether the beacon's sender takes association requests. */
  readonly associationPermit: boolean;
  /** Whether the beacon's sender grants guaranteed slots. */
  readonly gtsPermit: boolean;
  /** The slots that were lately granted, moved, denied or withdrawn. */
  readonly gts: readonly GtsDescriptor[];
  /** The devices for which the coordinator holds a frame. */
  readonly pending: readonly WpanAddress[];
  /** The macBeaconPayload of the beacon's sender. */
  readonly payload: Uint8Array;
}

/** A coordinator's answer to an association request. */
export type AssociationStatus = 'SUCCESS' | 'PAN_AT_CAPACITY' | 'PAN_ACCESS_DENIED';
/** In the order of their codes. */
export const ASSOCIATION_STATUSES: readonly AssociationStatus[] = [
  'SUCCESS',
  'PAN_AT_CAPACITY',
  'PAN_ACCESS_DENIED',
];

/** A MAC command (7.3). */
export type Command =
  | { readonly id: 'associationRequest'; readonly capabilityInformation: number }
  | { readonly id: 'associationResponse'; readonly shortAddress: number; readonly status: AssociationStatus }
  | { readonly id: 'disassociationNotification'; readonly reason: number }
  | { readonly id: 'dataRequest' | 'orphanNotification' | 'beaconRequest' }
  | {
      readonly id: 'coordinatorRealignment';
      readonly panId: number;
      readonly coordShortAddress: number;
      readonly channel: number;
      readonly shortAddress: number;
    }
  | {
      readonly id: 'gtsRequest';
      readonly length: number;
      readonly direction: GtsDirection;
      readonly allocate: boolean;
    };

export type CommandOf<Id extends Command['id']> = Command & { readonly id: Id };

/** What a MAC frame says. An address that is left out is absent from the frame, and its PAN with it. */
export interface WpanFields {
  /** The frame's type. A beacon has the field `beacon`, a data frame `msdu`, and a command `command`. */
  readonly type: 'beacon' | 'data' | 'ack' | 'command';
  /** The sequence number, from 0 to 255. */
  readonly sequence: number;
  /** Whether the frame is to be acknowledged. Default false. */
  readonly ackRequest?: boolean;
  /** Whether the sender holds another frame for the addressee. Default false. */
  readonly framePending?: boolean;
  /** The addressee's PAN, or 0xffff for every PAN. Default 0. */
  readonly dstPanId?: number;
  /** The addressee's address, or 0xffff for everybody. */
  readonly dstAddr?: WpanAddress;
  /** The sender's PAN. Default 0. */
  readonly srcPanId?: number;
  /** The sender's address. */
  readonly srcAddr?: WpanAddress;
  /** What a data frame carries. */
  readonly msdu?: Msdu;
  /** What a beacon says. */
  readonly beacon?: WpanBeacon;
  /** What a command frame says. */
  readonly command?: Command;
}

/** A frame on the air. Its `bits` include the six octets of the PHY. */
export interface WpanFrame extends WpanFields, Packet {
  /** The sending station's id. */
  readonly from: number;
  /** For captures: the MAC frame with its checksum. */
  readonly wire: { readonly linkType: number; bytes(packet: WpanPpdu): Uint8Array };
}

/** Octets that were given to the PHY, and are no valid MAC frame. */
export interface RawFrame extends Packet, Pick<WpanFrame, 'wire'> {
  readonly type: 'raw';
  readonly psdu: Uint8Array;
}

/** Whatever an 802.15.4 PHY sends. */
export type WpanPpdu = WpanFrame | RawFrame;

/** The length of each command, with its identifier. */
const COMMAND_OCTETS = {
  associationRequest: 2,
  associationResponse: 4,
  disassociationNotification: 2,
  dataRequest: 1,
  orphanNotification: 1,
  beaconRequest: 1,
  coordinatorRealignment: 8,
  gtsRequest: 2,
};

/** The frame control field, the sequence number and the checksum: all of an acknowledgement. */
export const LEAST_OCTETS = 5;

export const addressOctets = (address: WpanAddress): number => (typeof address === 'number' ? 2 : 8);

/** Whether the source PAN is left out, being that of the destination. */
export const compressesPanId = (frame: WpanFields): boolean =>
  frame.dstAddr !== undefined && frame.srcAddr !== undefined && frame.dstPanId === frame.srcPanId;

export function payloadOctets({ msdu, beacon, command }: WpanFields): number {
  if (msdu) return Math.ceil(msdu.bits / 8);
  if (command) return COMMAND_OCTETS[command.id];
  if (!beacon) return 0;
  const { gts, pending, payload } = beacon;
  const addresses = pending.reduce<number>((sum, address) => sum + addressOctets(address), 0);
  return 4 + (gts.length > 0 ? 1 + 3 * gts.length : 0) + addresses + payload.length;
}

/** The length of the MAC frame. */
export function mpduOctets(frame: WpanFields): number {
  const { dstAddr, srcAddr } = frame;
  const destination = dstAddr === undefined ? 0 : 2 + addressOctets(dstAddr);
  const source = srcAddr === undefined ? 0 : (compressesPanId(frame) ? 0 : 2) + addressOctets(srcAddr);
  return LEAST_OCTETS + destination + source + payloadOctets(frame);
}

export const ppduBits = (psduOctets: number): number => 8 * (PHY_HEADER_OCTETS + psduOctets);

export const psduOctets = (ppdu: Packet): number => ppdu.bits / 8 - PHY_HEADER_OCTETS;
