// The PHY's data service (PD) and management service (PLME), clause 6.2.
import { EOT, LOST, any, dB, dBm, timer, toDB, toDBm, us } from 'sideband';
import type { Packet, Process, RFChannel, Reception, SensedWake, Station } from 'sideband';
import type { Transceiver, WaitRequest } from 'sideband';
import { checkStation, demandResolution, flag, knownKeys, refuse, wholeNumber } from '../../checks.js';
import { bandOf, frequencyOf, type Band } from './bands.js';
import { marginOf } from './chip-receiver.js';
import { PHY_HEADER_OCTETS, SENSING_SYMBOLS, aMaxPHYPacketSize } from './constants.js';
import { decodeWpanFrame } from './decode.js';
import { WIRE, frameOf } from './encode.js';
import { ppduBits, type WpanPpdu } from './frame.js';
import { PHY_OPTIONS, checkLevel, radioOptions, type WpanPhyOptions } from './phy-options.js';
import { getAttribute, type GetConfirm, type SetStatus } from './primitives.js';
import { isWhole } from './ranges.js';

/** The attributes of an 802.15.4 PHY (6.4.2). Those that are not read-only can be set with `plmeSetRequest`. */
export interface WpanPhyPib {
  /** The channel's number, from 0 to 26. */
  phyCurrentChannel: number;
  /** The transmit power in dBm, as in the standard: a whole number from −32 to 31. */
  phyTransmitPower: number;
  /** What makes a clear-channel assessment busy: 1 energy, 2 an 802.15.4 carrier, 3 both together. */
  phyCCAMode: number;
  /** The channels of the PHY's band. */
  readonly phyChannelsSupported: readonly number[];
  /** The channel page, which is always 0. */
  readonly phyCurrentPage: number;
  /** The length of the longest frame, in symbols. */
  readonly phyMaxFrameDuration: number;
  /** The length of the preamble and the start-of-frame delimiter, in symbols. */
  readonly phySHRDuration: number;
  /** The symbols in an octet: 2 for O-QPSK, and 8 for BPSK. */
  readonly phySymbolsPerOctet: number;
}

type TrxState = 'RX_ON' | 'TX_ON' | 'TRX_OFF';

const RADIO_STATES = { RX_ON: 'receive', TX_ON: 'transmit', TRX_OFF: 'sleep' } as const;

/** Spreads 40 dB from `floorDb` up over the values 0 to 255. */
const scaled = (ratio: number, floorDb: number): number =>
  ratio > 0 ? Math.round(255 * Math.min(1, Math.max(0, (toDB(ratio) - floorDb) / 40))) : 0;

/** An 802.15.4 PHY. Use a request that takes time with `yield*`: it returns the confirmation. */
export class WpanPhy {
  /** The PHY's transceiver. */
  readonly radio: Transceiver<WpanPpdu>;
  /** The level at which the noise spoils 1% of 160-bit frames, in milliwatts. */
  readonly sensitivity: number;
  /** The length of a symbol, in seconds. */
  readonly symbolTime: number;
  /** @internal */
  readonly band: Band;
  /** @internal The seconds from sleep until it can receive. */
  readonly wakeToReceive: number;
  /** @internal */
  readonly wakeToTransmit: number;
  /** @internal */
  channel: number;
  private ccaMode: number;
  private readonly ccaAtEnd: boolean;
  private readonly ccaThreshold: number;
  private readonly sensing: WaitRequest<SensedWake<WpanPpdu>>;
  private readonly initial: { channel: number; ccaMode: number; power: Transceiver['power'] };

  /** @internal */
  constructor(station: Station, medium: RFChannel<WpanPpdu>, options: WpanPhyOptions, listening: boolean) {
    demandResolution('wpan', station, us(1));
    this.channel = wholeNumber('wpan: channel', options.channel ?? 11, 0, 26);
    this.ccaMode = wholeNumber('wpan: ccaMode', options.ccaMode ?? 1, 1, 3);
    this.ccaAtEnd = flag('wpan: ccaAtEnd', options.ccaAtEnd ?? false);
    this.band = bandOf(this.channel);
    this.symbolTime = this.band.symbolTime;
    const radio = radioOptions('wpan', this.channel, medium, options);
    this.radio = station.transceiver(medium, { ...radio, state: listening ? 'receive' : 'sleep' });
    this.wakeToReceive = radio.switching.sleepToReceive;
    this.wakeToTransmit = radio.switching.sleepToTransmit;
    this.sensitivity = this.radio.noise * (marginOf(this.radio.decider) ?? this.band.sensitivitySinr);
    this.ccaThreshold =
      options.ccaThreshold === undefined
        ? this.sensitivity * dB(10)
        : checkLevel('wpan: ccaThreshold', options.ccaThreshold);
    this.sensing = this.radio.sense(SENSING_SYMBOLS * this.symbolTime);
    this.initial = { channel: this.channel, ccaMode: this.ccaMode, power: this.radio.power };
    station.onCrash(() => {
      this.tune(this.initial.channel);
      this.ccaMode = this.initial.ccaMode;
      this.radio.power = this.initial.power;
    });
  }

  /** PD-DATA.request. The transmitter must be on. A MAC understands the octets if they are a valid frame. */
  *pdDataRequest(psdu: Uint8Array): Process<'SUCCESS' | 'INVALID_PARAMETER' | 'BUSY_TX' | TrxState> {
    const { radio } = this;
    if (!(psdu instanceof Uint8Array)) refuse("pdDataRequest's argument", psdu, 'a Uint8Array');
    if (psdu.length > aMaxPHYPacketSize) return 'INVALID_PARAMETER';
    if (radio.transmitting) return 'BUSY_TX';
    if (this.trxState !== 'TX_ON') return this.trxState;
    const fields = decodeWpanFrame(psdu);
    const octets = Uint8Array.from(psdu);
    const common = { bits: ppduBits(psdu.length), wire: { ...WIRE, bytes: () => octets.slice() } };
    const { aborted } = yield* radio.transmit(
      fields ? { ...frameOf(fields, radio.station.id), ...common } : { type: 'raw', psdu: octets, ...common },
    );
    return aborted ? 'TRX_OFF' : 'SUCCESS';
  }

  /** Waits for the next PD-DATA.indication. */
  *pdDataIndication(): Process<{ psdu: Uint8Array; ppduLinkQuality: number }> {
    const { packet, reception } = yield* this.radio.wait(EOT);
    return { psdu: packet.wire.bytes(packet), ppduLinkQuality: this.linkQuality(reception) };
  }

  /** PLME-CCA.request (6.9.9). In every mode, the channel is busy if a frame is being received at the request. */
  *plmeCcaRequest(): Process<'IDLE' | 'BUSY' | 'TRX_OFF'> {
    const { radio, ccaMode, ccaAtEnd } = this;
    if (!radio.listening) return this.trxState === 'TX_ON' ? 'BUSY' : 'TRX_OFF';
    if (radio.locked && !ccaAtEnd) {
      yield* timer(SENSING_SYMBOLS * this.symbolTime);
      return 'BUSY';
    }
    const carrierAtStart = ccaMode !== 1 && !ccaAtEnd && this.hearsCarrier();
    const { level: mean } = yield* this.sensing;
    if ((ccaAtEnd && radio.locked) || !radio.listening) return 'BUSY';
    const level = ccaAtEnd ? radio.sigLevel() : mean;
    // Without noise the threshold is 0, which silence must not reach.
    const energy = level > 0 && level >= this.ccaThreshold;
    if (ccaMode === 1) return energy ? 'BUSY' : 'IDLE';
    const carrier = carrierAtStart || this.hearsCarrier();
    return carrier && (energy || ccaMode === 2) ? 'BUSY' : 'IDLE';
  }

  /** PLME-ED.request (6.9.7). The level runs from 0, at 10 dB over the sensitivity, to 255 at 50 dB over it. */
  *plmeEdRequest(): Process<{ status: 'SUCCESS' | TrxState; energyLevel: number }> {
    if (!this.radio.listening) return { status: this.trxState, energyLevel: 0 };
    const { level } = yield* this.sensing;
    return { status: 'SUCCESS', energyLevel: scaled(level / this.sensitivity, 10) };
  }

  /** PLME-SET-TRX-STATE.request. It returns the state itself if the radio is in it already. */
  *plmeSetTrxStateRequest(
    state: TrxState | 'FORCE_TRX_OFF',
  ): Process<'SUCCESS' | 'INVALID_PARAMETER' | TrxState> {
    const { radio } = this;
    const target = state === 'FORCE_TRX_OFF' ? 'TRX_OFF' : state;
    if (!Object.hasOwn(RADIO_STATES, target)) return 'INVALID_PARAMETER';
    if (radio.state === RADIO_STATES[target]) return target;
    // TRX_OFF lets a frame that is being received end first (6.2.2.7.3).
    if (state === 'TRX_OFF' && radio.locked)
      yield* any(radio.wait(EOT), radio.wait(LOST), timer(this.maxFrameDuration * this.symbolTime));
    radio.setState(RADIO_STATES[target]);
    if (state === 'FORCE_TRX_OFF') radio.abort();
    yield* radio.ready();
    return 'SUCCESS';
  }

  /** PLME-GET.request: reads one of the PHY's attributes. */
  plmeGetRequest<K extends keyof WpanPhyPib>(attribute: K): GetConfirm<WpanPhyPib[K]> {
    return getAttribute(this.pib, attribute);
  }

  /** PLME-SET.request. The channel cannot change to another band, or during a transmission. */
  plmeSetRequest<K extends keyof WpanPhyPib>(attribute: K, value: WpanPhyPib[K]): SetStatus | 'BUSY_TX' {
    const number = value as number;
    switch (attribute) {
      case 'phyCurrentChannel':
        if (!this.band.channels.includes(number)) return 'INVALID_PARAMETER';
        if (this.radio.transmitting) return 'BUSY_TX';
        this.tune(number);
        return 'SUCCESS';
      case 'phyTransmitPower':
        if (!isWhole(number, -32, 31)) return 'INVALID_PARAMETER';
        this.radio.power = dBm(number);
        return 'SUCCESS';
      case 'phyCCAMode':
        if (!isWhole(number, 1, 3)) return 'INVALID_PARAMETER';
        this.ccaMode = number;
        return 'SUCCESS';
      default:
        return Object.hasOwn(this.pib, attribute) ? 'READ_ONLY' : 'UNSUPPORTED_ATTRIBUTE';
    }
  }

  /** @internal In symbols. */
  get maxFrameDuration(): number {
    return (PHY_HEADER_OCTETS + aMaxPHYPacketSize) * this.band.symbolsPerOctet;
  }

  /** @internal */
  tune(channel: number): void {
    this.channel = channel;
    this.radio.tune(frequencyOf(channel));
  }

  /** @internal From 0, at the least SINR that it locks on to, to 255 at 40 dB more. The frame's worst SINR counts. */
  linkQuality(reception: Reception<WpanPpdu>): number {
    return scaled(reception.minSinr / this.band.lockSinr, 0);
  }

  private get pib(): WpanPhyPib {
    const { band, radio } = this;
    return {
      phyCurrentChannel: this.channel,
      phyTransmitPower: typeof radio.power === 'number' ? Math.round(toDBm(radio.power)) : NaN,
      phyCCAMode: this.ccaMode,
      phyChannelsSupported: [...band.channels],
      phyCurrentPage: 0,
      phyMaxFrameDuration: this.maxFrameDuration,
      phySHRDuration: (PHY_HEADER_OCTETS - 1) * band.symbolsPerOctet,
      phySymbolsPerOctet: band.symbolsPerOctet,
    };
  }

  private get trxState(): TrxState {
    const { radio } = this;
    if (radio.transmitting || radio.state === 'transmit') return 'TX_ON';
    return radio.listening ? 'RX_ON' : 'TRX_OFF';
  }

  private hearsCarrier(): boolean {
    const { radio } = this;
    return radio
      .heard()
      .some(
        ({ packet, signal, level }) =>
          packet.wire?.linkType === WIRE.linkType &&
          signal.frequency === radio.frequency &&
          level >= radio.sensitivity,
      );
  }
}

/** Gives a station an 802.15.4 PHY without a MAC. Its radio starts in TRX_OFF. */
export function wpanPhy<C extends Packet>(
  station: Station,
  channel: RFChannel<C>,
  options: WpanPhyOptions = {},
): WpanPhy {
  checkStation('wpanPhy', station);
  knownKeys('wpanPhy', options, PHY_OPTIONS);
  return new WpanPhy(station, channel as unknown as RFChannel<WpanPpdu>, options, false);
}
