/** What a transceiver can be set to. */
export type RadioState = 'receive' | 'transmit' | 'sleep' | 'off';

/**
 * How interference enters the SINR. 'exact' follows every change. The others are the approximations of other
 * simulators, each applied to the preamble and to the body: 'start' holds what is on the air at the first bit,
 * 'mean' weights each signal by how long it overlaps, `slots` does so in that many equal slots, 'strongest'
 * holds the strongest signal that overlaps at all, and 'none' ignores all.
 */
export type InterferenceStrategy =
  'exact' | 'start' | 'mean' | 'strongest' | 'none' | { readonly slots: number };

/**
 * How a receiver separates spatial streams. Zero forcing nulls the other streams; MMSE weighs them against
 * the noise.
 */
export type Detector = 'mmse' | 'zero-forcing';
