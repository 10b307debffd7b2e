import { SidebandError, between, refuse } from '../../errors.js';
import { Mapping, type Level } from '../../mapping/index.js';
import { HashedRandom, type Random } from '../../random/random.js';
import type {
  Attenuation,
  BitRange,
  Endpoint,
  IHist,
  Interferer,
  Packet,
  Reception,
  Signal,
} from '../api/hooks.js';
import { momentNow, type Frame, type Moment } from '../air/frame.js';
import { entryAt, type ListenPeriod } from '../air/history.js';
import { sinrOf } from '../signal/hazard.js';
import { stack } from '../signal/profile.js';
import type { BitClock } from '../signal/timing.js';
import type { Tuning } from '../signal/tuning.js';
import type { Attempt } from './attempt.js';
import { leastSinr, runsOf, type Run } from './bit-errors.js';
import { rangeEnd, rangeStart } from './bit-range.js';
import { countErrors, hasError, locateErrors } from './error-search.js';
import { Histogram, meanOver } from './histogram.js';
import { afterCancelling, interferersOf, signalsOf } from './interferers.js';
import {
  ceilingOver,
  isSteady,
  levelAmong,
  overlapping,
  presentAt,
  type ReceivingRadio,
  type Source,
} from './overlaps.js';
import { cut, instant, type Piece } from './pieces.js';
import { approximate } from './strategies.js';

/** One part of a frame, heard during one period of listening. It works everything out from the log when asked. */
export class FrameReception implements Reception {
  readonly radio: ReceivingRadio;
  readonly clock: BitClock;
  readonly tuning: Tuning;
  /** Where the span heard begins, in ticks from the frame's arrival. Such small numbers need no allocation. */
  readonly start: number;
  /** Whether anybody has asked and found an error. A hook or decider that refuses after that is not the cause of the loss. */
  foundFaulty = false;
  readonly firstBit: number;
  /** Whether all of the part had been heard when it was first asked about. */
  private readonly isWhole: boolean;
  private cached: Piece[] | undefined = undefined;
  private ownStream: Random | undefined = undefined;

  constructor(
    readonly attempt: Attempt,
    readonly period: ListenPeriod,
    readonly part: 'preamble' | 'body',
    /** Set if signals are cancelled: the share of each that is left. */
    readonly residualOf?: (frame: Frame) => number,
  ) {
    const { radio, frame, arrival } = attempt;
    const clock = (this.clock = part === 'body' ? frame.body : frame.preamble);
    this.radio = radio;
    this.tuning = attempt.tuningIn(period);
    const listens = period === radio.period && attempt.isUndisturbed;
    this.isWhole = listens && !frame.aborted && radio.kernel.now >= arrival + clock.end;
    this.start = listens ? clock.start : Math.max(clock.start, period.since - arrival);
    this.firstBit = listens ? 0 : clock.firstWholeBit(this.start);
  }

  get packet(): Packet {
    return this.attempt.frame.packet;
  }

  get signal(): Signal {
    return this.attempt.frame.signal;
  }

  get sender(): Endpoint {
    return this.attempt.frame.sender.endpoint;
  }

  get receiver(): Endpoint {
    return this.radio.endpoint;
  }

  /** The tick at which the frame's first bit arrived. */
  get base(): number {
    return this.attempt.arrival;
  }

  /** Where the span heard so far ends, like `start`. */
  get end(): number {
    if (this.isWhole) return this.clock.end;
    const listened = Math.min(this.radio.kernel.now, this.period.until) - this.attempt.arrival;
    return Math.max(this.start, Math.min(this.clock.end, this.attempt.frame.duration, listened));
  }

  /** The same span, in ticks of the run. */
  get from(): number {
    return this.base + this.start;
  }

  get to(): number {
    return this.base + this.end;
  }

  /** How many whole bits have been heard. */
  get bits(): number {
    return this.isWhole ? this.clock.bits : Math.max(0, this.clock.bitsEnded(this.end) - this.firstBit);
  }

  get missed(): number {
    return this.radio.kernel.toSeconds(this.start - this.clock.start);
  }

  get arrivedAt(): number {
    const { history, arrival, frame } = this.attempt;
    const { clock } = entryAt(history, arrival, frame.arrivalOrder(this.radio));
    return clock?.secondsAt(arrival) ?? this.radio.kernel.toSeconds(arrival);
  }

  get rate(): number {
    return this.clock.meanRate;
  }

  get level(): number {
    const { attempt } = this;
    if (attempt.profile) return meanOver(this.pieces, (piece) => piece.level);
    return attempt.meanPower * attempt.frame.tuning.overlap(this.tuning) * this.radio.branches;
  }

  /** Keeps the draws for a body apart from those for its preamble. */
  get partCode(): number {
    return this.part === 'body' ? 1 : 2;
  }

  get random(): Random {
    return (this.ownStream ??= new HashedRandom(this.attempt.key, this.partCode, 0));
  }

  get histogram(): IHist {
    return new Histogram(this);
  }

  get rssi(): number {
    const { branches, noise } = this.radio;
    return meanOver(this.pieces, (piece) => piece.level / branches + piece.interference) + noise;
  }

  get minSinr(): number {
    return leastSinr(this.pieces, this.radio.noise);
  }

  minSinrAt(moment: Moment): number {
    return leastSinr([this.conditionsAt(moment)], this.radio.noise);
  }

  get sinr(): Mapping {
    const { pieces, radio } = this;
    const time = pieces.map((piece) => radio.kernel.toSeconds(piece.from - this.base));
    const values = pieces.flatMap(({ level, interference, subbands }) =>
      subbands
        ? subbands.levels.map((each, i) => sinrOf(each, subbands.interferences[i], radio.noise))
        : sinrOf(level, interference, radio.noise),
    );
    const { edges = [], streams = 1 } = pieces[0].subbands ?? {};
    const frequency = edges.length > 2 && { frequency: edges.slice(0, -1) };
    const space = streams > 1 && { space: Array.from({ length: streams }, (_, stream) => stream) };
    return Mapping.table({ time, ...frequency, ...space }, values);
  }

  get attenuations(): Attenuation[] {
    return this.attempt.attenuations(this.tuning);
  }

  get received(): Level {
    return this.attenuations.reduce<Level>((power, { gain }) => stack(power, gain), this.signal.power);
  }

  get interferers(): Interferer[] {
    return this.interferersFrom(this.from);
  }

  get allInterferers(): Interferer[] {
    return this.interferersFrom(this.base);
  }

  /** The span heard, cut wherever conditions change. An empty span gives one piece, for its instant. */
  get pieces(): Piece[] {
    const { from, to, cached } = this;
    if (cached !== undefined && cached[cached.length - 1].to === to) return cached;
    if (to === from) return [this.conditionsAmong(this.sources(from, to), from)];
    const interference = this.steadyInterferenceFrom(0);
    if (interference < 0) return (this.cached = this.cutFrom(from));
    return (this.cached = [{ from, to, level: this.level, interference, subbands: undefined }]);
  }

  conditionsAt(moment: Moment): Piece {
    return this.conditionsAmong(this.sourcesAt(moment), moment.tick);
  }

  /** The conditions now. */
  get present(): Piece {
    return this.conditionsAt(momentNow(this.radio.kernel));
  }

  /** The bits from this one on, and perhaps earlier ones, in runs under the same conditions. */
  runsFrom(bit: number): Run[] {
    const { clock, base } = this;
    const from = this.startOf(bit);
    return runsOf(this.cached || from >= this.end ? this.pieces : this.cutFrom(base + from), clock, base);
  }

  /** The interference, if those bits are a single run of plain numbers, as most are. Otherwise -1. */
  steadyInterferenceFrom(bit: number): number {
    const { radio, attempt, clock } = this;
    const { frame, arrival, neighbours } = attempt;
    const isPlain =
      !frame.profiles && frame.shape.isPlain && radio.branches === 1 && clock.rates.length === 1;
    if (!isPlain || this.residualOf || radio.plan.interference !== 'exact') return -1;
    if (radio.plan.exactOverlap || radio.ambient) return -1;
    const from = arrival + this.startOf(bit);
    const to = arrival + this.end;
    if (!isSteady(neighbours, from, to)) return -1;
    return radio.plan.sums
      ? ceilingOver(radio, this.tuning, attempt.history, neighbours, from, to)
      : levelAmong(radio, this.wanted, this.sources(from, to));
  }

  error(range?: BitRange): boolean {
    const { firstBit, bits } = this;
    const faulty = hasError(this, firstBit + rangeStart(range, bits), firstBit + rangeEnd(range, bits));
    if (faulty) this.foundFaulty = true;
    return faulty;
  }

  /** Whether any of the last so many bits heard is wrong. */
  hasErrorInLast(count: number): boolean {
    const last = this.firstBit + this.bits;
    return hasError(this, Math.max(this.firstBit, last - count), last);
  }

  errors(range?: BitRange): number {
    const count = countErrors(this, ...this.resolve(range));
    this.foundFaulty ||= count > 0;
    return count;
  }

  errorPositions(range?: BitRange): number[] {
    const positions = locateErrors(this, ...this.resolve(range));
    this.foundFaulty ||= positions.length > 0;
    const { firstBit } = this;
    return positions.map((bit) => bit - firstBit);
  }

  /** A range as the part's own bit numbers, clipped to what was heard. */
  resolve(range: BitRange | undefined): [number, number] {
    const { firstBit, bits } = this;
    return [firstBit + rangeStart(range, bits), firstBit + rangeEnd(range, bits)];
  }

  withoutInterference(): FrameReception {
    return new FrameReception(this.attempt, this.period, this.part, () => 0);
  }

  without(cancelled: Iterable<{ readonly signal: Signal }>, residual = 0): FrameReception {
    const signals = signalsOf(cancelled);
    between('without: the residual', residual, 0, 1);
    const { attempt, residualOf } = this;
    attempt.recovery ??= 'possible';
    const left = (frame: Frame): number => (signals.has(frame.id) ? residual : (residualOf?.(frame) ?? 1));
    return new FrameReception(attempt, this.period, this.part, left);
  }

  reject(reason: string): false {
    if (typeof reason !== 'string' || reason === '')
      refuse('reject: the reason', reason, "a name, such as 'late'");
    this.attempt.ownReason = reason;
    return false;
  }

  recover(): void {
    const { attempt } = this;
    if (!attempt.isLost) {
      throw new SidebandError(
        'recover() is for a frame that has ended and was lost. While it is being judged, return true instead.',
      );
    }
    if (attempt.recovery !== 'done') this.radio.receiver.recover(this);
    attempt.recovery = 'done';
  }

  toJSON(): unknown {
    return { part: this.part, level: this.level };
  }

  private interferersFrom(from: number): Interferer[] {
    return interferersOf(this, this.wanted, this.sources(from, this.to), from);
  }

  /** The tick that holds a bit's beginning, like `start`. */
  private startOf(bit: number): number {
    return bit === 0 ? this.start : Math.max(this.start, Math.floor(this.clock.offsetOf(bit)));
  }

  private get wanted(): Source | undefined {
    const { frame, meanPower, profile, arrival, end } = this.attempt;
    const level = meanPower * frame.tuning.overlap(this.tuning);
    return level === 0
      ? undefined
      : { frame, from: arrival, to: end, level, profile, even: false, residual: 1 };
  }

  private sources(from: number, to: number): readonly Source[] {
    if (to === from) return this.sourcesAt(this.momentOf(from));
    const { history, neighbours } = this.attempt;
    return this.left(overlapping(this.radio, this.tuning, history, neighbours, from, to));
  }

  private sourcesAt(moment: Moment): readonly Source[] {
    const { history, neighbours } = this.attempt;
    return this.left(presentAt(this.radio, this.tuning, history, neighbours, moment));
  }

  private left(sources: readonly Source[]): readonly Source[] {
    return this.residualOf ? afterCancelling(sources, this.residualOf) : sources;
  }

  /** The pieces from this tick on. The whole span decides the stand-ins and the subbands. */
  private cutFrom(tick: number): Piece[] {
    const { radio, from, to } = this;
    const { tuning } = this;
    const { interference } = radio.plan;
    let sources = this.sources(from, to);
    if (interference !== 'exact')
      sources = approximate(interference, radio, tuning, sources, {
        from,
        to,
        plannedEnd: this.base + this.clock.end,
      });
    return cut(radio, tuning, this.wanted, sources, tick, to);
  }

  /** An empty preamble is judged as things stood when its body began, however late anybody asks. */
  private momentOf(tick: number): Moment {
    const { frame, delay, bodyHasBegun } = this.attempt;
    const moment = momentNow(this.radio.kernel);
    if (tick === moment.tick && (this.part === 'body' || !bodyHasBegun)) return moment;
    const sameTick = delay === 0 && tick === frame.start;
    return { tick, round: sameTick ? frame.round : 0, order: frame.bodyOrder(this.radio) };
  }

  private conditionsAmong(sources: readonly Source[], tick: number): Piece {
    const { radio } = this;
    const { tuning } = this;
    const { interference } = radio.plan;
    if (interference === 'none' || interference === 'strongest') {
      // One that was aborted later in this tick was still there.
      const lasting = sources.map((source) => ({ ...source, to: Math.max(source.to, tick + 1) }));
      sources = approximate(interference, radio, tuning, lasting, {
        from: tick,
        to: tick + 1,
        plannedEnd: tick + 1,
      });
    }
    return instant(radio, tuning, this.wanted, sources, tick);
  }
}
