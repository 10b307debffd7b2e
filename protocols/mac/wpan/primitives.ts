// The parameters of the MAC's service primitives (7.1).
import type { AssociationStatus, WpanBeacon, GtsDirection, Msdu, WpanAddress, WpanFrame } from './frame.js';

/** How a request to an 802.15.4 MAC ended (7.1.17). */
export type WpanStatus =
  | AssociationStatus
  | 'BEACON_LOSS'
  | 'CHANNEL_ACCESS_FAILURE'
  | 'DENIED'
  | 'FRAME_TOO_LONG'
  | 'INVALID_ADDRESS'
  | 'INVALID_GTS'
  | 'INVALID_HANDLE'
  | 'INVALID_PARAMETER'
  | 'NO_ACK'
  | 'NO_BEACON'
  | 'NO_DATA'
  | 'NO_SHORT_ADDRESS'
  | 'SCAN_IN_PROGRESS'
  | 'SUPERFRAME_OVERLAP'
  | 'TRACKING_OFF'
  | 'TRANSACTION_EXPIRED'
  | 'TRANSACTION_OVERFLOW';

/** How PLME-SET or MLME-SET ended. */
export type SetStatus = 'SUCCESS' | 'INVALID_PARAMETER' | 'READ_ONLY' | 'UNSUPPORTED_ATTRIBUTE';
/** PLME-GET.confirm and MLME-GET.confirm. */
export type GetConfirm<T> =
  { status: 'SUCCESS'; value: T } | { status: 'UNSUPPORTED_ATTRIBUTE'; value?: never };

export const getAttribute = <T extends object, K extends keyof T>(pib: T, attribute: K): GetConfirm<T[K]> =>
  Object.hasOwn(pib, attribute)
    ? { status: 'SUCCESS', value: pib[attribute] }
    : { status: 'UNSUPPORTED_ATTRIBUTE' };

/** The confirmation of a request to an 802.15.4 MAC. Most have only this status. */
export interface WpanConfirm {
  /** How the request ended. */
  readonly status: WpanStatus;
}

/** MCPS-DATA.request. */
export interface WpanDataRequest<P extends Msdu = Msdu> {
  /** Which source address the frame has. By default 'short' if the device has a short address, else 'extended'. */
  readonly srcAddrMode?: 'none' | 'short' | 'extended';
  /** The addressee's PAN. By default the device's own. */
  readonly dstPanId?: number;
  /** The addressee's address, or 0xffff for everybody. A frame without one is for the PAN coordinator. */
  readonly dstAddr?: WpanAddress;
  /** The packet to send. Its `bits` are rounded up to whole octets. */
  readonly msdu: P;
  /** A number that comes back in the confirmation, and names the frame to MCPS-PURGE. Default 0. */
  readonly msduHandle?: number;
  /**
   * Whether the frame is acknowledged (`ack`), goes in a guaranteed slot (`gts`), or is kept until its device polls
   * (`indirect`). Each is false by default.
   */
  readonly txOptions?: { readonly ack?: boolean; readonly gts?: boolean; readonly indirect?: boolean };
}

/** MCPS-DATA.confirm. */
export interface WpanDataConfirm extends WpanConfirm {
  /** The `msduHandle` of the request. */
  readonly msduHandle: number;
}

/** MCPS-DATA.indication. */
export interface WpanDataIndication<P extends Msdu = Msdu> {
  /** The sender's PAN. Undefined if the frame has no source address. */
  readonly srcPanId: number | undefined;
  /** The sender's address, if the frame has one. */
  readonly srcAddr: WpanAddress | undefined;
  /** The addressee's PAN. Undefined if the frame has no destination address. */
  readonly dstPanId: number | undefined;
  /** The addressee's address, if the frame has one. 0xffff is everybody. */
  readonly dstAddr: WpanAddress | undefined;
  /** The packet as it was sent. In promiscuous mode, its `payload` is the whole MAC frame without the checksum. */
  readonly msdu: P;
  /** The frame's link quality, from 0 to 255. */
  readonly mpduLinkQuality: number;
  /** The frame's sequence number. */
  readonly dsn: number;
  /** The frame as it was on the air. */
  readonly frame: WpanFrame;
}

/** Where a coordinator is. */
export interface Coordinator {
  /** The coordinator's channel, from 0 to 26. */
  readonly logicalChannel: number;
  /** The coordinator's PAN. */
  readonly coordPanId: number;
  /** The coordinator's short or extended address. */
  readonly coordAddress: WpanAddress;
}

/** What a beacon tells of its PAN. It can be given to MLME-ASSOCIATE.request as it is. */
export interface WpanPanDescriptor extends Coordinator {
  /** The beacon's fields. */
  readonly beacon: WpanBeacon;
  /** The beacon's link quality, from 0 to 255. */
  readonly linkQuality: number;
  /** When the beacon began, in seconds on the station's clock. */
  readonly timestamp: number;
}

/** MLME-START.request. */
export interface WpanStartRequest {
  /** The identifier of the new PAN, for a PAN coordinator only. By default macPANId. */
  readonly panId?: number;
  /** The channel of the new PAN, for a PAN coordinator only. By default the present one. */
  readonly logicalChannel?: number;
  /** Beacons are aBaseSuperframeDuration × 2^this symbols apart. Default 15: there are none. */
  readonly beaconOrder?: number;
  /** The active period is aBaseSuperframeDuration × 2^this symbols. By default the beacon order: no inactive period. */
  readonly superframeOrder?: number;
  /** Whether the station becomes the PAN coordinator, and not a coordinator within another's PAN. Default true. */
  readonly panCoordinator?: boolean;
  /**
   * For a coordinator within another's PAN: the symbols from its own coordinator's beacon to its own. By default it
   * starts at once.
   */
  readonly startTime?: number;
}

/** MLME-SCAN.request. */
export interface WpanScanRequest {
  /**
   * 'ed' measures energy, 'active' asks for beacons, 'passive' listens for them, and 'orphan' calls for a lost
   * coordinator.
   */
  readonly scanType: 'ed' | 'active' | 'passive' | 'orphan';
  /** The channels to scan. By default all of the band. */
  readonly scanChannels?: readonly number[];
  /** Each channel takes aBaseSuperframeDuration × (2^this + 1) symbols. From 0 to 14; default 3. */
  readonly scanDuration?: number;
}

/** MLME-SCAN.confirm. */
export interface WpanScanConfirm extends WpanConfirm {
  /** The channels that were too busy, or that an orphan no longer needed to scan. */
  readonly unscannedChannels: readonly number[];
  /** The peak energy on each channel, from 0 to 255, in ascending order of channels. */
  readonly energyDetectList: readonly number[];
  /** The PANs found. Without macAutoRequest it is empty, and each beacon is indicated. */
  readonly panDescriptorList: readonly WpanPanDescriptor[];
}

/** MLME-ASSOCIATE.request. */
export interface WpanAssociateRequest extends Coordinator {
  /** The octet of 7.3.1.2. By default it asks for a short address, and tells macRxOnWhenIdle. */
  readonly capabilityInformation?: number;
}

/** MLME-ASSOCIATE.confirm. */
export interface WpanAssociateConfirm extends WpanConfirm {
  /** The address granted; 0xffff after a failure. */
  readonly assocShortAddress: number;
}

/** MLME-ASSOCIATE.response. */
export interface AssociateResponse {
  /** The extended address of the device that asked, from the indication. */
  readonly deviceAddress: bigint;
  /** The short address that the device is given. With 0xfffe, it goes on using its extended address. */
  readonly assocShortAddress: number;
  /** Whether the device may join. Default 'SUCCESS'. */
  readonly status?: AssociationStatus;
}

/** MLME-DISASSOCIATE.request. */
export interface DisassociateRequest {
  /** The coordinator's address, to leave; a device's, to send it away. */
  readonly deviceAddress: WpanAddress;
  /** Whether a coordinator keeps the notice until the device asks. Default false. */
  readonly txIndirect?: boolean;
}

/** MLME-GTS.request. */
export interface WpanGtsRequest {
  /** The length of the guaranteed slot, from 1 to 15 superframe slots. */
  readonly length: number;
  /** Whether the device transmits or receives in the slot. */
  readonly direction: GtsDirection;
  /** True, the default, asks for the slot. False gives it back. */
  readonly allocate?: boolean;
}

/** MLME-ORPHAN.response. */
export interface OrphanResponse {
  /** The orphan's extended address, from the indication. */
  readonly orphanAddress: bigint;
  /** The short address that the orphan had been given. */
  readonly shortAddress: number;
}

/** What an 802.15.4 MAC tells its listeners, by the primitive's name. */
export interface WpanEvents<P extends Msdu = Msdu> {
  /** A data request has ended. */
  'MCPS-DATA.confirm': WpanDataConfirm;
  /** A data frame has come. */
  'MCPS-DATA.indication': WpanDataIndication<P>;
  /** A device asks to join. Answer with `mlmeAssociateResponse`. */
  'MLME-ASSOCIATE.indication': { readonly deviceAddress: bigint; readonly capabilityInformation: number };
  /** A beacon with a payload has come; without macAutoRequest, any beacon. */
  'MLME-BEACON-NOTIFY.indication': { readonly bsn: number; readonly panDescriptor: WpanPanDescriptor };
  /** A response to a device has ended. */
  'MLME-COMM-STATUS.indication': WpanConfirm & { readonly dstAddr: WpanAddress };
  /** The other side has cut the tie: for reason 1 it is the coordinator, for 2 the device. */
  'MLME-DISASSOCIATE.indication': { readonly deviceAddress: bigint; readonly disassociateReason: number };
  /** A slot has been granted, or has ended. */
  'MLME-GTS.indication': Required<WpanGtsRequest> & { readonly deviceAddress: number };
  /** A device has lost its coordinator. Answer a member with `mlmeOrphanResponse`. */
  'MLME-ORPHAN.indication': { readonly orphanAddress: bigint };
  /** Four beacons in a row were missed. */
  'MLME-SYNC-LOSS.indication': { readonly lossReason: 'BEACON_LOSS' };
}

export const EVENTS: readonly (keyof WpanEvents)[] = [
  'MCPS-DATA.confirm',
  'MCPS-DATA.indication',
  'MLME-ASSOCIATE.indication',
  'MLME-BEACON-NOTIFY.indication',
  'MLME-COMM-STATUS.indication',
  'MLME-DISASSOCIATE.indication',
  'MLME-GTS.indication',
  'MLME-ORPHAN.indication',
  'MLME-SYNC-LOSS.indication',
];
