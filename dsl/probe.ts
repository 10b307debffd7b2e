// The one door by which lab/ looks behind the public API. `Run` runs, pauses and steps; a Probe inspects and listens.
import type { Task } from '../runtime/kernel/task.js';
import { Locator } from '../runtime/kernel/waiting.js';
import { Machine } from '../runtime/kernel/machine.js';
import type { SimulationError } from '../runtime/monitor/failure.js';
import type { Monitor, RunEvent } from '../runtime/monitor/monitor.js';
import type { Reception } from '../runtime/phy/api/hooks.js';
import { Radio } from '../runtime/phy/radio/radio.js';
import type { FrameReception } from '../runtime/phy/reception/frame-reception.js';
import { seedKey } from '../runtime/random/key.js';
import { SeededRandom } from '../runtime/random/random.js';
import type { Reading } from '../runtime/stats/labels.js';
import type { SampleListener } from '../runtime/stats/measures.js';
import type { Body } from '../runtime/world/body.js';
import { Obstacles } from '../runtime/world/obstacles.js';
import { Link } from './link.js';
import type { Network } from './network.js';
import type { Station } from './station.js';

// Words and arithmetic that the lab must share with the engine. None of them touches a run.
export { show, suggest } from '../runtime/errors.js';
export type { Reception as EventReception } from '../runtime/phy/api/hooks.js';
export type { KnownLoss } from '../runtime/medium/packet.js';
export { logText } from '../runtime/monitor/log-text.js';
export { EVENT_KINDS } from '../runtime/monitor/observing.js';
export { innermost } from '../runtime/monitor/packet-identities.js';
export { isBusyFrom } from '../runtime/phy/models/deciders.js';
export { friis } from '../runtime/phy/models/path-loss.js';
export { breakdown, fairness, type Reading } from '../runtime/stats/labels.js';
export { signedArea } from '../runtime/world/prism.js';
export { gap, padded } from '../runtime/world/vectors.js';
export { describeParams, resolveParams } from './params.js';

/** A set of obstacles that belongs to no run. Only one that moves would draw random numbers. */
export const stillObstacles = (): Obstacles => new Obstacles(new SeededRandom(seedKey(0)));

/** The most by which ambient noise rose above the receiver's own during a reception, in milliwatts. */
export function peakAmbientNoise(reception: Reception): number {
  const { radio, from, to } = reception as FrameReception;
  let peak = 0;
  for (let tick = from; radio.ambient && (tick < to || tick === from); tick = radio.ambient.nextChange(tick))
    peak = Math.max(peak, radio.ambient.excessAt(tick));
  return peak;
}

/** Whether this frame alone would make its receiver find the channel busy. */
export function isSensed(reception: Reception): boolean {
  const { radio, level } = reception as FrameReception;
  return (radio as Radio).receiver.isBusyAt(level / radio.branches);
}

/** Whether the channel has an `RFC_eot` of its author's, and the usual `RFC_bot`. */
export function overridesOnlyEot(reception: Reception): boolean {
  const { bot, eot } = (reception as FrameReception).radio.plan.hooks;
  return !!eot && !bot;
}

/** A process between two instants. */
export interface ProcessState {
  readonly station: string;
  readonly name: string;
  /** In words. */
  readonly waitsFor: string;
  /** When a timer will wake it, in seconds, if one will. */
  readonly until: number | undefined;
  /** When it last woke, in seconds. It is known after `timeWaits`. */
  readonly since: number | undefined;
  /** Compare it with `waitsBegun`. None if it waits for a timer alone. */
  readonly waitNumber: number | undefined;
  /** Its generator. */
  readonly routine: object;
  /** Calls `look` with its sub-protocols on the stack, and leaves it waiting. Returns false if that cannot be done. */
  locate(look: () => void): boolean;
}

/** How a station moves, or where it stands. */
export type Movement = Pick<Body, 'point' | 'path'>;

/** Looks into one run. Nothing here changes its results, unless it chooses for the agent. Attach listeners before the scenario's setup. */
export class Probe {
  private readonly wakings = new WeakMap<Task, number>();

  constructor(readonly net: Network) {}

  // Inspecting

  get hasStarted(): boolean {
    return this.net.kernel.started;
  }

  get tick(): number {
    return this.net.kernel.now;
  }

  /** When the warm-up ended, in seconds, or 0. */
  get measuredSince(): number {
    return this.net.toSeconds(this.net.results.since);
  }

  /** The names of the channels and links, in the order made. */
  get media(): string[] {
    return [...this.net.media.keys()];
  }

  /** How many were sent, and the highest station's id that one was for. */
  get frames(): { readonly sent: number; readonly highestAddressee: number } {
    return this.net.frames;
  }

  /** The process that is at work, or was when the run was interrupted. */
  get running(): Pick<ProcessState, 'station' | 'name'> | undefined {
    const task = this.net.kernel.current;
    return task && { station: task.host.name, name: task.name };
  }

  /** It grows with every wait that begins. */
  get waitsBegun(): number {
    return this.net.kernel.nextSerial;
  }

  /** A station's, oldest first. */
  processesOf({ host }: Station): ProcessState[] {
    return host.tasks.map((task) => ({
      station: host.name,
      name: task.name,
      waitsFor: task.request?.describe() ?? (task.hasBegun ? 'a timer' : 'its start'),
      until: task.wakesAt === undefined ? undefined : this.net.toSeconds(task.wakesAt),
      since: this.wakings.get(task),
      waitNumber: task.waiters?.serial,
      routine: task.routine,
      locate: (look) => task.locate(look),
    }));
  }

  /** Whether a station has a process that has no timer, and began to wait before `waitsBegun` got this far. */
  hasWaitedSince({ host }: Station, waitNumber: number): boolean {
    return host.tasks.some(
      ({ waiters, wakesAt }) => wakesAt === undefined && waiters && waiters.serial < waitNumber,
    );
  }

  /** Every counter, sample and gauge, with its labelled parts if it has no more than so many. */
  readings(mostParts: number): Reading[] {
    return this.net.results.readings(mostParts);
  }

  /** By metric, of those that have one. */
  units(): Record<string, string> {
    return this.net.results.units();
  }

  /** Whether a frame's medium connects its sender with anybody whom it is for. */
  reaches({ medium, station, packet: { to } }: RunEvent<'transmit'>): boolean {
    if (to === undefined) return true;
    const ids = [...(this.net.membersOf(to) ?? [to])];
    return ids.some((id) => this.net.media.get(medium)!.connects(station, id));
  }

  /** At how many radios or ports a frame that has just been sent will end. */
  countReceivers({ medium, station }: RunEvent<'transmit'>): number {
    return this.net.media.get(medium)!.countReceivers(station);
  }

  link(name: string): Link | undefined {
    const medium = this.net.media.get(name);
    return medium instanceof Link ? medium : undefined;
  }

  /**
   * Each link's ports in order along it, with the seconds that a signal takes from the first. `misfit` is the most by
   * which the delays from a few of them differ from those on such a line.
   */
  cables(): {
    name: string;
    oneWay: boolean;
    misfit: number;
    ports: { station: number; at: number; hasSent: boolean }[];
  }[] {
    return this.media.flatMap((name) => {
      const { taps, settings } = this.link(name)?.cable ?? {};
      if (!taps?.length || !settings) return [];
      const { oneWay, delayBetween } = settings;
      const delay = (from: (typeof taps)[number], to = from): number =>
        from === to ? 0 : delayBetween(from, to);
      const farthestFrom = (start = taps[0]) =>
        taps.reduce((a, b) => (delay(start, b) > delay(start, a) ? b : a));
      const ends = [farthestFrom(), farthestFrom(farthestFrom())];
      const first = (oneWay ? taps : ends).reduce((a, b) => (b.place < a.place ? b : a));
      const line = taps.map((tap) => ({ tap, at: delay(first, tap) }));
      line.sort((a, b) => a.at - b.at || a.tap.place - b.tap.place);
      let misfit = 0;
      for (let i = 0; i < line.length; i += Math.ceil(line.length / 32))
        for (const { tap, at } of line.slice(i))
          misfit = Math.max(misfit, Math.abs(delay(line[i].tap, tap) - (at - line[i].at)));
      const ports = line.map(({ tap, at }) => ({
        station: tap.host.id,
        at: this.net.toSeconds(at),
        hasSent: tap.pulsesSent > 0,
      }));
      return { name, oneWay, misfit: this.net.toSeconds(misfit), ports };
    });
  }

  /** Whether its receiver cancels interference, and so may yet decode a lost frame. */
  mayRecover(reception: Reception): boolean {
    return (reception as FrameReception).attempt.recovery !== undefined;
  }

  /** Whether it has a radio that draws no energy. */
  hasFreeRadio({ devices }: Station): boolean {
    return devices.some((device) => device instanceof Radio && !device.energy);
  }

  /** Those to which its radios are tuned, in hertz. */
  frequenciesOf({ devices }: Station): number[] {
    return devices.flatMap((device) => (device instanceof Radio ? device.tuning.frequency : []));
  }

  movementOf({ body: { point, path } }: Station): Movement {
    return { point, path };
  }

  /** For going through its moves again after the run. Nobody is told. */
  replayMovement({ body }: Station, { point, path }: Movement): void {
    Object.assign(body, { point, path });
  }

  /** The scenario's agent, for whoever chooses its actions. A choice of none is left to chance. */
  get agent() {
    const agent = this.net.theAgent;
    return (
      agent && {
        actions: agent.options.actions,
        observations: agent.options.observations,
        observe: () => agent.observe(),
        checkAction: (action: unknown) => agent.checkAction(action),
        chooseBy: (chooser: typeof agent.chooser): void => void (agent.chooser = chooser),
        takeReward(): number {
          const { earned } = agent;
          agent.earned = 0;
          return earned;
        },
      }
    );
  }

  // Listening, besides net.on

  onFailure(listener: () => void): void {
    this.net.failureListeners.push(listener);
  }

  onStation(listener: (station: Station) => void): void {
    this.net.onStation.push(listener);
  }

  onMove({ body }: Station, moved: () => void): void {
    body.onMove = body.onMove.concat({ moved });
  }

  /** Tells the state that each new radio starts in. */
  onRadio(listener: Monitor['onRadio'][number]): void {
    this.net.monitor.onRadio.push(listener);
  }

  /** Tells the number of a frame of open length as it is stopped. */
  onStop(listener: (frame: number) => void): void {
    this.net.monitor.onStop.push(listener);
  }

  onCable(listener: Monitor['onCable'][number]): void {
    this.net.monitor.onCable.push(listener);
  }

  /** There can be one such listener. */
  onSample(listener: SampleListener): void {
    this.net.results.onSample = listener;
    this.keepParts();
  }

  /** Is called as the warm-up ends, while the results still hold it. */
  beforeRestart(listener: () => void): void {
    this.net.results.beforeRestart.push(listener);
  }

  /** Calls `action` when that tick is over, unless the run is. Call it before the run, or from such an action. */
  afterTick(tick: number, action: () => void): void {
    this.net.mark(tick, action);
  }

  /** Calls `action` in that tick, which may be chosen in mid-run. It keeps an idle run from counting as blocked. */
  inTick(tick: number, action: () => void): void {
    this.net.kernel.at(tick, action);
  }

  /** Has this frame's fate reported at every radio, however weak it is there. */
  focusOn(frame: number): void {
    this.net.monitor.focus = frame;
  }

  /** Has the library's results keep a part for each station. */
  keepParts(): void {
    this.net.results.wantsParts = true;
  }

  /** Notes when each process wakes, which slows the run. */
  timeWaits(): void {
    this.net.on('wake', ({ time }) => this.wakings.set(this.net.kernel.current!, time));
  }
}

/** The generator of a failed process, and a way to look from its wait if it is a lowered one. */
export function suspectOf({ routine }: SimulationError): {
  routine?: object;
  locate?: (look: () => void) => void;
} {
  return routine instanceof Machine
    ? { locate: (look) => void routine.throw(new Locator(look)) }
    : { routine };
}
