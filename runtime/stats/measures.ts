import { between, finite } from '../errors.js';
import { breakdown, fairness, labelTexts, type LabelTexts, type Labels, type Reading } from './labels.js';
import { Quantiles } from './quantiles.js';

/** What counters, samples and gauges share: each can be split into labelled parts. */
abstract class Divisible {
  /** @internal */
  unit: string | undefined = undefined;
  /** @internal Of a part, the result that it adds to. */
  protected whole: this | undefined = undefined;
  /** @internal */
  protected labels: LabelTexts | undefined = undefined;
  private parts: Map<string, this> | undefined = undefined;
  /** The labels that the author has used. */
  private keys: Set<string> | undefined = undefined;

  /** @internal */
  constructor(
    /** The result's name, with which its metrics begin. */
    readonly name: string,
  ) {}

  /**
   * The part with these labels, made at first use: `received.by({ station })`. What it is given goes to the whole too.
   * Each label adds the metric NAME.fairness.LABEL, which is Jain's index of the parts.
   */
  by(labels: Labels): this {
    const texts = labelTexts(this.name, labels);
    if (this.whole) return this.whole.by({ ...this.labels, ...texts });
    for (const key of Object.keys(texts)) (this.keys ??= new Set()).add(key);
    return this.part(texts);
  }

  /** @internal Like `by`, but it adds no metric. */
  part(labels: LabelTexts): this {
    const key = JSON.stringify(labels);
    if (key === '{}') return this;
    let part = this.parts?.get(key);
    if (part) return part;
    part = this.blank() as this;
    part.whole = this;
    part.labels = labels;
    (this.parts ??= new Map()).set(key, part);
    return part;
  }

  /** @internal The whole, and its parts if there are no more than so many. */
  readings(mostParts: number): Reading[] {
    const parts = this.parts && this.parts.size <= mostParts ? [...this.parts.values()] : [];
    return [this, ...parts].map((each) => ({
      name: this.name,
      unit: this.unit,
      labels: each.labels,
      ...each.read(),
    }));
  }

  /** @internal */
  restart(): void {
    this.clear();
    for (const part of this.parts?.values() ?? []) part.clear();
  }

  /** @internal */
  metrics(): [string, number][] {
    const parts = this.keys ? this.readings(Infinity) : [];
    const indices = [...(this.keys ?? [])].map((key): [string, number] => [
      `${this.name}.fairness.${key}`,
      fairness([...breakdown(parts, key).values()]),
    ]);
    return [...this.figures(), ...indices];
  }

  /** @internal */
  units(): [string, string | undefined][] {
    return this.figures().map(([name]) => [name, name === `${this.name}.count` ? undefined : this.unit]);
  }

  /** @internal */
  protected abstract blank(): Divisible;
  /** @internal */
  protected abstract clear(): void;
  /** @internal */
  protected abstract read(): Omit<Reading, 'name' | 'unit' | 'labels'>;
  /** @internal */
  protected abstract figures(): [string, number][];
}

/** A running total. It gives one metric, which has the counter's name. */
export class Counter extends Divisible {
  private total = 0;

  /** The total since the warm-up ended. */
  get value(): number {
    return this.total;
  }

  /** Adds `amount` to the total, by default 1. */
  add(amount = 1): void {
    if (!Number.isFinite(amount)) finite(`The amount added to the counter "${this.name}"`, amount);
    this.total += amount;
    if (this.whole) this.whole.total += amount;
  }

  /** @internal */
  protected override blank(): Counter {
    return new Counter(this.name);
  }

  /** @internal */
  protected override clear(): void {
    this.total = 0;
  }

  /** @internal */
  protected override read() {
    return { kind: 'counter', value: this.total } as const;
  }

  /** @internal */
  protected override figures(): [string, number][] {
    return [[this.name, this.total]];
  }
}

/** Told of every value that any sample is given. */
export type SampleListener = (name: string, value: number, labels: LabelTexts | undefined) => void;

/** Observed values, such as delays. Gives NAME.count, .mean, .stddev, .min, .p50, .p90, .p99 and .max. */
export class Sample extends Divisible {
  private n = 0;
  private average = 0;
  private squares = 0;
  private least = Infinity;
  private most = -Infinity;
  private quantiles = new Quantiles();

  /** @internal */
  constructor(
    name: string,
    private readonly listener?: SampleListener,
  ) {
    super(name);
  }

  /** Records one value. */
  add(value: number): void {
    if (!Number.isFinite(value)) finite(`The value added to the sample "${this.name}"`, value);
    this.take(value);
    this.whole?.take(value);
    this.listener?.(this.name, value, this.labels);
  }

  /** How many values were added since the warm-up ended. */
  get count(): number {
    return this.n;
  }

  /** The mean of the values. It is NaN while there are none. */
  get mean(): number {
    return this.n > 0 ? this.average : NaN;
  }

  /** The sample standard deviation; NaN below two values. */
  get stddev(): number {
    return this.n > 1 ? Math.sqrt(this.squares / (this.n - 1)) : NaN;
  }

  /** The lowest value, or NaN while there are none. */
  get min(): number {
    return this.n > 0 ? this.least : NaN;
  }

  /** The highest value, or NaN while there are none. */
  get max(): number {
    return this.n > 0 ? this.most : NaN;
  }

  /**
   * The quantile at a share from 0 to 1: exact up to 2,048 values, then within about 0.1%. It is NaN while
   * there are none.
   */
  quantile(share: number): number {
    const estimate = this.quantiles.at(between('quantile: share', share, 0, 1));
    return Math.min(Math.max(estimate, this.min), this.max);
  }

  /** @internal */
  protected override blank(): Sample {
    return new Sample(this.name, this.listener);
  }

  /** @internal */
  protected override clear(): void {
    this.n = this.average = this.squares = 0;
    this.least = Infinity;
    this.most = -Infinity;
    this.quantiles = new Quantiles();
  }

  /** @internal */
  protected override read() {
    const within = (value: number): number => Math.min(Math.max(value, this.min), this.max);
    const tallies = () =>
      this.quantiles.tallies().map(([value, count]): [number, number] => [within(value), count]);
    return { kind: 'sample', value: this.mean, count: this.n, tallies } as const;
  }

  /** @internal */
  protected override figures(): [string, number][] {
    const { count, mean, stddev, min, max } = this;
    const [p50, p90, p99] = [0.5, 0.9, 0.99].map((share) => this.quantile(share));
    return prefixed(this.name, { count, mean, stddev, min, p50, p90, p99, max });
  }

  private take(value: number): void {
    // Welford's update, which stays accurate when the spread is tiny beside the mean.
    const step = value - this.average;
    this.average += step / ++this.n;
    this.squares += step * (value - this.average);
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
    this.quantiles.add(value);
  }
}

/** A level that holds until it is changed, such as a queue's length. Gives NAME.mean over time, .min and .max. With parts, it is their sum. */
export class Gauge extends Divisible {
  private level = 0;
  private origin = 0;
  private since = 0;
  private area = 0;
  private least = Infinity;
  private most = -Infinity;

  /** @internal */
  constructor(
    name: string,
    private readonly clock: { readonly now: number },
    origin = clock.now,
  ) {
    super(name);
    this.origin = this.since = origin;
  }

  /** The level now. */
  get value(): number {
    return this.level;
  }

  /** Sets the level from now on. */
  set(value: number): void {
    if (!Number.isFinite(value)) finite(`The value of the gauge "${this.name}"`, value);
    const held = this.clock.now - this.since;
    // A level that lasts no time is not an extreme: the gauge's initial 0, for one.
    if (held > 0) {
      this.area += this.level * held;
      this.least = Math.min(this.least, this.level);
      this.most = Math.max(this.most, this.level);
      this.since = this.clock.now;
    }
    this.whole?.add(value - this.level);
    this.level = value;
  }

  /** Changes the level by `amount`, which may be negative. */
  add(amount = 1): void {
    this.set(this.level + amount);
  }

  /** The mean over time since the warm-up ended. Its level was 0 until it was first set. */
  get mean(): number {
    const { now } = this.clock;
    return now > this.origin
      ? (this.area + this.level * (now - this.since)) / (now - this.origin)
      : this.level;
  }

  /** The lowest level since the warm-up ended. */
  get min(): number {
    return Math.min(this.least, this.level);
  }

  /** The highest level since the warm-up ended. */
  get max(): number {
    return Math.max(this.most, this.level);
  }

  /** @internal */
  protected override blank(): Gauge {
    return new Gauge(this.name, this.clock, this.origin);
  }

  /** @internal */
  protected override read() {
    return { kind: 'gauge', value: this.mean } as const;
  }

  /** @internal Forgets the history, and keeps the level. */
  protected override clear(): void {
    this.origin = this.since = this.clock.now;
    this.area = 0;
    this.least = Infinity;
    this.most = -Infinity;
  }

  /** @internal */
  protected override figures(): [string, number][] {
    return prefixed(this.name, { mean: this.mean, min: this.min, max: this.max });
  }
}

function prefixed(name: string, figures: Record<string, number>): [string, number][] {
  return Object.entries(figures).map(([figure, value]) => [`${name}.${figure}`, value]);
}
