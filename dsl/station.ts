import {
  SidebandError,
  between,
  finite,
  knownKeys,
  oneOf,
  positive,
  refuse,
  show,
} from '../runtime/errors.js';
import { Host } from '../runtime/kernel/host.js';
import type { WaitRequest } from '../runtime/kernel/waiting.js';
import { logText } from '../runtime/monitor/log-text.js';
import { LAYER_EVENTS, type RunEvent } from '../runtime/monitor/monitor.js';
import type { Packet } from '../runtime/phy/api/hooks.js';
import { derive } from '../runtime/random/key.js';
import { SeededRandom, type Random } from '../runtime/random/random.js';
import { Battery, EnergyReport } from '../runtime/world/battery.js';
import { Body, MoveRequest, type MOVED } from '../runtime/world/body.js';
import { ORIGIN, toPoint, type Point, type Position } from '../runtime/world/geometry.js';
import type { Mobility } from '../runtime/world/mobility.js';
import { moveTo } from '../runtime/world/models.js';
import { switchingsOf } from './active-periods.js';
import { Blackboard } from './blackboard.js';
import type { RFChannel } from './channel.js';
import { Countdown } from './countdown.js';
import type { Link } from './link.js';
import type { Network } from './network.js';
import { Port, type PortOptions } from './port.js';
import { ProcessHandle, startProcess, type Process } from './process.js';
import type { TransceiverOptions } from './transceiver-options.js';
import { Transceiver } from './transceiver.js';

/** Options of `net.station`. */
export interface StationOptions {
  /**
   * The station's name, which must be unique in the network. By default its number. Its random streams derive
   * from it.
   */
  name?: string;
  /** Where the station starts, in metres. By default the origin, or where its mobility model starts. */
  position?: Position;
  /** How the station moves, such as `randomWaypoint({ speed: 1 })`. By default it stands still. */
  mobility?: Mobility;
  /** The energy that it starts with, in joules. Infinity only keeps the accounts. */
  battery?: number;
  /** How much its clock gains, as a ratio: 40e-6 is 40 ppm fast. Its timers run on that clock. */
  drift?: number;
  /**
   * The periods in which the station is switched on, in seconds and in order. At other times it is as if
   * crashed. By default it is always on.
   */
  active?: readonly { readonly from: number; readonly to: number }[];
}

/** @internal Hardware that goes down and comes up with its station. */
export interface Device {
  powerDown(): void;
  powerUp(): void;
  clockChanged?(): void;
}

interface OwnDevice {
  readonly device: Device;
  readonly medium: object;
  age: 'new' | 'restarted' | 'replaced';
}

const NONE: readonly never[] = [];

/** A node of the network. It runs processes and owns transceivers and ports. */
export class Station {
  /** The station's number, from 0 in the order made. A packet's `to` is such an id. */
  readonly id: number;
  /** The name that the station was given, or else its number. */
  readonly name: string;
  /** The station's own random stream. `random.stream('traffic')` gives a purpose one of its own. */
  readonly random: Random;
  /** The station's battery, if it was given one. */
  readonly battery: Battery | undefined;
  /** @internal */
  readonly host: Host;
  /** @internal */
  readonly body: Body;
  /** @internal */
  devices: readonly Device[] = NONE;
  private boot: readonly ProcessHandle<unknown>[] = NONE;
  private crashListeners: readonly (() => void)[] = NONE;
  /** The tick in which it was last made or equipped from outside, in mid-run. */
  private setUpAt: number;
  /** The devices that its own processes made. After a restart, those processes may make them again. */
  private ownDevices: readonly OwnDevice[] = NONE;
  /** Set during a crash, which must be over before a restart begins. */
  private dying: { thenRestart: boolean } | undefined = undefined;
  private board: Blackboard | undefined = undefined;

  /** @internal */
  constructor(
    /** The network that the station belongs to. */
    readonly net: Network,
    id: number,
    name: string,
    options: StationOptions,
  ) {
    knownKeys('station', options, ['name', 'position', 'mobility', 'battery', 'drift', 'active']);
    const { position, mobility, battery, drift = 0, active } = options;
    this.id = id;
    this.setUpAt = net.kernel.started ? net.kernel.now : -1;
    this.name = name;
    const key = derive(derive(net.key, 'station'), name);
    this.host = new Host(net.kernel, id, name, key, 1 + between("The station's drift", drift, -0.5, 0.5));
    this.random = new SeededRandom(derive(key, 'random'));
    this.body = new Body(this.host, net.world);
    if (position !== undefined) this.position = position;
    if (mobility !== undefined) this.move(mobility);
    this.battery = battery === undefined ? undefined : this.makeBattery(battery);
    if (active !== undefined) this.keepTimetable(active);
  }

  /** The true simulated time, in seconds. */
  get now(): number {
    return this.host.kernel.seconds;
  }

  /** The time on its own clock, in seconds. It differs from `now` by drift and by corrections. */
  get localTime(): number {
    const { clock, kernel } = this.host;
    return clock?.secondsAt(kernel.now) ?? kernel.seconds;
  }

  /** Seconds on its clock per true second, with any trim. A real station would not know this. */
  get clockRate(): number {
    return this.host.clockRate;
  }

  /** Where it is now, in metres. Setting it ends any movement. */
  get position(): Point {
    return this.body.at(this.now);
  }

  set position(position: Position) {
    this.body.place(toPoint('position', position));
  }

  /** The station's velocity now, in metres per second. */
  get velocity(): Point {
    return this.body.path?.velocityAt(this.now) ?? ORIGIN;
  }

  /** False after a crash or an empty battery, until `restart`. */
  get alive(): boolean {
    return this.host.alive;
  }

  /** Where its layers leave values for each other. */
  get blackboard(): Blackboard {
    return (this.board ??= new Blackboard(this.host.kernel));
  }

  /** Starts the process `body(...args)`, in this tick. On a dead station it never runs. */
  spawn<A extends unknown[], T>(body: (...args: A) => Process<T>, ...args: A): ProcessHandle<T> {
    const task = startProcess(this.host, body, args);
    const handle = new ProcessHandle<T>(task, body, args);
    if (this.isBeingSetUp) this.boot = this.boot.concat(handle);
    if (!this.alive) task.kill();
    return handle;
  }

  /** Gives the station a radio on a channel. It can have several. */
  transceiver<P extends Packet>(channel: RFChannel<P>, options: TransceiverOptions = {}): Transceiver<P> {
    if (!(channel instanceof Object && 'RFC_att' in channel))
      refuse("The transceiver's channel", channel, 'an RFChannel');
    channel.demandMemberOf(this.net);
    return new Transceiver(this, channel, options);
  }

  /** Connects the station to a wired link. It can have several ports. */
  port<P extends Packet>(link: Link<P>, options: PortOptions = {}): Port<P> {
    if (!(link instanceof Object && 'linkOptions' in link)) refuse("The port's link", link, 'a Link');
    link.demandMemberOf(this.net);
    return new Port(this, link, options);
  }

  /** A new one-shot timer, not yet started. */
  countdown(): Countdown {
    return new Countdown(this.host);
  }

  /** Follows this mobility model from now on, starting where it is. */
  move(mobility: Mobility): void {
    this.body.launch(mobility);
  }

  /**
   * Heads straight for a place at this many metres per second, once yielded, and wakes when the move is over: on
   * arrival, at a blocking obstacle, or when another move replaces it. If the wait is withdrawn, the station stops where it is.
   */
  moveTo(target: Position, speed: number): WaitRequest<{ readonly type: typeof MOVED }> {
    return new MoveRequest(this.body, moveTo(target, speed));
  }

  /** Where its present movement puts it at this time, in seconds. */
  positionAt(time: number): Point {
    return this.body.at(time);
  }

  /** The distance to another station now, in metres. On a torus, the short way. */
  distanceTo(other: Station): number {
    return this.net.world.space.distance(this.position, other.position);
  }

  /** Tells observers and the trace of an event of the protocol's own. It costs nothing if nobody listens. */
  report(name: string, data?: unknown): void {
    const { monitor } = this.net;
    if (monitor.wants.report) monitor.emit('report', this.host, { name, data });
  }

  /** Writes a line for `sideband run --log` and traces. Give values as they are: they become text only if somebody listens. */
  log(...values: unknown[]): void {
    const { monitor, kernel } = this.net;
    if (monitor.wants.log)
      monitor.emit('log', this.host, { process: kernel.current?.name, text: logText(values) });
  }

  /** Tells observers and traces what a layer has done with a packet. The library's layers and `QueuedLayer` do so themselves. */
  reportPacket(layer: string, event: RunEvent<'layer'>['event'], packet: Packet, reason?: string): void {
    const { monitor } = this.net;
    if (!monitor.wants.layer) return;
    oneOf("reportPacket's event", event, LAYER_EVENTS);
    monitor.emit('layer', this.host, {
      layer,
      event,
      id: monitor.identities.of(packet, this.name),
      packet,
      reason,
    });
  }

  /** Sets its clock forward by this many seconds, or back. A wait still ends at the reading that it was to end at. */
  stepClock(seconds: number): void {
    const ticks = this.host.kernel.toTicks(Math.abs(finite('stepClock: the step', seconds)));
    if (ticks > Number.MAX_SAFE_INTEGER) refuse('stepClock: the step', seconds, 'less than 2^53 ticks');
    this.correctClock(Math.sign(seconds) * ticks);
  }

  /** Makes its clock gain this ratio on top of its drift, in place of any earlier trim: -40e-6 slows it by 40 ppm. */
  trimClock(ratio: number): void {
    this.correctClock(0, between('trimClock: the ratio', ratio, -0.5, 0.5));
  }

  /**
   * Kills the station's processes, switches off its radios and ports, in mid-frame if need be, and sets its
   * loads to 0.
   */
  crash(): void {
    this.die('crashed');
  }

  /** Calls `listener` when it crashes or its battery runs out, to clear what a real device would forget. */
  onCrash(listener: () => void): void {
    this.crashListeners = this.crashListeners.concat(listener);
  }

  /**
   * Brings a dead station back as `setup` left it: its radios in their first state, its loads as first set,
   * and its processes started anew. If the station was made, or given a radio or port, from outside in
   * mid-run, all that it was given in that instant counts as set-up too.
   */
  restart(): void {
    if (this.alive)
      throw new SidebandError(`Station ${show(this.name)} is running. Call crash() before restart().`);
    if (this.battery?.remaining === 0) {
      throw new SidebandError(
        `Station ${show(this.name)} has an empty battery. Call battery.recharge() first.`,
      );
    }
    if (this.dying) return void (this.dying.thenRestart = true);
    this.host.alive = true;
    // Processes first: they run only later, and a listener to the radios' states may crash it again at once.
    for (const handle of this.boot) handle.restart();
    this.battery?.reconnect();
    for (const own of this.ownDevices) if (own.age === 'new') own.age = 'restarted';
    const replaced = new Set(
      this.ownDevices.flatMap(({ device, age }) => (age === 'replaced' ? device : [])),
    );
    for (const device of this.devices) if (this.alive && !replaced.has(device)) device.powerUp();
    if (this.alive) this.net.monitor.emit('life', this.host, { state: 'restarted' });
  }

  /** @internal Keeps the engine out of traces and messages. */
  toJSON(): unknown {
    return { station: this.name };
  }

  /** @internal */
  get isBeingSetUp(): boolean {
    const { started, now, current } = this.host.kernel;
    return !started || (now === this.setUpAt && current?.host !== this.host);
  }

  /** @internal Lists that hold an item or two are replaced, not pushed to, which would reserve room for 17. */
  attach(device: Device, medium: object): void {
    const { started, now, current } = this.host.kernel;
    this.devices = this.devices.concat(device);
    if (current?.host !== this.host) return void (this.setUpAt = started ? now : -1);
    const predecessor = this.ownDevices.find((own) => own.medium === medium && own.age === 'restarted');
    this.ownDevices = this.ownDevices.concat({ device, medium, age: 'new' });
    if (!predecessor) return;
    predecessor.age = 'replaced';
    predecessor.device.powerDown();
  }

  private die(state: 'crashed' | 'depleted'): void {
    if (!this.alive) return;
    this.host.alive = false;
    const dying = (this.dying = { thenRestart: false });
    for (const task of this.host.tasks) task.kill();
    for (const device of this.devices) device.powerDown();
    this.battery?.disconnect();
    for (const listener of this.crashListeners) listener();
    this.net.monitor.emit('life', this.host, { state });
    this.dying = undefined;
    if (dying.thenRestart) this.restart();
  }

  private correctClock(step: number, trim?: number): void {
    this.host.correctClock(step, trim);
    for (const device of this.devices) device.clockChanged?.();
  }

  private keepTimetable(periods: NonNullable<StationOptions['active']>): void {
    const { kernel } = this.host;
    const { isOn, ticks } = switchingsOf(periods, kernel);
    this.host.alive = isOn;
    const plan = (next: number, goesOn: boolean): void => {
      if (next === ticks.length) return;
      kernel.at(ticks[next], () => {
        plan(next + 1, !goesOn);
        if (!goesOn) this.crash();
        else if (!this.alive && this.battery?.remaining !== 0) this.restart();
      });
    };
    plan(0, !isOn);
  }

  private makeBattery(capacity: number): Battery {
    const { kernel, results } = this.net;
    if (capacity !== Infinity) positive("The station's battery, in joules,", capacity);
    const battery = new Battery(kernel, capacity, this, () => this.die('depleted'));
    results.named('battery', EnergyReport, () => new EnergyReport(kernel)).batteries.push(battery);
    return battery;
  }
}
