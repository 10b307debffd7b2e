import { SidebandError, type TransceiverOptions } from 'sideband';
import { between, flag, knownKeys, limit, positive, refuse, wholeNumber } from '../../checks.js';
import { checkLevel } from '../wpan/phy-options.js';
import { ACK_DELAY, ACK_WAIT, LONGEST_EXCHANGE, TX_OFFSET } from './frames.js';
import { minimalSchedule, type TschSchedule } from './schedules.js';

/** Options of {@link tsch}. Times are in seconds. */
export interface TschOptions {
  /** Whether this station starts the network, and keeps its time. Give it to exactly one. Default false. */
  coordinator?: boolean;
  /** Gives the station its cells. Default {@link minimalSchedule}. */
  schedule?: TschSchedule;
  /** The hopping sequence, of channels from 11 to 26. All stations need the same. By default the standard's sixteen. */
  channels?: readonly number[];
  /** The length of a slot, in seconds. Default 0.01. */
  slot?: number;
  /** Seconds for which a receiver listens for a frame's first bit, centred on when that is due. Default 0.0022. */
  guardTime?: number;
  /** The most seconds between a station's beacons. Each gap is drawn from ¾ of this to all of it. Default 16. */
  beaconInterval?: number;
  /** Seconds for which a station stays on each channel while it looks for a beacon. Default 1. */
  scanTime?: number;
  /**
   * After 0.9 to 1 times this many seconds without a correction, a station asks its time source for one with an empty
   * frame. Default 12; Infinity for never.
   */
  keepAlive?: number;
  /** After this many seconds without a correction, a station leaves and scans again. Default 120; Infinity for never. */
  leaveAfter?: number;
  /** Whether a station measures its drift against its time source, and makes up for it. Default true. */
  learnDrift?: boolean;
  /**
   * The most hops from the coordinator, unless {@link rpl} runs above. The limit ends loops of time sources. Default
   * 32.
   */
  maxHops?: number;
  /** How many more times an unacknowledged frame is sent. Default 7. */
  retries?: number;
  /**
   * The backoff exponent BE before any failure. A failure in a shared cell raises BE by one, and the station then lets
   * 0 to 2^BE − 1 shared cells pass. Default 1.
   */
  minBe?: number;
  /** The largest backoff exponent. Default 5. */
  maxBe?: number;
  /** How many packets may wait for each neighbour, besides the one being sent. Default 16. */
  queueLimit?: number;
  /**
   * The level at which 1% of 160-bit frames are lost, in milliwatts. It sets the noise. By default the noise is the
   * channel's, or else thermal, which gives −106.58 dBm.
   */
  sensitivity?: number;
  /**
   * The options of the transceiver: a profile such as {@link NRF52840}, or `power`, `antenna` and `consumption`. Waking takes no time unless
   * `switching` says so, and sleeping and waking again may take at most 0.8 ms together.
   */
  radio?: TransceiverOptions;
}

export type Settings = Required<Omit<TschOptions, 'sensitivity'>> & Pick<TschOptions, 'sensitivity'>;

const SIXTEEN_CHANNELS = [16, 17, 23, 18, 26, 15, 25, 22, 19, 11, 12, 13, 24, 14, 20, 21];

const name = (option: string): string => `tsch: ${option}`;
const timeOrNever = (option: string, seconds: number): number =>
  seconds === Infinity ? seconds : positive(name(option), seconds);

export function settingsOf(options: TschOptions): Settings {
  const { schedule = minimalSchedule(), channels = SIXTEEN_CHANNELS, sensitivity } = options ?? {};
  if (typeof schedule !== 'function')
    refuse(name('schedule'), schedule, 'a function that returns cells, such as orchestraSchedule() gives');
  if (!Array.isArray(channels) || channels.length === 0)
    refuse(name('channels'), channels, 'a list of channels, such as [15, 25, 26, 20]');
  const minBe = wholeNumber(name('minBe'), options?.minBe ?? 1, 0, 16);
  const settings = {
    coordinator: flag(name('coordinator'), options?.coordinator ?? false),
    schedule,
    channels: channels.map((channel: number, index) =>
      wholeNumber(name(`channels[${index}]`), channel, 11, 26),
    ),
    slot: positive(name('slot'), options?.slot ?? 0.01),
    guardTime: between(name('guardTime'), options?.guardTime ?? 2200e-6, 1e-6, 2 * TX_OFFSET),
    beaconInterval: positive(name('beaconInterval'), options?.beaconInterval ?? 16),
    scanTime: positive(name('scanTime'), options?.scanTime ?? 1),
    keepAlive: timeOrNever('keepAlive', options?.keepAlive ?? 12),
    leaveAfter: timeOrNever('leaveAfter', options?.leaveAfter ?? 120),
    learnDrift: flag(name('learnDrift'), options?.learnDrift ?? true),
    maxHops: wholeNumber(name('maxHops'), options?.maxHops ?? 32, 1),
    retries: limit(name('retries'), options?.retries ?? 7),
    minBe,
    maxBe: wholeNumber(name('maxBe'), options?.maxBe ?? Math.max(5, minBe), minBe, 16),
    queueLimit: limit(name('queueLimit'), options?.queueLimit ?? 16),
    sensitivity: sensitivity === undefined ? undefined : checkLevel(name('sensitivity'), sensitivity),
    radio: checkedRadio(options?.radio ?? {}),
  };
  knownKeys('tsch', options, Object.keys(settings));
  const needed = Math.round(1e6 * (TX_OFFSET + settings.guardTime / 2 + LONGEST_EXCHANGE)) / 1e6;
  if (settings.slot < needed)
    refuse(name('slot'), settings.slot, `at least ${needed} s, to hold a late frame and its acknowledgement`);
  return settings;
}

/** A slot starts its radio early by the time that this takes, so only energy depends on it. By default it is none. */
function checkedRadio(radio: TransceiverOptions): TransceiverOptions {
  if (typeof radio !== 'object') refuse(name('radio'), radio, 'an object');
  if (radio.state !== undefined)
    throw new SidebandError(
      'tsch: radio.state cannot be set. The schedule wakes the radio and puts it to sleep.',
    );
  const { sleepToReceive = 0, sleepToTransmit = sleepToReceive } = radio.switching ?? {};
  const { receiveToSleep = 0, transmitToSleep = 0 } = radio.switching ?? {};
  const turn = Math.max(transmitToSleep + sleepToReceive, receiveToSleep + sleepToTransmit);
  if (turn > ACK_DELAY - ACK_WAIT / 2)
    refuse(
      name("the radio's time to sleep and wake again"),
      turn,
      'at most 0.0008 s, or it would miss ACKs. Give shorter times in radio.switching',
    );
  return { ...radio, switching: { ...radio.switching, sleepToReceive, sleepToTransmit } };
}
