import { EMP, EXPIRED, Mailbox, SPEED_OF_LIGHT, any, timer } from 'sideband';
import type { AnyPacket, Process, RFChannel, Station, TransceiverOptions } from 'sideband';
import { flag, knownKeys, nonNegative, positive, wholeNumber } from '../checks.js';
import { roundToTick, roundUpToTick } from '../ticks.js';
import type { Ranging } from './ranging.js';

/** Options of {@link timeOfFlightRanging}. All stations need the same. */
export interface TimeOfFlightRangingOptions {
  /** Options of the transceiver that the ranging makes. The rate must be a plain number, and is 6.8 Mb/s by default. */
  radio?: TransceiverOptions;
  /** Whether a second round trip cancels the clocks' drift. Default true. */
  doubleSided?: boolean;
  /** Seconds between a frame and the answer to it. Default 200 µs. */
  replyDelay?: number;
  /** The standard deviation of each time of arrival, in seconds. Default 0. */
  timestampDeviation?: number;
  /** The signal's speed in metres per second, such as that of sound. Default: the speed of light. */
  speed?: number;
  /** The distance of the farthest neighbour whose answer is waited for, in metres. Default 1,000. */
  maxDistance?: number;
  /** The longest random wait before an exchange, in seconds. It doubles with each retry. Default 0.02. */
  backoff?: number;
  /** How many more times a failed exchange is tried. Default 4. */
  retries?: number;
}

const FRAME_BITS = 160;
const NAME = 'timeOfFlightRanging';

/**
 * Two-way ranging on a radio of its own, since a MAC hides the instants at which frames leave and arrive.
 * Every station that is measured needs it too. A tick of 1 ns is 30 cm, so set the scenario's `resolution` finer.
 */
export function timeOfFlightRanging(
  station: Station,
  channel: RFChannel,
  options: TimeOfFlightRangingOptions = {},
): Ranging {
  knownKeys(NAME, options, [
    ...['radio', 'doubleSided', 'replyDelay', 'timestampDeviation'],
    ...['speed', 'maxDistance', 'backoff', 'retries'],
  ]);
  const doubleSided = flag(`${NAME}: doubleSided`, options.doubleSided ?? true);
  const replyDelay = nonNegative(`${NAME}: replyDelay`, options.replyDelay ?? 200e-6);
  const deviation = nonNegative(`${NAME}: timestampDeviation`, options.timestampDeviation ?? 0);
  const speed = positive(`${NAME}: speed`, options.speed ?? SPEED_OF_LIGHT);
  const maxDistance = positive(`${NAME}: maxDistance`, options.maxDistance ?? 1000);
  const backoff = nonNegative(`${NAME}: backoff`, options.backoff ?? 0.02);
  const retries = wholeNumber(`${NAME}: retries`, options.retries ?? 4, 0, 30);
  const rate = positive(`${NAME}: radio.rate`, (options.radio?.rate ?? 6.8e6) as number);
  const radio = station.transceiver(channel, { ...options.radio, rate });
  const random = station.random.stream('ranging');
  const turnaround = options.radio?.switching?.receiveToTransmit ?? 0;
  const { net } = station;
  const step =
    roundToTick(net, replyDelay) +
    roundToTick(net, turnaround) +
    radio.airTime({ bits: FRAME_BITS }) +
    roundUpToTick(net, maxDistance / speed);
  /** The channel rounds a flight up to a tick, which adds half of one on average. */
  const roundingBias = net.toSeconds(0.5);
  const deadline = station.countdown();
  const requests = new Mailbox<{ to: number; result: Mailbox<number | undefined> }>();
  const arrival = radio.wait(EMP);
  const arrivalOrTimeUp = any(arrival, deadline.expired());
  /** Whether an exchange is under way, in either role. */
  let engaged = false;
  /** Names the exchange under way, so that a late answer is not taken for that of the next. */
  let exchange = 0;
  let polls = 0;
  station.onCrash(() => {
    engaged = false;
    requests.clear();
  });

  // All times are those of a frame's last bit, on the station's own clock.
  const arrivalTime = (): number => random.normal(station.localTime, deviation);

  function* send(kind: string, to: number, times?: object): Process<number> {
    yield* radio.transmit({
      protocol: NAME,
      kind,
      bits: FRAME_BITS,
      to,
      from: station.id,
      exchange,
      ...times,
    });
    return station.localTime;
  }

  function* expect(kind: string, from: number): Process<{ at: number; frame: AnyPacket } | undefined> {
    deadline.start(2 * step);
    while (true) {
      const wake = yield* arrivalOrTimeUp;
      if (wake.type === EXPIRED) return undefined;
      const frame = wake.packet;
      if (
        frame.protocol === NAME &&
        frame.kind === kind &&
        frame.from === from &&
        frame.exchange === exchange
      )
        return { at: arrivalTime(), frame };
    }
  }

  function* initiate(to: number): Process<number | undefined> {
    exchange = ++polls;
    const polled = yield* send('poll', to);
    const response = yield* expect('response', to);
    if (!response) return undefined;
    let finished = NaN;
    if (doubleSided) {
      yield* timer(replyDelay);
      finished = yield* send('final', to);
    }
    const report = yield* expect('report', to);
    if (!report) return undefined;
    const [round, reply] = [response.at - polled, finished - response.at];
    const { round: theirRound, reply: theirReply } = report.frame;
    return doubleSided
      ? (round * theirRound - reply * theirReply) / (round + theirRound + reply + theirReply)
      : (round - theirReply) / 2;
  }

  function* respond(to: number): Process {
    const polled = arrivalTime();
    yield* timer(replyDelay);
    const responded = yield* send('response', to);
    const final = doubleSided ? yield* expect('final', to) : { at: NaN };
    if (!final) return;
    yield* timer(replyDelay);
    yield* send('report', to, { reply: responded - polled, round: final.at - responded });
  }

  station.spawn(function* responder(): Process {
    while (true) {
      const { packet } = yield* arrival;
      if (engaged || packet.protocol !== NAME || packet.kind !== 'poll') continue;
      engaged = true;
      exchange = packet.exchange as number;
      yield* respond(packet.from as number);
      engaged = false;
    }
  });

  station.spawn(function* initiator(): Process {
    while (true) {
      const { to, result } = (yield* requests.receive()).item;
      let flight: number | undefined;
      for (let retry = 0; retry <= retries && flight === undefined; retry++) {
        yield* timer(random.uniform(0, backoff * 2 ** retry));
        while (engaged) yield* timer(step);
        engaged = true;
        flight = yield* initiate(to);
        engaged = false;
      }
      result.put(flight === undefined ? undefined : Math.max(0, (flight - roundingBias) * speed));
    }
  });

  return {
    // Three noisy arrivals count 1/4, 1/2 and 1/4 in a double-sided flight, and two count 1/2 each in a single-sided one.
    deviationAt: () => speed * deviation * Math.sqrt(doubleSided ? 3 / 8 : 1 / 2),
    *measure({ from }) {
      const result = new Mailbox<number | undefined>();
      requests.put({ to: from, result });
      return (yield* result.receive()).item;
    },
  };
}
