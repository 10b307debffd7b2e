import { knownKeys, milliwatts, nonNegative } from '../../errors.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { RadioState } from '../api/options.js';

export const STATES = ['receive', 'transmit', 'sleep', 'off'] as const;

type Change = { [From in RadioState]: `${From}To${Capitalize<Exclude<RadioState, From>>}` }[RadioState];

/** The seconds that a radio takes between states, such as `sleepToReceive`, and to `retune`. Each is 0 by default. */
export type SwitchingTimes = { readonly [Name in Change | 'retune']?: number };

/** What a radio draws from its station's battery in each state, in milliwatts. Each is 0 by default. */
export interface Consumption {
  /** Milliwatts drawn in the state 'receive'. Default 0. */
  readonly receive?: number;
  /** Milliwatts drawn in the state 'transmit', or a function of the transmit power in milliwatts. Default 0. */
  readonly transmit?: number | ((power: number) => number);
  /** Milliwatts drawn in the state 'sleep'. Default 0. */
  readonly sleep?: number;
  /** Milliwatts drawn in the state 'off'. Default 0. */
  readonly off?: number;
  /** Milliwatts drawn during a switch. By default the greater of the draws before and after. */
  readonly switching?: number;
}

const nameOf = (from: RadioState, to: RadioState): Change =>
  `${from}To${to[0].toUpperCase()}${to.slice(1)}` as Change;

const NAMES = [
  'retune',
  ...STATES.flatMap((from) => STATES.filter((to) => to !== from).map((to) => nameOf(from, to))),
];

export type SwitchingTicks = Record<RadioState, Record<RadioState, number>> & { retune: number };

export function switchingTicks(times: SwitchingTimes, kernel: Kernel): SwitchingTicks {
  knownKeys('switching', times, NAMES);
  const ticks = (name: Change | 'retune'): number =>
    kernel.toTicks(nonNegative(`switching.${name}`, times[name] ?? 0));
  const row = (from: RadioState) => Object.fromEntries(STATES.map((to) => [to, ticks(nameOf(from, to))]));
  return {
    ...Object.fromEntries(STATES.map((from) => [from, row(from)])),
    retune: ticks('retune'),
  } as SwitchingTicks;
}

export function checkConsumption(consumption: Consumption): Consumption {
  knownKeys('consumption', consumption, [...STATES, 'switching']);
  for (const [state, draw] of Object.entries(consumption) as [string, number | undefined][]) {
    if (state !== 'transmit' || typeof draw !== 'function') milliwatts(`consumption.${state}`, draw ?? 0);
  }
  return consumption;
}

export function drawIn(consumption: Consumption, state: RadioState, transmitPower: number): number {
  const draw = consumption[state] ?? 0;
  return typeof draw === 'function' ? draw(transmitPower) : draw;
}
