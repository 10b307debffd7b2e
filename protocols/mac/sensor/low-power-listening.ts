// What B-MAC and X-MAC share: sleep, a short check of the channel once in every interval, and backoff.
import { ACTIVITY, EXPIRED, ITEM, any, every, ms, timer } from 'sideband';
import type { Countdown, Packet, Process } from 'sideband';
import { limit, positive, refuse } from '../../checks.js';
import type { Job } from '../../queued-layer.js';
import type { Mote, SensorMacOptions } from './mote.js';

/** Options of {@link bMac} and {@link xMac}. All stations need the same `checkInterval`. */
export interface LowPowerListeningOptions extends SensorMacOptions {
  /**
   * Seconds from one check of the channel to the next, on the station's clock and at a random phase. Default 0.1. MiXiM
   * calls it `slotDuration`.
   */
  checkInterval?: number;
  /**
   * Seconds for which a check listens. It must outlast the gaps within an exchange. The default follows from the radio:
   * with {@link SENSOR_RADIO}, 0.34 ms for B-MAC and 1.08 ms for X-MAC. MiXiM calls it `checkInterval`.
   */
  checkTime?: number;
  /** The longest random wait before sending, and after a busy channel, in seconds. It is spent asleep. Default 0.01. */
  backoff?: number;
  /** How often one packet may back off from a busy channel before the outcome is 'channel-busy'. Default 100. */
  maxBackoffs?: number;
}

export const LISTENING_OPTIONS = ['checkInterval', 'checkTime', 'backoff', 'maxBackoffs'];

/** What became of one attempt. 'deferred' means that it gave way to another sender. */
export type Attempt = 'sent' | 'acknowledged' | 'unanswered' | 'deferred';

/** The wait after a failed attempt doubles up to this many check intervals. */
const LONGEST_RETRY_WAIT = 16;

export abstract class LowPowerListener<P extends Packet> {
  protected readonly checkInterval: number;
  protected readonly checkTime: number;
  protected readonly backoff: number;
  private readonly maxBackoffs: number;
  private readonly nextAttempt: Countdown;

  /** `gap` is the longest silence within one exchange, in seconds, which a check must outlast. */
  constructor(
    protected readonly mote: Mote<P>,
    options: LowPowerListeningOptions,
    gap: number,
  ) {
    const { protocol, wakeTime, sleepTime, slot, turnaround } = mote;
    const { checkInterval = 0.1, checkTime = gap + slot - turnaround } = options;
    this.checkInterval = positive(`${protocol}: checkInterval`, checkInterval);
    this.checkTime = positive(`${protocol}: checkTime`, checkTime);
    this.backoff = positive(`${protocol}: backoff`, options.backoff ?? ms(10));
    this.maxBackoffs = limit(`${protocol}: maxBackoffs`, options.maxBackoffs ?? 100);
    const { net } = mote.station;
    if (net.toTicks(checkTime) <= net.toTicks(gap))
      refuse(
        `${protocol}: checkTime`,
        checkTime,
        `above ${gap.toPrecision(3)} s, the gap between two frames`,
      );
    const awake = wakeTime + checkTime + sleepTime;
    if (checkInterval <= awake)
      refuse(
        `${protocol}: checkInterval`,
        checkInterval,
        `above ${awake.toPrecision(3)} s, which a check takes`,
      );
    this.nextAttempt = mote.station.countdown();
  }

  /** The channel is busy: listens for as long as something may come of it. */
  protected abstract receive(): Process;

  /** The channel is idle: wakes the addressee, and sends the packet in hand. */
  protected abstract transmit(): Process<Attempt>;

  *run(): Process {
    const { mote, checkInterval, nextAttempt } = this;
    const check = every(checkInterval, { offset: mote.random.uniform(0, checkInterval) });
    const checkOrPacket = any(check, mote.arrival);
    const checkOrAttempt = any(check, nextAttempt.expired());
    const activityOrTimeUp = any(mote.activity, timer(this.checkTime));
    while (true) {
      mote.radio.setState('sleep');
      const wake = yield* mote.job ? checkOrAttempt : checkOrPacket;
      if (wake.type === ITEM) {
        this.take(wake.item);
        continue;
      }
      // One look at the channel serves as the periodic check, and as carrier sense before sending.
      yield* mote.wake();
      if ((yield* activityOrTimeUp).type === ACTIVITY) {
        yield* this.receive();
        this.giveWay();
      } else if (wake.type === EXPIRED && mote.attempt()) {
        this.conclude(yield* this.transmit());
      }
    }
  }

  private take(job: Job<P>): void {
    this.mote.take(job);
    this.backOff(this.backoff);
  }

  /** The channel has been busy: a packet that was due backs off again, and one that has come begins to. */
  protected giveWay(): void {
    const { job, layer } = this.mote;
    if (job && !this.nextAttempt.running) this.conclude('deferred');
    else if (!job && layer.jobs.size > 0) this.take(layer.jobs.take()!);
  }

  private conclude(attempt: Attempt): void {
    const { mote } = this;
    const job = mote.job!;
    if (attempt === 'deferred') {
      if (job.deferrals++ === this.maxBackoffs) mote.finish('channel-busy');
      else this.backOff(this.congestionBackoff());
    } else if (attempt === 'unanswered') {
      mote.fail();
      // Hidden senders part only if their waits differ by more than a preamble.
      this.backOff(this.checkInterval * Math.min(2 ** job.failures, LONGEST_RETRY_WAIT));
    } else {
      mote.finish(attempt);
    }
  }

  /** The longest wait after a busy channel, in seconds. */
  protected congestionBackoff(): number {
    return this.backoff;
  }

  private backOff(longest: number): void {
    this.mote.job?.backOff();
    this.nextAttempt.start(this.mote.random.uniform(0, longest));
  }
}
