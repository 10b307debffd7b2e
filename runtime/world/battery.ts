import { milliwatts, refuse } from '../errors.js';
import { NOT_DUE, type Kernel } from '../kernel/kernel.js';
import type { Reading } from '../stats/labels.js';
import type { Measure } from '../stats/results.js';

/** One consumer of a battery's energy, such as a radio or a sensor. */
export class Load {
  /** @internal */
  draw = 0;
  /** @internal */
  account: string;
  /** @internal What it was set to while its station was set up. */
  initial: { readonly power: number; readonly account: string } | undefined = undefined;

  /** @internal */
  constructor(
    private readonly battery: Battery,
    /** The account under which its energy is booked, unless `set` names another. */
    readonly name: string,
  ) {
    this.account = name;
  }

  /** Draws this many milliwatts from now on. The energy is booked under `account`, by default the load's name. */
  set(power: number, account = this.name): void {
    // Radios come here at every change of state, so the words of the error are made only for one.
    if (!(typeof power === 'number' && power >= 0 && power < Infinity))
      milliwatts(`The draw of the load "${this.name}"`, power);
    this.battery.change(this, power, account);
  }
}

/** A station's store of energy. The station dies at the instant when it is empty. */
export class Battery {
  /** @internal The tick at which it first ran out. */
  depletedAt = Infinity;
  /** @internal In joules. */
  usedInWarmup = 0;
  private empty = false;
  private readonly loads: Load[] = [];
  private named: Map<string, Load> | undefined = undefined;
  /** Joules by account, up to `since`. Reading changes neither, so how often one reads cannot matter. */
  private readonly booked = new Map<string, number>();
  private since: number;
  private recharged = 0;
  private checkAt = Infinity;
  private readonly alarm = { dueOrder: NOT_DUE, ring: () => this.check() };

  /** @internal */
  constructor(
    private readonly kernel: Kernel,
    /** The energy that the battery holds when full, in joules. */
    readonly capacity: number,
    /** @internal */
    readonly station: { readonly name: string; readonly alive: boolean; readonly isBeingSetUp: boolean },
    private readonly onEmpty: () => void,
  ) {
    this.since = kernel.now;
  }

  /** Joules used so far: in all, or under one account such as 'transmit'. The warm-up counts. */
  used(account?: string): number {
    const matches = (name: string): boolean => account === undefined || name === account;
    let joules = 0;
    for (const [name, booked] of this.booked) if (matches(name)) joules += booked;
    for (const load of this.loads) if (matches(load.account)) joules += this.unbooked(load);
    return joules;
  }

  /** Joules left. */
  get remaining(): number {
    return this.empty ? 0 : Math.max(0, this.capacity + this.recharged - this.used());
  }

  /**
   * The consumer of this name, which draws nothing until it is set. A crash sets it to 0, and a restart to what
   * `setup` set.
   */
  load(name: string): Load {
    if (typeof name !== 'string' || name === '') refuse("The load's name", name, "a name, such as 'sensor'");
    const named = (this.named ??= new Map<string, Load>());
    if (!named.has(name)) named.set(name, this.addLoad(name));
    return named.get(name)!;
  }

  /** @internal A device's own, which no name reaches. */
  addLoad(name: string): Load {
    const load = new Load(this, name);
    this.loads.push(load);
    return load;
  }

  /** Fills it up again. A station that has died of it can then be restarted. */
  recharge(): void {
    this.recharged = this.used();
    this.empty = false;
  }

  /** @internal */
  get accounts(): string[] {
    return [
      ...new Set([
        ...this.booked.keys(),
        ...this.loads.filter((load) => load.draw > 0).map((load) => load.account),
      ]),
    ];
  }

  /** @internal */
  change(changed: Load, power: number, account: string): void {
    if (this.named && this.station.isBeingSetUp) changed.initial = { power, account };
    this.draw(changed, power, account);
  }

  private draw(changed: Load, power: number, account: string): void {
    for (const load of this.loads) {
      if (load.draw > 0)
        this.booked.set(load.account, (this.booked.get(load.account) ?? 0) + this.unbooked(load));
    }
    this.since = this.kernel.now;
    changed.draw = this.station.alive ? power : 0;
    changed.account = account;
    if (this.capacity < Infinity) this.plan();
  }

  /** @internal */
  disconnect(): void {
    for (const load of this.loads) this.draw(load, 0, load.name);
  }

  /** @internal */
  reconnect(): void {
    for (const load of this.named?.values() ?? [])
      if (load.initial) load.set(load.initial.power, load.initial.account);
  }

  private unbooked(load: Load): number {
    return (load.draw / 1e3) * this.kernel.toSeconds(this.kernel.now - this.since);
  }

  private get emptyAt(): number {
    const watts = this.loads.reduce((sum, load) => sum + load.draw, 0) / 1e3;
    return watts > 0 ? this.kernel.now + this.kernel.toTicks(this.remaining / watts) : Infinity;
  }

  /** The alarm only ever moves earlier. One that rings too early plans again, which spares most rescheduling. */
  private plan(): void {
    const tick = this.emptyAt;
    if (tick < this.checkAt) this.kernel.schedule(this.alarm, (this.checkAt = tick));
  }

  private check(): void {
    this.checkAt = Infinity;
    if (this.emptyAt > this.kernel.now && this.remaining > 0) return this.plan();
    this.empty = true;
    this.depletedAt = Math.min(this.depletedAt, this.kernel.now);
    this.onEmpty();
  }
}

/** The energy of all batteries together, as metrics. */
export class EnergyReport implements Measure {
  readonly batteries: Battery[] = [];
  private inWarmup = new Map<string, number>();

  constructor(private readonly kernel: Kernel) {}

  restart(): void {
    this.inWarmup = this.totals();
    for (const battery of this.batteries) battery.usedInWarmup = battery.used();
  }

  units(): [string, string | undefined][] {
    const others = { 'battery.depleted': undefined, 'battery.firstDepletion': 's' };
    return this.metrics().map(([name]) => [name, name in others ? others[name as keyof typeof others] : 'J']);
  }

  readings(mostParts: number): Reading[] {
    const { batteries } = this;
    const used = batteries.map((battery) => battery.used() - battery.usedInWarmup);
    const read = (value: number, labels?: Reading['labels']): Reading => ({
      name: 'battery.used',
      kind: 'counter',
      unit: 'J',
      labels,
      value,
    });
    const parts =
      used.length <= mostParts
        ? used.map((joules, i) => read(joules, { station: batteries[i].station.name }))
        : [];
    return [read(used.reduce((sum, joules) => sum + joules, 0)), ...parts];
  }

  metrics(): [string, number][] {
    const accounts = [...this.totals()]
      .map(([name, joules]): [string, number] => [
        `battery.used.${name}`,
        joules - (this.inWarmup.get(name) ?? 0),
      ])
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const deaths = this.batteries.map((battery) => battery.depletedAt).filter((tick) => tick < Infinity);
    const first = deaths.length > 0 ? this.kernel.toSeconds(deaths.reduce((a, b) => Math.min(a, b))) : NaN;
    return [
      ['battery.used', accounts.reduce((sum, [, joules]) => sum + joules, 0)],
      ...accounts,
      ['battery.depleted', deaths.length],
      ['battery.firstDepletion', first],
    ];
  }

  private totals(): Map<string, number> {
    const totals = new Map<string, number>();
    for (const battery of this.batteries) {
      for (const name of battery.accounts) totals.set(name, (totals.get(name) ?? 0) + battery.used(name));
    }
    return totals;
  }
}
