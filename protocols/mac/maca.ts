import { EMP, EOT, EXPIRED, any, timer } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Station } from 'sideband';
import { limit, wholeNumber } from '../checks.js';
import { addresseeOf, passesBy, type Layer, type Outcome } from '../layer.js';
import { dataFrame, isData, serve } from './framing.js';
import { RadioMac, type RadioMacOptions } from './radio-mac.js';

/** Options of {@link maca}. */
export interface MacaOptions extends RadioMacOptions {
  /** The length of an RTS or a CTS, in bits. Default 240. */
  controlBits?: number;
  /** How many more times an unanswered RTS is sent, before the outcome is 'no-ack'. Default 7. */
  retries?: number;
  /** Each packet's first backoff window, in slots. A slot is the time that an RTS waits for its CTS. Default 2. */
  minWindow?: number;
  /** The largest backoff window, in slots. The window doubles after each unanswered RTS. Default 64. */
  maxWindow?: number;
}

const OPTIONS = ['controlBits', 'retries', 'minWindow', 'maxWindow'];

/**
 * Karn's multiple access with collision avoidance. It senses no carrier. A sender asks with an RTS, the addressee
 * answers with a CTS, and whoever overhears either keeps quiet. Data is not acknowledged.
 */
export function maca<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: MacaOptions = {},
): Layer<P> {
  const mac = new RadioMac<P>('maca', station, channel, options, OPTIONS);
  const { layer, radio, random } = mac;
  const bits = wholeNumber('maca: controlBits', options.controlBits ?? 240, 1);
  const retries = limit('maca: retries', options.retries ?? 7);
  const minWindow = wholeNumber('maca: minWindow', options.minWindow ?? 2, 1);
  const maxWindow = wholeNumber('maca: maxWindow', options.maxWindow ?? Math.max(64, minWindow), minWindow);
  const from = station.id;
  const quiet = station.countdown();
  const answer = station.countdown();
  const keepQuiet = (seconds: number): void => quiet.start(Math.max(seconds, quiet.remaining));

  /** Waits a random time, and starts again if it has to keep quiet by then. */
  function* contend(window: number): Process {
    do {
      if (quiet.running) yield* quiet.expired();
      yield* timer(random.uniform(0, window * mac.replyTime(bits)));
    } while (quiet.running || radio.transmitting);
  }

  function* cleared(by: number): Process<boolean> {
    answer.start(mac.replyTime(bits));
    while (true) {
      const wake = yield* any(radio.wait(EMP), answer.expired());
      if (wake.type === EXPIRED) return false;
      if (wake.packet.kind !== 'cts' || wake.packet.from !== by) continue;
      yield* mac.awaitTurnaround();
      return !radio.transmitting;
    }
  }

  serve(layer, function* send(job): Process<Outcome> {
    const data = dataFrame(from, job.packet, mac.headerBits);
    const to = addresseeOf(station, data);
    for (let retry = 0; retry <= retries; retry++) {
      job.backOff();
      yield* contend(Math.min(minWindow * 2 ** retry, maxWindow));
      if (!job.attempt()) return 'cancelled';
      // Nobody in particular could answer for a broadcast.
      if (to !== undefined) {
        yield* mac.transmit({ kind: 'rts', bits, from, to, dataBits: data.bits }, job);
        if (!(yield* cleared(to))) continue;
        answer.stop();
      }
      yield* mac.transmit(data, job);
      return 'sent';
    }
    return 'no-ack';
  });

  station.spawn(function* receiver(): Process {
    quiet.stop();
    answer.stop();
    let awaited: number | undefined;
    while (true) {
      const wake = yield* radio.wait(EOT);
      const frame = wake.packet;
      const [peer, dataBits] = [frame.from as number, frame.dataBits as number];
      if (isData<P>(frame)) {
        if ((addresseeOf(station, frame) ?? from) !== from || passesBy(station, frame)) continue;
        layer.deliver({ packet: frame.packet, from: peer, level: wake.reception.level });
        // The exchange is over, so the next RTS can be answered.
        if (peer === awaited) quiet.start(0);
        awaited = undefined;
      } else if (frame.kind !== 'rts' && frame.kind !== 'cts') {
        continue;
      } else if (frame.to !== from) {
        keepQuiet(mac.replyTime(frame.kind === 'rts' ? bits : dataBits));
        awaited = undefined;
      } else if (frame.kind === 'rts' && !quiet.running && !answer.running) {
        yield* mac.awaitTurnaround();
        if (radio.transmitting) continue;
        yield* radio.transmit({ kind: 'cts', bits, from, to: peer, dataBits });
        keepQuiet(mac.replyTime(dataBits));
        awaited = peer;
      }
    }
  });
  return layer;
}
