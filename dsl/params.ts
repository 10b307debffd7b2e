import { SidebandError, knownKeys, refuse, show, suggest } from '../runtime/errors.js';

/** What a parameter can hold. */
export type ParamValue = number | string | boolean;

/** Options of {@link param}. */
export interface ParamOptions<T> {
  /** One line for `--help`. */
  help?: string;
  /** The parameter's unit, for charts, such as 's' or 'm'. */
  unit?: string;
  /** The only values allowed. */
  choices?: readonly T[];
  /** The lowest number allowed. */
  min?: number;
  /** The highest number allowed. */
  max?: number;
  /** Whether only whole numbers are allowed. Default false. */
  integer?: boolean;
}

/** A parameter with its rules, as {@link param} makes it. */
export interface Param<T extends ParamValue = ParamValue> extends ParamOptions<T> {
  /** The value in a run that sets no other. */
  readonly default: T;
}

type Widened<T> = T extends number ? number : T extends string ? string : boolean;

/** Declares a scenario's parameter that takes one of the `choices`. Its type is their union. */
export function param<const T extends ParamValue>(
  value: NoInfer<T>,
  options: ParamOptions<T> & { choices: readonly T[] },
): Param<T>;
/** Declares a scenario's parameter, with its default, help and limits. */
export function param<T extends ParamValue>(value: T, options?: ParamOptions<never>): Param<Widened<T>>;
export function param(value: ParamValue, options: ParamOptions<ParamValue> = {}): Param {
  knownKeys('param', options, ['help', 'unit', 'choices', 'min', 'max', 'integer']);
  return { ...options, default: value };
}

/** The parameters as a scenario declares them. */
export type ParamSpecs = Record<string, ParamValue | Param>;

/** The parameters as `setup` gets them. */
export type ParamValues<S extends ParamSpecs> = {
  [Name in keyof S]: S[Name] extends Param<infer T> ? T : Widened<S[Name]>;
};

/** A parameter, seed or duration that a scenario cannot take. */
export class ParamError extends SidebandError {
  /** Always 'ParamError'. */
  override name = 'ParamError';
}

/** @internal Every parameter in its long form. */
export function describeParams(specs: ParamSpecs = {}): Record<string, Param> {
  return Object.fromEntries(
    Object.entries(specs).map(([name, spec]) => {
      const described =
        typeof spec === 'object' && spec !== null && 'default' in spec ? spec : { default: spec };
      if (!['number', 'string', 'boolean'].includes(typeof described.default)) {
        refuse(`The parameter "${name}"`, spec, 'a number, a string, a boolean, or param(default, options)');
      }
      return [name, described];
    }),
  );
}

/** @internal The defaults, overridden by `given`, all checked. */
export function resolveParams(
  specs: ParamSpecs | undefined,
  given: Record<string, unknown>,
): Record<string, ParamValue> {
  const params = describeParams(specs);
  for (const name of Object.keys(given)) {
    if (Object.hasOwn(params, name)) continue;
    throw new ParamError(`The scenario has no parameter "${name}". ${suggest(name, Object.keys(params))}`);
  }
  const valueOf = (name: string): unknown => (Object.hasOwn(given, name) ? given[name] : undefined);
  return Object.fromEntries(
    Object.entries(params).map(([name, spec]) => [name, checked(name, spec, valueOf(name) ?? spec.default)]),
  );
}

function checked(name: string, spec: Param, value: unknown): ParamValue {
  const fail = (expected: string): never => {
    throw new ParamError(`The parameter "${name}" is ${show(value)}, but it must be ${expected}`);
  };
  const type = typeof spec.default;
  if (typeof value !== type || Number.isNaN(value)) {
    fail(type === 'boolean' ? 'true or false.' : `a ${type}, such as ${show(spec.default)}.`);
  }
  if (spec.choices && !spec.choices.includes(value as ParamValue)) {
    fail(`one of its choices. ${suggest(String(value), spec.choices.map(String))}`);
  }
  if (typeof value === 'number') {
    if (spec.integer && !Number.isInteger(value)) fail('a whole number.');
    if (value < (spec.min ?? -Infinity)) fail(`at least ${spec.min}.`);
    if (value > (spec.max ?? Infinity)) fail(`at most ${spec.max}.`);
  }
  return value as ParamValue;
}
