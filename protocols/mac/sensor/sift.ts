import { EOT, ITEM, TIMER, any, timer } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Station } from 'sideband';
import { limit, wholeNumber } from '../../checks.js';
import type { Layer } from '../../layer.js';
import { Mote, type Heard, type SensorMacOptions } from './mote.js';

/** Options of {@link sift}. */
export interface SiftOptions extends SensorMacOptions {
  /** The size of the contention window, in slots. It never grows. Default 32. */
  slots?: number;
  /**
   * The most simultaneous senders that the slots' chances are designed for. Each slot is `maxContenders^(1/(slots −
   * 1))` times as likely as the one before. Default 512.
   */
  maxContenders?: number;
  /**
   * A waiting packet is given up, as 'suppressed', once its addressee has been heard to acknowledge this many
   * others: enough reports of the event have got through. Default Infinity.
   */
  suppressAfter?: number;
}

class Sift<P extends Packet> {
  private readonly slots: number;
  /** How many times as likely each slot is as the one before: 1/α in the paper. */
  private readonly growth: number;
  private readonly suppressAfter: number;
  /** Acknowledgements that the addressee of the packet in hand has sent to others. */
  private reports = 0;

  constructor(
    private readonly mote: Mote<P>,
    { slots = 32, maxContenders = 512, suppressAfter = Infinity }: SiftOptions,
  ) {
    this.slots = wholeNumber('sift: slots', slots, 2);
    this.growth = wholeNumber('sift: maxContenders', maxContenders, 2) ** (1 / (slots - 1));
    this.suppressAfter = limit('sift: suppressAfter', suppressAfter, 1);
  }

  *run(): Process {
    const { mote } = this;
    const frameOrPacket = any(mote.reception, mote.arrival);
    const frameOrSilence = any(mote.reception, mote.silence);
    while (true) {
      const wake = yield* !mote.job
        ? frameOrPacket
        : mote.radio.busy()
          ? frameOrSilence
          : any(mote.reception, mote.activity, timer(this.drawSlot() * mote.slot));
      if (wake.type === ITEM) {
        mote.take(wake.item);
        this.reports = 0;
      } else if (wake.type === EOT) {
        yield* this.attend(mote.read(wake));
      } else if (wake.type === TIMER && mote.attempt()) {
        yield* this.transmit();
      }
    }
  }

  /** From 1 to `slots`, by inverting the distribution (growth^r − 1) ÷ (growth^slots − 1). */
  private drawSlot(): number {
    const { growth, slots } = this;
    const power = 1 + this.mote.random.next() * (growth ** slots - 1);
    return Math.min(slots, 1 + Math.floor(Math.log(power) / Math.log(growth)));
  }

  private *transmit(): Process {
    const { mote } = this;
    const frame = mote.data();
    if (frame.to === undefined) {
      yield* mote.send(frame);
      return mote.finish('sent');
    }
    const heard = yield* mote.request(frame);
    if (mote.isAnswer(heard, 'ack')) return mote.finish('acknowledged');
    mote.fail();
    yield* this.attend(heard);
  }

  private *attend(heard: Heard<P> | undefined): Process {
    if (!heard) return;
    const { mote } = this;
    const { kind, from } = heard.frame;
    if (kind === 'ack' && from === mote.job?.to && ++this.reports >= this.suppressAfter)
      mote.finish('suppressed');
    yield* mote.accept(heard);
  }
}

/**
 * Sift: carrier sense with a fixed window whose late slots are far likelier than its early ones, so that one station
 * is usually first alone, whether 2 contend or 500. The radio never sleeps.
 */
export function sift<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: SiftOptions = {},
): Layer<P> {
  const mote = new Mote<P>('sift', station, channel, options, ['slots', 'maxContenders', 'suppressAfter']);
  return mote.start(() => new Sift(mote, options).run());
}
