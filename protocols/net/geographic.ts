import type { AnyPacket, Packet, Position, Process } from 'sideband';
import { between, flag, knownKeys, refuse, wholeNumber } from '../checks.js';
import type { Layer, Outcome } from '../layer.js';
import { linkFailed } from './attachment.js';
import { gap, planarNeighbours, walkFace, type Detour, type Placed } from './faces.js';
import { sayHello, type Neighbour, type NeighbourDiscoveryOptions } from './neighbours.js';
import { Router, type Data } from './router.js';
import type { AddressedLayer } from './upper-side.js';

/** Options of {@link geographic}. `interval` and `timeout` are those of its hellos. */
export interface GeographicOptions extends NeighbourDiscoveryOptions {
  /** Where this station believes it is, such as `() => localizer.position`. Default: its true position. */
  position?: () => Position | undefined;
  /**
   * Where a source believes a destination is, at no cost. Default: the true position of the station with that id, so
   * one is needed above `arp`.
   */
  locate?: (destination: number) => Position | undefined;
  /** Whether a packet walks round a void. If not, it is dropped where no neighbour is nearer. Default true. */
  recovery?: boolean;
  /** The least share of hellos that a link must carry each way to be used. Default 0.5. */
  minQuality?: number;
  /** The most links that a packet crosses. Default 255. */
  hopLimit?: number;
  /** Bits added to each packet. On a walk round a void the header is three times as long. Default 120. */
  headerBits?: number;
}

type Located<P extends Packet> = Data<P> & { readonly target: Position; readonly detour?: Detour };

const OPTIONS = [
  'interval',
  'timeout',
  'position',
  'locate',
  'recovery',
  'minQuality',
  'hopLimit',
  'headerBits',
];

/** Geographic forwarding in the manner of GPSR: greedily towards the destination, and round voids by the right hand. */
export function geographic<P extends Packet = AnyPacket>(
  lower: Layer,
  options: GeographicOptions = {},
): AddressedLayer<P> {
  knownKeys('geographic', options, OPTIONS);
  const recovery = flag('geographic: recovery', options.recovery ?? true);
  const minQuality = between('geographic: minQuality', options.minQuality ?? 0.5, 0, 1);
  const hopLimit = wholeNumber('geographic: hopLimit', options.hopLimit ?? 255, 1);
  const headerBits = wholeNumber('geographic: headerBits', options.headerBits ?? 120);
  const router: Router<P, Located<P>> = new Router(lower, 'geographic', (data, { level }) => {
    if (data.packet.to === address) router.deliver(data, level);
    else station.spawn(forward, data);
  });
  if (recovery)
    router.headerAdvice =
      'Round a void it is three times headerBits. Leave room for that, lower headerBits, or set recovery: false.';
  const { station, address } = router;
  const { position = () => station.position, locate = (id) => station.net.stations[id]?.position } = options;
  if (typeof locate !== 'function')
    refuse('geographic: locate', locate, 'a function from address to position');
  const neighbourhood = sayHello(lower, 'geographic', { ...options, position });
  const detours = station.net.counter('geographic.detours');
  /** When each neighbour last failed to answer. It is shunned until its next hello. */
  const failedAt = new Map<number, number>();

  const usable = ({ id, inbound, outbound, lastHeard }: Neighbour): boolean =>
    outbound > 0 && Math.min(inbound, outbound) >= minQuality && lastHeard > (failedAt.get(id) ?? -1);

  function nextHop({ packet, target, detour }: Located<P>): { to: number; detour?: Detour } | undefined {
    const neighbours = neighbourhood.neighbours().filter(usable);
    if (neighbours.some(({ id }) => id === packet.to)) return { to: packet.to! };
    const placed = neighbours.filter((neighbour): neighbour is Neighbour & Placed => !!neighbour.position);
    const here = position();
    const remaining = here ? gap(here, target) : Infinity;
    const stillStuck = detour && here && remaining >= gap(detour.start, target);
    if (!stillStuck) {
      let [best, least]: [Placed | undefined, number] = [undefined, remaining];
      for (const neighbour of placed) {
        if (gap(neighbour.position, target) < least)
          [best, least] = [neighbour, gap(neighbour.position, target)];
      }
      if (best) return { to: best.id };
    }
    if (!recovery || !here) return undefined;
    const edges = planarNeighbours(here, placed);
    const step = walkFace({ id: address, position: here }, edges, target, stillStuck ? detour : undefined);
    if (step && !stillStuck) detours.add();
    return step && { to: step.next.id, detour: step.detour };
  }

  function* forward(data: Located<P>): Process<Outcome> {
    if (data.hops >= hopLimit) return router.drop(data, 'hop-limit');
    while (true) {
      const hop = nextHop(data);
      if (!hop) return router.drop(data, 'unreachable');
      const { to, detour } = hop;
      const bits = data.packet.bits + headerBits * (detour ? 3 : 1);
      const outcome = yield* router.send({ ...data, bits, to, detour, hops: data.hops + 1 });
      if (!linkFailed(outcome)) return router.conclude(data, outcome);
      failedAt.set(to, station.localTime);
    }
  }

  router.headerBits = headerBits * (recovery ? 3 : 1);
  return router.upper.layer(function* send(packet): Process<Outcome> {
    router.demandDestination(packet);
    const data = router.wrap(packet, headerBits);
    if (packet.to === address) return router.deliver(data);
    const target = locate(packet.to!);
    return target ? yield* forward({ ...data, target }) : router.drop(data, 'no-route');
  });
}
