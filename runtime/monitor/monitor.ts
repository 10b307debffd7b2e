import type { Host } from '../kernel/host.js';
import type { Kernel } from '../kernel/kernel.js';
import type { LossReason, Packet } from '../medium/packet.js';
import type { Reception, Signal } from '../phy/api/hooks.js';
import type { RadioState } from '../phy/api/options.js';
import { PacketIdentities } from './packet-identities.js';

/** What every recorded event has. */
export interface Happening {
  /** When it happened, in seconds. */
  readonly time: number;
  /** The name of the station where it happened. */
  readonly station: string;
}

/** What an event about a frame has. */
export interface FrameFacts {
  /** The frame's number in the run, from 1. */
  readonly frame: number;
  /** The name of the channel or link. */
  readonly medium: string;
  /** The packet that the frame carries. */
  readonly packet: Packet;
}

/** What became of a frame at one receiver. */
export interface Fate extends FrameFacts {
  /** The sending station's name. */
  readonly sender: string;
  /** Whether the packet is for this station or a group that it is in, or broadcast. */
  readonly addressed: boolean;
  /** On a radio channel: the part that decided it, or the body as it would have been heard. */
  readonly reception?: Reception;
}

/** A signal that overlapped a frame at a port. */
export interface Collider {
  /** The signal's frame number in the run. None for a jam. */
  readonly frame: number | undefined;
  /** The name of the signal's sender. */
  readonly station: string;
  /** When the overlap began, in seconds from the arrival of the disturbed frame's first bit. */
  readonly from: number;
  /** When the overlap ended, in seconds from the arrival of the disturbed frame's first bit. */
  readonly to: number;
}

export const LAYER_EVENTS = ['queued', 'attempt', 'backoff', 'sent', 'dropped', 'delivered'] as const;

/** The events that a run can report, by kind. */
export interface EventKinds {
  /** A frame went on the air. `duration` is its planned length in seconds. Only a radio's frame has a `signal`. */
  transmit: FrameFacts & { readonly duration: number; readonly signal?: Signal };
  /** A frame was cut short by its sender. */
  abort: FrameFacts;
  /** A frame has been received, whether or not it was addressed to that station. */
  receive: Fate & {
    /** Whether any process was waiting for the frame. */
    readonly awaited: boolean;
    /** If the frame was recovered after a `loss`, the reason of that loss. */
    readonly lostTo?: LossReason;
  };
  /** A frame has ended unreceived, at its addressee or where it was above the sensitivity. */
  loss: Fate & {
    /** Why the frame was lost. */
    readonly reason: LossReason;
    /** On a link, the signals that overlapped the frame, if any did. A radio's `reception` has its interferers. */
    readonly collidedWith?: readonly Collider[];
  };
  /** A transceiver changed its state or its frequency. */
  state: { readonly medium: string; readonly state: RadioState | 'switching'; readonly frequency: number };
  /** A process woke. */
  wake: { readonly process: string; readonly type: string };
  /** A protocol called `station.report`. */
  report: { readonly name: string; readonly data: unknown };
  /** A scenario called `station.log`. `process` is undefined if it did so outside any process. */
  log: { readonly process: string | undefined; readonly text: string };
  /** A layer has done something with a packet. */
  layer: {
    /** The protocol's name, such as 'csma'. */
    readonly layer: string;
    /**
     * What the layer did: 'queued', 'attempt', 'backoff', 'sent', 'dropped' or 'delivered'. 'sent' and
     * 'dropped' end a `send`. 'delivered' is at the receiving end.
     */
    readonly event: (typeof LAYER_EVENTS)[number];
    /**
     * Identifies the packet through every layer, attempt and hop: the first station that had it, and its
     * number there.
     */
    readonly id: string;
    /** The packet, as this layer has it. */
    readonly packet: Packet;
    /** With 'sent' and 'dropped': the outcome, or a router's own reason. */
    readonly reason: string | undefined;
  };
  /** A station crashed, ran out of energy or restarted. */
  life: { readonly state: 'crashed' | 'depleted' | 'restarted' };
}

/**
 * Something that happened in a run, as observers and traces see it. Every event has a `time`, a `station` and
 * a `kind`, on which its other fields depend.
 */
export type RunEvent<K extends keyof EventKinds = keyof EventKinds> = {
  [Kind in K]: Happening & { readonly kind: Kind } & EventKinds[Kind];
}[K];

type Listeners = { [K in keyof EventKinds]?: ((event: RunEvent<K>) => void)[] };

/** Hands events to listeners outside the protocol. Sources test `wants` first, so unheard events cost nothing. */
export class Monitor {
  readonly wants: Listeners = {};
  /** Whether anybody listens to `receive` or `loss`. */
  wantsFates = false;
  /** The number of a frame whose fate is reported at every radio, however weak it is there. */
  focus = 0;
  /** The last few events, kept once the run has an observer. */
  recent: readonly RunEvent[] = [];
  /** Told the state that each new radio starts in, which no event gives. */
  readonly onRadio: ((radio: Pick<RunEvent<'state'>, 'station' | 'medium' | 'state'>) => void)[] = [];
  /** Told the number of a frame of open length as it is stopped, which no event gives. */
  readonly onStop: ((frame: number) => void)[] = [];
  /** Told when a link is cut or mended, and when a station's jam on one ends. */
  readonly onCable: ((
    name: string,
    change: { broken: boolean } | { station: number; jammedSince: number },
  ) => void)[] = [];

  readonly identities = new PacketIdentities();

  constructor(private readonly kernel: Kernel) {}

  on<K extends keyof EventKinds>(kind: K, listener: (event: RunEvent<K>) => void): void {
    const listeners: ((event: RunEvent<K>) => void)[] = (this.wants[kind] ??= []);
    listeners.push(listener);
    this.wantsFates ||= kind === 'receive' || kind === 'loss';
    if (kind === 'wake')
      this.kernel.onWake = ({ host, name }, { type }) => this.emit('wake', host, { process: name, type });
  }

  emit<K extends keyof EventKinds>(kind: K, host: Host, details: EventKinds[K]): void {
    const listeners = this.wants[kind];
    // Observers have no station, and do not observe each other.
    if (!listeners || host.id < 0) return;
    const happening = { time: this.kernel.seconds, kind, station: host.name };
    const event = Object.assign(happening, details) as unknown as RunEvent<K>;
    for (const listener of listeners) listener(event);
  }
}
