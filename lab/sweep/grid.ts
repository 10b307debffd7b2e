import { ParamError, type Param, type ParamSpecs, type ParamValue } from '../../dsl/index.js';
import { describeParams, resolveParams, show } from '../../dsl/probe.js';
import { groupsBy } from '../groups.js';
import { parseValue, splitSettings } from '../settings.js';
import { toJson, type SweepManifest } from './format.js';

const MAX_POINTS = 100_000;

export type Params = Record<string, ParamValue>;

export type Grid = Pick<SweepManifest, 'axes' | 'params'>;

/** Checks every value, so that a slip shows before the first run rather than hours later. */
export function makeGrid(
  specs: ParamSpecs | undefined,
  params: Readonly<Record<string, ParamValue | readonly ParamValue[]>>,
): Grid {
  const given = Object.entries(params).map(([name, values]) => ({ name, values: [values].flat() }));
  demandFew(given.reduce((size, { values }) => size * values.length, 1));
  for (const { name, values } of given) {
    if (values.length === 0) throw new ParamError(`"${name}" has no values. Give it at least one.`);
    if (values.includes(Infinity) && values.includes(-Infinity)) {
      throw new ParamError(
        `"${name}" takes both Infinity and -Infinity, which a run's JSON writes alike. Use a large number for one.`,
      );
    }
    const seen = new Set<ParamValue>();
    for (const value of values) {
      resolveParams(specs, { [name]: value });
      if (seen.has(value)) throw new ParamError(`"${name}" takes ${show(value)} twice. List it once.`);
      seen.add(value);
    }
  }
  const first = Object.fromEntries(given.map(({ name, values }) => [name, values[0]]));
  return { axes: given.filter(({ values }) => values.length > 1), params: resolveParams(specs, first) };
}

/** The axes with further numbers. One that is in rising order stays so. */
export function withValues(
  { axes }: Grid,
  added: Readonly<Record<string, readonly number[]>>,
): Pick<Grid, 'axes'> {
  const extended = axes.map(({ name, values }) => {
    if (!Object.hasOwn(added, name)) return { name, values };
    const all = [...new Set([...values, ...added[name]])];
    const rises = values.every((value, i) => i === 0 || value > values[i - 1]);
    return { name, values: rises ? all.sort((a, b) => Number(a) - Number(b)) : all };
  });
  demandFew(extended.reduce((size, { values }) => size * values.length, 1));
  return { axes: extended };
}

/** Points that differ in one parameter alone, in the order of its numbers. Infinite ones are left out. */
export function curvesAlong<P extends { readonly params: Params }>(
  parameter: string,
  points: readonly P[],
): P[][] {
  const finite = points.filter(({ params }) => Number.isFinite(params[parameter]));
  return groupsBy(finite, ({ params }) => toJson({ ...params, [parameter]: 0 })).map((curve) =>
    curve.sort((a, b) => Number(a.params[parameter]) - Number(b.params[parameter])),
  );
}

/** The grid's points, with the last axis varying fastest. */
export function pointsOf({ axes, params }: Grid): Params[] {
  return axes.reduce(
    (points, { name, values }) =>
      points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [params],
  );
}

function demandFew(points: number | bigint): void {
  if (points <= MAX_POINTS) return;
  throw new ParamError(`The grid has ${points} points, and the limit is ${MAX_POINTS}. Take larger steps.`);
}

/** Reads each `name=a,b,c`. For a number, an item can be a range; in text, `\,` is a comma. */
export function parseGrid(
  specs: ParamSpecs | undefined,
  settings: readonly string[],
): Record<string, ParamValue[]> {
  const entries = [...splitSettings(settings)].map(([name, list]) => {
    const param = describeParams(specs)[name] as Param | undefined;
    const numeric = typeof param?.default === 'number';
    const items = list.split(/(?<!\\),/).flatMap((item) => wordsOf(item.replaceAll('\\,', ','), param));
    const texts = items.flatMap((item) => (numeric && item.includes(':') ? expandRange(name, item) : item));
    return [name, texts.map((text) => parseValue(specs, name, text))] as const;
  });
  return Object.fromEntries(entries);
}

/** PowerShell hands a,b over as "a b". Only in free text can a space be a part of one value. */
function wordsOf(item: string, param: Param | undefined): string[] {
  if (typeof param?.default !== 'string') return item.trim().split(/(?<![\s:])\s+(?![\s:])/);
  const choices: readonly unknown[] = param.choices ?? [];
  const words = item.split(' ');
  return !choices.includes(item) && words.every((word) => choices.includes(word)) ? words : [item];
}

/** The settings of free text that may be lists which PowerShell has taken the commas from. */
export function doubtfulLists(specs: ParamSpecs | undefined, grid: Record<string, ParamValue[]>): string[] {
  return Object.entries(grid)
    .filter(
      ([name, values]) =>
        values.length === 1 && / /.test(String(values[0])) && !describeParams(specs)[name].choices,
    )
    .map(([name, [value]]) => `${name}=${value}`);
}

/** Counts in decimal, so that 0.1:0.3:0.1 ends at the very 0.3 that `run --set` would give. */
function expandRange(name: string, range: string): string[] {
  const refuse = (remedy: string): never => {
    throw new ParamError(`The range ${show(range)} for "${name}" cannot be used. ${remedy}`);
  };
  const texts = range.split(':');
  if (texts.length === 2) texts.push('1');
  const parts = texts.map((text) => {
    const match = /^([+-]?(?=\.?\d)\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i.exec(text.trim());
    if (!match || texts.length > 3) return refuse('Write from:to:step, such as 0.1:2:0.1.');
    return { digits: BigInt(match[1] + match[2]), exponent: Number(match[3] ?? 0) - match[2].length };
  });
  const unit = Math.min(...parts.map(({ exponent }) => exponent));
  const [from, to, step] = parts.map(({ digits, exponent }) => digits * 10n ** BigInt(exponent - unit));
  if (step === 0n || (to - from) * step < 0n)
    refuse('Its step does not lead to its end. Write from:to:step.');
  const size = (to - from) / step + 1n;
  if (size === 1n && to !== from) refuse('Its step is longer than the range. The order is from:to:step.');
  demandFew(size);
  return Array.from({ length: Number(size) }, (_, i) => `${from + BigInt(i) * step}e${unit}`);
}
