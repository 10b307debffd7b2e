import { NOT_DUE, type Alarm } from '../../kernel/kernel.js';
import { derive } from '../../random/key.js';
import { HashedRandom } from '../../random/random.js';
import { eachCondition } from '../reception/bit-errors.js';
import type { Attempt } from '../reception/attempt.js';
import type { ListenPeriod } from '../air/history.js';
import type { Tag } from '../api/hooks.js';
import type { Receiver } from './receiver.js';
import { sameConditions, type Piece } from '../reception/pieces.js';
import { nextErrorTick } from '../reception/error-search.js';
import type { FrameReception } from '../reception/frame-reception.js';

/** The frame that a radio follows, and the timer of its next BERROR. */
export class Follower implements Alarm {
  dueOrder = NOT_DUE;
  /** The conditions that the pending BERROR was drawn for. It stands until they change. */
  private drawn: { conditions: Piece; part: string } | undefined = undefined;

  constructor(
    private readonly receiver: Receiver,
    readonly attempt: Attempt,
    private readonly period: ListenPeriod,
    readonly kind: Tag,
  ) {}

  /** What is heard of it now, unless it has ended or the radio has stopped listening. */
  get reception(): FrameReception | undefined {
    const { attempt, period } = this;
    return attempt.radio.period === period && attempt.radio.kernel.now < attempt.end
      ? attempt.currentPart(period)
      : undefined;
  }

  get hasDrawn(): boolean {
    return this.drawn !== undefined;
  }

  /** In step 4, once the tick's signals have settled, so that one interferer taking over from another changes nothing. */
  update(awaited: boolean): void {
    if (!this.drawn && !awaited) return;
    const { reception, drawn } = this;
    if (!reception) return this.stop();
    const conditions = reception.present;
    if (drawn?.part === reception.part && sameConditions(drawn.conditions, conditions)) return;
    this.stop();
    this.drawn = { conditions, part: reception.part };
    const { kernel, plan } = this.attempt.radio;
    const tick = plan.hooks.erd ? this.askHook(reception, conditions) : nextErrorTick(reception, conditions);
    if (tick < this.attempt.end) kernel.schedule(this, tick);
  }

  stop(): void {
    this.attempt.radio.kernel.cancel(this);
    this.drawn = undefined;
  }

  ring(): void {
    this.drawn = undefined;
    const { reception } = this;
    if (reception) this.receiver.bitError(reception);
  }

  private askHook({ clock, base, receiver }: FrameReception, conditions: Piece): number {
    const { kernel, plan } = this.attempt.radio;
    const rate = clock.rateAt(kernel.now - base);
    const random = new HashedRandom(derive(derive(this.attempt.key, 'BERROR'), kernel.now));
    let bits = Infinity;
    // A subband carries only its share of the bits, so its error is that much further off.
    eachCondition(conditions, rate, (level, interference, share, ownRate) => {
      bits = Math.min(
        bits,
        plan.hooks.erd!({ level, interference, rate: ownRate, receiver, random, kind: this.kind }) / share,
      );
    });
    return kernel.now + kernel.toTicks(Math.ceil(bits) / rate);
  }
}
