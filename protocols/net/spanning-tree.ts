// The spanning tree protocol of IEEE 802.1D, in its first, slow form.
import { timer } from 'sideband';
import type { Countdown, Packet, Process, Station } from 'sideband';
import { alarm } from '../alarm.js';
import { knownKeys, positive, refuse } from '../checks.js';

/** The spanning tree's options in {@link bridge}. Give all bridges the same times. */
export interface SpanningTreeOptions {
  /** Seconds between the root's BPDUs. Default 2. */
  helloTime?: number;
  /** The age in seconds at which a BPDU is forgotten: at least 2 × `helloTime`. Default 10 × `helloTime`, or 20. */
  maxAge?: number;
  /** Seconds for which a port listens, and then learns, before it forwards. Default ¾ of `maxAge`, or 15. */
  forwardDelay?: number;
  /** For each port, the cost of reaching the root through it. Default 1. */
  costs?: readonly number[];
}

/** What a bridge does with the frames at one port. Only a forwarding port passes them on. */
export type BridgePortState = 'blocking' | 'listening' | 'learning' | 'forwarding';

/** A way to the root. The lesser is the better, comparing from the left. */
type Offer = readonly [root: number, cost: number, bridge: number, port: number];

interface Configuration extends Packet {
  readonly kind: 'configuration';
  readonly offer: Offer;
  /** Seconds since the root sent what this goes back to. */
  readonly age: number;
  /** Whether the tree has changed of late, so that tables may be wrong. */
  readonly isChanging: boolean;
  readonly acknowledgesChange: boolean;
}

export type Bpdu = Configuration | (Packet & { readonly kind: 'change' });

interface TreePort {
  readonly index: number;
  readonly cost: number;
  state: BridgePortState;
  /** The best offer on its link. Without one, this port makes the best itself: it is the designated port. */
  heard: { readonly offer: Offer; readonly madeAt: number } | undefined;
  readonly expiry: Countdown;
  readonly delay: Countdown;
}

/** What the tree needs of its bridge. */
interface Relay {
  send(port: number, bpdu: Bpdu): void;
  /** Forgets the stations that have been silent for this many seconds. */
  forget(age: number): void;
}

const [CONFIGURATION_BITS, CHANGE_BITS] = [35 * 8, 4 * 8];
/** The share of `maxAge` that each bridge adds, so that no offer can go round for ever. */
const AGE_PER_HOP = 1 / 256;

const compare = (a: Offer, b: Offer): number => a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3];

export class SpanningTree {
  readonly ports: readonly TreePort[];
  root: number;
  private cost = 0;
  private rootPort: TreePort | undefined = undefined;
  private readonly maxAge: number;
  private readonly forwardDelay: number;
  /** Whether the next bridge towards the root has yet to acknowledge a change. */
  private isNotifying = false;
  /** As the root last said. */
  private isChanging = false;
  /** At the root, until when it says so. */
  private changeEndsAt = -Infinity;

  constructor(
    private readonly station: Station,
    portCount: number,
    options: SpanningTreeOptions,
    private readonly relay: Relay,
  ) {
    const what = 'bridge: spanningTree';
    knownKeys(what, options, ['helloTime', 'maxAge', 'forwardDelay', 'costs']);
    const helloTime = positive(`${what}.helloTime`, options.helloTime ?? 2);
    this.maxAge = positive(`${what}.maxAge`, options.maxAge ?? 10 * helloTime);
    if (this.maxAge < 2 * helloTime)
      refuse(`${what}.maxAge`, this.maxAge, `at least two hellos, ${2 * helloTime}`);
    this.forwardDelay = positive(`${what}.forwardDelay`, options.forwardDelay ?? 0.75 * this.maxAge);
    const { costs = new Array<number>(portCount).fill(1) } = options;
    if (!(costs instanceof Array && costs.length === portCount))
      refuse(`${what}.costs`, costs, `a list with a number for each of the ${portCount} ports`);

    this.root = station.id;
    this.ports = costs.map((cost, index) => {
      const port: TreePort = {
        index,
        cost: positive(`${what}.costs[${index}]`, cost),
        state: 'blocking',
        heard: undefined,
        expiry: alarm(station, () => this.expire(port)),
        delay: alarm(station, () => this.promote(port)),
      };
      return port;
    });
    const greet = (): void => this.greet();
    station.spawn(function* hellos(): Process {
      while (true) {
        greet();
        yield* timer(helloTime);
      }
    });
    station.onCrash(() => {
      for (const port of this.ports) Object.assign(port, { state: 'blocking', heard: undefined });
      [this.root, this.cost, this.rootPort] = [station.id, 0, undefined];
      [this.isNotifying, this.changeEndsAt] = [false, -Infinity];
    });
  }

  hear(index: number, bpdu: Bpdu): void {
    const port = this.ports[index];
    if (bpdu.kind === 'change') {
      if (port.heard) return;
      this.noteChange();
      return this.offerOn(port, true);
    }
    // Worse news is not believed, even from the bridge that gave the better: the better has to grow old first.
    if (compare(bpdu.offer, port.heard?.offer ?? this.ownOffer(port)) > 0) {
      if (!port.heard) this.offerOn(port);
      return;
    }
    port.heard = { offer: bpdu.offer, madeAt: this.station.localTime - bpdu.age };
    port.expiry.start(Math.max(0, this.maxAge - bpdu.age));
    this.elect();
    if (port !== this.rootPort) return;
    this.isChanging = bpdu.isChanging;
    if (bpdu.acknowledgesChange) this.isNotifying = false;
    this.announce();
  }

  private greet(): void {
    this.elect();
    if (!this.rootPort) this.announce();
    else if (this.isNotifying) this.notify();
  }

  /** Chooses the root port and the designated ports, and blocks the others. */
  private elect(): void {
    const { id } = this.station;
    const wasRoot = !this.rootPort;
    let best: Offer = [id, 0, id, 0];
    this.rootPort = undefined;
    for (const port of this.ports) {
      if (!port.heard) continue;
      const [root, cost, bridge, itsPort] = port.heard.offer;
      const through: Offer = [root, cost + port.cost, bridge, itsPort];
      if (bridge !== id && compare(through, best) < 0) [best, this.rootPort] = [through, port];
    }
    [this.root, this.cost] = best;

    for (const port of this.ports) {
      if (port.heard && compare(this.ownOffer(port), port.heard.offer) < 0) {
        port.heard = undefined;
        port.expiry.stop();
      }
      if (port.heard && port !== this.rootPort) this.block(port);
      else if (port.state === 'blocking') this.promote(port);
    }
    // A bridge that becomes the root has seen a change, and one that ceases to be hands on what it knew of.
    if (this.rootPort ? wasRoot && this.station.localTime < this.changeEndsAt : !wasRoot) this.noteChange();
  }

  private expire(port: TreePort): void {
    const wasRoot = !this.rootPort;
    port.heard = undefined;
    this.elect();
    if (!this.rootPort && !wasRoot) this.announce();
  }

  private promote(port: TreePort): void {
    const { state } = port;
    this.enter(port, state === 'blocking' ? 'listening' : state === 'listening' ? 'learning' : 'forwarding');
    if (port.state === 'forwarding') this.noteChange();
    else port.delay.start(this.forwardDelay);
  }

  private block(port: TreePort): void {
    if (port.state === 'blocking') return;
    if (port.state !== 'listening') this.noteChange();
    port.delay.stop();
    this.enter(port, 'blocking');
  }

  private enter(port: TreePort, state: BridgePortState): void {
    port.state = state;
    this.station.report('bridge.port', { port: port.index, state });
  }

  private noteChange(): void {
    if (!this.rootPort) this.changeEndsAt = this.station.localTime + this.maxAge + this.forwardDelay;
    else if (!this.isNotifying) this.notify();
    this.isNotifying = this.rootPort !== undefined;
  }

  private notify(): void {
    this.relay.send(this.rootPort!.index, { kind: 'change', bits: CHANGE_BITS });
  }

  private announce(): void {
    if (!this.rootPort) this.isChanging = this.station.localTime < this.changeEndsAt;
    if (this.isChanging) this.relay.forget(this.forwardDelay);
    for (const port of this.ports) if (!port.heard) this.offerOn(port);
  }

  private offerOn(port: TreePort, acknowledgesChange = false): void {
    const { rootPort, maxAge, isChanging } = this;
    const age = rootPort ? this.station.localTime - rootPort.heard!.madeAt + AGE_PER_HOP * maxAge : 0;
    if (age >= maxAge) return;
    const offer = this.ownOffer(port);
    const bits = CONFIGURATION_BITS;
    this.relay.send(port.index, { kind: 'configuration', bits, offer, age, isChanging, acknowledgesChange });
  }

  private ownOffer(port: TreePort): Offer {
    return [this.root, this.cost, this.station.id, port.index];
  }
}
