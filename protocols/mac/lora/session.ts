// A device's address and keys. A run never needs the keys, so they are derived when somebody asks.
import { ecb } from '@noble/ciphers/aes.js';
import { littleEndian } from '../bytes.js';

/** What a device shares with its server once it is activated. */
export interface LorawanSession {
  /** DevAddr, of 32 bits. */
  readonly address: number;
  /** The network session key, of 16 bytes, for the integrity code. */
  readonly nwkSKey: Uint8Array;
  /** The application session key, of 16 bytes, which encrypts the payload. */
  readonly appSKey: Uint8Array;
}

/** The NetID that is set aside for experiments. */
export const NET_ID = 0;

export const aes = (key: Uint8Array): ReturnType<typeof ecb> => ecb(key, { disablePadding: true });

/** The session that follows from a join with these nonces. */
export class DerivedSession implements LorawanSession {
  constructor(
    readonly address: number,
    readonly appKey: Uint8Array,
    readonly joinNonce: number,
    readonly devNonce: number,
  ) {}

  get nwkSKey(): Uint8Array {
    return this.derive(1);
  }

  get appSKey(): Uint8Array {
    return this.derive(2);
  }

  /** Keeps traces short. */
  toJSON(): unknown {
    return { address: this.address };
  }

  private derive(purpose: number): Uint8Array {
    const block = new Uint8Array(16);
    block.set([
      purpose,
      ...littleEndian(this.joinNonce, 3),
      ...littleEndian(NET_ID, 3),
      ...littleEndian(this.devNonce, 2),
    ]);
    return aes(this.appKey).encrypt(block);
  }
}
