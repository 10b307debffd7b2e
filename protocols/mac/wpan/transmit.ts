// Transmission, acknowledgement and retransmission (7.5.6).
import { EOT, Mailbox, any, type Process, type WaitRequest } from 'sideband';
import { atPower } from '../../send-options.js';
import { Answer } from './answer.js';
import type { Core } from './core.js';
import { slottedCsma, unslottedCsma } from './csma.js';
import { frameOf } from './encode.js';
import type { WpanFields, WpanFrame } from './frame.js';
import { MacJob, jobsIn, type Job } from './job.js';

/** Sends the frames that contend for the channel, one after another. */
export class Transmitter {
  readonly queue = new Mailbox<Job>();
  /** Answers to other devices, which go ahead of the queue. */
  private readonly urgent: Job[] = [];
  private current: Job | undefined = undefined;
  private pausedUntil: Answer<void> | undefined = undefined;
  /** Whether the current job waits for the pause to end. */
  private parked = false;
  /** Given when the current job ends, if a pause waits for that. */
  private vacated: Answer<void> | undefined = undefined;

  constructor(private readonly core: Core) {}

  *run(): Process {
    const { core } = this;
    const { pan, trx } = core;
    const nextJob = this.queue.receive();
    while (true) {
      const job = this.urgent.shift() ?? (yield* nextJob).item;
      this.current = job;
      while (this.pausedUntil && !this.pausedUntil.given) {
        this.parked = true;
        yield* this.pausedUntil;
        this.parked = false;
      }
      const { ticket } = job;
      while (!job.given) {
        const frame = frameFor(core, job.fields);
        const timeline = pan.timelineFor(frame);
        const access = timeline
          ? yield* slottedCsma(core, timeline, frame, ticket)
          : yield* unslottedCsma(core, ticket);
        if (access !== 'SUCCESS') {
          job.finish(access);
          break;
        }
        // During the backoff, the frame may have been withdrawn, or beacons may have begun.
        if (!job.given && timeline === pan.timelineFor(frame) && ticket?.attempt() !== false) {
          yield* transmitFor(core, job, frame);
          yield* conclude(core, job, frame);
          if (!trx.connected) return;
        }
        trx.hold(-1);
      }
      this.current = undefined;
      this.vacated?.give();
    }
  }

  /** Waits for the frame in hand to end, and holds back the others until then. */
  *pause(until: Answer<void>): Process {
    this.pausedUntil = until;
    if (this.current && !this.parked) yield* (this.vacated = new Answer(this.core.station));
  }

  /** Queues a frame ahead of those from the next higher layer. */
  sendUrgently(job: Job): void {
    if (this.current || this.queue.size > 0) this.urgent.push(job);
    else this.queue.put(job);
  }

  /** `onEnd` is called at the instant that the command ends, before the radio can go to sleep. */
  sendCommand(fields: WpanFields, onEnd?: Job['finish']): MacJob {
    const job = new MacJob(this.core.station, fields, this.core.pib.macMaxFrameRetries, onEnd);
    this.sendUrgently(job);
    return job;
  }

  /** The frame in hand, if any, and then those that wait. */
  jobs(): (Job | undefined)[] {
    return [this.current, ...this.urgent, ...jobsIn(this.queue)];
  }
}

/** A procedure that sends frames of its own. */
export abstract class Procedure {
  constructor(
    protected readonly core: Core,
    protected readonly transmitter: Transmitter,
  ) {}
}

/** At the power that its MSDU asks for, if any. */
export function transmitFor({ radio }: Core, { ticket }: Job, frame: WpanFrame): WaitRequest {
  return radio.transmit(frame, atPower(ticket?.options.power));
}

/** After a frame has left, with the receiver held on: awaits its acknowledgement. Returns false to send it again. */
export function* conclude(core: Core, job: Job, frame: WpanFrame): Process<boolean> {
  let framePending = false;
  if (frame.ackRequest) {
    const deadline = core.now + core.ackWaitSymbols * core.symbolTime;
    while (true) {
      // An acknowledgement has no address, so one that was meant for another station serves as well.
      const wake = yield* any(core.radio.wait(EOT), core.until(deadline));
      if (wake.type !== EOT) {
        if (job.retries-- > 0) return false;
        job.finish('NO_ACK');
        return true;
      }
      const { packet } = wake;
      if (packet.type !== 'ack' || packet.sequence !== frame.sequence) continue;
      framePending = packet.framePending === true;
      break;
    }
  }
  core.trx.keepQuiet(core.now + core.spaceAfter(frame));
  job.finish('SUCCESS', framePending);
  return true;
}

/** Makes a frame ready for the air, marked for the one station that would accept it. */
export const frameFor = (core: Core, fields: WpanFields): WpanFrame =>
  frameOf(fields, core.station.id, core.device.directory.stationAt(fields.dstPanId, fields.dstAddr));

/**
 * Brings the radio to its transmit state by this time, and holds it there until `core.trx.standBy(-1)`. Returns false,
 * and does not, if it is no longer `wanted` by then.
 */
export function* standByFor(core: Core, time: number, wanted: () => boolean): Process<boolean> {
  const { radio, turnaround, phy } = core;
  yield* core.until(time - Math.max(2 * turnaround, phy.wakeToTransmit));
  // A radio that is sending has no time left to turn around twice.
  if (!radio.transmitting)
    yield* core.until(time - (radio.state === 'sleep' ? phy.wakeToTransmit : turnaround));
  if (!wanted()) {
    yield* core.until(time);
    return false;
  }
  core.trx.standBy(1);
  yield* core.until(time);
  if (radio.transmitting || radio.state === 'switching') yield* radio.ready();
  return true;
}
