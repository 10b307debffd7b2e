import { SidebandError, knownKeys, refuse, show } from '../errors.js';
import type { Reading } from './labels.js';
import { Counter, Gauge, Sample, type SampleListener } from './measures.js';

/** Options of a result. */
export interface ResultOptions {
  /** The result's unit, for charts and tables, such as 's' or 'bit/s'. */
  unit?: string;
}

/** Anything that adds to a run's metrics. */
export interface Measure {
  restart(): void;
  metrics(): [string, number][];
  /** Its metrics' units. */
  units?(): [string, string | undefined][];
  /** What can be followed over time: each whole, and its parts if there are no more than so many. */
  readings?(mostParts: number): Reading[];
}

class Formula implements Measure {
  unit: string | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly evaluate: () => number,
  ) {}

  restart(): void {}

  units(): [string, string | undefined][] {
    return [[this.name, this.unit]];
  }

  metrics(): [string, number][] {
    const value = this.evaluate();
    if (typeof value !== 'number') refuse(`The metric "${this.name}"`, value, 'a number');
    return [[this.name, value]];
  }
}

/** The measures of one run, in the order made. */
export class Results {
  /** The tick at which measuring began. */
  since = 0;
  /** Whether somebody will read the parts, so that the library's own results should keep them too. */
  wantsParts = false;
  /** It must be set before any sample is made. */
  onSample: SampleListener | undefined = undefined;
  readonly beforeRestart: (() => void)[] = [];
  private readonly measures = new Map<string, Measure>();

  constructor(private readonly clock: { readonly now: number }) {}

  counter(name: string, options?: ResultOptions): Counter {
    return withUnit(
      name,
      this.named(name, Counter, () => new Counter(name)),
      options,
    );
  }

  sample(name: string, options?: ResultOptions): Sample {
    return withUnit(
      name,
      this.named(name, Sample, () => new Sample(name, this.onSample)),
      options,
    );
  }

  gauge(name: string, options?: ResultOptions): Gauge {
    return withUnit(
      name,
      this.named(name, Gauge, () => new Gauge(name, this.clock, this.since)),
      options,
    );
  }

  metric(name: string, evaluate: () => number, options?: ResultOptions): void {
    if (typeof evaluate !== 'function') {
      refuse(`The metric "${name}"`, evaluate, 'a function, such as () => received.value / net.elapsed');
    }
    if (this.measures.has(name)) throw taken(name);
    withUnit(
      name,
      this.named(name, Formula, () => new Formula(name, evaluate)),
      options,
    );
  }

  /** The measure of this name and kind, made at first use. */
  named<M extends Measure>(name: string, kind: abstract new (...args: never[]) => M, make: () => M): M {
    if (typeof name !== 'string' || name === '') refuse("A result's name", name, 'some text');
    const measure = this.measures.get(name) ?? make();
    if (!(measure instanceof kind)) throw taken(name);
    this.measures.set(name, measure);
    return measure;
  }

  readings(mostParts: number): Reading[] {
    return [...this.measures.values()].flatMap((measure) => measure.readings?.(mostParts) ?? []);
  }

  /** By metric, of those that have one. */
  units(): Record<string, string> {
    const all = [...this.measures.values()].flatMap((measure) => measure.units?.() ?? []);
    return Object.fromEntries(all.filter((entry): entry is [string, string] => entry[1] !== undefined));
  }

  restart(): void {
    for (const listener of this.beforeRestart) listener();
    this.since = this.clock.now;
    for (const measure of this.measures.values()) measure.restart();
  }

  metrics(): Record<string, number> {
    const metrics = new Map<string, number>();
    for (const measure of this.measures.values()) {
      for (const [name, value] of measure.metrics()) {
        if (metrics.has(name)) throw taken(name);
        metrics.set(name, value);
      }
    }
    return Object.fromEntries(metrics);
  }
}

function withUnit<M extends { unit: string | undefined }>(
  name: string,
  measure: M,
  options?: ResultOptions,
): M {
  // As the callback of a list's map(), net.counter is given an index here.
  if (options === undefined || typeof options === 'number') return measure;
  knownKeys(`The result "${name}"`, options, ['unit']);
  const { unit = measure.unit } = options;
  if (unit !== undefined && typeof unit !== 'string')
    refuse(`The unit of "${name}"`, unit, "some text, such as 's'");
  if (measure.unit !== undefined && unit !== measure.unit)
    refuse(`The unit of "${name}"`, unit, `${show(measure.unit)}, as before`);
  measure.unit = unit;
  return measure;
}

const taken = (name: string): SidebandError =>
  new SidebandError(`Two different results are named "${name}". Give one of them another name.`);
