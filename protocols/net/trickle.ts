import type { Countdown, Random, Station } from 'sideband';
import { alarm } from '../alarm.js';

export interface TrickleSettings {
  readonly minInterval: number;
  readonly maxInterval: number;
  readonly redundancy: number;
}

/** The Trickle timer of RFC 6206. It runs from its first `reset` until a crash. */
export class Trickle {
  private interval = Infinity;
  private heard = 0;
  private readonly turn: Countdown;
  private readonly end: Countdown;

  constructor(
    station: Station,
    private readonly random: Random,
    private readonly settings: TrickleSettings,
    transmit: () => void,
  ) {
    const { maxInterval, redundancy } = settings;
    this.turn = alarm(station, () => void (this.heard < redundancy && transmit()));
    this.end = alarm(station, () => this.begin(Math.min(2 * this.interval, maxInterval)));
    station.onCrash(() => (this.interval = Infinity));
  }

  hearConsistent(): void {
    this.heard++;
  }

  /** For an inconsistency. In the shortest interval it does nothing, or a stream of them would keep it silent. */
  reset(): void {
    if (this.interval > this.settings.minInterval) this.begin(this.settings.minInterval);
  }

  private begin(interval: number): void {
    this.interval = interval;
    this.heard = 0;
    this.turn.start(this.random.uniform(interval / 2, interval));
    this.end.start(interval);
  }
}
