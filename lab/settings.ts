// Reads parameters from the text of a command line.
import { ParamError, type ParamSpecs, type ParamValue } from '../dsl/index.js';
import { describeParams, resolveParams, show } from '../dsl/probe.js';

/** The number that this text spells in decimal, if it does. `Number` alone would take "" for 0. */
export function parseNumber(text: string): number | undefined {
  return /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)$/i.test(text.trim()) && !Number.isNaN(Number(text))
    ? Number(text)
    : undefined;
}

/** Splits each `name=value` at its first equals sign. */
export function splitSettings(settings: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const setting of settings) {
    const at = setting.indexOf('=');
    if (at < 1) throw new ParamError(`--set got ${show(setting)}, but it takes name=value.`);
    const name = setting.slice(0, at);
    if (texts.has(name)) throw new ParamError(`--set gives "${name}" twice. Give it once.`);
    texts.set(name, setting.slice(at + 1));
  }
  return texts;
}

/** The value that `text` stands for, in the type of the parameter's default. It is checked. */
export function parseValue(specs: ParamSpecs | undefined, name: string, text: string): ParamValue {
  const type = typeof describeParams(specs)[name]?.default;
  let value: ParamValue = text;
  if (type === 'number') value = parseNumber(text) ?? text;
  if (type === 'boolean' && (text === 'true' || text === 'false')) value = text === 'true';
  return resolveParams(specs, { [name]: value })[name];
}

/** The parameters that a list of `name=value` sets. */
export function parseSettings(
  specs: ParamSpecs | undefined,
  settings: readonly string[],
): Record<string, ParamValue> {
  const texts = [...splitSettings(settings)];
  for (const [name, text] of texts) {
    const values = text.split(/[,:]/);
    const takesNumber = typeof describeParams(specs)[name]?.default === 'number';
    if (takesNumber && values.length > 1 && values.every((value) => parseNumber(value) !== undefined))
      throw new ParamError(
        `"${name}" is ${show(text)}, but one run takes one number, written with a point as in 0.5. For several, use sideband sweep.`,
      );
  }
  return Object.fromEntries(texts.map(([name, text]) => [name, parseValue(specs, name, text)]));
}
