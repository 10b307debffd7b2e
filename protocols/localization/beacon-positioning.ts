import { timer } from 'sideband';
import type { AnyPacket, Packet, Point, Process } from 'sideband';
import { knownKeys, positive, wholeNumber } from '../checks.js';
import type { Delivery, Layer, Outcome } from '../layer.js';
import { Attachment } from '../net/attachment.js';
import { UpperSide, type AddressedLayer } from '../net/upper-side.js';
import { LOCALIZER_OPTIONS, localizerSettings, separation } from './localizer.js';
import type { Localizer, LocalizerOptions } from './localizer.js';
import { multilaterate, type MeasuredRange } from './multilaterate.js';
import { checkRanging, type Ranging } from './ranging.js';

/** Options of {@link beaconPositioning}. */
export interface BeaconPositioningOptions extends LocalizerOptions {
  /** How the station measures the distance to an anchor. */
  ranging: Ranging;
  /** Seconds for which a range counts. A station that moves needs a short one. Default Infinity. */
  maxAge?: number;
  /** For how many of the anchors' latest places the station keeps a range. Default 32. */
  memory?: number;
}

interface Message<P> extends Packet {
  /** Set if the sender is an anchor. */
  readonly position?: Point;
  /** The anchor's id, which only the results read. */
  readonly id?: number;
  readonly packet?: P;
}

const NAME = 'beaconPositioning';

/**
 * Multilateration from anchors in direct range. Each place that a moving anchor speaks from counts as an anchor.
 * It is also a layer: an anchor's position rides on the packets sent through it, and a broadcast saves a beacon.
 */
export function beaconPositioning<P extends Packet = AnyPacket>(
  lower: Layer,
  options: BeaconPositioningOptions,
): Localizer & AddressedLayer<P> {
  knownKeys(NAME, options, [...LOCALIZER_OPTIONS, 'ranging', 'maxAge', 'memory']);
  const { anchor, dimensions, interval, minSpread } = localizerSettings(NAME, options);
  const ranging = checkRanging(NAME, options.ranging);
  const { maxAge = Infinity } = options;
  if (maxAge !== Infinity) positive(`${NAME}: maxAge`, maxAge);
  const memory = wholeNumber(`${NAME}: memory`, options.memory ?? 32, dimensions + 1);
  const link = new Attachment<Message<P>>(lower, NAME, ({ position, id, packet }, delivery) => {
    if (position && !anchor) station.spawn(measure, id!, position, delivery);
    if (packet) upper.deliver(packet, delivery.from, delivery.level);
  });
  const { station, random } = link;
  const upper: UpperSide<P> = new UpperSide(link, link.address);
  const messages = station.net.counter(`${NAME}.messages`);
  const positionBits = 32 * dimensions;
  let ranges: (MeasuredRange & { readonly at: number; readonly to: number })[] = [];
  let solved: { readonly from: typeof ranges; readonly position: Point | undefined } | undefined;
  let announced = false;
  station.onCrash(() => (ranges = []));

  function* measure(to: number, position: Point, delivery: Delivery): Process {
    const distance = yield* ranging.measure(delivery);
    if (distance === undefined) return;
    const others = ranges.filter((range) => separation(range.position, position, 3) > 0);
    ranges = [...others, { to, position, distance, at: station.localTime }].slice(-memory);
  }

  function forgetOldRanges(): void {
    const oldest = station.localTime - maxAge;
    if (ranges[0]?.at < oldest) ranges = ranges.filter(({ at }) => at >= oldest);
  }

  function estimate(): Point | undefined {
    forgetOldRanges();
    if (solved?.from !== ranges) {
      const fix = multilaterate(ranges, { dimensions, minSpread });
      solved = { from: ranges, position: fix.ok ? fix.position : undefined };
    }
    return solved.position;
  }

  function* beacons(): Process {
    while (true) {
      announced = false;
      yield* timer(interval * random.uniform(0.5, 1.5));
      if (announced) continue;
      messages.add();
      yield* link.send({ bits: positionBits, position: station.position, id: station.id });
    }
  }
  if (anchor) station.spawn(beacons);

  function send(packet: P): Process<Outcome> {
    const { bits, to } = packet;
    if (!anchor) return link.send({ bits, to, packet });
    announced ||= to === undefined;
    return link.send({ bits: bits + positionBits, to, packet, position: station.position, id: station.id });
  }

  link.headerBits = anchor ? positionBits : 0;
  return upper.layer(send, {
    anchor,
    dimensions,
    get position() {
      return anchor ? station.position : estimate();
    },
    ranging,
    get measured() {
      forgetOldRanges();
      return ranges.map(({ to, position }) => ({ to, at: position }));
    },
  });
}
