// A LoRa radio without LoRaWAN, for protocols of your own.
import { EOT, timer } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Reception, Station, Transceiver } from 'sideband';
import { between, checkStation, flag, knownKeys, positive, refuse, wholeNumber } from '../../checks.js';
import { checkedCopy, type Delivery } from '../../layer.js';
import { bytesIn, type LoraFrame } from './frame.js';
import { Modem, UPRIGHT, type Heard } from './modem.js';
import { DETECTION_SYMBOLS, airTime } from './modulation.js';
import { DEVICE_CHIP, LORA_RADIO_OPTIONS, checkSf, type LoraRadioOptions } from './phy-options.js';

/** Options of {@link loraPhy}. */
export interface LoraPhyOptions extends LoraRadioOptions {
  /** The spreading factor, from 7 (the default) to 12. */
  sf?: number;
  /** The centre of the channel, in hertz. Default 868.1 MHz. */
  frequency?: number;
  /** The bandwidth in hertz, from 7.8 to 500 kHz. Default 125 kHz. */
  bandwidth?: number;
  /** The coding rate's denominator: from 5 (the default) for 4/5, to 8 for 4/8. */
  codingRate?: number;
  /** The length of the preamble, in symbols: at least 6. Default 8. */
  preambleSymbols?: number;
  /** Whether frames go without the PHY's header. Default false. */
  implicitHeader?: boolean;
  /** Whether frames end with a CRC of 16 bits. Default true. */
  crc?: boolean;
  /**
   * Makes the radio receive every spreading factor, and this many frames at once. By default it receives one frame at a
   * time, of its own `sf`.
   */
  demodulators?: number;
}

/** A LoRa radio, as {@link loraPhy} returns it. It sleeps until it is told to receive, and does one thing at a time. */
export interface LoraPhy<P extends Packet = AnyPacket> {
  /** The station that the radio belongs to. */
  readonly station: Station;
  /** The transceiver, through which to read or change the power, the frequency and the state. */
  readonly radio: Transceiver<LoraFrame<P>>;
  /** The spreading factor. A change holds for the frames that begin after it. */
  sf: number;
  /** The seconds that this packet would take on the air. */
  airTime(packet: P): number;
  /** Sends a packet of up to 255 bytes at once, and returns when its last symbol has left. */
  transmit(packet: P): Process;
  /** Waits for the next good frame, whomever it is for, and goes on listening afterwards. */
  receive(): Process<Delivery<P> & { readonly reception: Reception<LoraFrame<P>> }>;
  /**
   * Looks for a preamble for `timeout` seconds, receives that frame, and sleeps. Returns undefined if no good frame
   * came.
   */
  receive(
    timeout: number,
  ): Process<(Delivery<P> & { readonly reception: Reception<LoraFrame<P>> }) | undefined>;
  /**
   * Channel activity detection: whether a preamble that the radio could receive is on the air, even under the noise.
   * With `anySymbol`, any part of such a frame counts. It listens for about one symbol, and takes about two.
   */
  detectActivity(options?: { anySymbol?: boolean }): Process<boolean>;
}

const OPTIONS = [
  ...LORA_RADIO_OPTIONS,
  ...[
    'sf',
    'frequency',
    'bandwidth',
    'codingRate',
    'preambleSymbols',
    'implicitHeader',
    'crc',
    'demodulators',
  ],
];

/** Gives a station a bare LoRa radio, for a protocol of your own. It keeps no duty cycle. */
export function loraPhy<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: LoraPhyOptions = {},
): LoraPhy<P> {
  checkStation('loraPhy', station);
  knownKeys('loraPhy', options, OPTIONS);
  const { sf = 7, frequency = 868.1e6, bandwidth = 125e3, codingRate = 5, preambleSymbols = 8 } = options;
  const modem = new Modem<P>(station, channel, options, {
    name: 'loraPhy',
    chip: DEVICE_CHIP,
    demodulators: options.demodulators,
    modulation: {
      bandwidth: between('loraPhy: bandwidth, in hertz,', bandwidth, 7800, 500e3),
      codingRate: wholeNumber('loraPhy: codingRate, which is 5 for 4/5,', codingRate, 5, 8),
      preambleSymbols: wholeNumber('loraPhy: preambleSymbols', preambleSymbols, DETECTION_SYMBOLS, 65535),
      implicitHeader: flag('loraPhy: implicitHeader', options.implicitHeader ?? false),
      crc: flag('loraPhy: crc', options.crc ?? true),
    },
    radio: { frequency, waveform: UPRIGHT, state: 'sleep' },
  });
  const phy = new Phy(station, modem);
  phy.sf = sf;
  return phy as LoraPhy<P>;
}

function checked<P extends Packet>(packet: P): P {
  const copy = checkedCopy(packet);
  return bytesIn(copy) <= 255
    ? copy
    : refuse("The packet's bits", copy.bits, 'at most 2040, which is 255 bytes');
}

class Phy<P extends Packet> {
  readonly radio: Transceiver<LoraFrame<P>>;

  constructor(
    readonly station: Station,
    private readonly modem: Modem<P>,
  ) {
    this.radio = modem.radio;
  }

  get sf(): number {
    return this.modem.sf;
  }

  set sf(sf: number) {
    this.modem.sf = checkSf('loraPhy: sf', sf);
  }

  airTime(packet: P): number {
    return airTime(bytesIn(checked(packet)), this.sf, this.modem.modulation);
  }

  *transmit(packet: P): Process {
    yield* this.modem.transmit(undefined, checked(packet), packet.to, undefined);
  }

  *receive(timeout = Infinity): Process<(Delivery<P> & { reception: Reception<LoraFrame<P>> }) | undefined> {
    let heard: Heard<P> | undefined;
    if (timeout === Infinity) {
      this.radio.setState('receive');
      heard = yield* this.radio.wait(EOT);
    } else heard = yield* this.modem.window(positive('receive: the timeout', timeout));
    if (!heard) return undefined;
    const { packet: frame, reception } = heard;
    // What LoRaWAN sends is not for this radio to open.
    const packet = frame.message ? (frame as Packet as P) : frame.body!;
    return { packet, from: frame.from, level: reception.level, reception };
  }

  *detectActivity(options: { anySymbol?: boolean } = {}): Process<boolean> {
    knownKeys('detectActivity', options, ['anySymbol']);
    const anySymbol = flag('detectActivity: anySymbol', options.anySymbol ?? false);
    const { radio, modem } = this;
    const wasListening = radio.listening;
    radio.setState('receive');
    yield* radio.ready();
    const chirps = (): number[] =>
      radio
        .heard()
        .filter((each) => (anySymbol || each.part === 'preamble') && this.correlatesWith(each))
        .map(({ signal }) => signal.id);
    const atFirst = chirps();
    yield* timer(modem.symbolTime + 32 / modem.modulation.bandwidth);
    const found = chirps().some((id) => atFirst.includes(id));
    if (!wasListening) radio.setState('sleep');
    // The samples are correlated with the receiver off.
    yield* timer(modem.symbolTime);
    return found;
  }

  private correlatesWith(reception: Reception<LoraFrame<P>>): boolean {
    const { frequency, kind } = reception.packet;
    const isInverted = kind === 'downlink' || kind === 'join-accept';
    return !isInverted && frequency === this.radio.frequency && this.modem.senses(reception as never);
  }
}
