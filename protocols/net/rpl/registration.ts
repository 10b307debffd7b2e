// The way down: DAOs, by which each station tells its parent who can be reached through it.
import { timer } from 'sideband';
import type { Countdown, Process, Random, Station } from 'sideband';
import { alarm } from '../../alarm.js';
import { DAO_ACK_BITS, DAO_BITS, TARGET_BITS } from './messages.js';
import type { Dao, DaoAck, Send, Target } from './messages.js';
import type { Settings } from './options.js';
import type { Routes } from './routes.js';

/** After so many DAOs in a row without a DAO-ACK, the parent is given up. */
const DAO_TRIES = 5;
const MOST_TARGETS = 32;

export interface Upward {
  readonly parent: number | undefined;
  disqualify(address: number): void;
}

export class Registration {
  /** The addresses of which the parent has yet to hear. */
  private readonly news = new Set<number>();
  // Both outlive a crash, so that new messages are never taken for old.
  private pathSequence = 0;
  private daoSequence = 0;
  private acknowledged = 0;
  private readonly targetsInDao: number;
  private readonly hasNews: Countdown;
  private readonly answer: Countdown;
  private readonly renewal: Countdown;

  constructor(
    private readonly link: { readonly station: Station; readonly random: Random; readonly address: number },
    maxBits: number,
    private readonly settings: Settings,
    private readonly send: Send,
    private readonly routes: Routes,
    private readonly dodag: Upward,
  ) {
    const { station } = link;
    this.targetsInDao = Math.min(MOST_TARGETS, Math.max(1, Math.floor((maxBits - DAO_BITS) / TARGET_BITS)));
    [this.hasNews, this.answer] = [station.countdown(), station.countdown()];
    this.renewal = alarm(station, () => this.renew());
    station.onCrash(() => this.news.clear());
  }

  parentChanged(before: number | undefined): void {
    if (before !== undefined) this.withdraw([this.link.address, ...this.routes.addresses()], before);
    this.answer.start(0);
    this.registerAll();
  }

  registerAll(): void {
    this.renew();
    for (const address of this.routes.addresses()) this.announce(address);
  }

  /** Tells a neighbour, once, that these cannot be reached through here. */
  withdraw(addresses: readonly number[], to: number): void {
    const { send, targetsInDao, dodag } = this;
    const targets = addresses.map((address) => ({ address, sequence: 0, lifetime: 0 }));
    this.link.station.spawn(function* noPath(): Process {
      while (targets.length > 0) {
        const outcome = yield* send(dao(to, undefined, targets.splice(0, targetsInDao)));
        if (outcome === 'no-ack' || dodag.parent === to) return;
      }
    });
  }

  /** That address turns out not to be reachable through this child. */
  lose(address: number, via: number): void {
    if (this.routes.learn({ address, sequence: 0, lifetime: 0 }, via)) this.announce(address);
  }

  hearDao({ sequence, targets }: Dao, from: number): void {
    const { station, address } = this.link;
    for (const target of targets)
      if (target.address !== address && this.routes.learn(target, from)) this.announce(target.address);
    if (sequence !== undefined)
      station.spawn(this.send, { kind: 'dao-ack', bits: DAO_ACK_BITS, to: from, sequence });
  }

  hearAck({ sequence }: DaoAck): void {
    if (sequence !== this.daoSequence) return;
    this.acknowledged = sequence;
    this.answer.start(0);
  }

  *run(): Process {
    const { news, dodag, hasNews } = this;
    const { daoDelay } = this.settings;
    while (true) {
      hasNews.stop();
      if (news.size === 0 || dodag.parent === undefined) yield* hasNews.expired();
      yield* timer(this.link.random.uniform(daoDelay / 2, daoDelay));
      while (news.size > 0 && dodag.parent !== undefined) {
        const addresses = [...news].slice(0, this.targetsInDao);
        for (const address of addresses) news.delete(address);
        if (!(yield* this.tell(dodag.parent, addresses))) break;
      }
    }
  }

  /** Returns whether the parent has acknowledged. If not, it is the parent no more, and the next is told everything. */
  private *tell(parent: number, addresses: readonly number[]): Process<boolean> {
    const { dodag, answer } = this;
    const sequence = ++this.daoSequence;
    for (let tries = 0; tries < DAO_TRIES; tries++) {
      const targets = addresses.map((address) => this.target(address));
      yield* this.send(dao(parent, sequence, targets));
      if (this.acknowledged !== sequence && dodag.parent === parent) {
        answer.start(this.settings.daoTimeout);
        yield* answer.expired();
      }
      if (this.acknowledged === sequence) return true;
      if (dodag.parent !== parent) return false;
    }
    dodag.disqualify(parent);
    return false;
  }

  private target(address: number): Target {
    if (address !== this.link.address) return this.routes.target(address);
    return { address, sequence: this.pathSequence, lifetime: this.settings.routeTimeout };
  }

  private renew(): void {
    this.pathSequence++;
    this.announce(this.link.address);
    this.renewal.start(this.settings.routeTimeout * this.link.random.uniform(0.5, 0.75));
  }

  private announce(address: number): void {
    if (this.dodag.parent === undefined) return;
    this.news.add(address);
    this.hasNews.start(0);
  }
}

function dao(to: number, sequence: number | undefined, targets: readonly Target[]): Dao {
  return { kind: 'dao', bits: DAO_BITS + targets.length * TARGET_BITS, to, sequence, targets };
}
