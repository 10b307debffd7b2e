import { knownKeys, refuse } from '../runtime/errors.js';
import type { PlaygroundOptions } from '../runtime/world/playground.js';
import type { Network } from './network.js';
import { resolveParams, type ParamSpecs, type ParamValues } from './params.js';

/** A value, or a function that works it out from the parameters. */
type Setting<T, S extends ParamSpecs> = T | ((params: ParamValues<S>) => T);

/** A network to build, and how long to run it. It holds no state, so it can be run any number of times. */
export interface Scenario<S extends ParamSpecs = ParamSpecs> {
  /** One line for `--help`. */
  readonly description?: string;
  /** The values that a run can change. Each is a bare default, or `param(default, options)`. */
  readonly params?: S;
  /**
   * Simulated seconds, the warm-up included, or a function of the parameters. The last instant is part of the
   * run.
   */
  readonly duration: Setting<number, S>;
  /**
   * Seconds after which all results restart, or a function of the parameters. State, such as a gauge's level,
   * stays. Default 0.
   */
  readonly warmup?: Setting<number, S>;
  /**
   * The length of a tick, in seconds. Default 1 ns. The IEEE MACs need 1 µs or finer, and the sensor MACs 128
   * µs.
   */
  readonly resolution?: number;
  /** The area that stations move in, or a function of the parameters. Without one, space is endless. */
  readonly playground?: Setting<PlaygroundOptions, S>;
  /** Builds the network and spawns its processes. */
  setup(this: void, net: Network, params: ParamValues<S>): void;
}

/** Declares a scenario. A file for `sideband run` exports one as its default. */
export function scenario<S extends ParamSpecs = Record<never, never>>(definition: Scenario<S>): Scenario<S> {
  if (typeof definition?.setup !== 'function') {
    refuse(
      "The scenario's setup",
      definition?.setup,
      'a function: scenario({ duration, setup(net) { ... } })',
    );
  }
  knownKeys('scenario', definition, [
    'description',
    'params',
    'duration',
    'warmup',
    'resolution',
    'playground',
    'setup',
  ]);
  resolveParams(definition.params, {});
  return definition;
}
