// A decision maker that an outside program can stand in for, through `sideband serve`.
import { SidebandError, finite, knownKeys, refuse, wholeNumber } from '../runtime/errors.js';
import type { Random } from '../runtime/random/random.js';
import type { Counter } from '../runtime/stats/measures.js';
import type { Network } from './network.js';

/**
 * The values that an action or an observation can take: a whole number below `choices`, a list of such numbers, or a
 * list of real numbers between bounds.
 */
export type Space =
  | { readonly choices: number }
  | { readonly choices: readonly number[] }
  | { readonly min: readonly number[]; readonly max: readonly number[] };

type ValueOf<S extends Space> = S extends { readonly choices: number } ? number : readonly number[];
type Value = number | readonly number[];

/** Options of `net.agent`. */
export interface AgentOptions<A extends Space = Space, O extends Space = Space> {
  /** The actions that the agent can choose from. */
  actions: A;
  /** The values that `observe` can return. */
  observations: O;
  /** What the agent sees. It is asked before each action, and at the end. */
  observe: () => ValueOf<O>;
}

/** Chooses actions, and is rewarded. Under `sideband serve` an outside program chooses, and otherwise chance. */
export class Agent<A extends Space = Space> {
  /** @internal */
  chooser: (() => Value | undefined) | undefined = undefined;
  /** @internal The rewards that the chooser has not yet been told of. */
  earned = 0;
  private readonly random: Random;
  private readonly decisions: Counter;
  private total = 0;

  /** @internal */
  constructor(
    net: Network,
    /** @internal */
    readonly options: AgentOptions,
  ) {
    knownKeys('agent', options, ['actions', 'observations', 'observe']);
    checkSpace('agent: actions', options.actions, true);
    checkSpace('agent: observations', options.observations, false);
    if (typeof options.observe !== 'function')
      refuse('agent: observe', options.observe, 'a function that returns an observation');
    this.random = net.random.stream('agent');
    this.decisions = net.counter('agent.actions');
    net.metric('agent.reward', () => this.total);
    net.onWarmupEnd(() => (this.total = 0));
  }

  /** The next action. It takes no simulated time. */
  act(): ValueOf<A> {
    // Also when nobody looks, so that a run is the same either way, and a wrong observation shows early.
    if (!this.chooser) this.observe();
    this.decisions.add();
    return (this.chooser?.() ?? anyOf(this.options.actions, this.random)) as ValueOf<A>;
  }

  /** Adds to the reward for the latest action. */
  reward(amount: number): void {
    this.earned += finite('The reward', amount);
    this.total += amount;
  }

  /** @internal */
  observe(): Value {
    return checkValue('The observation', this.options.observe(), this.options.observations);
  }

  /** @internal */
  checkAction(action: unknown): Value {
    return checkValue('The action', action, this.options.actions);
  }
}

function checkSpace(what: string, space: Space, isBounded: boolean): void {
  knownKeys(what, space ?? {}, Object(space) === space && 'choices' in space ? ['choices'] : ['min', 'max']);
  const isList = (list: unknown): list is number[] => Array.isArray(list) && list.length > 0;
  if (space && 'choices' in space) {
    const counts = isList(space.choices) ? space.choices : [space.choices as number];
    return counts.forEach((count) => wholeNumber(`${what}: choices`, count, 1));
  }
  if (!isList(space?.min) || !isList(space.max) || space.min.length !== space.max.length)
    refuse(what, space, '{ choices: 4 }, { choices: [2, 3] }, or { min: [0, 0], max: [1, 10] }');
  space.min.forEach((min, i) => {
    const max = space.max[i];
    if (typeof min !== 'number' || typeof max !== 'number' || !(min < max))
      throw new SidebandError(`${what}: min[${i}] must be a number below max[${i}].`);
    if (isBounded) finite(`${what}: max[${i}] − min[${i}]`, max - min);
  });
}

function checkValue(what: string, value: unknown, space: Space): Value {
  if ('choices' in space && typeof space.choices === 'number')
    return wholeNumber(what, value as number, 0, space.choices - 1);
  const { length } = 'choices' in space ? (space.choices as number[]) : space.min;
  if (!Array.isArray(value) || value.length !== length) refuse(what, value, `a list of ${length} numbers`);
  return (value as number[]).map((each, i) => {
    if ('choices' in space) return wholeNumber(`${what}[${i}]`, each, 0, (space.choices as number[])[i] - 1);
    const [min, max] = [space.min[i], space.max[i]];
    return Number.isFinite(each) && each >= min && each <= max
      ? each
      : refuse(`${what}[${i}]`, each, `a finite number from ${min} to ${max}`);
  });
}

function anyOf(space: Space, random: Random): Value {
  if (!('choices' in space)) return space.min.map((min, i) => random.uniform(min, space.max[i]));
  const pick = (count: number): number => Math.floor(random.next() * count);
  return typeof space.choices === 'number' ? pick(space.choices) : space.choices.map(pick);
}
