import type { Probe, Reading } from '../../dsl/probe.js';

/** What a result gathered in one window. Their ratio is a counter's rate, a sample's mean or a gauge's mean. */
export interface Gathered {
  readonly sum: number;
  /** A sample's number of values, or else the window's seconds. */
  readonly weight: number;
}

/** One result, or one labelled part of it, window by window. */
export interface Track extends Pick<Reading, 'name' | 'kind' | 'unit' | 'labels'> {
  readonly windows: Gathered[];
}

/** Without a width that is given, a whole run has this many windows. */
const WINDOWS = 100;
/** They begin narrower by this factor, and are joined as the run goes on, so that one that stops early has 50 too. */
const FINEST = 2 ** 12;

/** Reads all results at the ends of windows. That is no event of the run, and adding to a result costs no more. */
export class Timeline {
  /** The windows' ends in seconds, after the start of the first. An event at an end belongs to the window before. */
  private edges: number[];
  private readonly open = new Map<
    string,
    { about: Reading; last: Gathered; sums: number[]; counts: number[] }
  >();
  private width: number;

  constructor(
    private readonly probe: Probe,
    /** Parts are followed only of results that have no more than so many. */
    private readonly mostParts: number,
    /** In seconds. */
    private readonly given?: number,
  ) {
    const { now, duration } = probe.net;
    this.edges = [now];
    this.width = given ?? (duration - now) / WINDOWS / FINEST;
    probe.beforeRestart(() => {
      this.read();
      for (const track of this.open.values()) track.last = { sum: 0, weight: 0 };
    });
    this.planNext();
  }

  /** Call it once, when the run is over or has been interrupted. */
  finish(): { edges: number[]; tracks: Track[] } {
    const { edges, probe } = this;
    const present = this.read();
    // A last window of no length holds only what came at the very end.
    const isOpen = probe.net.now > edges.at(-1)!;
    if (isOpen) edges.push(probe.net.now);
    const count = edges.length - 1;
    const tracks = present.map((key): Track => {
      const { about, sums, counts } = this.open.get(key)!;
      const { name, kind, unit, labels } = about;
      const at = (values: number[], i: number): number =>
        (values[i] ?? 0) + (i === count - 1 && !isOpen ? (values[count] ?? 0) : 0);
      const windows = Array.from({ length: count }, (_, i) => ({
        sum: at(sums, i),
        weight: kind === 'sample' ? at(counts, i) : edges[i + 1] - edges[i],
      }));
      return { name, kind, unit, labels, windows };
    });
    return { edges, tracks };
  }

  private planNext(): void {
    const { probe, edges, given } = this;
    const { net } = probe;
    const tick = net.toTicks(edges[0] + edges.length * this.width);
    if (tick >= net.toTicks(net.duration)) return;
    probe.afterTick(tick, () => {
      this.read();
      this.edges.push(net.now);
      if (given === undefined && this.edges.length > WINDOWS) this.joinPairs();
      this.planNext();
    });
  }

  private joinPairs(): void {
    const joined = (values: number[]): number[] =>
      Array.from({ length: WINDOWS / 2 }, (_, i) => (values[2 * i] ?? 0) + (values[2 * i + 1] ?? 0));
    for (const track of this.open.values())
      [track.sums, track.counts] = [joined(track.sums), joined(track.counts)];
    this.edges = this.edges.filter((_, i) => i % 2 === 0);
    this.width *= 2;
  }

  /** Books what has come since the last reading to the open window. Returns the keys of those read. */
  private read(): string[] {
    const { probe, open } = this;
    const window = this.edges.length - 1;
    return probe.readings(this.mostParts).map((about) => {
      const { name, labels, kind, value, count = 0 } = about;
      const key = JSON.stringify([name, labels]);
      const track = open.get(key) ?? { about, last: { sum: 0, weight: 0 }, sums: [], counts: [] };
      const weight = kind === 'sample' ? count : probe.net.elapsed;
      const sum = kind === 'counter' ? value : weight > 0 ? value * weight : 0;
      track.sums[window] = (track.sums[window] ?? 0) + sum - track.last.sum;
      track.counts[window] = (track.counts[window] ?? 0) + weight - track.last.weight;
      open.set(key, Object.assign(track, { about, last: { sum, weight } }));
      return key;
    });
  }
}
