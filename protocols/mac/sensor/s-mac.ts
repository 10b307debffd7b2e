import type { AnyPacket, Packet, Process, RFChannel, Station } from 'sideband';
import { between, flag, limit, refuse, wholeNumber } from '../../checks.js';
import type { Layer } from '../../layer.js';
import { Mote, type Frame, type Heard } from './mote.js';
import { SCHEDULE_OPTIONS, ScheduledMac, type ScheduledMacOptions, type Window } from './scheduled-mac.js';
import type { Schedule } from './schedules.js';

/** Options of {@link sMac}. */
export interface SMacOptions extends ScheduledMacOptions {
  /** The share of each frame for which a station listens: first for SYNCs, then for RTSs. Default 0.1. */
  dutyCycle?: number;
  /** Whether stations that know of an exchange listen briefly after it, and may send then. Default true. */
  adaptiveListening?: boolean;
  /**
   * Message passing: a longer unicast goes as a burst of acknowledged fragments of this many bits, under one RTS.
   * Default Infinity.
   */
  fragmentBits?: number;
  /** How often one burst may be extended to repeat a fragment. Default 3. */
  extensions?: number;
}

const OPTIONS = [...SCHEDULE_OPTIONS, 'dutyCycle', 'adaptiveListening', 'fragmentBits', 'extensions'];
const SYNC_SLOTS = 15;

/** A listen period is: the guard time, the part for SYNCs, the part for RTSs, and room for the last RTS and a guard. */
class SMac<P extends Packet> extends ScheduledMac<P> {
  private readonly listenTime: number;
  private readonly adaptiveListening: boolean;
  private readonly fragmentBits: number;
  private readonly extensions: number;
  private readonly syncContention = (SYNC_SLOTS + 0.5) * this.mote.slot;
  private readonly dataContention = (this.slots + 0.5) * this.mote.slot;
  /** These two count from the start of a frame. */
  private readonly dataOpens = this.guardTime + this.syncContention + this.mote.controlTime;
  private readonly dataCloses: number;
  /** The end of the latest exchange, at which adaptive listening begins. */
  private adaptiveFrom = -Infinity;
  private mayGuess = false;

  constructor(mote: Mote<P>, options: SMacOptions) {
    super(mote, options);
    const { dutyCycle = 0.1, adaptiveListening = true, fragmentBits = Infinity, extensions = 3 } = options;
    this.listenTime = between('sMac: dutyCycle', dutyCycle, 0, 1) * this.frameTime;
    this.adaptiveListening = flag('sMac: adaptiveListening', adaptiveListening);
    this.fragmentBits = limit('sMac: fragmentBits', fragmentBits, 1);
    this.extensions = wholeNumber('sMac: extensions', extensions);
    this.dataCloses = this.listenTime - mote.controlTime - this.guardTime;
    const lacking = this.dataOpens + this.dataContention - this.dataCloses;
    if (lacking > 0) {
      const least = (this.listenTime + lacking).toPrecision(3);
      refuse(
        'sMac: dutyCycle',
        dutyCycle,
        `enough to listen for ${least} s of each frame, for a SYNC and an RTS`,
      );
    }
  }

  protected awakeUntil(): number {
    let until = this.adaptiveFrom + this.dataContention + this.mote.replyTime;
    for (const { start } of this.schedules.all) until = Math.max(until, start + this.listenTime);
    return until;
  }

  protected exchangeEnds(end: number): void {
    if (!this.adaptiveListening) return;
    this.adaptiveFrom = Math.max(this.adaptiveFrom, end);
    this.mayGuess = true;
  }

  protected syncWindow({ start }: Schedule): Window {
    const open = start + this.guardTime;
    return { open, close: open + this.syncContention, slots: SYNC_SLOTS };
  }

  protected dataWindow({ start }: Schedule, broadcast: boolean): Window | undefined {
    const { slots, adaptiveFrom } = this;
    const close = start + this.dataCloses;
    if (this.now < close) return { open: start + this.dataOpens, close, slots };
    // Its addressee may have heard of the last exchange too, and be listening.
    if (broadcast || !this.mayGuess) return undefined;
    return { open: adaptiveFrom, close: adaptiveFrom + this.dataContention, slots };
  }

  protected *unicast(schedule: Schedule): Process<Heard<P> | undefined> {
    const { mote } = this;
    const guessing = this.now > schedule.start + this.dataCloses;
    const fragments = this.fragments();
    const burstTime = fragments[0].duration - mote.controlTime + this.dataTime(fragments[0]);
    let heard = yield* mote.request(mote.control('rts', fragments[0].to, mote.controlTime + burstTime));
    if (!mote.isAnswer(heard, 'cts')) {
      if (guessing) this.mayGuess = false;
      else this.postpone(schedule);
      return heard;
    }

    let extensions = 0;
    for (let sent = 0; sent < fragments.length;) {
      yield* mote.awaitTurnaround();
      heard = yield* mote.request(fragments[sent]);
      if (mote.isAnswer(heard, 'ack')) {
        sent++;
      } else if (extensions++ === this.extensions) {
        this.postpone(schedule);
        return heard;
      }
    }
    mote.finish('acknowledged');
    this.exchangeEnds(this.now);
    return undefined;
  }

  /** The packet in hand as data frames, each of which reserves the channel to the end of the burst. */
  private fragments(): Frame<P>[] {
    const { mote, fragmentBits } = this;
    const whole = mote.data();
    const { bits } = whole.packet!;
    const full = Math.max(0, Math.ceil(bits / fragmentBits) - 1);
    const rest = full > 0 ? bits - full * fragmentBits : bits;
    const frames = [{ ...whole, bits: mote.headerBits + rest, duration: mote.controlTime }];
    while (frames.length <= full) {
      const next = frames[frames.length - 1];
      const duration = next.duration + this.dataTime(next);
      frames.push({ ...whole, packet: undefined, bits: mote.headerBits + fragmentBits, duration });
    }
    return frames.reverse();
  }
}

/** S-MAC: neighbours agree on a schedule, listen together for a fixed share of each frame, and sleep for the rest. */
export function sMac<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: SMacOptions = {},
): Layer<P> {
  const mote = new Mote<P>('sMac', station, channel, options, OPTIONS);
  return mote.start(() => new SMac(mote, options).run());
}
