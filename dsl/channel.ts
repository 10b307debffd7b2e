import {
  SidebandError,
  knownKeys,
  milliwatts,
  nonNegative,
  oneOf,
  positive,
  wholeNumber,
} from '../runtime/errors.js';
import type { Level } from '../runtime/mapping/index.js';
import type { PathArrival } from '../runtime/phy/air/gains.js';
import type { Packet } from '../runtime/phy/api/hooks.js';
import type * as model from '../runtime/phy/api/model.js';
import type { InterferenceStrategy } from '../runtime/phy/api/options.js';
import { Channel } from '../runtime/phy/channel.js';
import { freeSpace } from '../runtime/phy/models/path-loss.js';
import { accepts, acquires, isBusy } from '../runtime/phy/reception/verdicts.js';
import { errorRateOf, sinrOf } from '../runtime/phy/signal/hazard.js';
import type { Rejection } from '../runtime/phy/signal/tuning.js';
import { derive } from '../runtime/random/key.js';
import { SPEED_OF_LIGHT } from '../runtime/units.js';
import type {
  AnalogueModel,
  AnyPacket,
  Arrival,
  BitRun,
  BitSpan,
  Emitter,
  Mix,
  Reception,
  Sensed,
  Transfer,
} from './channel-types.js';
import { Medium, type Network } from './network.js';
import { overridesOf } from './overrides.js';
import { RECEIVER_OPTIONS, type ReceiverOptions } from './transceiver-options.js';

/** Options of {@link RFChannel}. Those of {@link ReceiverOptions} are defaults that a transceiver can override. */
export interface ChannelOptions<P extends Packet = AnyPacket> extends ReceiverOptions {
  /** The channel's name, for traces and obstacles. By default its number among the network's media. */
  name?: string;
  /**
   * What happens to a signal on its way. The models' gains multiply. Default: `[freeSpace()]`. An empty list
   * means no loss.
   */
  models?: readonly AnalogueModel<P>[];
  /** How fast signals travel, in metres per second. By default the speed of light. Delays round up to a tick. */
  speed?: number;
  /** A constant delay in seconds between any two radios, in place of `speed`. It rounds to the nearest tick. */
  delay?: number;
  /** Metres beyond which a signal is ignored, even as interference. It trades exactness for speed. */
  range?: number;
  /**
   * A range limit given as a power, in milliwatts: a signal is ignored beyond the distance at which its path
   * loss takes it below this. It allows for neither fading nor antennas, so leave a margin.
   */
  weakestLevel?: number;
  /** How other frames enter the SINR. Default 'exact'. */
  interference?: InterferenceStrategy;
  /** How much of a signal on another frequency or waveform counts. By default, the overlap of the spectra. */
  rejection?: Rejection;
  /** Into how many equal pieces a slope or a formula is cut between two of its keys. Default 8. */
  samples?: number;
}

const OPTIONS = [
  'name',
  'models',
  'speed',
  'delay',
  'range',
  'weakestLevel',
  'interference',
  'rejection',
  'samples',
];

/**
 * A radio channel. Its hooks are the stages of one pipeline, and their default bodies are the physical layer.
 * Override any of them in a subclass, and call `super` to build on the default.
 */
export class RFChannel<P extends Packet = AnyPacket> extends Medium {
  /**
   * The defaults for its transceivers: just those that were given to the channel, so that a MAC can prefer
   * them to its own.
   */
  readonly defaults: Readonly<ReceiverOptions>;
  private readonly channelOptions: ChannelOptions<P>;
  /** @internal Set by `net.add`. */
  engine!: Channel;

  /** Makes a channel. Give it to `net.add` before any transceiver uses it. */
  constructor(options: ChannelOptions<P> = {}) {
    super();
    knownKeys('RFChannel', options, [...OPTIONS, ...RECEIVER_OPTIONS]);
    this.channelOptions = options;
    const given = Object.entries(options).filter(
      ([name, value]) => RECEIVER_OPTIONS.some((known) => known === name) && value !== undefined,
    );
    this.defaults = Object.freeze(Object.fromEntries(given));
  }

  /**
   * The received power in milliwatts. By default the transmit power × the antennas' gains × every analogue
   * model × the obstacles' gain. It is called once for each frame and receiver, as the frame is sent, and may
   * hold state.
   */
  RFC_att(arrival: Arrival<P>): Level {
    return this.engine.air.links.gains.attenuate(arrival as unknown as PathArrival);
  }

  /**
   * The combined level of the signals, in milliwatts. By default their sum, without the receiver's own. It
   * must be pure.
   */
  RFC_add({ signals }: Mix<P>): number {
    return signals.reduce((sum, { level }) => sum + level, 0);
  }

  /** Whether the channel is busy. By default the receiver's decider says. It must be pure. */
  RFC_act({ level, receiver }: Sensed<P>): boolean {
    return isBusy(level, receiver);
  }

  /**
   * Whether a preamble is acquired. By default the receiver's decider says. It is called once, as the
   * preamble ends, and may hold state.
   */
  RFC_bot(preamble: Reception<P>): boolean {
    return acquires(preamble);
  }

  /**
   * Whether a body is received. By default the receiver's decider says. It is called once, as the body ends,
   * and may hold state.
   */
  RFC_eot(body: Reception<P>): boolean {
    return accepts(body);
  }

  /**
   * How many of the bits are wrong: a whole number. By default it is drawn at the decider's error rate. It
   * must be pure.
   */
  RFC_erb(run: BitRun<P>): number {
    return run.random.binomial(run.bits, errorRateUnder(run));
  }

  /**
   * How many bits pass until the next BERROR, by default until the next wrong one. The answer is rounded up,
   * and may be Infinity. It must be pure.
   */
  RFC_erd(span: BitSpan<P>): number {
    return span.random.geometric(errorRateUnder(span));
  }

  /**
   * The metres beyond which the signal is ignored. By default Infinity, unless the channel has a `range` or a
   * `weakestLevel`.
   */
  RFC_cut({ power, sender }: Emitter<P>): number {
    return this.engine.air.defaultRange(power, sender.frequency);
  }

  /** The body's air time in seconds. By default its bits ÷ the rate. It must be pure. */
  RFC_xmt({ packet, rate }: Transfer<P>): number {
    return packet.bits / rate;
  }

  /** @internal */
  protected override attach(net: Network, name: string): void {
    const {
      models = [freeSpace()],
      speed,
      delay,
      range = Infinity,
      weakestLevel,
      rejection,
    } = this.channelOptions;
    if (speed !== undefined && delay !== undefined) {
      throw new SidebandError('The channel has both a speed and a constant delay. Keep one of them.');
    }
    this.engine = new Channel(net, {
      name,
      key: derive(derive(net.key, 'channel'), name),
      hooks: overridesOf(this, RFChannel.prototype),
      models: models as readonly model.AnalogueModel[],
      speed: speed === Infinity ? speed : positive("The channel's speed", speed ?? SPEED_OF_LIGHT),
      delay: delay === undefined ? undefined : nonNegative("The channel's delay", delay),
      range: range === Infinity ? range : nonNegative("The channel's range", range),
      weakestLevel:
        weakestLevel === undefined ? undefined : milliwatts("The channel's weakestLevel", weakestLevel),
      interference: checkStrategy(this.channelOptions.interference ?? 'exact'),
      rejection,
      samples: wholeNumber("The channel's samples", this.channelOptions.samples ?? 8, 1),
    });
  }

  /** @internal */
  override connects(sender: string, to: number): boolean {
    const radios = this.engine.air.radiosOf(to);
    return radios.length > (radios[0]?.host.name === sender ? 1 : 0);
  }

  /** @internal */
  override countReceivers(): number {
    return this.engine.air.radios.length - 1;
  }

  /** @internal */
  override get givenName(): string | undefined {
    return this.channelOptions.name;
  }
}

function errorRateUnder<P extends Packet>({ level, interference, rate, receiver }: BitSpan<P>): number {
  return errorRateOf(receiver.decider, sinrOf(level, interference, receiver.noise), rate);
}

function checkStrategy(strategy: InterferenceStrategy): InterferenceStrategy {
  if (typeof strategy === 'object') return { slots: wholeNumber('interference.slots', strategy.slots, 1) };
  return oneOf('interference', strategy, ['exact', 'start', 'mean', 'strongest', 'none']);
}
