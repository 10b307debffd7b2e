import {
  between,
  finite,
  flag,
  knownKeys,
  limit,
  milliwatts,
  nonNegative,
  oneOf,
  positive,
  refuse,
  wholeNumber,
} from '../runtime/errors.js';

/** Checks on options. Each returns the value, or throws an error that names it as `what`, such as 'csma: retries'. */
export interface Checks {
  /** Requires a number that is neither NaN nor infinite. */
  finite(this: void, what: string, value: number): number;
  /** Requires a finite number above 0. */
  positive(this: void, what: string, value: number): number;
  /** Requires a finite number that is 0 or more. */
  nonNegative(this: void, what: string, value: number): number;
  /** Requires a number from `min` to `max`, both included. */
  between(this: void, what: string, value: number, min: number, max: number): number;
  /** Requires a whole number from `min`, by default 0, up to `max`. */
  wholeNumber(this: void, what: string, value: number, min?: number, max?: number): number;
  /** Requires a whole number, or Infinity for no limit. */
  limit(this: void, what: string, value: number, min?: number): number;
  /** Requires a power in milliwatts. For a negative one the error suggests `dBm()`. */
  milliwatts(this: void, what: string, value: number): number;
  /** Requires true or false. */
  flag(this: void, what: string, value: boolean): boolean;
  /** Requires one of the `choices`. */
  oneOf<T>(this: void, what: string, value: T, choices: readonly T[]): T;
  /** Refuses an option that is not `known`, and suggests the nearest. */
  knownKeys(this: void, what: string, options: object, known: readonly string[]): void;
  /** Throws "WHAT is VALUE, but it must be EXPECTED." */
  refuse(this: void, what: string, value: unknown, expected: string): never;
}

/** The checks that Sideband makes on its own options, for you to use in your protocols and models. */
export const checks: Checks = {
  finite,
  positive,
  nonNegative,
  between,
  wholeNumber,
  limit,
  milliwatts,
  flag,
  oneOf,
  knownKeys,
  refuse,
};
