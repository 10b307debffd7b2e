import { SidebandError, oneOf, refuse, show } from '../runtime/errors.js';
import type { Kernel } from '../runtime/kernel/kernel.js';
import { FrameCounter } from '../runtime/medium/frame-counter.js';
import { Monitor, type EventKinds, type RunEvent } from '../runtime/monitor/monitor.js';
import { EVENT_KINDS, Observatory } from '../runtime/monitor/observing.js';
import { derive, seedKey, type Key } from '../runtime/random/key.js';
import { SeededRandom, type Random } from '../runtime/random/random.js';
import type { Counter, Gauge, Sample } from '../runtime/stats/measures.js';
import { Results, type ResultOptions } from '../runtime/stats/results.js';
import { toPoint, type Position } from '../runtime/world/geometry.js';
import { LoadWatch } from '../runtime/world/load-watch.js';
import type { Obstacle, ObstacleOptions } from '../runtime/world/obstacle.js';
import type { Playground, PlaygroundOptions } from '../runtime/world/playground.js';
import { World } from '../runtime/world/world.js';
import { Agent, type AgentOptions, type Space } from './agent.js';
import { Blackboard } from './blackboard.js';
import type { ClientOptions } from './client-options.js';
import { ProcessHandle, startProcess, type Process } from './process.js';
import { Station, type StationOptions } from './station.js';
import { Traffic } from './traffic.js';

/** What `net.add` takes: an RFChannel or a Link. */
export abstract class Medium {
  private owner: Network | undefined = undefined;

  /** @internal */
  protected abstract attach(net: Network, name: string): void;

  /** @internal */
  abstract get givenName(): string | undefined;

  /** @internal Whether a frame from the station of this name can get to the one with this id. */
  abstract connects(sender: string, to: number): boolean;

  /** @internal At how many radios or ports a frame from the station of this name ends. */
  abstract countReceivers(sender: string): number;

  /** @internal */
  join(net: Network, name: string): void {
    if (this.owner) {
      throw new SidebandError(
        `This ${this.constructor.name} is in a network already. Make a new one inside setup.`,
      );
    }
    this.owner = net;
    this.attach(net, name);
  }

  /** @internal */
  demandMemberOf(net: Network): void {
    if (this.owner === net) return;
    throw new SidebandError(
      `This ${this.constructor.name} is not in the network. Add it first: net.add(...).`,
    );
  }
}

/** One run's network: its stations, media and results. `setup` gets it. */
export class Network {
  /** A random stream for the scenario itself, such as for placing stations. */
  readonly random: Random;
  /** Where stations leave values for each other, outside any protocol. */
  readonly blackboard: Blackboard;
  /** @internal */
  readonly key: Key;
  /** @internal */
  readonly results: Results;
  /** @internal */
  readonly world: World;
  /** @internal */
  readonly monitor: Monitor;
  /** @internal */
  readonly frames = new FrameCounter();
  /** @internal */
  readonly media = new Map<string, Medium>();
  /** @internal Told of each new station. */
  readonly onStation: ((station: Station) => void)[] = [];
  /** @internal What to do once a tick is over, in order of time. None of it is an event of the run. */
  readonly marks: { readonly tick: number; readonly action: () => void }[] = [];
  /** @internal */
  readonly endListeners: (() => void)[] = [];
  /** @internal Told if the run fails, to let go of what lies outside it. */
  readonly failureListeners: (() => void)[] = [];
  /** @internal */
  theAgent: Agent | undefined = undefined;
  /** @internal */
  isStopped = false;
  private observatory: Observatory | undefined = undefined;
  private readonly made: Station[] = [];
  private readonly warmupListeners: (() => void)[] = [];
  /** Those that were given. The others are the stations' ids. */
  private readonly names = new Set<string>();

  /** @internal */
  constructor(
    /** @internal */
    readonly kernel: Kernel,
    /** The seed of all the run's random numbers. */
    readonly seed: number,
    /** The planned length of the run in seconds, the warm-up included. */
    readonly duration: number,
    playground: PlaygroundOptions | undefined,
  ) {
    const key = (this.key = seedKey(seed));
    this.random = new SeededRandom(derive(key, 'network'));
    this.blackboard = new Blackboard(kernel);
    this.monitor = new Monitor(kernel);
    this.results = new Results(kernel);
    this.world = new World(duration, playground, new SeededRandom(derive(key, 'obstacles')));
  }

  /** The simulated time, in seconds. */
  get now(): number {
    return this.kernel.seconds;
  }

  /** The time measured so far, in seconds: since the warm-up ended, if it has. */
  get elapsed(): number {
    return this.kernel.toSeconds(this.kernel.now - this.results.since);
  }

  /** The whole number of ticks that a time in seconds rounds to. Sums of ticks are exact, as slots must be. */
  toTicks(seconds: number): number {
    return this.kernel.toTicks(seconds);
  }

  /** The seconds in this many ticks. */
  toSeconds(ticks: number): number {
    return this.kernel.toSeconds(ticks);
  }

  /** All stations, by id. */
  get stations(): readonly Station[] {
    return this.made;
  }

  /** The region that stations move in, if the scenario has one. */
  get playground(): Playground | undefined {
    return this.world.playground;
  }

  /** @internal */
  get isObserved(): boolean {
    return this.observatory !== undefined;
  }

  /** Adds a channel or a link, and returns it. */
  add<M extends Medium>(medium: M): M {
    if (!(medium instanceof Medium))
      refuse("net.add's argument", medium, 'an RFChannel or a Link, made with new');
    const name = medium.givenName ?? String(this.media.size);
    if (this.media.has(name) && this.media.get(name) !== medium) {
      throw new SidebandError(`Two channels or links are named ${show(name)}. Give each a name of its own.`);
    }
    medium.join(this, name);
    this.media.set(name, medium);
    return medium;
  }

  /** Makes a station. */
  station(options: StationOptions = {}): Station {
    const { name = String(this.made.length) } = options;
    if (typeof name !== 'string' || name === '') refuse("The station's name", name, 'some text');
    if (this.names.has(name) || (options.name !== undefined && this.made[Number(name)]?.name === name)) {
      throw new SidebandError(`Two stations are named ${show(name)}. Give each a name of its own.`);
    }
    const station = new Station(this, this.made.length, name, options);
    if (options.name !== undefined) this.names.add(name);
    this.made.push(station);
    this.kernel.wakeLimit += 100;
    for (const listener of this.onStation) listener(station);
    return station;
  }

  /** Adds an obstacle, whose loss every channel applies. One that blocks movement must be made in `setup`. */
  obstacle(options: ObstacleOptions): Obstacle {
    if (options?.blocks && this.kernel.started) {
      throw new SidebandError('An obstacle that blocks stations cannot appear in mid-run. Make it in setup.');
    }
    const { world } = this;
    const obstacle = world.obstacles.add(options, this.now);
    if (world.obstacles.loads.size > 0)
      world.loadWatch ??= new LoadWatch(
        this.kernel,
        world,
        this.made.map(({ body }) => body),
      );
    return obstacle;
  }

  /** All obstacles, in the order made. */
  get obstacles(): Obstacle[] {
    return [...this.world.obstacles];
  }

  /**
   * Makes an id for a packet's `to` that stands for any of these stations, such as a network's gateways. Each
   * member gets EMP, and `--losses` counts the packet as received if one of them has it.
   */
  group(stations: Iterable<Station>): number {
    const members = Symbol.iterator in Object(stations) ? [...stations] : [];
    if (members.length === 0 || !members.every((member) => member instanceof Station && member.net === this))
      refuse('A group', stations, "a list of one or more of this network's stations");
    return this.frames.addGroup(members.map(({ id }) => id));
  }

  /** The ids of the stations in a group. Undefined if `to` is not a group's id. */
  membersOf(to: number | undefined): ReadonlySet<number> | undefined {
    return this.frames.membersOf(to);
  }

  /** Whether no obstacle stands between two stations or places now, whatever its loss. */
  lineOfSight(from: Station | Position, to: Station | Position): boolean {
    const [a, b] = [from, to].map((end) =>
      end instanceof Station ? end.position : toPoint('position', end),
    );
    return this.world.obstacles.lineOfSight(a, b, this.now);
  }

  /** The counter of this name, made at first use. */
  counter(name: string, options?: ResultOptions): Counter {
    return this.results.counter(name, options);
  }

  /** The sample of this name, made at first use. */
  sample(name: string, options?: ResultOptions): Sample {
    return this.results.sample(name, options);
  }

  /** The gauge of this name, made at first use. It starts at 0. */
  gauge(name: string, options?: ResultOptions): Gauge {
    return this.results.gauge(name, options);
  }

  /** Adds a metric that `evaluate` works out when the run ends. */
  metric(name: string, evaluate: () => number, options?: ResultOptions): void {
    this.results.metric(name, evaluate, options);
  }

  /**
   * Calls `listener` at once with each event of this kind. Listening changes no result, and a kind that
   * nobody listens to costs nothing.
   */
  on<K extends keyof EventKinds>(kind: K, listener: (event: RunEvent<K>) => void): void {
    oneOf<string>('The kind of event', kind, EVENT_KINDS);
    this.monitor.on(kind, listener);
  }

  /** Starts an observer: a process outside all stations that waits with `happens` and checks with `invariant`. */
  observe<A extends unknown[], T>(body: (...args: A) => Process<T>, ...args: A): ProcessHandle<T> {
    const task = startProcess(
      (this.observatory ??= new Observatory(this.kernel, this.monitor, this.key)),
      body,
      args,
    );
    const caller = this.kernel.current;
    // It runs to its first wait now, so that it sees even the first event.
    task.ring();
    this.kernel.current = caller;
    return new ProcessHandle(task, body, args);
  }

  /**
   * Describes a kind of traffic, whose clients make messages. Its metrics begin with `name`, by default
   * 'traffic', which no other traffic may have.
   */
  traffic(options: ClientOptions & { name?: string } = {}): Traffic {
    return new Traffic(this, options.name ?? 'traffic', options);
  }

  /** The decision maker that `sideband serve` hands to an outside program. A scenario can have one. */
  agent<A extends Space, O extends Space>(options: AgentOptions<A, O>): Agent<A> {
    if (this.theAgent || this.kernel.started) {
      throw new SidebandError(
        'A scenario can have one agent, made in setup. To decide for several stations, put whose turn it is in the observation.',
      );
    }
    return (this.theAgent = new Agent<A>(this, options));
  }

  /** Calls `listener` as the warm-up ends and the results restart: the time to reset tallies of your own. */
  onWarmupEnd(listener: () => void): void {
    if (typeof listener !== 'function') refuse("onWarmupEnd's argument", listener, 'a function');
    this.warmupListeners.push(listener);
  }

  /** Calls `listener` once the run is over, before the metrics are worked out. A run that fails or is interrupted has no end. */
  onEnd(listener: () => void): void {
    if (typeof listener !== 'function') refuse("onEnd's argument", listener, 'a function');
    this.endListeners.push(listener);
  }

  /** @internal */
  mark(tick: number, action: () => void): void {
    this.marks.splice(this.marks.findLastIndex((mark) => mark.tick <= tick) + 1, 0, { tick, action });
  }

  /** @internal */
  endWarmup(): void {
    this.results.restart();
    for (const listener of this.warmupListeners) listener();
  }

  /** Ends the run when this tick is over. Within the warm-up, the results are then those of the warm-up so far. */
  stop(): void {
    this.isStopped = this.kernel.stopped = true;
  }
}
