import {
  SidebandError,
  finite,
  flag,
  knownKeys,
  nonNegative,
  positive,
  refuse,
  show,
  suggest,
} from '../runtime/errors.js';
import type { WaitRequest } from '../runtime/kernel/waiting.js';
import { copyOf, type LossReason, type Packet } from '../runtime/medium/packet.js';
import { derive } from '../runtime/random/key.js';
import { PORT_BIT, type PortEvent } from '../runtime/wire/events.js';
import { Repeater } from '../runtime/wire/repeater.js';
import { PortRequest, PulseRequest } from '../runtime/wire/requests.js';
import { Tap } from '../runtime/wire/tap.js';
import type { Point } from '../runtime/world/geometry.js';
import type { AnyPacket } from './channel-types.js';
import type { Link } from './link.js';
import type { Station } from './station.js';
import type { SentWake } from './transceiver.js';

/** Options of `station.port`. */
export interface PortOptions {
  /** The port's rate in bits per second. By default the link's. */
  rate?: number;
  /** Metres along the cable. By default cables run straight between the stations, as they stand when connected. */
  offset?: number;
  /** On a one-way link, puts the port ahead of those that are connected already. Default false. */
  upstream?: boolean;
}

/** Options of `port.repeat`. */
export interface RepeatOptions<P extends Packet = AnyPacket> {
  /** Seconds from a bit's arrival until it leaves. Default 0. */
  delay?: number;
  /**
   * Is asked as a packet's first bit is to leave. It returns what goes in the packet's place, or undefined to
   * remove it.
   */
  pass?: (packet: P) => P | undefined;
}

/** The wake-up of `port.wait(event)`. */
export type PortWake<E extends PortEvent, P extends Packet = AnyPacket> = E extends 'LOST'
  ? {
      /** The event that woke the process. */
      readonly type: E;
      /** The port where it happened. */
      readonly source: Port<P>;
      /** The packet that was lost. */
      readonly packet: P;
      /** Why it was lost: 'interference', 'aborted', 'noise', 'link-down' or 'off'. */
      readonly reason: LossReason;
      /** The packet with the wrong bits flipped in its `payload`, a Uint8Array that stands for its last bits. */
      readonly damaged: P;
    }
  : E extends 'BOT' | 'BMP' | 'EOT' | 'EMP'
    ? { readonly type: E; readonly source: Port<P>; readonly packet: P }
    : { readonly type: E; readonly source: Port<P> };

/** A station's connection to a link. It senses its own signal, but does not receive its own packets. */
export class Port<P extends Packet = AnyPacket> {
  /** The rate in bits per second, for the packets sent from now on. */
  rate: number;
  /** @internal */
  readonly position: Point;
  private readonly tap: Tap;
  private readonly requests: Partial<Record<PortEvent, PortRequest>> = {};

  /** @internal */
  constructor(
    /** The station that the port belongs to. */
    readonly station: Station,
    /** The link that the port is connected to. */
    readonly link: Link<P>,
    options: PortOptions,
  ) {
    knownKeys('port', options, ['rate', 'offset', 'upstream']);
    const stop = link.stopOf(station);
    const { rate = link.linkOptions.rate, offset = stop.offset } = options;
    this.rate = rate === undefined ? NaN : positive("The port's rate", rate);
    this.position =
      offset === undefined ? station.position : { x: finite("The port's offset", offset), y: 0, z: 0 };
    const { host, devices } = station;
    const upstream = flag("The port's upstream", options.upstream ?? false);
    (link.ports as Port<P>[]).push(this);
    const key = derive(derive(host.key, 'port'), devices.length);
    this.tap = new Tap(link.cable, host, key, this, stop.index, upstream);
    station.attach(this.tap, link);
  }

  /** Waits for an event at this port. */
  wait<E extends PortEvent>(event: E): WaitRequest<PortWake<E, P>>;
  wait(event: PortEvent): WaitRequest {
    if (!Object.hasOwn(PORT_BIT, event)) {
      throw new SidebandError(
        `A port has no event ${show(event)}. ${suggest(String(event), Object.keys(PORT_BIT))}`,
      );
    }
    return (this.requests[event] ??= new PortRequest(this.tap, event));
  }

  /** Sends the packet, and wakes when its last bit has left. */
  transmit(packet: P, options: { rate?: number } = {}): WaitRequest<SentWake<P, Port<P>>> {
    knownKeys('transmit', options, ['rate']);
    return new PulseRequest(this.tap, () => this.prepare(packet, options.rate));
  }

  /** Sends a jam for this many seconds: a signal that every port takes for a collision. */
  jam(
    seconds: number,
  ): WaitRequest<{ readonly type: 'SENT'; readonly source: Port<P>; readonly aborted: boolean }> {
    positive("The jam's length", seconds);
    return new PulseRequest(this.tap, () => ({ packet: undefined, seconds }));
  }

  /** Begins to send the packet now, or without one a jam. It goes on until `stop` or `abort`, whatever its `bits`. */
  start(packet?: P): void {
    const prepared = packet === undefined ? undefined : this.prepare(packet);
    this.tap.send(prepared?.packet, Math.max(1, this.station.net.toTicks(prepared?.seconds ?? 0)));
  }

  /** Ends the present packet or jam now, as a whole one: the packet gives EOT. Returns whether there was one. */
  stop(): boolean {
    return this.tap.stopSending();
  }

  /** Cuts the present packet or jam short: the packet gives LOST. Returns whether there was one. */
  abort(): boolean {
    return this.tap.abort();
  }

  /**
   * From now on, sends whatever arrives at another port of its station, bit by bit. A damaged packet is aborted, and
   * a collision becomes a jam. This port's own signals take precedence. Without an input, it repeats no more.
   */
  repeat(input: Port<P> | undefined, options: RepeatOptions<P> = {}): void {
    knownKeys('repeat', options, ['delay', 'pass']);
    if (input === undefined) return this.tap.setRepeater(undefined);
    if (!(input instanceof Port && input.station === this.station && input !== this))
      refuse("repeat's input", input, 'another port of the same station');
    const pass = options.pass as RepeatOptions<Packet>['pass'];
    if (pass !== undefined && typeof pass !== 'function') refuse('repeat: pass', pass, 'a function');
    const { kernel } = this.station.net;
    const delay = kernel.toTicks(nonNegative('repeat: delay', options.delay ?? 0));
    this.tap.setRepeater(new Repeater(kernel, input.tap, this.tap, delay, pass));
  }

  /** Another port's packet that is here, from its BOT through the tick of its end, with the amendments read so far. */
  get passing(): P | undefined {
    return this.tap.passing as P | undefined;
  }

  /** Writes these fields into the `passing` packet on a one-way link, for the ports further on. */
  amend(fields: Partial<P>): void {
    if (!this.link.linkOptions.oneWay)
      throw new SidebandError('A packet can be amended only on a one-way link. Give the link oneWay: true.');
    if (
      typeof fields !== 'object' ||
      fields === null ||
      (fields.bits ?? this.passing?.bits) !== this.passing?.bits
    )
      refuse("amend's argument", fields, 'an object of the fields to change, other than bits');
    const copy = { ...fields };
    copyOf({ bits: 0, to: copy.to });
    if (this.tap.amend(copy)) return;
    throw new SidebandError(
      'No packet is passing the port. Call amend between its BOT and its EOT, or at either.',
    );
  }

  /** Whether the port is sending a packet or a jam. */
  get transmitting(): boolean {
    return this.tap.sending !== undefined;
  }

  /** Whether any signal is at the port now, its own included. */
  busy(): boolean {
    return (this.tap.levels & PORT_BIT.ACTIVITY) !== 0;
  }

  private prepare(packet: P, rate = this.rate): { packet: Packet; seconds: number } {
    const copy = copyOf(packet);
    if (Number.isNaN(rate))
      throw new SidebandError('The port has no rate. Give it or its link one, in bits per second.');
    return { packet: copy, seconds: copy.bits / positive('The rate', rate) };
  }

  /** @internal Keeps the engine out of traces and messages. */
  toJSON(): unknown {
    return { station: this.station.name };
  }
}
