import { SidebandError, between, knownKeys, nonNegative, oneOf, positive, show } from '../runtime/errors.js';
import { delayTicks } from '../runtime/medium/delay.js';
import type { Packet } from '../runtime/phy/api/hooks.js';
import { Cable, noCounts } from '../runtime/wire/cable.js';
import type { Tap } from '../runtime/wire/tap.js';
import type { AnyPacket } from './channel-types.js';
import { Medium, type Network } from './network.js';
import type { Port } from './port.js';
import type { Station } from './station.js';

/** Options of {@link Link}. */
export interface LinkOptions {
  /** The link's name, for traces. By default its number among the network's media. */
  name?: string;
  /** The rate in bits per second. A port or a single `transmit` can set its own. */
  rate?: number;
  /**
   * How fast signals travel, in metres per second. Default 2e8, as in copper and fibre. Delays round up to a
   * tick.
   */
  speed?: number;
  /** A constant delay in seconds between any two ports, in place of `speed`. */
  delay?: number;
  /**
   * Whether signals travel only towards ports that were connected later. Default false. Two such links make a
   * full-duplex line.
   */
  oneWay?: boolean;
  /** The chance that any one bit is wrong at a port, which loses the packet there. Default 0. */
  bitErrorRate?: number;
  /** The chance that a packet is lost at a port, whatever its length. Default 0. */
  frameErrorRate?: number;
}

/** What a link has carried since the warm-up. Repeated packets count like any others. */
export interface LinkStatistics {
  /** Packets begun. */
  readonly attempts: number;
  /** Jams begun. */
  readonly jams: number;
  /** Packets that their senders cut short. */
  readonly aborted: number;
  /** Packets sent to their end. */
  readonly packetsSent: number;
  /** The bits of the packets that were sent to their end. */
  readonly bitsSent: number;
  /** Packets that arrived whole at a port that they were for, each counted once. */
  readonly packetsReceived: number;
  /** The bits of the packets that arrived whole at a port that they were for. */
  readonly bitsReceived: number;
}

/** @internal Where a cable passes a station: its number along the cable, and perhaps the metres from its start. */
export interface Stop {
  readonly index: number;
  readonly offset: number | undefined;
}

export const LINK_OPTIONS = ['rate', 'speed', 'delay', 'oneWay', 'bitErrorRate', 'frameErrorRate'];

/** A wired medium that every port on it shares. Signals that overlap at a port destroy each other there. */
export class Link<P extends Packet = AnyPacket> extends Medium {
  /** @internal */
  readonly linkOptions: LinkOptions;
  /** @internal Set by `net.add`. */
  cable!: Cable;
  /** @internal Set by `topology`, for a cable that is laid past its stations. */
  stops: ReadonlyMap<Station, Stop> | undefined = undefined;
  /** Its ports, in the order connected. */
  readonly ports: readonly Port<P>[] = [];

  /** Makes a link. Give it to `net.add` before any port uses it. */
  constructor(options: LinkOptions = {}) {
    super();
    knownKeys('Link', options, ['name', ...LINK_OPTIONS]);
    this.linkOptions = options;
  }

  /**
   * Set it to cut the cable, and clear it to mend it. Signals then reach no other port, and packets that are
   * being sent when it breaks are lost.
   */
  get broken(): boolean {
    return this.cable.broken;
  }

  set broken(broken: boolean) {
    this.cable.setBroken(oneOf('broken', broken, [true, false]));
  }

  /** What the link has carried since the warm-up. */
  get statistics(): LinkStatistics {
    return { ...this.cable.counts };
  }

  /** @internal */
  stopOf(station: Station): Stop {
    const stop = this.stops ? this.stops.get(station) : { index: 0, offset: undefined };
    if (stop) return stop;
    throw new SidebandError(
      `The link ${show(this.givenName)} does not pass station ${show(station.name)}. Use a link that the topology gives for that station.`,
    );
  }

  /** @internal */
  override connects(sender: string, to: number): boolean {
    return this.receiversOf(sender).some((tap) => tap.host.id === to);
  }

  /** @internal */
  override countReceivers(sender: string): number {
    return this.receiversOf(sender).length;
  }

  private receiversOf(sender: string): Tap[] {
    // Of a station's ports, the one that has just begun to send.
    const frameOf = (tap: Tap): number => tap.sending?.pulse.id ?? 0;
    const own = this.cable.taps.filter((tap) => tap.host.name === sender);
    const from = own.reduce((a, b) => (frameOf(b) > frameOf(a) ? b : a));
    return this.cable.reachOf(from).flatMap(({ tap }) => (tap === from ? [] : tap));
  }

  /** @internal */
  override get givenName(): string | undefined {
    return this.linkOptions.name;
  }

  /** @internal */
  protected override attach(net: Network, name: string): void {
    const { speed = 2e8, delay, oneWay = false, bitErrorRate = 0, frameErrorRate = 0 } = this.linkOptions;
    if (delay !== undefined && this.linkOptions.speed !== undefined) {
      throw new SidebandError('The link has both a speed and a constant delay. Keep one of them.');
    }
    positive("The link's speed", speed);
    nonNegative("The link's delay", delay ?? 0);
    const ticksPerMetre = net.kernel.ticksPerSecond / speed;
    const placeOf = (tap: Tap) => this.ports[tap.index].position;
    this.cable = new Cable(net.kernel, net.monitor, net.frames, {
      name,
      oneWay: oneOf('oneWay', oneWay, [true, false]),
      bitErrorRate: between("The link's bitErrorRate", bitErrorRate, 0, 1),
      frameErrorRate: between("The link's frameErrorRate", frameErrorRate, 0, 1),
      delayBetween: (from, to) =>
        delay === undefined
          ? delayTicks(net.world.space.distance(placeOf(from), placeOf(to)) * ticksPerMetre)
          : net.kernel.toTicks(delay),
    });
    net.onWarmupEnd(() => (this.cable.counts = noCounts()));
  }
}
