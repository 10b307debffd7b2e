import { refuse } from '../../errors.js';
import { erfc } from './erfc.js';

/**
 * A bit error rate as a function of the linear Eb/N0, which must never rise as that does. `rate`, in bits per
 * second, lets one curve serve a radio with several modulations.
 */
export type Modulation = (ebN0: number, rate: number) => number;

/** Coherent binary phase-shift keying. The bit error rate is Q(√(2 Eb/N0)). */
export const bpsk = (ebN0: number): number => 0.5 * erfc(Math.sqrt(ebN0));

/** Coherent quadrature phase-shift keying with Gray coding. For one Eb/N0 it is as good as BPSK. */
export const qpsk = (ebN0: number): number => bpsk(ebN0);

/** Binary phase-shift keying, detected differentially. The bit error rate is e^(−Eb/N0) / 2. */
export const dbpsk = (ebN0: number): number => 0.5 * Math.exp(-ebN0);

// The integrand is smooth and periodic, so the midpoint rule gives 10 digits or more down to a rate of 1e-15.
const DQPSK_NODES = Array.from({ length: 32 }, (_, i) => Math.SQRT2 - Math.cos((Math.PI * (i + 0.5)) / 32));

/** Quadrature phase-shift keying with Gray coding, detected differentially. The curve is exact. */
export function dqpsk(ebN0: number): number {
  let sum = 0;
  for (const node of DQPSK_NODES) {
    const term = Math.exp(-Math.SQRT2 * ebN0 * node) / node;
    if (term <= sum * Number.EPSILON) break;
    sum += term;
  }
  return Math.min(0.5, sum / (2 * DQPSK_NODES.length));
}

/** Orthogonal binary frequency-shift keying, detected coherently. The bit error rate is Q(√(Eb/N0)). */
export const fsk = (ebN0: number): number => bpsk(ebN0 / 2);

/** Orthogonal binary frequency-shift keying, detected by its envelope. The bit error rate is e^(−Eb/2N0) / 2. */
export const noncoherentFsk = (ebN0: number): number => dbpsk(ebN0 / 2);

// For k from 2 to 16: (-1)^k C(16, k) / 30, and 20 (1/k - 1).
const OQPSK_WEIGHTS = new Float64Array(15);
const OQPSK_DECAYS = new Float64Array(15);
for (let k = 2, choices = -16; k <= 16; k++) {
  choices = (-choices * (17 - k)) / k;
  OQPSK_WEIGHTS[k - 2] = choices / 30;
  OQPSK_DECAYS[k - 2] = 20 * (1 / k - 1);
}

/**
 * IEEE 802.15.4 at 2.4 GHz: O-QPSK with 16 spreading sequences. It takes the SINR in the channel, not Eb/N0, so give
 * its decider no `bandwidth`.
 */
export function oqpsk(sinr: number): number {
  let sum = OQPSK_WEIGHTS[0] * Math.exp(OQPSK_DECAYS[0] * sinr);
  // From here on, the other terms are lost in the rounding of the first.
  if (sinr > 12) return sum;
  for (let i = 1; i < OQPSK_WEIGHTS.length; i++) {
    const term = OQPSK_WEIGHTS[i] * Math.exp(OQPSK_DECAYS[i] * sinr);
    if (Math.abs(term) < sum * Number.EPSILON) break;
    sum += term;
  }
  return Math.min(0.5, sum);
}

/**
 * The exact curve of Gray-coded QAM with this many points: 4, 8, 16 and so on. An odd power of 2 gives a
 * rectangle twice as wide as it is high.
 */
export function qam(points: number): (ebN0: number) => number {
  const bits = Math.log2(points);
  if (typeof points !== 'number' || !Number.isInteger(bits) || bits < 2 || bits > 16)
    refuse('qam: the number of points', points, 'a power of 2, from 4 to 65536');
  const sides = [2 ** Math.ceil(bits / 2), 2 ** Math.floor(bits / 2)];
  // weights[i] is that of the chance that noise carries a symbol over i + 1 decision boundaries or more.
  const weights = new Float64Array(sides[0] - 1);
  for (const levels of sides) {
    for (let sent = 0; sent < levels; sent++) {
      for (let taken = sent + 1; taken < levels; taken++) {
        const more = grayDistance(sent, taken) - grayDistance(sent, taken - 1);
        weights[taken - sent - 1] += more / (levels * bits);
      }
    }
  }
  const spacing = (3 * bits) / (sides[0] ** 2 + sides[1] ** 2 - 2);
  return (ebN0) => {
    const margin = Math.sqrt(spacing * ebN0);
    let sum = 0;
    for (let i = 0; i < weights.length; i++) {
      const tail = erfc((2 * i + 1) * margin);
      if (tail <= sum * Number.EPSILON) break;
      sum += weights[i] * tail;
    }
    return Math.min(0.5, sum);
  };
}

/** In how many bits the Gray codes of two numbers differ. */
function grayDistance(a: number, b: number): number {
  let count = 0;
  for (let differing = a ^ (a >> 1) ^ b ^ (b >> 1); differing > 0; differing >>= 1) count += differing & 1;
  return count;
}
