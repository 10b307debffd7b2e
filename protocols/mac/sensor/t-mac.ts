import type { AnyPacket, Packet, Process, RFChannel, Station } from 'sideband';
import { flag, limit, positive, refuse } from '../../checks.js';
import type { Layer } from '../../layer.js';
import { Mote, type Frame, type Heard } from './mote.js';
import { SCHEDULE_OPTIONS, ScheduledMac, type ScheduledMacOptions, type Window } from './scheduled-mac.js';
import type { Schedule } from './schedules.js';

/** Options of {@link tMac}. */
export interface TMacOptions extends ScheduledMacOptions {
  /**
   * TA: a station sleeps when nothing has happened for this many seconds. By default 1.5 times the sum of the
   * contention window, an RTS and the turnaround, which is 16.3 ms with the other defaults.
   */
  timeout?: number;
  /** Whether a station that a CTS silences tells its own addressee to stay awake. Default false. */
  futureRts?: boolean;
  /**
   * A station with this many packets queued, which has lost the channel twice, answers an RTS with its own. Default
   * Infinity.
   */
  fullBuffer?: number;
}

const OPTIONS = [...SCHEDULE_OPTIONS, 'timeout', 'futureRts', 'fullBuffer'];
const RTS_PER_FRAME = 3;
const LOSSES_BEFORE_PRIORITY = 2;

class TMac<P extends Packet> extends ScheduledMac<P> {
  private readonly timeout: number;
  private readonly futureRts: boolean;
  private readonly fullBuffer: number;
  /** The present or latest active period. */
  private readonly active = { since: -Infinity, until: -Infinity };
  private unansweredRts = 0;

  constructor(mote: Mote<P>, options: TMacOptions) {
    super(mote, options);
    this.futureRts = flag('tMac: futureRts', options.futureRts ?? false);
    this.fullBuffer = limit('tMac: fullBuffer', options.fullBuffer ?? Infinity);
    // A station that cannot hear an RTS must still be awake for the start of its CTS, or of the future RTS after that.
    const least = this.slots * mote.slot + mote.controlTime * (this.futureRts ? 2 : 1) + mote.turnaround;
    this.timeout = positive('tMac: timeout', options.timeout ?? 1.5 * least);
    if (this.timeout <= least)
      refuse('tMac: timeout', this.timeout, `above ${least.toPrecision(3)} s, for the contention and an RTS`);
    const awake = this.guardTime + this.timeout;
    if (this.frameTime <= awake)
      refuse(
        'tMac: frameTime',
        this.frameTime,
        `above ${awake.toPrecision(3)} s, the guardTime and the timeout`,
      );
  }

  // The activation events

  protected override frameBegins(start: number): void {
    this.activate(start, start + this.guardTime);
  }

  protected override communicated(since: number): void {
    this.activate(since, this.now);
  }

  protected exchangeEnds(end: number): void {
    this.activate(this.now, end);
  }

  private activate(from: number, to: number): void {
    const { active } = this;
    if (from > active.until) active.since = from;
    active.until = Math.max(active.until, to + this.timeout);
  }

  protected awakeUntil(): number {
    return this.active.until;
  }

  // Sending

  protected syncWindow({ start }: Schedule): Window {
    return this.window(start, start + this.guardTime + this.timeout);
  }

  protected dataWindow({ start }: Schedule, broadcast: boolean): Window | undefined {
    // Nothing answers a broadcast, so it goes only while every neighbour must still be awake.
    if (broadcast)
      return this.window(start, Math.max(start + this.guardTime, this.lastBroadcast) + this.timeout);
    // The addressee wakes with its own schedule, and with this station's.
    const shared = Math.max(start, this.schedules.primary!.start);
    return shared + 2 * this.guardTime >= this.active.since
      ? this.window(shared, this.active.until)
      : undefined;
  }

  private window(start: number, asleepAt: number): Window {
    return { open: start + this.guardTime, close: asleepAt - this.mote.controlTime, slots: this.slots };
  }

  protected *unicast(schedule: Schedule): Process<Heard<P> | undefined> {
    const { mote } = this;
    const data = { ...mote.data(), duration: mote.controlTime };
    const afterCts = this.dataTime(data) + (this.futureRts ? mote.controlTime + mote.sendDelay : 0);
    let heard = yield* mote.request(mote.control('rts', data.to, mote.controlTime + afterCts));
    if (!mote.isAnswer(heard, 'cts')) {
      if (++this.unansweredRts < RTS_PER_FRAME) return heard;
      this.unansweredRts = 0;
      this.postpone(schedule);
      return heard;
    }
    this.unansweredRts = 0;
    yield* mote.awaitTurnaround();
    // A future RTS would ruin the data, so a frame that nobody needs holds the channel meanwhile.
    if (this.futureRts) yield* mote.send(mote.control('ds', data.to, this.dataTime(data) + mote.sendDelay));
    heard = yield* mote.request(data);
    if (!mote.isAnswer(heard, 'ack')) {
      mote.fail();
      return heard;
    }
    mote.finish('acknowledged');
    return undefined;
  }

  /** The two cures for an addressee that falls asleep while this station must keep quiet. */
  protected override *intercept({ kind, from, to, duration }: Frame<P>): Process<boolean> {
    const { mote, now } = this;
    const mine = to === mote.station.id;
    if (kind === 'frts') {
      if (mine) this.exchangeEnds(now + duration);
      return true;
    }
    const { job } = mote;
    const addressee = job?.to;
    if (!job || addressee === undefined || !this.schedules.primary || !this.isFree) return false;
    if (kind === 'cts' && !mine && this.futureRts && addressee !== from && addressee !== to) {
      this.overhear(now + duration);
      yield* mote.reply(mote.control('frts', addressee, duration - mote.controlTime));
      return true;
    }
    const pressed = mote.layer.jobs.size >= this.fullBuffer && job.deferrals >= LOSSES_BEFORE_PRIORITY;
    if (kind !== 'rts' || !mine || !pressed) return false;
    job.deferrals = 0;
    yield* mote.awaitTurnaround();
    yield* this.sendData(this.schedules.of(addressee));
    return true;
  }
}

/** T-MAC: S-MAC's schedules, but each active period ends as soon as nothing has happened for a short time. */
export function tMac<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: TMacOptions = {},
): Layer<P> {
  const mote = new Mote<P>('tMac', station, channel, options, OPTIONS);
  return mote.start(() => new TMac(mote, options).run());
}
