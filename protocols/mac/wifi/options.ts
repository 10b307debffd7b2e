import { SidebandError, type TransceiverOptions } from 'sideband';
import { flag, knownKeys, limit, oneOf, refuse, wholeNumber } from '../../checks.js';
import { ACK_BYTES } from './frames.js';
import { LONG_SLOT, MANDATORY_RATES, PHYS, airTime, type Mode, type Phy } from './phy.js';

/** Options of {@link wifi}. */
export interface WifiOptions {
  /** Which of 802.11a, b and g it is. Default 'g'. */
  standard?: 'a' | 'b' | 'g';
  /** The channel's number: from 1 to 13 for 802.11g, to 14 for b, and to 200 for a. Default 1, or 36 for 802.11a. */
  channel?: number;
  /** The rate of unicast data, in bits per second. The default, 'adaptive', finds one for each neighbour by AARF. */
  rate?: number | 'adaptive';
  /**
   * The rates for RTS, CTS and ACK, in bits per second. Broadcasts go at the lowest. By default 6, 12 and 24 Mb/s for
   * 802.11a; 1 and 2 Mb/s for b; and 1, 2, 5.5, 11, 6, 12 and 24 Mb/s for g.
   */
  basicRates?: readonly number[];
  /** Whether 2, 5.5 and 11 Mb/s use the 96 µs header. Default false. */
  shortPreamble?: boolean;
  /**
   * Whether 802.11g has the 20 µs slot. False gives 9 µs, which the standard allows only with an access point. Default
   * true for 802.11g.
   */
  longSlot?: boolean;
  /** Unicast frames of more bytes than this, header and FCS included, follow RTS and CTS. Default Infinity. */
  rtsThreshold?: number;
  /** The most transmissions of an RTS, or of a frame that needs none. Default 7. */
  shortRetryLimit?: number;
  /** The most transmissions of a frame that follows a CTS. Default 4. */
  longRetryLimit?: number;
  /** The contention window's first value, in slots. Default 15, or 31 for 802.11b. */
  cwMin?: number;
  /** The contention window's largest value, in slots. Default 1023. */
  cwMax?: number;
  /** Whether EIFS follows a damaged frame. False waits only DIFS, as analytic models assume. Default true. */
  eifs?: boolean;
  /**
   * Whether a sender waits out the timeout for a missing ACK or CTS. With false it resumes DIFS after its frame, as
   * analytic models assume. Default true.
   */
  timeouts?: boolean;
  /** The level that makes the medium busy without a preamble, in milliwatts. Default −62 dBm, or −76 dBm for 802.11b. */
  busyLevel?: number;
  /** The linear SINR at which a later frame takes the receiver over. By default none does. */
  capture?: number;
  /** How many packets may wait, besides the one being sent. Default 500. */
  queueLimit?: number;
  /**
   * The options of the transceiver, such as `noise`, `sensitivity`, `antenna` or `decider`. The power is 100 mW by
   * default.
   */
  radio?: Omit<TransceiverOptions, 'rate' | 'preamble'>;
}

// prettier-ignore
const OPTIONS = [
  'standard', 'channel', 'rate', 'basicRates', 'shortPreamble', 'longSlot', 'rtsThreshold', 'shortRetryLimit',
  'longRetryLimit', 'cwMin', 'cwMax', 'eifs', 'timeouts', 'busyLevel', 'capture', 'queueLimit', 'radio',
];

/** The options, checked and with their defaults. Times are in microseconds. */
export class Settings {
  readonly phy: Phy;
  readonly slot: number;
  readonly sifs: number;
  readonly difs: number;
  readonly eifs: number;
  readonly cwMin: number;
  readonly cwMax: number;
  readonly rtsThreshold: number;
  readonly shortRetryLimit: number;
  readonly longRetryLimit: number;
  readonly timeouts: boolean;
  readonly queueLimit: number;
  /** Those that unicast data may use, slowest first. */
  readonly dataModes: readonly Mode[];
  readonly basicModes: readonly Mode[];
  private readonly modes: readonly Mode[];
  private readonly withOtherPreamble: readonly Mode[];

  constructor(options: WifiOptions) {
    knownKeys('wifi', options, OPTIONS);
    const { standard = 'g', rate = 'adaptive', shortPreamble = false } = options;
    // 7.3.1.4: only an access point can allow the short slot.
    const { longSlot = standard === 'g' } = options;
    const phy = (this.phy = PHYS[oneOf('wifi: standard', standard, ['a', 'b', 'g'] as const)]);
    flag('wifi: shortPreamble', shortPreamble);
    flag('wifi: longSlot', longSlot);
    if (standard === 'a' && (shortPreamble || longSlot))
      throw new SidebandError(
        'wifi: 802.11a has no shortPreamble and no longSlot. Leave them out, or use "g".',
      );

    const modes = (this.modes = phy.modes(shortPreamble));
    this.withOtherPreamble = phy.modes(!shortPreamble);
    const rates = modes.map((mode) => mode.rate);
    oneOf(`wifi: the rate for 802.11${standard}, in bits per second,`, rate, [...rates, 'adaptive']);
    const { basicRates = phy.basicRates } = options;
    if (!Array.isArray(basicRates) || basicRates.length === 0)
      refuse('wifi: basicRates', basicRates, 'a list of one rate or more');
    for (const basic of basicRates) oneOf(`wifi: a basic rate for 802.11${standard}`, basic, rates);
    this.dataModes = modes.filter((mode) => rate === 'adaptive' || mode.rate === rate);
    this.basicModes = modes.filter((mode) => basicRates.includes(mode.rate));

    // 9.2.10
    this.slot = longSlot ? LONG_SLOT : phy.slot;
    this.sifs = phy.sifs;
    this.difs = this.sifs + 2 * this.slot;
    const roomForAck = this.sifs + airTime(modes[0], ACK_BYTES);
    this.eifs = this.difs + (flag('wifi: eifs', options.eifs ?? true) ? roomForAck : 0);

    this.cwMin = wholeNumber('wifi: cwMin', options.cwMin ?? phy.cwMin, 0, 32767);
    this.cwMax = wholeNumber('wifi: cwMax', options.cwMax ?? Math.max(1023, this.cwMin), this.cwMin, 32767);
    this.rtsThreshold = limit('wifi: rtsThreshold', options.rtsThreshold ?? Infinity);
    this.shortRetryLimit = limit('wifi: shortRetryLimit', options.shortRetryLimit ?? 7, 1);
    this.longRetryLimit = limit('wifi: longRetryLimit', options.longRetryLimit ?? 4, 1);
    this.timeouts = flag('wifi: timeouts', options.timeouts ?? true);
    this.queueLimit = limit('wifi: queueLimit', options.queueLimit ?? 500, 1);
  }

  /** 9.6: an RTS goes at a basic rate, so that every station can read it. If need be, it is of the other family. */
  rtsMode(data: Mode): Mode {
    const mode = this.controlMode(data);
    if (this.basicModes.includes(mode)) return mode;
    return this.basicModes.findLast(({ rate }) => rate <= data.rate) ?? this.basicModes[0];
  }

  /** 9.6: the mode of the CTS or ACK that answers a frame. It has the same family and preamble, and is no faster. */
  controlMode({ rate, ofdm, shortPreamble }: Mode): Mode {
    const fits = (mode: Mode): boolean => mode.ofdm === ofdm && mode.rate <= rate;
    const own =
      this.basicModes.findLast(fits) ??
      this.modes.findLast((mode) => fits(mode) && MANDATORY_RATES.includes(mode.rate)) ??
      this.basicModes[0];
    return own.shortPreamble === shortPreamble ? own : this.withOtherPreamble[this.modes.indexOf(own)];
  }
}
