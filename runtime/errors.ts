/** A mistake in what the user wrote or supplied. Its message names the cause and the remedy. */
export class SidebandError extends Error {
  /** The name of the error's class. */
  override name = 'SidebandError';
}

/** A short rendering of any value, for messages. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return `the function ${value.name || '(anonymous)'}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a promise';
  if (Symbol.toStringTag in value && value[Symbol.toStringTag] === 'Generator') return 'a generator';
  try {
    const text = JSON.stringify(value);
    return text.length > 60 ? `${text.slice(0, 57)}...` : text;
  } catch {
    return kindOf(value);
  }
}

function kindOf(value: object): string {
  const kind = value.constructor?.name ?? 'Object';
  if (kind === 'Object' || kind === 'Array') return `an ${kind.toLowerCase()}`;
  return `${/^([AEIOU]|RF)/.test(kind) ? 'an' : 'a'} ${kind}`;
}

export function refuse(what: string, value: unknown, expected: string): never {
  throw new SidebandError(`${what} is ${show(value)}, but it must be ${expected}.`);
}

export function finite(what: string, value: number): number {
  return Number.isFinite(value) ? value : refuse(what, value, 'a finite number');
}

export function positive(what: string, value: number): number {
  return Number.isFinite(value) && value > 0 ? value : refuse(what, value, 'a finite number above 0');
}

export function nonNegative(what: string, value: number): number {
  return Number.isFinite(value) && value >= 0 ? value : refuse(what, value, 'a finite number, 0 or more');
}

export function between(what: string, value: number, min: number, max: number): number {
  const fits = typeof value === 'number' && value >= min && value <= max;
  return fits ? value : refuse(what, value, `between ${min} and ${max}`);
}

export function wholeNumber(what: string, value: number, min = 0, max = Infinity): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  return refuse(
    what,
    value,
    `a whole number${max < Infinity ? ` from ${min} to ${max}` : `, ${min} or more`}`,
  );
}

/** A count that may be unlimited, such as a queue's length. */
export function limit(what: string, value: number, min = 0): number {
  const fits = value === Infinity || (Number.isInteger(value) && value >= min);
  return fits ? value : refuse(what, value, `a whole number, ${min} or more, or Infinity`);
}

export function flag(what: string, value: boolean): boolean {
  return typeof value === 'boolean' ? value : refuse(what, value, 'true or false');
}

/** Checks a power. A negative one is nearly always a figure in dBm. */
export function milliwatts(what: string, value: number): number {
  if (value < 0) refuse(what, value, `0 or more: powers are in milliwatts. For dBm, write dBm(${value})`);
  return nonNegative(what, value);
}

export function oneOf<T>(what: string, value: T, choices: readonly T[]): T {
  return choices.includes(value) ? value : refuse(what, value, `one of ${choices.map(show).join(', ')}`);
}

/** The transceiver's options that are most often given to a MAC by mistake. */
const RADIO_OPTIONS = ['rate', 'power', 'preamble', 'frequency', 'sensitivity', 'noise', 'decider'];

/** Refuses a misspelt option, which JavaScript would ignore in silence. */
export function knownKeys(what: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new SidebandError(
      `${what} was given ${show(options)}, but it takes an object of options: { ${known.join(', ')} }.`,
    );
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    if (Object.getPrototypeOf(options) !== Object.prototype && options.constructor?.name) {
      throw new SidebandError(
        `${what} was given ${kindOf(options)} where its options belong. Check the order of its arguments.`,
      );
    }
    const remedy =
      known.includes('radio') && RADIO_OPTIONS.includes(key)
        ? `The transceiver's options go in radio: { ${key}: ... }.`
        : suggest(key, known);
    throw new SidebandError(`${what} has no option "${key}". ${remedy}`);
  }
}

/** For an author's object, which may have members of its own: refuses one that is a letter off a member that it lacks. */
export function refuseMisspelt(what: string, object: object, members: readonly string[]): void {
  if (Object.getPrototypeOf(object) !== Object.prototype) return;
  for (const key of Object.keys(object)) {
    const meant = members.find(
      (member) => !(member in object) && editDistance(key.toLowerCase(), member.toLowerCase()) <= 1,
    );
    if (meant)
      throw new SidebandError(`${what} has "${key}", which would never be used. Did you mean "${meant}"?`);
  }
}

/** A sentence that offers the nearest of `known`, or lists them all when none is near. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none.';
  // Case counts for little: just enough to break ties.
  const distances = known.map(
    (other) => editDistance(name.toLowerCase(), other.toLowerCase()) + editDistance(name, other) / 100,
  );
  const least = Math.min(...distances);
  const near = Math.floor(least) <= Math.max(2, name.length / 3);
  return near ? `Did you mean "${known[distances.indexOf(least)]}"?` : `Choose from: ${known.join(', ')}.`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}
