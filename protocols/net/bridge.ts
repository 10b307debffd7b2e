import type { AnyPacket, Packet, Process, Station } from 'sideband';
import { checkStation, knownKeys, positive, refuse, wholeNumber } from '../checks.js';
import type { Layer, Outcome } from '../layer.js';
import { Attachment } from './attachment.js';
import { checkLayers, fanOut, leastMaxBits } from './fan-out.js';
import { SpanningTree, type Bpdu, type BridgePortState, type SpanningTreeOptions } from './spanning-tree.js';
import { UpperSide, type AddressedLayer } from './upper-side.js';

/** Options of {@link bridge}. */
export interface BridgeOptions {
  /** Seconds of silence after which the bridge forgets where a station is. Default 300; may be Infinity. */
  ageing?: number;
  /** Whether to run the spanning tree, which blocks ports until no loop is left, or its options. Default false. */
  spanningTree?: boolean | SpanningTreeOptions;
  /** Bits added to each of the station's own packets. Default 0. */
  headerBits?: number;
}

/** What {@link bridge} returns. Its `send` and `receive` are for the station's own packets. */
export interface BridgeLayer<P extends Packet = AnyPacket> extends AddressedLayer<P> {
  /** Maps the id of each station that the bridge knows now to the port that leads there, as an index into `ports`. */
  table(): ReadonlyMap<number, number>;
  /** The state of each port, in the order of `ports`. */
  states(): BridgePortState[];
  /** The id of the bridge that this one takes for the root. Undefined without a spanning tree. */
  root(): number | undefined;
}

/** It goes out as a broadcast, since a MAC would keep a frame for another station from the bridges on its link. */
interface Frame<P extends Packet> extends Packet {
  readonly kind: 'frame';
  readonly source: number;
  readonly packet: P;
}

/** A learning bridge between some of a station's layers. A host is a bridge with one port. */
export function bridge<P extends Packet = AnyPacket>(
  station: Station,
  ports: readonly Layer[],
  options: BridgeOptions = {},
): BridgeLayer<P> {
  checkStation('bridge', station, 'ports');
  checkLayers('bridge: ports', ports, station);
  knownKeys('bridge', options, ['ageing', 'spanningTree', 'headerBits']);
  const ageing = options.ageing === Infinity ? Infinity : positive('bridge: ageing', options.ageing ?? 300);
  const headerBits = wholeNumber('bridge: headerBits', options.headerBits ?? 0);
  const { spanningTree = false } = options;
  if (typeof spanningTree !== 'boolean' && !(spanningTree instanceof Object))
    refuse('bridge: spanningTree', spanningTree, 'true, false, or options such as { helloTime: 1 }');

  const frames = station.net.counter('bridge.frames');
  const learned = new Map<number | undefined, { port: number; heardAt: number }>();
  const links = ports.map(
    (layer, port) =>
      new Attachment<Frame<P> | Bpdu>(layer, 'bridge', (message, { level }) =>
        message.kind === 'frame' ? hear(port, message, level) : tree?.hear(port, message),
      ),
  );
  const lower = { maxBits: leastMaxBits(ports) };
  const upper = new UpperSide<P>({ station, lower, protocol: 'bridge', headerBits }, station.id);
  const tree = spanningTree
    ? new SpanningTree(station, ports.length, spanningTree === true ? {} : spanningTree, {
        send(port, bpdu) {
          station.net.counter('bridge.bpdus').add();
          links[port].post(bpdu);
        },
        forget,
      })
    : undefined;
  const stateOf = (port: number): BridgePortState => tree?.ports[port].state ?? 'forwarding';
  const learns = (port: number): boolean => stateOf(port) === 'learning' || stateOf(port) === 'forwarding';

  function forget(age: number): void {
    for (const [id, { port, heardAt }] of learned)
      if (station.localTime - heardAt >= age || !learns(port)) learned.delete(id);
  }

  function portTo(id: number | undefined): number | undefined {
    const entry = learned.get(id);
    return entry && station.localTime - entry.heardAt < ageing && learns(entry.port) ? entry.port : undefined;
  }

  function hear(port: number, frame: Frame<P>, level: number | undefined): void {
    const { source, packet } = frame;
    if (source === station.id) return;
    if (learns(port)) learned.set(source, { port, heardAt: station.localTime });
    if (stateOf(port) !== 'forwarding') return;
    if (packet.to === undefined || packet.to === station.id) upper.deliver(packet, source, level);
    if (packet.to === station.id) return;
    for (const exit of exitsFor(packet, port)) station.spawn(pass, exit, frame);
  }

  /** The one port behind which the addressee is known to lie, or else all. Never that by which the frame came. */
  function exitsFor({ to }: P, entry?: number): number[] {
    const known = portTo(to);
    const exits = known === undefined ? [...ports.keys()] : [known];
    return exits.filter((port) => port !== entry && stateOf(port) === 'forwarding');
  }

  function* pass(port: number, frame: Frame<P>): Process<Outcome> {
    frames.add();
    return yield* links[port].send(frame);
  }

  function* send(packet: P): Process<Outcome> {
    if (packet.to === station.id) {
      upper.deliver(packet, station.id);
      return 'sent';
    }
    const frame: Frame<P> = { kind: 'frame', bits: packet.bits + headerBits, source: station.id, packet };
    const sends = exitsFor(packet).map((port) => () => pass(port, frame));
    return yield* fanOut(station, sends);
  }

  station.onCrash(() => learned.clear());
  const views = {
    table() {
      const fresh = [...learned].filter(([id]) => portTo(id) !== undefined);
      return new Map(fresh.map(([id, { port }]) => [id!, port]));
    },
    states: () => ports.map((_, port) => stateOf(port)),
    root: () => tree?.root,
  };
  return upper.layer(send, views);
}
