import { toDB, type Level, type Network, type RunEvent, type Signal } from '../../dsl/index.js';
import { Probe, isSensed, overridesOnlyEot, peakAmbientNoise, type EventReception } from '../../dsl/probe.js';
import { lockHolder, type LockHolder, type TimedFate } from './lock-holder.js';
import type { Cause } from './losses.js';

/** How one part of a frame fared at a radio. Times are seconds from the frame's first bit there. */
export interface Analysis {
  readonly part: 'preamble' | 'body';
  readonly sentDbm: number;
  /** Of a gain that varies, the mean. */
  readonly budget: { readonly name: string; readonly gainDb: number; readonly varies: boolean }[];
  readonly receivedDbm: number;
  readonly noiseDbm: number;
  readonly sensitivityDbm: number;
  /** The share of the frame's time for which the radio listened. */
  readonly listened: number;
  /** Of an SINR that varies over frequency, the lowest. */
  readonly sinr: { readonly from: number; readonly to: number; readonly sinrDb: number }[];
  readonly variesOverFrequency: boolean;
  /** What lowered the SINR besides the noise and the interferers, in sentences. Absent if nothing did. */
  readonly besides?: readonly string[];
  readonly interferers: { frame: number; station: string; levelDbm: number; from: number; to: number }[];
  readonly bits: number;
  readonly errors: number;
  readonly firstError: number | undefined;
}

/** What became of a frame at one station. */
export interface Chapter {
  readonly station: string;
  readonly addressed: boolean;
  /** None if it was received. */
  readonly reason: Cause | undefined;
  /** Set if it was received, but no process was waiting for it. */
  readonly unawaited: true | undefined;
  /** When it was decoded after all, in seconds. */
  readonly recoveredAt: number | undefined;
  /** On a radio channel. */
  readonly analysis: Analysis | undefined;
  /** With the analysis of a loss: what its figures do not show, in sentences. */
  readonly remarks: readonly string[] | undefined;
  /** On a link, the signals that overlapped it. */
  readonly collidedWith: RunEvent<'loss'>['collidedWith'];
  /** With the analysis of a `locked` loss. */
  readonly lockedOn: LockHolder | undefined;
}

/** Watches a run for one frame, and stops it once that, and any frame that locked it out, has passed every receiver. */
export class FrameWatch {
  sent: RunEvent<'transmit'> | undefined;
  /** Set once it has been sent. */
  reachesAddressee = true;
  /** Whether it has ended at every receiver. */
  hasPassed = false;
  private readonly fates: TimedFate[] = [];
  /** Those of every frame, since this one was sent. */
  private readonly allFates: TimedFate[] = [];
  /** By receiver, in seconds. */
  private readonly recoveries = new Map<unknown, number>();
  /** How long after its end a frame that held a lock against it may go on. */
  private lockTicks = 0;
  private readonly probe: Probe;

  constructor(
    private readonly net: Network,
    frame: number,
  ) {
    const probe = (this.probe = new Probe(net));
    probe.focusOn(frame);
    net.on('transmit', (event) => {
      if (event.frame !== frame) return;
      this.sent = event;
      this.reachesAddressee = probe.reaches(event);
      const receivers = probe.countReceivers(event);
      // Listening only from here on keeps the replay as quick as the run.
      const start = probe.tick;
      let ticks = net.toTicks(event.duration);
      net.on('abort', (abort) => void (abort.frame === frame && (ticks = probe.tick - start)));
      const note = (fate: RunEvent<'receive' | 'loss'>): void => {
        if (fate.kind === 'receive' && fate.lostTo !== undefined) return this.noteRecovery(fate, frame);
        if (this.hasPassed && probe.tick > (this.fates.at(-1)?.to ?? 0) + this.lockTicks) return;
        const length = fate.frame === frame ? ticks : net.toTicks(fate.reception?.signal.duration ?? 0);
        const timed = { event: fate, from: probe.tick - length, to: probe.tick };
        this.allFates.push(timed);
        if (fate.frame === frame && this.fates.push(timed) === receivers) this.finish();
      };
      net.on('receive', note);
      net.on('loss', note);
      if (receivers === 0) this.finish();
    });
  }

  /** In the order in which it ended at them. `analysed` picks those worth the detail. */
  chapters(analysed: (fate: Omit<Chapter, 'analysis' | 'remarks' | 'lockedOn'>) => boolean): Chapter[] {
    return this.fates.map((timed) => {
      const fate = timed.event;
      const brief = {
        station: fate.station,
        addressed: fate.addressed,
        reason: fate.kind === 'loss' ? fate.reason : undefined,
        unawaited: (fate.kind === 'receive' && !fate.awaited) || undefined,
        collidedWith: fate.kind === 'loss' ? fate.collidedWith : undefined,
        recoveredAt: this.recoveries.get(fate.reception?.receiver),
      };
      const analysis = fate.reception && analysed(brief) ? analyse(fate.reception) : undefined;
      const locked = analysis && brief.reason === 'locked';
      return {
        ...brief,
        analysis,
        remarks: analysis && remarksOn(fate.reception!, brief.reason),
        lockedOn: locked ? lockHolder(timed, this.allFates, this.net.now) : undefined,
      };
    });
  }

  /** Stops the run, once the frames that may have held a lock against this one have their fates too. */
  private finish(): void {
    const { net, probe } = this;
    this.hasPassed = true;
    const longest = this.fates
      .flatMap(({ event }) =>
        event.kind === 'loss' && event.reason === 'locked' ? event.reception!.interferers : [],
      )
      .reduce((most, { signal }) => Math.max(most, signal.duration), 0);
    this.lockTicks = longest === 0 ? 0 : net.toTicks(longest) + 1;
    const stop = (): void => void (this.mayBeRecovered || net.stop());
    if (longest === 0) stop();
    else probe.inTick(probe.tick + this.lockTicks, stop);
  }

  /** Whether a receiver that lost it cancels interference, and so may yet decode it, however late. */
  private get mayBeRecovered(): boolean {
    return this.fates.some(
      ({ event: { kind, reception } }) =>
        kind === 'loss' &&
        reception &&
        this.probe.mayRecover(reception) &&
        !this.recoveries.has(reception.receiver),
    );
  }

  private noteRecovery({ frame, reception, time }: RunEvent<'receive'>, watched: number): void {
    if (frame !== watched) return;
    this.recoveries.set(reception!.receiver, time);
    if (this.hasPassed && !this.mayBeRecovered) this.net.stop();
  }
}

/** Over the frame, its band and the branches. */
function meanOf(level: Level, { duration, frequency, bandwidth = 1 }: Signal, branches: number): number {
  if (typeof level === 'number') return level;
  const band = [frequency - bandwidth / 2, frequency + bandwidth / 2] as const;
  const spans = { time: [0, duration] as const, frequency: band, space: [0, branches] as const };
  return level.mean(
    Object.fromEntries(Object.entries(spans).filter(([name]) => level.dimensions.includes(name))),
  );
}

function otherCauses(reception: EventReception): string[] | undefined {
  const { signal, receiver, sinr } = reception;
  const inDb = (ratio: number): string => toDB(ratio).toFixed(2);
  const ambient = peakAmbientNoise(reception);
  const own = typeof signal.sinr === 'object' ? signal.sinr.min() : signal.sinr;
  const causes = [
    ambient > 0 && `The ambient noise rose to ${inDb(ambient + receiver.noise)} dBm.`,
    sinr.dimensions.includes('space') &&
      `The SINR is that of the worst of ${signal.streams} streams, parted by ${receiver.detector} with ${receiver.branches} of its own antennas.`,
    own !== undefined && `The signal held noise as it left: its own SINR was as low as ${inDb(own)} dB.`,
  ].filter((cause) => cause !== false);
  return causes.length > 0 ? causes : undefined;
}

function remarksOn(reception: EventReception, reason: Cause | undefined): string[] | undefined {
  const isSpoilt = reason === 'noise' || reason === 'interference';
  const remarks = [
    isSpoilt &&
      reception.part === 'preamble' &&
      overridesOnlyEot(reception) &&
      'The usual RFC_bot refused its start, so your RFC_eot was never asked. Override RFC_bot too, or choose another decider.',
    reason === 'asleep' &&
      !isSensed(reception) &&
      'It was too weak to make the channel busy there, so a MAC that wakes by sensing the carrier cannot notice it.',
  ].filter((remark) => remark !== false);
  return remarks.length > 0 ? remarks : undefined;
}

export function analyse(reception: EventReception): Analysis {
  const { signal, receiver, sinr, attenuations, histogram } = reception;
  const mean = (level: Level): number => meanOf(level, signal, receiver.branches);
  const starts = sinr.keys('time');
  const end = starts[0] + histogram.entries.reduce((sum, { duration }) => sum + duration, 0);
  const positions = reception.errorPositions();
  const state = attenuations.find(({ name }) => name === 'radio state')!;
  return {
    part: reception.part,
    sentDbm: toDB(mean(signal.power)),
    budget: attenuations
      .filter((factor) => factor !== state)
      .map(({ name, gain }) => ({ name, gainDb: toDB(mean(gain)), varies: typeof gain !== 'number' })),
    receivedDbm: toDB(reception.level),
    noiseDbm: toDB(receiver.noise),
    sensitivityDbm: toDB(receiver.sensitivity),
    listened: mean(state.gain),
    sinr: starts.map((from, i) => ({
      from,
      to: starts[i + 1] ?? end,
      sinrDb: toDB(sinr.min({ time: from })),
    })),
    variesOverFrequency: sinr.dimensions.includes('frequency'),
    besides: otherCauses(reception),
    interferers: reception.interferers
      .map(({ signal: other, sender, level, from, to }) => ({
        frame: other.id,
        station: sender.station.name,
        levelDbm: toDB(level),
        from,
        to,
      }))
      .sort((a, b) => b.levelDbm - a.levelDbm),
    bits: histogram.bits,
    errors: positions.length,
    firstError: positions[0],
  };
}
