// What S-MAC and T-MAC share: frames kept in step by SYNCs, contention, RTS/CTS and overhearing avoidance.
// They differ in how long they stay awake, and in when they may send. All times are seconds on the station's clock.
import { BMP, EOT, ITEM, TIMER, any, ms, timer } from 'sideband';
import type { Packet, Process } from 'sideband';
import { flag, nonNegative, positive, refuse, wholeNumber } from '../../checks.js';
import type { Frame, Heard, Mote, SensorMacOptions } from './mote.js';
import { Schedules, type Schedule } from './schedules.js';

/** Options that {@link sMac} and {@link tMac} share. All stations need the same values. */
export interface ScheduledMacOptions extends SensorMacOptions {
  /** The length of a frame: the seconds from one wake-up to the next. Default 0.61. */
  frameTime?: number;
  /** The size of the contention window, in slots. Default 31. */
  slots?: number;
  /** Seconds between a station's SYNCs, in each schedule that it follows. Default 10. */
  syncPeriod?: number;
  /**
   * Once in this many seconds a station listens for a whole `syncPeriod`, to find other schedules. One without
   * neighbours does so four times as often. Default 600; Infinity for never.
   */
  discoveryPeriod?: number;
  /** Seconds of silence at the start of each frame. They must cover the drift between two SYNCs. Default 0.002. */
  guardTime?: number;
  /** Whether a station that overhears a frame of others sleeps through the rest of their exchange. Default true. */
  overhearingAvoidance?: boolean;
}

export const SCHEDULE_OPTIONS = [
  ...['frameTime', 'slots', 'syncPeriod'],
  ...['discoveryPeriod', 'guardTime', 'overhearingAvoidance'],
];

/** A chance to send: contention may begin at `open`, and must be won by `close`. */
export interface Window {
  readonly open: number;
  readonly close: number;
  readonly slots: number;
}

/** A station without neighbours looks for some this many times as often. */
const EAGERNESS = 4;

export abstract class ScheduledMac<P extends Packet> {
  protected readonly frameTime: number;
  protected readonly slots: number;
  protected readonly guardTime: number;
  protected readonly schedules: Schedules;
  /** The end of the exchanges that it has overheard: its network allocation vector. */
  protected nav = 0;
  protected lastBroadcast = -Infinity;
  private readonly overhearingAvoidance: boolean;
  private readonly discoveryPeriod: number;
  private readonly discoveryTime: number;
  /** When it stops waiting for a SYNC, and chooses a schedule itself. */
  private readonly chooseAt: number;
  private discovery = { next: Infinity, until: Infinity };
  /** The exchange in which it is the receiver. */
  private engagement = { sender: -1, until: 0 };
  /** A frame for this station is on its way, or may be. */
  private expectingUntil = 0;
  /** The packet in hand waits for a later frame. */
  private postponedUntil = 0;
  /** The latest deadline that has passed. The clock, being rounded to ticks, may show a hair less. */
  private reached = 0;
  private readonly ownFrame;

  constructor(
    protected readonly mote: Mote<P>,
    options: ScheduledMacOptions,
  ) {
    const { protocol, random } = mote;
    const {
      frameTime = 0.61,
      slots = 31,
      syncPeriod = 10,
      discoveryPeriod = 600,
      guardTime = ms(2),
    } = options;
    this.frameTime = positive(`${protocol}: frameTime`, frameTime);
    this.slots = wholeNumber(`${protocol}: slots`, slots, 2);
    this.guardTime = positive(`${protocol}: guardTime`, guardTime);
    this.overhearingAvoidance = flag(
      `${protocol}: overhearingAvoidance`,
      options.overhearingAvoidance ?? true,
    );
    const syncFrames = Math.max(1, Math.round(positive(`${protocol}: syncPeriod`, syncPeriod) / frameTime));
    this.discoveryTime = (syncFrames + 1) * frameTime;
    if (
      discoveryPeriod !== Infinity &&
      nonNegative(`${protocol}: discoveryPeriod`, discoveryPeriod) <= syncPeriod
    )
      refuse(`${protocol}: discoveryPeriod`, discoveryPeriod, `above the syncPeriod, ${syncPeriod} s`);
    this.discoveryPeriod = discoveryPeriod;
    this.schedules = new Schedules(frameTime, syncFrames, 2 * guardTime);
    this.chooseAt = this.now + this.discoveryTime * random.uniform(1, 2);
    this.ownFrame = mote.radio.wait(BMP);
  }

  /** Until when the protocol wants the radio on. */
  protected abstract awakeUntil(): number;
  protected abstract syncWindow(schedule: Schedule): Window;
  /** The present or next chance for the packet in hand, whose addressee is on this schedule. */
  protected abstract dataWindow(schedule: Schedule, broadcast: boolean): Window | undefined;
  /** The channel is won: sends the packet in hand to its addressee. Returns a frame that came in place of an answer. */
  protected abstract unicast(schedule: Schedule): Process<Heard<P> | undefined>;
  /** It has learnt of an exchange, its own or another's, that ends at `end`. */
  protected abstract exchangeEnds(end: number): void;
  protected frameBegins?(start: number): void;
  /** It has sent, or sensed a signal, from `since` until now. */
  protected communicated?(since: number): void;
  /** Lets the protocol act on a frame first. Returns whether that is all there is to do. */
  protected intercept?(frame: Frame<P>): Process<boolean>;

  protected get now(): number {
    return Math.max(this.mote.station.localTime, this.reached);
  }

  *run(): Process {
    while (true) {
      const next = this.keepTime();
      const { now, nav } = this;
      const awakeUntil = Math.max(this.awakeUntil(), this.discovery.until, this.expectingUntil);
      if (this.overhearingAvoidance && nav > now && this.expectingUntil <= now)
        yield* this.doze(awakeUntil > nav ? nav : Math.max(nav, next));
      else if (now >= awakeUntil) yield* this.doze(next);
      else yield* this.takeTurn(Math.min(awakeUntil, next));
    }
  }

  // Frames and sleep

  /** Catches up with the frames that have begun, and returns when the next one does. */
  private keepTime(): number {
    const { schedules, now, frameTime, discoveryPeriod, discovery } = this;
    if (!schedules.primary) {
      if (now < this.chooseAt) return this.chooseAt;
      schedules.choose(now);
      this.frameBegins?.(now);
    }
    for (const schedule of schedules.all) {
      while (schedule.start + frameTime <= now) {
        schedule.start += frameTime;
        schedule.framesToSync--;
        this.frameBegins?.(schedule.start);
      }
    }
    const period = schedules.hasNeighbours ? discoveryPeriod : discoveryPeriod / EAGERNESS;
    if (discovery.until === Infinity) {
      // Its first schedule is settled. The neighbours' may not be, so it listens on.
      const next = now + period * (1 - this.mote.random.next());
      this.discovery = { until: now + this.discoveryTime, next };
    } else if (now >= discovery.next) {
      this.discovery = { until: now + this.discoveryTime, next: now + period };
    }
    return schedules.nextStart;
  }

  /** Sleeps so as to be listening again at `until`, if there is the time. */
  private *doze(until: number): Process {
    const { mote } = this;
    const alarm = until - mote.wakeTime;
    if (alarm - this.now <= mote.sleepTime) {
      yield* this.listen(until);
      return;
    }
    mote.radio.setState('sleep');
    yield* timer(alarm - this.now);
    yield* mote.wake();
    this.reached = until;
  }

  /** Listens until something happens, and acts on it. Returns whether nothing did before `until`. */
  private *listen(until: number): Process<boolean> {
    const { mote } = this;
    const began = this.now;
    const busy = mote.radio.busy();
    const change = busy ? mote.silence : mote.activity;
    const timeUp = timer(Math.max(0, until - began));
    const wake = yield* mote.job
      ? any(mote.reception, this.ownFrame, change, timeUp)
      : any(mote.reception, this.ownFrame, change, timeUp, mote.arrival);
    if (wake.type === TIMER) this.reached = until;
    if (busy) this.communicated?.(began);
    else if (wake.type !== TIMER && wake.type !== ITEM) this.communicated?.(this.now);

    if (wake.type === ITEM) {
      mote.take(wake.item);
      this.postponedUntil = 0;
    } else if (wake.type === BMP) {
      this.expect(wake.packet.bits / wake.reception.rate, wake.packet.to !== undefined);
    } else if (wake.type === EOT) {
      yield* this.attend(mote.read(wake));
    }
    return wake.type === TIMER;
  }

  /** Stays awake for this many seconds and, if the sender may repeat itself, until it would have begun to. */
  private expect(seconds: number, repeats: boolean): void {
    const { replyTime, slot } = this.mote;
    this.expectingUntil = Math.max(
      this.expectingUntil,
      this.now + seconds + (repeats ? 2 * replyTime : slot),
    );
  }

  // Sending

  /** Contends for a SYNC or the packet in hand if it is time to, and otherwise listens, until `until` at most. */
  private *takeTurn(until: number): Process {
    const { mote } = this;
    const turn = mote.radio.busy() ? undefined : this.nextTurn();
    if (!turn || turn.window.open > this.now) {
      yield* this.listen(Math.min(until, turn?.window.open ?? Infinity));
      return;
    }
    const { window, schedule, isSync } = turn;
    const sendAt = this.now + mote.random.integer(1, window.slots) * mote.slot;
    if (isSync && sendAt > window.close) {
      // Waiting out a backoff that cannot fit would use up the time that data has before the radio sleeps.
      schedule.framesToSync = 1;
    } else if (!(yield* this.listen(Math.min(sendAt, window.close)))) {
      if (isSync || !mote.job) return;
      mote.job.deferrals++;
      mote.job.backOff();
    } else if (sendAt <= window.close) {
      yield* isSync ? this.sendSync(schedule) : this.sendData(schedule);
    }
  }

  /** The window that opens first. A SYNC goes before data. */
  private nextTurn(): { window: Window; schedule: Schedule; isSync: boolean } | undefined {
    const { schedules } = this;
    const free = Math.max(this.now, this.nav, this.engagement.until);
    let first: ReturnType<typeof this.nextTurn>;
    const consider = (window: Window | undefined, schedule: Schedule, isSync: boolean): void => {
      if (!window) return;
      const open = Math.max(window.open, free, isSync ? 0 : this.postponedUntil);
      if (open < window.close && open < (first?.window.open ?? Infinity))
        first = { window: { ...window, open }, schedule, isSync };
    };
    for (const schedule of schedules.all)
      if (schedule.framesToSync <= 0) consider(this.syncWindow(schedule), schedule, true);
    const { job } = this.mote;
    if (job && schedules.primary) {
      const schedule = schedules.of(job.to);
      consider(this.dataWindow(schedule, job.to === undefined), schedule, false);
    }
    return first;
  }

  private *sendSync(schedule: Schedule): Process {
    const { mote, schedules, now } = this;
    const end = now + mote.sendDelay + mote.airTime(mote.headerBits);
    const age = end - schedules.primary!.start;
    yield* mote.send({ ...mote.control('sync', undefined), age, since: schedules.since });
    schedules.announced(schedule, now);
    mote.station.report('sync', { schedules: schedules.all.length });
    this.communicated?.(now);
  }

  protected *sendData(schedule: Schedule): Process {
    const { mote, now } = this;
    if (!mote.attempt()) return;
    let heard: Heard<P> | undefined;
    if (mote.job!.to === undefined) {
      yield* mote.send(mote.data());
      mote.finish('sent');
      this.lastBroadcast = this.now;
    } else {
      heard = yield* this.unicast(schedule);
    }
    this.communicated?.(now);
    yield* this.attend(heard);
  }

  /** The seconds from the end of one acknowledgement, or of the CTS, to the end of the one for this data frame. */
  protected dataTime({ bits }: Packet): number {
    return this.mote.turnaround + this.mote.airTime(bits) + this.mote.controlTime;
  }

  /** Counts a failed attempt, and leaves the next to the addressee's next frame. */
  protected postpone(schedule: Schedule): void {
    this.postponedUntil = schedule.start + this.frameTime - this.guardTime;
    this.mote.fail();
  }

  // Receiving

  private *attend(heard: Heard<P> | undefined): Process {
    if (!heard) return;
    const { mote, now, engagement } = this;
    const { frame } = heard;
    const { kind, from, to, duration } = frame;
    if (this.intercept && (yield* this.intercept(frame))) return;
    if (kind === 'sync') return this.schedules.hear(from, now - frame.age!, frame.since!, now);
    if (to === undefined) return yield* mote.accept(heard);
    if (to !== mote.station.id) return this.overhear(now + duration);
    const free = this.nav <= now && (engagement.until <= now || engagement.sender === from);
    // Data counts only after its RTS: a station that has restarted since has lost the earlier fragments.
    if (!(kind === 'rts' && free) && !(kind === 'data' && engagement.sender === from)) return;

    this.engagement = { sender: from, until: now + duration };
    this.expect(duration, true);
    this.exchangeEnds(now + duration);
    if (kind === 'data') yield* mote.accept(heard);
    else yield* mote.reply(mote.control('cts', from, duration - mote.controlTime));
  }

  protected overhear(end: number): void {
    this.nav = Math.max(this.nav, end);
    this.exchangeEnds(this.nav);
  }

  /** Whether no exchange that it knows of is under way. */
  protected get isFree(): boolean {
    return Math.max(this.nav, this.engagement.until) <= this.now;
  }
}
