import type { LossReason, Network, RunEvent } from '../../dsl/index.js';
import { Probe, type KnownLoss } from '../../dsl/probe.js';

/** The engine's reasons, and that of a frame whose addressee has no radio or port that it could reach. */
export type Cause = LossReason | 'no-receiver';

/** The two ways to have no receiver, in words like those of `CAUSES`. */
export const NO_RECEIVER = {
  absent: 'its addressee has nothing on this medium that it can reach',
  itself: 'it is addressed to its own sender',
};

/** Each cause in words that complete "It was lost because ...". */
export const CAUSES: Record<KnownLoss | 'no-receiver', string> = {
  'too-weak': 'it was below the sensitivity, or out of range',
  transmitting: 'the radio was transmitting',
  asleep: 'the radio was asleep',
  off: 'the radio or port was off',
  switching: 'the radio was switching between states',
  'not-tuned': 'the radio was on another frequency or waveform',
  locked: 'the receiver was locked on another frame',
  'no-demodulator': 'the receiver had no demodulator free',
  noise: 'noise alone damaged it',
  interference: 'other signals damaged it',
  aborted: 'its sender cut it short',
  'link-down': 'the link was broken',
  decider: "the author's decider refused it",
  RFC_bot: 'RFC_bot refused its preamble',
  RFC_eot: 'RFC_eot refused its body',
  'no-receiver': `${NO_RECEIVER.absent}, or ${NO_RECEIVER.itself}`,
};

/** The same for the reasons that the library's channels give. */
const LIBRARY_CAUSES = new Map([
  ['measured-loss', 'the measured link loses it even with nothing else on the air'],
]);

export const wordsFor = (cause: Cause): string =>
  Object.hasOwn(CAUSES, cause)
    ? CAUSES[cause as KnownLoss]
    : (LIBRARY_CAUSES.get(cause) ?? 'a hook or the decider rejected it under this name');

/** The fates of one kind of frame. */
export interface Fates {
  received: number;
  /** Of those, how many were lost at first and decoded later, if any. */
  recovered?: number;
  /** Of those, how many came while no process waited for them, if any. */
  unawaited?: number;
  /** The commonest first. `frame` and `station` are those of the first such loss. */
  lost: { reason: Cause; count: number; frame: number; station: string }[];
}

/** Frames at their addressees, and broadcasts at the receivers within their reach. */
export interface Tally {
  unicast: Fates;
  broadcast: Fates;
}

type FateEvent = RunEvent<'receive' | 'loss'>;

/** A radio that was in no position to hear the frame tells least of why it was lost. The least telling come first. */
const DEAF: readonly Cause[] = ['off', 'not-tuned', 'too-weak', 'asleep', 'switching', 'transmitting'];

function merit(event: FateEvent): number {
  if (event.kind === 'receive') return DEAF.length + (event.awaited ? 2 : 1);
  return DEAF.includes(event.reason) ? DEAF.indexOf(event.reason) : DEAF.length;
}

/** What is kept of a fate, which is not its reception. */
interface Outcome {
  readonly fates: Fates;
  readonly merit: number;
  readonly frame: number;
  readonly station: string;
  /** None if it was received. */
  readonly reason: Cause | undefined;
  readonly recovered: boolean;
  readonly unawaited: boolean;
}

/** Far more fates than come between those of one frame at two ports of a station. */
const OPEN_FATES = 2 ** 16;

/** Counts, since the warm-up, why frames missed their addressees, and broadcasts the radios within their reach. */
export class LossCount {
  private readonly byMedium = new Map<string, Tally>();
  private since = 0;
  /** The latest fates, not yet counted. A station with several radios or ports counts once, by the best, and so does a group. */
  private readonly latest = new Map<string, Outcome>();

  private readonly probe: Probe;

  constructor(net: Network) {
    this.probe = new Probe(net);
    net.on('receive', (event) => this.note(event));
    net.on('loss', (event) => this.note(event));
    net.on('transmit', (event) => {
      this.restartAfterWarmup();
      if (this.probe.reaches(event)) return;
      addLoss(this.fatesOf(event), {
        reason: 'no-receiver',
        count: 1,
        frame: event.frame,
        station: event.station,
      });
    });
  }

  /** The whole, and each medium that has anything to count, in the order made. */
  get summary(): Tally & { media: (Tally & { name: string })[] } {
    this.restartAfterWarmup();
    this.countOldest(this.latest.size);
    const names = this.probe.media.filter((name) => this.byMedium.has(name));
    const media = names.map((name) => ({ name, ...combined([this.byMedium.get(name)!]) }));
    return { ...combined(media), media };
  }

  private note(event: FateEvent): void {
    if (!event.addressed) return;
    const { latest } = this;
    const { frame, station } = event;
    this.restartAfterWarmup();
    const key = this.probe.net.membersOf(event.packet.to) ? `${frame}` : `${frame} ${station}`;
    const fates = this.fatesOf(event);
    const [reason, lostTo] = event.kind === 'loss' ? [event.reason] : [undefined, event.lostTo];
    const other = latest.get(key);
    if (other && merit(event) <= other.merit) return;
    // Its loss was counted long ago, unless that was in the warm-up.
    const counted = !other && fates.lost.find((loss) => loss.reason === lostTo && loss.frame <= frame);
    if (counted) counted.count--;
    const unawaited = event.kind === 'receive' && !event.awaited;
    latest.set(key, {
      fates,
      merit: merit(event),
      frame,
      station,
      reason,
      recovered: lostTo !== undefined,
      unawaited,
    });
    if (latest.size > OPEN_FATES) this.countOldest(OPEN_FATES / 2);
  }

  private countOldest(count: number): void {
    for (const [key, { fates, frame, station, reason, recovered, unawaited }] of this.latest) {
      if (count-- === 0) return;
      this.latest.delete(key);
      if (reason !== undefined) addLoss(fates, { reason, count: 1, frame, station });
      else fates.received++;
      if (recovered) fates.recovered = (fates.recovered ?? 0) + 1;
      if (unawaited) fates.unawaited = (fates.unawaited ?? 0) + 1;
    }
  }

  private fatesOf({ medium, packet }: RunEvent<'receive' | 'loss' | 'transmit'>): Fates {
    if (!this.byMedium.has(medium)) this.byMedium.set(medium, combined([]));
    return this.byMedium.get(medium)![packet.to === undefined ? 'broadcast' : 'unicast'];
  }

  private restartAfterWarmup(): void {
    if (this.since === this.probe.measuredSince) return;
    this.since = this.probe.measuredSince;
    this.byMedium.clear();
    this.latest.clear();
  }
}

function addLoss({ lost }: Fates, loss: Fates['lost'][number]): void {
  const known = lost.find(({ reason }) => reason === loss.reason);
  if (!known) return void lost.push({ ...loss });
  known.count += loss.count;
  if (loss.frame < known.frame) Object.assign(known, { frame: loss.frame, station: loss.station });
}

/** The sum of some tallies, with the commonest loss first. */
export function combined(tallies: readonly Tally[]): Tally {
  const sum = (kind: keyof Tally): Fates => {
    const all: Fates = { received: 0, lost: [] };
    for (const { received, recovered, unawaited, lost } of tallies.map((tally) => tally[kind])) {
      all.received += received;
      if (recovered) all.recovered = (all.recovered ?? 0) + recovered;
      if (unawaited) all.unawaited = (all.unawaited ?? 0) + unawaited;
      for (const loss of lost) addLoss(all, loss);
    }
    all.lost = all.lost
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.count - a.count || a.frame - b.frame);
    return all;
  };
  return { unicast: sum('unicast'), broadcast: sum('broadcast') };
}
