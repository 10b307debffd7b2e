// Using a guaranteed time slot, at either of its ends (7.5.7.3).
import { ITEM, Mailbox, any, type Process } from 'sideband';
import { CLOCK_TOLERANCE } from './constants.js';
import type { Core } from './core.js';
import { transactionTime } from './csma.js';
import type { GtsDescriptor, GtsDirection, WpanAddress } from './frame.js';
import { jobsIn, type Job } from './job.js';
import type { Superframe } from './superframe.js';
import { Procedure, conclude, frameFor, standByFor, transmitFor } from './transmit.js';

export class Gts {
  readonly queue = new Mailbox<Job>();
  /** The superframes since it was last used. */
  idle = 0;
  /** Taken from the queue, and not yet finished. */
  private job: Job | undefined;

  constructor(
    private readonly core: Core,
    readonly device: number,
    readonly direction: GtsDirection,
    readonly length: number,
    public startingSlot: number,
  ) {}

  /** Sends or listens in one slot of one superframe. */
  *serve(superframe: Superframe, startingSlot: number): Process {
    const { core } = this;
    const from = superframe.startOfSlot(startingSlot);
    const to = superframe.startOfSlot(startingSlot + this.length);
    const sends = (this.direction === 'transmit') !== (core.pan.role === 'panCoordinator');
    if (sends) {
      const guard = superframe.guardAt(to);
      return yield* this.send(superframe, from + guard, to - guard);
    }
    // The two ends' clocks have been parting since the beacon.
    const guard = (to - superframe.start) * CLOCK_TOLERANCE;
    yield* core.until(from - guard - core.phy.wakeToReceive - core.turnaround);
    core.trx.hold(1);
    yield* core.until(to + guard);
    core.trx.hold(-1);
  }

  private *send(superframe: Superframe, from: number, to: number): Process {
    const { core } = this;
    const { radio, phy, pan, trx } = core;
    const timeline = pan.role === 'panCoordinator' ? pan.outgoing : pan.incoming;
    const valid = (): boolean => this.startingSlot > 0 && timeline.latest === superframe && !trx.lentUntil;
    while (valid()) {
      if (!this.job) {
        const wake = yield* any(this.queue.receive(), core.until(to));
        if (wake.type !== ITEM) return;
        this.job = wake.item;
        if (!valid()) return;
      }
      const { job } = this;
      if (job.given) {
        this.job = undefined;
        continue;
      }
      const frame = frameFor(core, job.fields);
      const needed = transactionTime(core, frame);
      if (!superframe.isBy(from + needed, to)) {
        this.job = undefined;
        job.finish('FRAME_TOO_LONG');
        continue;
      }
      const lead = radio.state === 'sleep' ? phy.wakeToTransmit : core.turnaround;
      const time = Math.max(from, trx.quietUntil, core.now + lead);
      if (!superframe.isBy(time + needed, to) || !(yield* standByFor(core, time, valid))) return;
      // The radio may have been held up by an acknowledgement.
      const fits =
        valid() &&
        superframe.isBy(core.now + needed - core.symbolTime, to) &&
        job.ticket?.attempt() !== false;
      if (fits) yield* transmitFor(core, job, frame);
      core.trx.hold(1);
      core.trx.standBy(-1);
      if (fits && (yield* conclude(core, job, frame))) {
        this.job = undefined;
        if (job.retries >= 0) this.idle = 0;
      }
      if (!trx.connected) return;
      core.trx.hold(-1);
      if (!fits) return;
    }
  }

  /** The frames that waited for it fail. */
  close(): void {
    this.startingSlot = 0;
    for (let job = this.job ?? this.queue.take(); job; job = this.queue.take()) job.finish('INVALID_GTS');
  }

  /** The frame in hand, if any, and then those that wait. */
  jobs(): (Job | undefined)[] {
    return [this.job, ...jobsIn(this.queue)];
  }
}

/** The slots that one end holds. */
export abstract class HeldSlots extends Procedure {
  protected readonly slots: Gts[] = [];
  readonly all: readonly Readonly<Gts>[] = this.slots;

  find(device: WpanAddress | undefined, direction: GtsDirection): Gts | undefined {
    return this.slots.find((gts) => gts.device === device && gts.direction === direction);
  }

  protected add({ device, direction, length, startingSlot }: GtsDescriptor): void {
    this.slots.push(new Gts(this.core, device, direction, length, startingSlot));
  }

  protected remove(gts: Gts): void {
    this.slots.splice(this.slots.indexOf(gts), 1);
    gts.close();
  }

  /** Removes a slot, and tells the next higher layer. */
  protected lose(gts: Gts): void {
    this.remove(gts);
    this.indicate(gts, false);
  }

  protected indicate({ device, direction, length }: GtsDescriptor, allocate: boolean): void {
    this.core.emit('MLME-GTS.indication', { deviceAddress: device, length, direction, allocate });
  }
}
