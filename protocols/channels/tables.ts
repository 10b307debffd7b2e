// Deciders for what data sheets and papers give as tables.
import { toDB, type AnyPacket, type Decider, type Packet, type Reception, type Signal } from 'sideband';
import { between, finite, knownKeys, oneOf, positive, refuse } from '../checks.js';
import { checkInner, wrapped } from './wrapping.js';

/** Options of {@link sirMatrix}. */
export interface SirMatrixOptions<P extends Packet = AnyPacket> {
  /** The least signal-to-interference ratio in dB, by the wanted signal's kind and then the interferer's. */
  leastSirDb: Readonly<Record<string | number, Readonly<Record<string | number, number>>>>;
  /** Gives a signal's kind, such as its spreading factor. Default: the signal's `tag`. */
  kindOf?: (signal: Signal<P>) => string | number | undefined;
  /** With 'energy', an interferer counts by the share of the frame that it overlaps. With 'power', the default, it counts in full. */
  captureBy?: 'energy' | 'power';
}

/**
 * Wraps a decider so that a frame must exceed the summed interference of each kind by the ratio in a table. The
 * decider judges it against the noise alone.
 */
export function sirMatrix<P extends Packet = AnyPacket>(
  decider: Decider,
  options: SirMatrixOptions<P>,
): Decider {
  checkInner('sirMatrix', decider);
  knownKeys('sirMatrix', options, ['leastSirDb', 'kindOf', 'captureBy']);
  const { leastSirDb, kindOf = ({ tag }) => tag } = options;
  if (typeof kindOf !== 'function')
    refuse('sirMatrix: kindOf', kindOf, 'a function, such as (signal) => signal.tag');
  const byEnergy =
    oneOf('sirMatrix: captureBy', options.captureBy ?? 'power', ['energy', 'power']) === 'energy';
  if (typeof leastSirDb !== 'object' || leastSirDb === null)
    refuse(
      'sirMatrix: leastSirDb',
      leastSirDb,
      'a table such as { a: { a: 6, b: -16 }, b: { a: -24, b: 6 } }',
    );

  function leastBetween(wanted: string, other: string): number {
    const least = leastSirDb[wanted]?.[other];
    if (typeof least === 'number' && !Number.isNaN(least)) return least;
    return refuse(
      `sirMatrix: leastSirDb[${wanted}][${other}]`,
      least,
      'a number of dB, or -Infinity for no harm',
    );
  }

  function accept(body: Reception): boolean {
    const { allInterferers, signal, level } = body;
    const kind = (each: Signal): string => String(kindOf(each as Signal<P>));
    const sums = new Map<string, number>();
    for (const other of allInterferers) {
      const share = byEnergy ? (other.to - other.from) / signal.duration : 1;
      sums.set(kind(other.signal), (sums.get(kind(other.signal)) ?? 0) + other.level * share);
    }
    if (withNoiseAlone(body).error()) return body.reject('noise');
    // The margin lets a ratio that is on its limit pass, whichever way decibels were rounded.
    const stands = [...sums].every(
      ([other, sum]) => toDB(level / sum) + 1e-9 >= leastBetween(kind(signal), other),
    );
    return stands || body.reject('interference');
  }

  return wrapped(decider, { acquire: () => true, accept });
}

const withNoiseAlone = (part: Reception): Reception => part.without(part.interferers);

/** Options of {@link deliveryTable}. */
export interface DeliveryTableOptions {
  /** The SINRs at which the delivery was measured, in dB and in rising order. */
  sinrDb: readonly number[];
  /** The share of the frames that arrive at each of `sinrDb`. It must never fall. */
  delivery: readonly number[];
  /** The length in bits of the frames that were measured. Frames of other lengths fare as if bits failed one by one. */
  bits: number;
}

/**
 * The error curve, for `bitErrorDecider`, that gives a measured table of delivery against SINR. Between two rows
 * the delivery is a straight line over dB. Nothing arrives below the first, and above the last it stays as there.
 */
export function deliveryTable(options: DeliveryTableOptions): (sinr: number) => number {
  knownKeys('deliveryTable', options, ['sinrDb', 'delivery', 'bits']);
  const bits = positive('deliveryTable: bits', options.bits);
  const [sinrDb, delivery] = (['sinrDb', 'delivery'] as const).map((name) =>
    options[name]?.length > 0
      ? [...options[name]]
      : refuse(`deliveryTable: ${name}`, options[name], 'a list of numbers'),
  );
  if (delivery.length !== sinrDb.length)
    refuse('deliveryTable: delivery', delivery, `as long as sinrDb, which has ${sinrDb.length} values`);
  sinrDb.forEach((value, i) => {
    if (finite(`deliveryTable: sinrDb[${i}]`, value) <= sinrDb[i - 1])
      refuse(`deliveryTable: sinrDb[${i}]`, value, `above the one before it, ${sinrDb[i - 1]}`);
    if (between(`deliveryTable: delivery[${i}]`, delivery[i], 0, 1) < delivery[i - 1])
      refuse(
        `deliveryTable: delivery[${i}]`,
        delivery[i],
        `at least the one before it, ${delivery[i - 1]}. Smooth the measurements first`,
      );
  });
  return (sinr) => {
    const level = toDB(sinr);
    const above = sinrDb.findIndex((value) => value > level + 1e-9);
    if (above === 0) return 0.5;
    let share = delivery[delivery.length - 1];
    if (above > 0) {
      const part = Math.max(0, level - sinrDb[above - 1]) / (sinrDb[above] - sinrDb[above - 1]);
      share = delivery[above - 1] + part * (delivery[above] - delivery[above - 1]);
    }
    return Math.min(0.5, -Math.expm1(Math.log(share) / bits) + 0);
  };
}
