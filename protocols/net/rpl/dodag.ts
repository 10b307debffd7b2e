// The way up: DIOs, the choice of a parent, and the probes that the choice rests on.
import { any, timer } from 'sideband';
import type { Countdown, Process, Random, Station } from 'sideband';
import { went, type Outcome } from '../../layer.js';
import { linkFailed } from '../attachment.js';
import { Trickle } from '../trickle.js';
import { DIO_BITS, DIS_BITS, type Dio, type Send } from './messages.js';
import { Neighbour } from './neighbour.js';
import { HOP, INFINITE_RANK, OBJECTIVES, type Objective } from './objectives.js';
import type { Settings } from './options.js';

/** A rank that has moved by more than this since the last DIO is news. */
const RANK_NEWS = 4 * HOP;
/** A link's measure is trusted for this many of the longest gaps between probes: ten minutes by default. */
const SHELF_LIFE = 600 / 90;

export interface DodagListener {
  parentChanged(before: number | undefined): void;
  /** The parent has lost its downward routes. */
  routesRequested(): void;
  isDescendant(address: number): boolean;
}

export class Dodag {
  rank: number;
  private preferred: Neighbour | undefined = undefined;
  private readonly neighbours = new Map<number, Neighbour>();
  private readonly objective: Objective;
  private readonly trickle: Trickle;
  /** Since it last attached. */
  private lowestRank = Infinity;
  private advertisedRank = Infinity;
  /** It outlives a crash, and so tells the children of one. */
  private dtsn = 0;
  /** The neighbour whose link must be measured before the choice is settled. */
  private doubtful: Neighbour | undefined = undefined;
  private readonly doubt: Countdown;
  private readonly orphaned: Countdown;

  constructor(
    private readonly station: Station,
    private readonly random: Random,
    private readonly settings: Settings,
    private readonly send: Send,
    private readonly listener: DodagListener,
  ) {
    this.rank = settings.root ? HOP : Infinity;
    this.objective = OBJECTIVES[settings.objective];
    this.trickle = new Trickle(station, random, settings, () => this.advertise());
    [this.doubt, this.orphaned] = [station.countdown(), station.countdown()];
    station.onCrash(() => {
      this.dtsn++;
      this.neighbours.clear();
      this.preferred = this.doubtful = undefined;
      this.lowestRank = this.advertisedRank = Infinity;
      if (!settings.root) this.rank = Infinity;
    });
  }

  get parent(): number | undefined {
    return this.preferred?.address;
  }

  /** Something shows that a neighbour has the wrong idea of this station's rank. */
  inconsistent(): void {
    this.trickle.reset();
  }

  hearDis(from: number): void {
    // Only a station without a route asks.
    this.disqualify(from);
    if (this.rank < Infinity) this.trickle.reset();
  }

  hearDio({ rank, dtsn, to }: Dio, from: number, level: number | undefined): void {
    if (this.settings.root) return;
    let neighbour = this.neighbours.get(from);
    if (!neighbour) {
      neighbour = new Neighbour(from, level, SHELF_LIFE * this.settings.probeInterval);
      this.neighbours.set(from, neighbour);
    }
    const { preferred, rank: before } = this;
    if (neighbour === preferred && dtsn !== neighbour.dtsn) this.listener.routesRequested();
    neighbour.rank = rank;
    neighbour.dtsn = dtsn;
    this.choose();
    const changedNothing = preferred === this.preferred && before === this.rank;
    if (to === undefined && rank < before && changedNothing) this.trickle.hearConsistent();
  }

  /** Learns from what became of a packet for one neighbour. A full queue or a busy channel says nothing of the link. */
  measure(address: number, outcome: Outcome, attempts: number): void {
    const neighbour = this.neighbours.get(address);
    if (!neighbour || !(went(outcome) || linkFailed(outcome))) return;
    const result = outcome === 'sent' || outcome === 'acknowledged' ? outcome : 'lost';
    neighbour.record(result, Math.max(1, attempts), this.station.localTime);
    this.choose();
  }

  /** That neighbour is no parent until its next DIO. */
  disqualify(address: number): void {
    this.hearRank(address, Infinity);
  }

  hearRank(address: number, rank: number): void {
    const neighbour = this.neighbours.get(address);
    if (!neighbour || neighbour.rank === rank) return;
    neighbour.rank = rank;
    this.choose();
  }

  forgetNeighbours(): void {
    this.neighbours.clear();
    this.choose();
  }

  /** Asks for DIOs while it has no parent. */
  *solicit(): Process {
    const { random, orphaned, neighbours } = this;
    const { minInterval, disInterval } = this.settings;
    while (true) {
      // Stations that start or detach together must not ask together.
      yield* timer(random.uniform(0, minInterval / 4));
      while (!this.preferred) {
        // A link that was given up gets another chance.
        for (const each of neighbours.values()) if (!this.isUsable(each)) neighbours.delete(each.address);
        yield* this.send({ kind: 'dis', bits: DIS_BITS });
        yield* timer(random.uniform(disInterval / 2, disInterval));
      }
      orphaned.stop();
      yield* orphaned.expired();
    }
  }

  /** Measures a doubtful link at once, and stale ones now and then. */
  *probe(): Process {
    const { random, doubt } = this;
    const { minInterval, probeInterval } = this.settings;
    while (true) {
      doubt.stop();
      if (!this.doubtful)
        yield* any(doubt.expired(), timer(random.uniform(probeInterval / 2, probeInterval)));
      // Many hear one DIO, and would all probe its sender in the same instant.
      yield* timer(random.uniform(0, minInterval / 16));
      this.choose();
      const target = this.doubtful ?? this.stalest();
      if (target) yield* this.send(this.dio(target.address));
    }
  }

  private dio(to?: number): Dio {
    return { kind: 'dio', bits: DIO_BITS, to, rank: this.rank, dtsn: this.dtsn };
  }

  private advertise(): void {
    this.advertisedRank = this.rank;
    this.station.spawn(this.send, this.dio());
  }

  /** Of those that are nearer the root or as near, and so might become the parent. */
  private stalest(): Neighbour | undefined {
    const now = this.station.localTime;
    const stale = [...this.neighbours.values()].filter(
      (each) => each.rank <= this.rank && !each.isFresh(now),
    );
    return least(stale, ({ measuredAt }) => measuredAt);
  }

  private costVia({ rank, etx }: Neighbour): number {
    return this.objective.cost(rank, etx);
  }

  private rankVia(neighbour: Neighbour): number {
    return Math.max(this.costVia(neighbour), neighbour.rank + HOP);
  }

  private isUsable(neighbour: Neighbour): boolean {
    const rank = this.rankVia(neighbour);
    const withinBounds = rank < INFINITE_RANK && rank <= this.lowestRank + this.settings.maxRankIncrease;
    return withinBounds && neighbour.etx <= this.objective.maxEtx;
  }

  /** Whoever is a hop further down than this station has been may be hanging from it. */
  private mayBeBelow({ address, rank }: Neighbour): boolean {
    if (!this.preferred) return false;
    return rank >= this.lowestRank + HOP && (rank >= this.rank || this.listener.isDescendant(address));
  }

  private choose(): void {
    if (this.settings.root) return;
    const { preferred } = this;
    const now = this.station.localTime;
    const candidates = [...this.neighbours.values()].filter(
      (each) => this.isUsable(each) && (each === preferred || !this.mayBeBelow(each)),
    );
    const cost = (each: Neighbour): number =>
      this.costVia(each) - (each === preferred ? this.objective.hysteresis + 0.5 : 0);
    const best = least(candidates, cost);
    const proven = candidates.filter((each) => each === preferred || each.isFresh(now));
    // An unproven link is better than detaching, but not good enough to attach by.
    const parent = least(proven, cost) ?? (preferred && best);
    this.doubtful = parent?.isSuspect ? parent : best?.isFresh(now) ? undefined : best;
    if (this.doubtful) this.doubt.start(0);
    this.adopt(parent);
  }

  private adopt(parent: Neighbour | undefined): void {
    const before = this.preferred;
    this.preferred = parent;
    this.rank = parent ? this.rankVia(parent) : Infinity;
    this.lowestRank = parent ? Math.min(this.lowestRank, this.rank) : Infinity;
    if (before && !parent) {
      // The ranks that it knows may rest on its own. Its DIO now poisons those below it.
      this.neighbours.clear();
      this.advertise();
      this.orphaned.start(0);
    }
    if (!before !== !parent || Math.abs(this.rank - this.advertisedRank) > RANK_NEWS) this.trickle.reset();
    if (parent !== before) this.listener.parentChanged(before?.address);
  }
}

function least<T>(items: readonly T[], measure: (item: T) => number): T | undefined {
  let best: T | undefined;
  for (const item of items) if (best === undefined || measure(item) < measure(best)) best = item;
  return best;
}
