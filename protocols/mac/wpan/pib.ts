import type { Random } from 'sideband';
import { BROADCAST, NO_BEACONS, aMaxBeaconPayloadLength } from './constants.js';
import { isExtended, isWhole } from './ranges.js';

/** The attributes of an 802.15.4 MAC that can be set (7.4.2). */
export interface WpanPib {
  /** Whether the device's coordinator is the PAN coordinator. Default false. */
  macAssociatedPANCoord: boolean;
  /** Whether a coordinator takes association requests. Default false. */
  macAssociationPermit: boolean;
  /** Whether a device fetches the frames that a beacon announces, and a scan lists the PANs found. Default true. */
  macAutoRequest: boolean;
  /** Beacons are aBaseSuperframeDuration × 2^this symbols apart. Default 15: there are none. */
  macBeaconOrder: number;
  /** What a coordinator's beacons carry: at most 52 octets. Empty by default. */
  macBeaconPayload: Uint8Array;
  /** The next beacon's number, from 0 to 255. Random by default. */
  macBSN: number;
  /** The extended address of the device's coordinator. Unknown by default. */
  macCoordExtendedAddress: bigint | undefined;
  /** The short address of the device's coordinator, or 0xfffe if that uses its extended one. Default 0xffff: unknown. */
  macCoordShortAddress: number;
  /** The next data or command frame's number, from 0 to 255. Random by default. */
  macDSN: number;
  /** Whether a PAN coordinator grants guaranteed slots. Default true. */
  macGTSPermit: boolean;
  /** The largest backoff exponent, from 3 to 8. Default 5. */
  macMaxBE: number;
  /** How many more backoffs a busy channel may cause, from 0 to 5. Default 4. */
  macMaxCSMABackoffs: number;
  /** How many more times an unacknowledged frame is sent, from 0 to 7. Default 3. */
  macMaxFrameRetries: number;
  /** The first backoff exponent, from 0 to macMaxBE. Default 3. */
  macMinBE: number;
  /** The identifier of the station's PAN: 0 at first, and 0xffff, which is none, after a reset. */
  macPANId: number;
  /** Whether the MAC indicates every frame, and acts on none. Default false. */
  macPromiscuousMode: boolean;
  /** The wait for an answer to a command, from 2 to 64 times aBaseSuperframeDuration. Default 32. */
  macResponseWaitTime: number;
  /** Whether the station listens between its own frames. True at first, and false after a reset. */
  macRxOnWhenIdle: boolean;
  /**
   * The station's short address: its id at first, and 0xffff, which is none, after a reset. With 0xfffe it uses its
   * extended address.
   */
  macShortAddress: number;
  /**
   * How long a coordinator keeps a frame for a device: in beacon intervals, or without beacons in
   * aBaseSuperframeDuration. Default 500.
   */
  macTransactionPersistenceTime: number;
}

/** The attributes of an 802.15.4 MAC that follow from the others, and cannot be set. */
export interface DerivedPib {
  /** How long a sender waits for an acknowledgement, in symbols. */
  readonly macAckWaitDuration: number;
  /** The length of macBeaconPayload, in octets. */
  readonly macBeaconPayloadLength: number;
  /** How long a device listens for a frame that has been announced, in symbols. */
  readonly macMaxFrameTotalWaitTime: number;
  /** The long interframe space, in symbols. */
  readonly macMinLIFSPeriod: number;
  /** The short interframe space, in symbols. */
  readonly macMinSIFSPeriod: number;
  /** The active period is aBaseSuperframeDuration × 2^this symbols. It is 15 without beacons. */
  readonly macSuperframeOrder: number;
}

export const firstSequenceNumbers = (random: Random): Pick<WpanPib, 'macBSN' | 'macDSN'> => ({
  macBSN: random.integer(0, 0xff),
  macDSN: random.integer(0, 0xff),
});

/** The standard's defaults. */
export const defaultPib = (random: Random): WpanPib => ({
  macAssociatedPANCoord: false,
  macAssociationPermit: false,
  macAutoRequest: true,
  macBeaconOrder: NO_BEACONS,
  macBeaconPayload: NO_PAYLOAD,
  macCoordExtendedAddress: undefined,
  macCoordShortAddress: BROADCAST,
  macGTSPermit: true,
  macMaxBE: 5,
  macMaxCSMABackoffs: 4,
  macMaxFrameRetries: 3,
  macMinBE: 3,
  macPANId: BROADCAST,
  macPromiscuousMode: false,
  macResponseWaitTime: 32,
  macRxOnWhenIdle: false,
  macShortAddress: BROADCAST,
  macTransactionPersistenceTime: 500,
  ...firstSequenceNumbers(random),
});

const NO_PAYLOAD = new Uint8Array(0);

interface Rule {
  readonly expected: string;
  allows(value: unknown, pib: WpanPib): boolean;
}

const FLAG: Rule = { expected: 'true or false', allows: (value) => typeof value === 'boolean' };
const whole = (min: number, max: number): Rule => ({
  expected: `a whole number from ${min} to ${max}`,
  allows: (value) => isWhole(value, min, max),
});

export const EXTENDED_ADDRESS: Rule = {
  expected: 'a bigint of 64 bits, such as 0x0011223344556677n',
  allows: isExtended,
};

/** The range of each attribute. */
export const RULES: Record<keyof WpanPib, Rule> = {
  macAssociatedPANCoord: FLAG,
  macAssociationPermit: FLAG,
  macAutoRequest: FLAG,
  macBeaconOrder: whole(0, NO_BEACONS),
  macBeaconPayload: {
    expected: `a Uint8Array of at most ${aMaxBeaconPayloadLength} octets`,
    allows: (value) => value instanceof Uint8Array && value.length <= aMaxBeaconPayloadLength,
  },
  macBSN: whole(0, 0xff),
  macCoordExtendedAddress: EXTENDED_ADDRESS,
  macCoordShortAddress: whole(0, 0xffff),
  macDSN: whole(0, 0xff),
  macGTSPermit: FLAG,
  macMaxBE: {
    expected: 'a whole number from 3 to 8, and no less than macMinBE',
    allows: (value, pib) => isWhole(value, Math.max(3, pib.macMinBE), 8),
  },
  macMaxCSMABackoffs: whole(0, 5),
  macMaxFrameRetries: whole(0, 7),
  macMinBE: {
    expected: 'a whole number from 0 to macMaxBE',
    allows: (value, pib) => isWhole(value, 0, pib.macMaxBE),
  },
  macPANId: whole(0, 0xffff),
  macPromiscuousMode: FLAG,
  macResponseWaitTime: whole(2, 64),
  macRxOnWhenIdle: FLAG,
  macShortAddress: whole(0, 0xffff),
  macTransactionPersistenceTime: whole(0, 0xffff),
};
