// What the deciders share that put verdicts of their own around another.
import type { Decider, Transceiver } from 'sideband';
import { refuse } from '../checks.js';

export function checkInner(what: string, decider: Decider): void {
  if (typeof decider?.bitErrorRate !== 'function' || decider.accept !== undefined)
    refuse(
      `${what}: the decider`,
      decider,
      'one with a bitErrorRate and no accept, such as thresholdDecider()',
    );
}

/** Not a spread, which would lose the methods of a class. */
export const wrapped = (decider: Decider, verdicts: Pick<Decider, 'acquire' | 'accept'>): Decider => ({
  threshold: decider.threshold,
  syncBits: decider.syncBits,
  demodulators: decider.demodulators,
  bitErrorRate: decider.bitErrorRate.bind(decider),
  busy: decider.busy?.bind(decider),
  lock: decider.lock?.bind(decider),
  review: decider.review?.bind(decider),
  acquire: decider.acquire?.bind(decider),
  ...verdicts,
});

/** A memory for each receiver, as one decider may serve many receivers and many runs. A crash makes it anew. */
export function perReceiver<T>(empty: () => T): (receiver: Transceiver) => T {
  const memories = new WeakMap<Transceiver, T>();
  return (receiver) => {
    if (!memories.has(receiver)) {
      memories.set(receiver, empty());
      receiver.station.onCrash(() => memories.set(receiver, empty()));
    }
    return memories.get(receiver)!;
  };
}
