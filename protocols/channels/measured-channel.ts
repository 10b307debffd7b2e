// A channel that replays measured links.
import { RFChannel, SidebandError, checks, dBm } from 'sideband';
import type {
  AnyPacket,
  Arrival,
  BitRun,
  BitSpan,
  ChannelOptions,
  Packet,
  Reception,
  Station,
} from 'sideband';
import { finite, flag, knownKeys, positive, refuse } from '../checks.js';
import { frequencyOf as wpanFrequency } from '../mac/wpan/bands.js';
import { errorRateAt, excessErrorRate, isUnderThreshold, workingSnr } from './excess-errors.js';
import { LinkHistory, type MeasuredLink, type LinkState } from './link-history.js';

/** Options of {@link MeasuredChannel}. It also takes those of `RFChannel`, except `models` and `weakestLevel`. */
export interface MeasuredChannelOptions<P extends Packet = AnyPacket> extends Omit<
  ChannelOptions<P>,
  'models' | 'weakestLevel'
> {
  /** The measurements, as `readLinks` gives them. Stations are matched by name. */
  links: readonly MeasuredLink[];
  /**
   * The transmit power of the measurements, in milliwatts. A frame sent with less also loses what the decider's
   * curve adds. One sent with more fares no better while it is alone on the air. Default 1.
   */
  measuredPower?: number;
  /**
   * The length in bits of the measured frames. Others then fare as if bits failed one by one, so that short
   * acknowledgements fare better. By default all lengths fare alike.
   */
  measuredBits?: number;
  /**
   * Gives a channel's centre in hertz. Radios start on the lowest measured channel, and sending on one that no row
   * has is an error. Default: the channels of IEEE 802.15.4.
   */
  frequencyOf?: (channel: number) => number;
  /** The time in the rows at which the run begins, in seconds. Default: that of the earliest row. */
  start?: number;
  /**
   * The seconds between two measurements of a link on a channel. A link delivers nothing in a round that lacks its
   * row. Infinity holds each row until the next. By default it is worked out from the rows.
   */
  interval?: number;
  /** Whether a direction of a link that has no rows takes those of the opposite direction. Default false. */
  reciprocal?: boolean;
  /**
   * The level in dBm at which pairs that were never heard interfere. By default they do not. Setting it also allows
   * stations that no row names, which are otherwise an error.
   */
  otherwiseDbm?: number;
}

type Path<P extends Packet> = Pick<Arrival<P>, 'sender' | 'receiver' | 'signal'>;

const NAME = 'MeasuredChannel';
const OPTIONS = [
  'links',
  'measuredPower',
  'measuredBits',
  'frequencyOf',
  'start',
  'interval',
  'reciprocal',
  'otherwiseDbm',
];
const REASON = 'measured-loss';
const UNHEARD: LinkState = { time: 0, level: undefined, delivery: 0 };

/**
 * Replays measured links, by channel and over time. A frame that is alone on the air arrives with the measured power
 * and chance, and is otherwise lost as 'measured-loss'. The receiver's decider judges what other signals do to it.
 */
export class MeasuredChannel<P extends Packet = AnyPacket> extends RFChannel<P> {
  private readonly history: LinkHistory;
  /** By their frequencies, in whole hertz. */
  private readonly channels: Map<number, number>;
  private readonly start: number;
  private readonly reciprocal: boolean;
  private readonly otherwise: number | undefined;
  private readonly measuredBits: number | undefined;

  constructor(options: MeasuredChannelOptions<P>) {
    const {
      links,
      measuredPower = 1,
      measuredBits,
      frequencyOf = standardFrequency,
      start,
      interval,
      reciprocal = false,
      otherwiseDbm,
      ...others
    } = checkOptions(options);
    if (interval !== undefined && interval !== Infinity) positive(`${NAME}: interval`, interval);
    const history = new LinkHistory(links, interval);
    const channels = byFrequency(history.channels, frequencyOf);
    const power = positive(
      `${NAME}: measuredPower`,
      checks.milliwatts(`${NAME}: measuredPower`, measuredPower),
    );
    const gain = (arrival: Arrival<P>): number =>
      (this.stateOf(arrival).level ?? this.otherwise ?? 0) / power;
    super({
      ...others,
      frequency: others.frequency ?? [...channels.keys()].at(0),
      models: [{ name: 'measured link', dependsOn: 'frame', gain }],
    });
    this.history = history;
    this.channels = channels;
    this.start = finite(`${NAME}: start`, start ?? history.first);
    this.reciprocal = flag(`${NAME}: reciprocal`, reciprocal);
    this.measuredBits =
      measuredBits === undefined ? undefined : positive(`${NAME}: measuredBits`, measuredBits);
    if (otherwiseDbm !== undefined && !(typeof otherwiseDbm === 'number' && otherwiseDbm < 0))
      refuse(`${NAME}: otherwiseDbm`, otherwiseDbm, 'in dBm, such as -100, or -Infinity for no signal');
    this.otherwise =
      otherwiseDbm === undefined ? undefined : otherwiseDbm === -Infinity ? 0 : dBm(otherwiseDbm);
  }

  /** A dead link is not acquired, so it does not hold the receiver. */
  override RFC_bot(preamble: Reception<P>): boolean {
    if (this.stateOf(preamble).delivery === 0) return preamble.reject(REASON);
    const { receiver, level, rate } = preamble;
    const { decider, noise } = receiver;
    if (preamble.signal.preambleTime > 0 || decider.acquire) return super.RFC_bot(preamble);
    // Without a preamble, the default would hold the noise of this instant against the frame.
    const interference = level / preamble.minSinr - noise;
    const { errorRate, certain } = harmOf({ level, interference, rate, receiver });
    const synchronised =
      decider.syncBits === undefined
        ? errorRate < 0.5
        : preamble.random.next() < (1 - errorRate) ** decider.syncBits;
    return (
      (synchronised && !certain) ||
      preamble.reject(preamble.interferers.length > 0 ? 'interference' : 'noise')
    );
  }

  /** Draws the measured loss, and that of a frame which is weaker than the measured ones. Then the decider judges. */
  override RFC_eot(body: Reception<P>): boolean {
    const { level: measured = 0, delivery } = this.stateOf(body);
    const { level, packet, rate, receiver } = body;
    const random = body.random.stream(REASON);
    const lengths = this.measuredBits === undefined ? 1 : packet.bits / this.measuredBits;
    if (delivery !== undefined && random.next() >= delivery ** lengths) return body.reject(REASON);

    const demodulator = { decider: receiver.decider, noise: receiver.noise, rate };
    let errorRate = 0;
    if (delivery === undefined) errorRate = errorRateAt(demodulator, level / receiver.noise);
    else if (level < measured * (1 - 1e-9)) {
      const snr = workingSnr(demodulator, measured);
      errorRate = excessErrorRate(demodulator, snr, (snr * level) / measured);
    }
    if (errorRate > 0 && random.next() >= (1 - errorRate) ** packet.bits) return body.reject('noise');
    return super.RFC_eot(body);
  }

  /** Draws how many bits are wrong, counting only the errors that other signals add. */
  override RFC_erb(run: BitRun<P>): number {
    const { errorRate, certain } = harmOf(run);
    return errorRate > 0 ? Math.max(Number(certain), run.random.binomial(run.bits, errorRate)) : 0;
  }

  /** Draws the bits up to the next error, counting only the errors that other signals add. */
  override RFC_erd(span: BitSpan<P>): number {
    const { errorRate, certain } = harmOf(span);
    return certain ? 1 : span.random.geometric(errorRate);
  }

  private stateOf({ sender, receiver, signal }: Path<P>): LinkState {
    const { history } = this;
    const [from, to] = [sender.station.name, receiver.station.name];
    const channel = this.channelAt(signal.frequency, from);
    const time = this.start + signal.start;
    const state =
      history.at(from, to, channel, time) ??
      (this.reciprocal ? history.at(to, from, channel, time) : undefined);
    if (state) return state;
    this.checkName(sender.station);
    this.checkName(receiver.station);
    return UNHEARD;
  }

  private channelAt(frequency: number, sender: string): number | undefined {
    const channel = this.channels.get(Math.round(frequency));
    if (channel !== undefined || this.history.channels.has(undefined)) return channel;
    const known = [...this.channels].map(([hertz, number]) => `${number} at ${hertz / 1e6} MHz`);
    throw new SidebandError(
      `${NAME}: station ${JSON.stringify(sender)} sends at ${frequency / 1e6} MHz, but the measured channels are ` +
        `${listed(known, 16)}. Tune it to one of them or, if they are not those of 802.15.4, set the option frequencyOf.`,
    );
  }

  private checkName({ name, net }: Station): void {
    const { stations } = this.history;
    if (stations.has(name)) return;
    if (this.otherwise !== undefined && net.stations.some((other) => stations.has(other.name))) return;
    const names = [...stations].map((known) => JSON.stringify(known));
    throw new SidebandError(
      `${NAME}: no row names the station ${JSON.stringify(name)}. The rows have ${listed(names, 8)}. ` +
        'Make stations with net.station({ name }). To allow some that were not measured, set the option otherwiseDbm.',
    );
  }
}

/** What the interference does to bits that the noise has left right. */
function harmOf<P extends Packet>(bits: Omit<BitSpan<P>, 'random'>): { errorRate: number; certain: boolean } {
  const { level, interference, rate, receiver } = bits;
  if (level === 0) return { errorRate: 0.5, certain: true };
  if (!(interference > 0)) return { errorRate: 0, certain: false };
  const demodulator = { decider: receiver.decider, noise: receiver.noise, rate };
  const snr = workingSnr(demodulator, level);
  const sinr = 1 / (1 / snr + interference / level);
  return {
    errorRate: excessErrorRate(demodulator, snr, sinr),
    certain: isUnderThreshold(receiver.decider, sinr),
  };
}

function checkOptions<O extends object>(options: O): O {
  if (typeof options !== 'object' || options === null || options instanceof Array)
    refuse(`${NAME}'s argument`, options, "an object such as { links: readLinks('links.csv') }");
  for (const name of ['models', 'weakestLevel']) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined) refuse(`${NAME}: ${name}`, value, 'left out: the measurements give the loss');
  }
  knownKeys(NAME, options, [...OPTIONS, ...Object.keys(options).filter(isChannelOption)]);
  return options;
}

function isChannelOption(name: string): boolean {
  try {
    return Boolean(new RFChannel({ [name]: undefined }));
  } catch {
    return false;
  }
}

function standardFrequency(channel: number): number {
  if (Number.isInteger(channel) && channel >= 0 && channel <= 26) return wpanFrequency(channel);
  throw new SidebandError(
    `${NAME}: ${channel} is no channel of 802.15.4, which has 0 to 26. Set the option frequencyOf, from a channel to hertz.`,
  );
}

/** In the order of the channels. */
function byFrequency(
  channels: Iterable<number | undefined>,
  frequencyOf: (channel: number) => number,
): Map<number, number> {
  if (typeof frequencyOf !== 'function')
    refuse(`${NAME}: frequencyOf`, frequencyOf, 'a function from a channel to hertz');
  const found = new Map<number, number>();
  for (const channel of [...channels].filter((each) => each !== undefined).sort((a, b) => a - b)) {
    const what = `${NAME}: frequencyOf(${channel})`;
    const frequency = Math.round(positive(what, frequencyOf(channel)));
    if (found.has(frequency)) refuse(what, frequency, `unlike that of channel ${found.get(frequency)}`);
    found.set(frequency, channel);
  }
  return found;
}

const listed = (items: readonly string[], most: number): string =>
  items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
