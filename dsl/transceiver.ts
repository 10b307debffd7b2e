import {
  SidebandError,
  knownKeys,
  milliwatts,
  nonNegative,
  oneOf,
  positive,
  refuse,
  show,
  suggest,
  wholeNumber,
} from '../runtime/errors.js';
import type { WaitRequest } from '../runtime/kernel/waiting.js';
import { Mapping, type Level } from '../runtime/mapping/index.js';
import type { LossReason } from '../runtime/medium/packet.js';
import { Aim, type Orientation } from '../runtime/phy/models/aim.js';
import { checkStreams, emissionOf } from '../runtime/phy/signal/frame-shape.js';
import { BIT, THRESHOLD_EVENTS, type RadioEvent } from '../runtime/phy/api/events.js';
import type { Detector, RadioState } from '../runtime/phy/api/options.js';
import type { Endpoint, Packet, Tag } from '../runtime/phy/api/hooks.js';
import type { Radio } from '../runtime/phy/radio/radio.js';
import { SenseRequest } from '../runtime/phy/radio/sensing.js';
import { STATES } from '../runtime/phy/radio/switching.js';
import { JamRequest, TransmitRequest } from '../runtime/phy/radio/transmitter.js';
import { EventRequest } from '../runtime/phy/radio/wakes.js';
import { derive } from '../runtime/random/key.js';
import type { AnyPacket, Decider, Reception } from './channel-types.js';
import type { RFChannel } from './channel.js';
import type { Station } from './station.js';
import {
  TRANSCEIVER_OPTIONS,
  TRANSMIT_OPTIONS,
  radioSettings,
  type TransceiverOptions,
  type TransmitOptions,
} from './transceiver-options.js';

type PacketEvent = 'BOP' | 'EOP' | 'BOT' | 'BMP' | 'EOT' | 'EMP' | 'BERROR' | 'RECOVERED';
type ThresholdEvent = 'SIGLOW' | 'SIGHIGH' | 'INTLOW' | 'INTHIGH';

/** The wake-up of an event about a packet. */
export interface PacketWake<E extends RadioEvent, P extends Packet = AnyPacket> {
  /** The event that woke the process. */
  readonly type: E;
  /** The transceiver where it happened. */
  readonly source: Transceiver<P>;
  /** The packet: a read-only shallow copy of the one that was sent. */
  readonly packet: P;
  /**
   * The part of the frame that the event is about: the preamble at BOP, EOP, BOT and BMP; the body at EOT,
   * EMP and LOST; the part that is arriving at BERROR.
   */
  readonly reception: Reception<P>;
}

/** The wake-up of LOST. */
export interface LostWake<P extends Packet = AnyPacket> extends PacketWake<'LOST', P> {
  /** Why the frame was lost. */
  readonly reason: LossReason;
  /**
   * The packet with the wrong bits flipped in its `payload`, a Uint8Array that stands for the body's last
   * bits. Bits that the radio did not hear are left as sent.
   */
  readonly damaged: P;
}

/** The wake-up of `radio.wait(event)`. */
export type RadioWake<E extends RadioEvent, P extends Packet = AnyPacket> = E extends 'LOST'
  ? LostWake<P>
  : E extends PacketEvent
    ? PacketWake<E, P>
    : { readonly type: E; readonly source: Transceiver<P> };

/** The wake-up of `transmit`. */
export interface SentWake<P extends Packet = AnyPacket, S = Transceiver<P>> {
  /** Always `SENT`. */
  readonly type: 'SENT';
  /** The transceiver or port that sent. */
  readonly source: S;
  /** The copy of the packet that receivers get. */
  readonly packet: P;
  /** Whether `abort()` cut the transmission short. */
  readonly aborted: boolean;
}

/** The wake-up of `sense`. Powers are in milliwatts. */
export interface SensedWake<P extends Packet = AnyPacket> {
  /** Always `SENSED`. */
  readonly type: 'SENSED';
  /** The transceiver that sensed. */
  readonly source: Transceiver<P>;
  /** The mean level in milliwatts, without the noise. */
  readonly level: number;
  /** The highest level in milliwatts, without the noise. */
  readonly peak: number;
  /** The mean level in milliwatts, with the noise. */
  readonly rssi: number;
  /** What `RFC_act` says of the mean level. */
  readonly busy: boolean;
}

const UNTURNED: Orientation = Object.freeze({});

/** A station's radio on one channel. */
export class Transceiver<P extends Packet = AnyPacket> {
  /** The bit rate in bits per second, for the packets sent from now on. */
  rate: Level;
  /** The transmit power in milliwatts, for the packets sent from now on. */
  power: Level;
  /** The preamble's length in bits, for the packets sent from now on. */
  preamble: number;
  /** A label for `RFC_add`, such as a spreading code, for the packets sent from now on. */
  tag: Tag | undefined;
  /** The number of spatial streams, for the packets sent from now on. */
  streams: number;
  /** How the radio separates spatial streams. */
  readonly detector: Detector;
  /** The correlation between the fading amplitudes of neighbouring branches. */
  readonly branchCorrelation: number;
  private readonly radio: Radio;
  private readonly requests: Partial<Record<RadioEvent, EventRequest>> = {};
  private readonly antenna: TransceiverOptions['antenna'];
  private pointing: Orientation;

  /** @internal */
  constructor(
    /** The station that the radio belongs to. */
    readonly station: Station,
    /** The channel that the radio is on. */
    readonly channel: RFChannel<P>,
    options: TransceiverOptions,
  ) {
    knownKeys('transceiver', options, TRANSCEIVER_OPTIONS);
    const { rate, power = 1, preamble = 0 } = options;
    this.rate =
      rate === undefined || rate instanceof Mapping ? rate! : positive("The transceiver's rate", rate);
    if (power === 0)
      refuse("The transceiver's power", power, 'above 0: powers are in milliwatts. For 0 dBm, write dBm(0)');
    this.power = power instanceof Mapping ? power : milliwatts("The transceiver's power", power);
    this.preamble = nonNegative("The transceiver's preamble", preamble);
    this.tag = options.tag;
    this.streams = checkStreams(options.streams ?? 1, wholeNumber('branches', options.branches ?? 1, 1));
    const { detector = channel.defaults.detector ?? 'mmse' } = options;
    this.detector = oneOf('detector', detector, ['mmse', 'zero-forcing']);
    this.branchCorrelation = options.branchCorrelation ?? 0;
    this.antenna = options.antenna;
    this.pointing = options.orientation ?? UNTURNED;
    const { engine } = channel;
    const { host, body, battery, devices } = station;
    const key = derive(derive(host.key, 'transceiver'), devices.length);
    this.radio = engine.addRadio(
      host,
      body,
      this,
      radioSettings(options, channel.defaults, { channel: engine, key, battery }),
    );
    this.radio.transmitter.power = typeof power === 'number' ? power : 0;
    this.radio.ambient?.start();
    this.radio.drawPower();
    station.attach(this.radio, channel);
    engine.catchUp(this.radio);
  }

  /** @internal */
  get keys(): Endpoint['keys'] {
    return { station: this.radio.host.key, radio: this.radio, channel: this.channel.engine.settings.key };
  }

  /** Waits for a level to cross `threshold`, in milliwatts. It wakes at once if the level is there already. */
  wait<E extends ThresholdEvent>(event: E, threshold?: number): WaitRequest<RadioWake<E, P>>;
  /** Waits for an event at this radio. */
  wait<E extends RadioEvent>(event: E): WaitRequest<RadioWake<E, P>>;
  wait(event: RadioEvent, threshold?: number): WaitRequest {
    if (threshold === undefined)
      return (this.requests[event] ??= new EventRequest(this.radio, checkEvent(event), 0));
    if ((BIT[checkEvent(event)] & THRESHOLD_EVENTS) === 0) {
      throw new SidebandError(
        `${event} takes no threshold. For a time limit, write any(radio.wait(${event}), timer(...)).`,
      );
    }
    return new EventRequest(this.radio, event, milliwatts('The threshold', threshold));
  }

  /** Switches to the transmit state, sends the packet, and wakes when its last bit has left. */
  transmit(packet: P, options?: TransmitOptions): WaitRequest<SentWake<P>> {
    if (options) knownKeys('transmit', options, TRANSMIT_OPTIONS);
    return new TransmitRequest(this.radio, this.channel.engine.shaper, packet, this, options);
  }

  /**
   * Sends a carrier or tone that holds no packet, for this many true seconds. Without a time it lasts until `abort`,
   * or until another branch of its `any` wins.
   */
  jam(
    seconds = Infinity,
    options?: { power?: number; tag?: Tag },
  ): WaitRequest<{ readonly type: 'SENT'; readonly source: Transceiver<P>; readonly aborted: boolean }> {
    if (seconds !== Infinity) positive("The jam's length", seconds);
    if (options) knownKeys('jam', options, ['power', 'tag']);
    return new JamRequest(this.radio, this.channel.engine.shaper, seconds, this, options);
  }

  /** The seconds that `transmit` would keep this packet on the air, with its preamble, by `RFC_xmt`. */
  airTime(packet: P, options?: TransmitOptions): number {
    if (options) knownKeys('airTime', options, TRANSMIT_OPTIONS);
    return this.radio.kernel.toSeconds(
      this.channel.engine.shaper.airTime(this.radio, packet, emissionOf(this, options)),
    );
  }

  /** Cuts the present transmission short. Returns whether there was one. */
  abort(): boolean {
    return this.radio.transmitter.abort();
  }

  /** Whether a transmission has been asked for, and its last bit has not yet left. */
  get transmitting(): boolean {
    return this.radio.transmitter.busy;
  }

  /** How many frames it has put on the air since it was made, aborted ones included. */
  get framesSent(): number {
    return this.radio.framesSent;
  }

  /** The radio's state now, or 'switching' while it is between two. */
  get state(): RadioState | 'switching' {
    return this.radio.state;
  }

  /** Whether its receiver is on. */
  get listening(): boolean {
    return this.radio.period !== undefined;
  }

  /**
   * Starts the switch to a state, once any transmission under way has ended. The radio returns to this state
   * after each frame that it sends.
   */
  setState(state: RadioState): void {
    this.radio.setState(oneOf('The state', state, STATES));
    if (this.station.isBeingSetUp) this.radio.firstState = state;
  }

  /** Waits until it is neither switching nor transmitting, which may be at once. */
  ready(): WaitRequest<{ readonly type: 'READY'; readonly source: Transceiver<P> }> {
    return this.radio.ready as ReturnType<Transceiver<P>['ready']>;
  }

  /**
   * Moves to another centre frequency, and if given another bandwidth, in hertz. Frames being received are
   * lost. It is an error while the radio transmits.
   */
  tune(frequency: number, bandwidth = this.bandwidth): void {
    if (this.transmitting) {
      throw new SidebandError(
        'The transceiver cannot retune while it transmits. Wait for the end, or call abort().',
      );
    }
    this.radio.tune(this.channel.engine.air.spectrum.retuned(this.radio.tuning, frequency, bandwidth));
  }

  /** The centre frequency, in hertz. */
  get frequency(): number {
    return this.radio.tuning.frequency;
  }

  /** The width of the radio's band in hertz, if it has one. */
  get bandwidth(): number | undefined {
    return this.radio.tuning.bandwidth;
  }

  /** The noise in the radio's whole band, in milliwatts. */
  get noise(): number {
    return this.radio.noise;
  }

  /** What decides whether the radio receives a frame, and whether it finds the channel busy. */
  get decider(): Decider {
    return this.radio.decider;
  }

  /** How many antennas it has. */
  get branches(): number {
    return this.radio.branches;
  }

  /** The weakest frame that it can acquire, in milliwatts. A change holds for frames that are sent after it. */
  get sensitivity(): number {
    return this.radio.placement.sensitivity;
  }

  set sensitivity(level: number) {
    this.radio.replace(this.radio.placement.aim, milliwatts('The sensitivity', level));
  }

  /** Where its antenna points. A change holds for frames that are sent after it. */
  get orientation(): Orientation {
    return this.pointing;
  }

  set orientation(orientation: Orientation) {
    this.radio.replace(new Aim(this.antenna ?? 1, orientation), this.sensitivity);
    this.pointing = orientation;
  }

  /** Whether its decider is locked on to a frame. */
  get locked(): boolean {
    return this.radio.receiver.lock?.isLocked === true;
  }

  /** The total level now by `RFC_add`, in milliwatts, without the noise. It is 0 while the radio does not listen. */
  sigLevel(): number {
    return this.radio.receiver.level;
  }

  /** `sigLevel()` with the noise, as a real radio reports it. */
  rssi(): number {
    return this.sigLevel() + this.noise;
  }

  /** Whether `RFC_act` finds the channel busy now. */
  busy(): boolean {
    return this.radio.receiver.isBusyAt(this.sigLevel());
  }

  /** Measures the channel for this many seconds. Time in which the radio does not listen counts as silent. */
  sense(seconds: number): WaitRequest<SensedWake<P>> {
    return new SenseRequest(
      this.radio,
      this.channel.engine.air.log,
      nonNegative('The time to sense', seconds),
    );
  }

  /** The frames that it hears now, however weak, in the order sent: of each, the part that is arriving. */
  heard(): Reception<P>[] {
    return this.radio.receiver.heard() as unknown as Reception<P>[];
  }

  /**
   * Picks the packet that BERROR, INTLOW and INTHIGH watch; with none, stops following. `kind` goes to `RFC_erd`.
   * Returns false, and follows nothing, if the radio does not hear that packet now.
   */
  follow(packet?: P, kind: Tag = 1): boolean {
    return this.radio.receiver.follow(packet, kind);
  }

  /** @internal Keeps the engine out of traces and messages. */
  toJSON(): unknown {
    return { station: this.station.name };
  }
}

function checkEvent(event: RadioEvent): RadioEvent {
  if (Object.hasOwn(BIT, event)) return event;
  throw new SidebandError(
    `A transceiver has no event ${show(event)}. ${suggest(String(event), Object.keys(BIT))}`,
  );
}
