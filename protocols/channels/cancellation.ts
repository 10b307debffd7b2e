// Successive interference cancellation: what a receiver has decoded it takes out of what it has not.
import type { AnyPacket, Decider, Interferer, Packet, Reception } from 'sideband';
import { between, knownKeys, nonNegative, refuse } from '../checks.js';
import { checkInner, perReceiver, wrapped } from './wrapping.js';

/** Options of {@link successiveCancellation}. */
export interface CancellationOptions<P extends Packet = AnyPacket> {
  /** The share of a decoded signal's power that cancelling leaves. Default 0. */
  residual?: number;
  /**
   * Gives what the replicas of one packet share and no other packet has, as `(packet) => packet.id` does. Decoding
   * one then cancels all. By default no frame has replicas.
   */
  identify?: (packet: P) => number | string | undefined;
  /** For how many seconds a frame is kept after it and its interferers have ended: a round of slots, say. Default 0. */
  maxAge?: number;
}

/** A body that has ended. */
interface Stored {
  readonly body: Reception;
  readonly interferers: readonly Interferer[];
  /** In true seconds. */
  readonly expires: number;
}

/** Covers the rounding of times that are whole ticks. */
const SLACK = 1 + 1e-12;

/** One receiver's signals, by what identifies their packets. */
class Canceller {
  /** Until when each is known. */
  private readonly decoded = new Map<string, number>();
  private readonly undecoded = new Set<Stored>();
  /** The undecoded bodies that each disturbs. */
  private readonly victims = new Map<string, Stored[]>();
  private forgetAt = 0;

  constructor(
    private readonly keyOf: (frame: Pick<Reception, 'signal'>) => string,
    private readonly residual: number,
    private readonly maxAge: number,
  ) {}

  /** Whether a body that ends now is decoded. If so, stored ones may be too. */
  accept(body: Reception): boolean {
    const { now } = body.receiver.station;
    const { interferers, signal } = body;
    this.forget(now);
    const last = interferers.reduce(
      (end, each) => Math.max(end, each.offset + each.signal.duration),
      signal.duration,
    );
    const stored = { body, interferers, expires: (now + (last - signal.duration) + this.maxAge) * SLACK };
    const key = this.keyOf(body);
    const clean = this.cleaned(stored, now);
    if (!clean.error()) {
      this.peel(stored, now);
      return true;
    }
    if (this.knows(key, now)) {
      // Its packet is known, but its own signal may have to be cancelled for longer.
      this.learn(stored);
    } else if (interferers.length > 0) {
      this.undecoded.add(stored);
      for (const interferer of interferers) {
        const rival = this.keyOf(interferer);
        if (!this.victims.get(rival)?.push(stored)) this.victims.set(rival, [stored]);
      }
    }
    return body.reject(body.without(interferers).error() ? 'noise' : 'interference');
  }

  private knows(key: string, now: number): boolean {
    return (this.decoded.get(key) ?? -1) >= now;
  }

  private learn({ body, expires }: Stored): void {
    const key = this.keyOf(body);
    this.decoded.set(key, Math.max(expires, this.decoded.get(key) ?? 0));
  }

  private cleaned({ body, interferers }: Stored, now: number): Reception {
    return body.without(
      interferers.filter((each) => this.knows(this.keyOf(each), now)),
      this.residual,
    );
  }

  /** Judges again whatever a decoded body disturbed, and so on from each that this frees. */
  private peel(first: Stored, now: number): void {
    this.learn(first);
    const freed = [first];
    for (const { body } of freed) {
      const key = this.keyOf(body);
      for (const victim of this.victims.get(key) ?? []) {
        if (!this.undecoded.has(victim) || victim.expires < now || this.knows(this.keyOf(victim.body), now))
          continue;
        const clean = this.cleaned(victim, now);
        if (clean.error()) continue;
        this.undecoded.delete(victim);
        this.learn({ ...victim, expires: Math.max(victim.expires, (now + this.maxAge) * SLACK) });
        clean.recover();
        freed.push(victim);
      }
      this.victims.delete(key);
    }
  }

  /** Sifts the stores whenever they have doubled. */
  private forget(now: number): void {
    const { decoded, undecoded, victims } = this;
    if (decoded.size + undecoded.size < this.forgetAt) return;
    for (const [key, expires] of decoded) if (expires < now) decoded.delete(key);
    for (const stored of undecoded) if (stored.expires < now) undecoded.delete(stored);
    for (const [key, list] of victims) if (!list.some((stored) => undecoded.has(stored))) victims.delete(key);
    this.forgetAt = 2 * (decoded.size + undecoded.size) + 16;
  }
}

/**
 * Wraps a decider so that it cancels the signals that it has decoded. A body that is clean without them gives EOT.
 * One that becomes so later gives LOST at its end, and RECOVERED then.
 */
export function successiveCancellation<P extends Packet = AnyPacket>(
  decider: Decider,
  options: CancellationOptions<P> = {},
): Decider {
  checkInner('successiveCancellation', decider);
  knownKeys('successiveCancellation', options, ['residual', 'identify', 'maxAge']);
  const { identify = () => undefined } = options;
  if (typeof identify !== 'function')
    refuse('successiveCancellation: identify', identify, 'a function, such as (packet) => packet.id');
  const residual = between('successiveCancellation: residual', options.residual ?? 0, 0, 1);
  const maxAge = nonNegative('successiveCancellation: maxAge', options.maxAge ?? 0);
  const keyOf = ({ signal }: Pick<Reception, 'signal'>): string => {
    const identity = identify(signal.packet as P);
    return identity === undefined ? `frame ${signal.id}` : `packet ${identity}`;
  };

  const cancellerAt = perReceiver(() => new Canceller(keyOf, residual, maxAge));

  // A frame whose preamble is buried must still be stored.
  return wrapped(decider, { acquire: () => true, accept: (body) => cancellerAt(body.receiver).accept(body) });
}
