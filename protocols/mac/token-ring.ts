import { BOT, EMP, LOST, Mailbox, SidebandError, TIMER, any, timer } from 'sideband';
import type { AnyPacket, Packet, Process, Station } from 'sideband';
import { flag, oneOf, positive, wholeNumber } from '../checks.js';
import type { Layer } from '../layer.js';
import { dataFrame, isData } from './framing.js';
import { pairedMac, type LinkPair, type WiredOptions } from './wired.js';

/** Options of {@link tokenRing}. */
export interface TokenRingOptions extends WiredOptions {
  /** Whether this station makes the token, and replaces a lost one. Exactly one must. By default, station 0 does. */
  monitor?: boolean;
  /**
   * When a sender passes the token on. 'late', the default, waits until its frame's first bit has come round. 'early'
   * passes it on as soon as the frame is sent.
   */
  release?: 'late' | 'early';
  /** The length of the token, in bits. Default 24. */
  tokenBits?: number;
  /** Seconds of silence after which the token counts as lost. Make it over twice the ring's latency. Default 0.1. */
  timeout?: number;
}

/** The end of a frame, which a station can mark as it passes, like the error bit of IEEE 802.5. */
interface Trailer {
  damaged: boolean;
}

/** The token's seconds on the links since it left the monitor, which come to the ring's latency. */
interface Lap {
  seconds: number;
  sentAt: number;
}

const TWO_TOKENS =
  'tokenRing: the ring has two tokens. Make only one station the monitor, and give a timeout of over ' +
  "twice the ring's latency.";

const OPTIONS = ['monitor', 'release', 'tokenBits', 'timeout'];

/**
 * One station of a token ring, between the links to its two neighbours. It repeats each frame from its first bit,
 * sends one frame when it has the token, and takes its own frames off the ring.
 */
export function tokenRing<P extends Packet = AnyPacket>(
  station: Station,
  links: LinkPair,
  options: TokenRingOptions = {},
): Layer<P> {
  const {
    layer,
    port: output,
    input,
    headerBits,
  } = pairedMac<P>('tokenRing', station, links, options, OPTIONS);
  const monitor = flag('tokenRing: monitor', options.monitor ?? station.id === 0);
  const release = oneOf('tokenRing: release', options.release ?? 'late', ['late', 'early']);
  const tokenBits = wholeNumber('tokenRing: tokenBits', options.tokenBits ?? 24);
  const timeout = positive('tokenRing: timeout', options.timeout ?? 0.1);
  // On a short ring a frame comes round before it has all been sent, and must wait.
  const arriving = new Mailbox<AnyPacket>();
  const arrivalOrTimeout = any(arriving.receive(), timer(timeout));
  station.onCrash(() => arriving.clear());
  let tokensMade = 0;

  function stamped(token: AnyPacket): AnyPacket {
    const lap = token.lap as Lap;
    lap.sentAt = station.now;
    if (monitor) lap.seconds = 0;
    return token;
  }

  function* useToken(token: AnyPacket): Process {
    const job = layer.jobs.take();
    if (job?.attempt()) {
      const trailer: Trailer = { damaged: false };
      yield* output.transmit({ ...dataFrame(station.id, job.packet, headerBits), trailer });
      job.finish('sent');
      if (release === 'late') {
        const wake = yield* arrivalOrTimeout;
        // The ring was broken, and the monitor replaces the token.
        if (wake.type === TIMER) return;
        if (wake.item.trailer !== trailer) return yield* handle(wake.item);
      }
    }
    yield* output.transmit(stamped(token));
  }

  function* handle(frame: AnyPacket): Process {
    if (frame.kind !== 'token') {
      if (frame.from !== station.id) yield* output.transmit(frame);
    } else if (monitor && (frame.maker !== station.id || frame.number !== tokensMade)) {
      // If the frames before a token were lost, their silence can outlast a sound timeout. That token ends here.
      if (frame.maker !== station.id || timeout <= 2 * (frame.lap as Lap).seconds)
        throw new SidebandError(TWO_TOKENS);
    } else if (frame.rate !== output.rate) {
      throw new SidebandError(
        `tokenRing: the ring has the rates ${frame.rate} and ${output.rate} b/s, but a station repeats each bit as it comes. Give all its links one rate.`,
      );
    } else {
      yield* useToken(frame);
    }
  }

  const newToken = (): AnyPacket => ({
    kind: 'token',
    bits: tokenBits,
    rate: output.rate,
    maker: station.id,
    number: ++tokensMade,
    lap: { seconds: 0, sentAt: station.now } satisfies Lap,
  });

  station.spawn(function* repeater(): Process {
    // After a restart, the old token may still be on its way.
    if (monitor && tokensMade === 0) yield* output.transmit(newToken());
    while (true) {
      const wake = monitor ? yield* arrivalOrTimeout : yield* arriving.receive();
      if (wake.type === TIMER) yield* output.transmit(newToken());
      else yield* handle(wake.item);
    }
  });

  station.spawn(function* receiver(): Process {
    const event = any(input.wait(BOT), input.wait(EMP), input.wait(LOST));
    while (true) {
      const { type, packet: frame } = yield* event;
      const lap = frame.lap as Lap | undefined;
      if (type === BOT && lap) lap.seconds += station.now - lap.sentAt;
      if (type === BOT) arriving.put(frame);
      if (type === BOT || !isData<P>(frame) || frame.from === station.id) continue;
      const trailer = frame.trailer as Trailer;
      if (type === LOST) trailer.damaged = true;
      else if (!trailer.damaged) layer.deliver({ packet: frame.packet, from: frame.from });
    }
  });
  return layer;
}
