import { checks, dBm, type Decider, type GainModel, type PathLoss } from '../../dsl/index.js';
import { readSource } from './decode.js';
import { Parameters, checkElement } from './mixim-parameters.js';
import { DECIDERS, MODELS, POSITIVE, type Kind, type Surroundings } from './mixim-types.js';
import { checkReadOptions, type ReadOptions } from './options.js';
import { excerpt, type Source } from './source.js';
import { parseXml, type XmlElement } from './xml.js';

/** Options of {@link readMiximConfig}: the settings that MiXiM takes from omnetpp.ini, and not from config.xml. */
export interface MiximOptions extends ReadOptions {
  /** The physical layer's `thermalNoise`, or Veins's `noiseFloor`, in milliwatts. Default −100 dBm. */
  readonly noise?: number;
  /** The physical layer's `sensitivity`, or Veins's `minPowerLevel`, in milliwatts. By default the noise level. */
  readonly sensitivity?: number;
  /** The connection manager's `sat`, in milliwatts. By default no signal is ignored. */
  readonly weakestLevel?: number;
  /** The connection manager's `alpha`, for path-loss models that name none. Default 3.5, or 2 with Decider80211p. */
  readonly exponent?: number;
  /** The connection manager's `carrierFrequency`, in hertz, if no model names one. Default 2.412 GHz. */
  readonly frequency?: number;
  /** A file of SUMO's polygons, for Veins's `SimpleObstacleShadowing`. */
  readonly obstacles?: string | URL;
}

/** The options of an `RFChannel` that a config.xml gives. They suit any packet type. */
export interface MiximConfig {
  /** The channel's models, if the file has `<AnalogueModels>`. */
  models?: (PathLoss | GainModel)[];
  /** The carrier frequency in hertz, if the file has models or a Decider80211p. */
  frequency?: number;
  /** The receivers' decider, if the file has a `<Decider>`. */
  decider?: Decider;
  /** The bandwidth in hertz, if the decider implies one. */
  bandwidth?: number;
  /** The noise in milliwatts, if the option `noise` was given. */
  noise?: number;
  /** The sensitivity in milliwatts, if the file has a decider or the option `sensitivity` was given. */
  sensitivity?: number;
  /** The level in milliwatts below which signals are ignored, if the option `weakestLevel` was given. */
  weakestLevel?: number;
}

const POWERS = ['noise', 'sensitivity', 'weakestLevel'] as const;

/**
 * Reads the config.xml of MiXiM or Veins as options for `new RFChannel(...)`. A file with only models or only a decider gives only
 * those, so the results of two files can be spread together.
 */
export function readMiximConfig(path: string | URL, options: MiximOptions = {}): MiximConfig {
  checkReadOptions('readMiximConfig', options, [...POWERS, 'exponent', 'frequency', 'obstacles']);
  if (options.exponent !== undefined) checks.nonNegative('readMiximConfig: exponent', options.exponent);
  const usualFrequency = checks.positive('readMiximConfig: frequency', options.frequency ?? 2.412e9);
  const config: MiximConfig = {};
  for (const name of POWERS) {
    const power = options[name];
    if (power !== undefined) config[name] = checks.milliwatts(`readMiximConfig: ${name}`, power);
  }

  const source = readSource(path, options);
  const { models, decider } = sectionsOf(source);
  checkTypes(source, models?.children ?? [], decider);
  const { obstacles } = options;
  if (
    obstacles !== undefined &&
    !models?.children.some((each) => typeOf(each) === 'SimpleObstacleShadowing')
  ) {
    const problem = 'There is no SimpleObstacleShadowing, so the option obstacles would have no effect.';
    source.fail(models?.line, problem, 'Add that model, or give readObstacles(...) to net.obstacle.');
  }
  const surroundings = {
    alpha: options.exponent ?? (decider && typeOf(decider) === 'Decider80211p' ? 2 : 3.5),
    polygons: obstacles === undefined ? undefined : readSource(obstacles, options),
  };
  let frequency: number | undefined;
  if (models) {
    config.models = models.children.map((element) => {
      const { made, given } = build(source, element, MODELS, surroundings);
      if (!given.has('carrierFrequency')) return made;
      const own = given.number('carrierFrequency', POSITIVE);
      if (own === (frequency ??= own)) return made;
      return given.fail(
        'carrierFrequency',
        `is ${own}, but an earlier model's is ${frequency}`,
        'Make them equal.',
      );
    });
    config.frequency = frequency ?? usualFrequency;
  }
  if (decider) {
    Object.assign(config, build(source, decider, DECIDERS, surroundings).made);
    if (frequency !== undefined && frequency !== config.frequency)
      source.notes.add(
        `The frequency is the decider's, ${config.frequency} Hz, not the models' ${frequency}.`,
      );
    config.sensitivity ??= config.noise ?? dBm(-100);
  }
  source.report(options.onNote);
  surroundings.polygons?.report(options.onNote);
  return config;
}

function sectionsOf(source: Source): { models?: XmlElement; decider?: XmlElement } {
  const root = parseXml(source);
  const remedy = 'A MiXiM config.xml has <AnalogueModels>, a <Decider> or both, inside <root>.';
  const sections = new Map<string, XmlElement>();
  // omnetpp.ini can point at any element, so a section may be a file by itself.
  const bare = root.name === 'AnalogueModels' || root.name === 'Decider';
  for (const section of bare ? [root] : root.children) {
    const { name, line } = section;
    if (name !== 'AnalogueModels' && name !== 'Decider')
      source.fail(line, `The element <${name}> is unknown.`, remedy);
    if (sections.has(name)) source.fail(line, `There is a second <${name}>.`, 'Keep one.');
    sections.set(name, section);
  }
  if (sections.size === 0) source.fail(root.line, `<${root.name}> has no models and no decider.`, remedy);
  if (!bare) checkElement(source, root, []);
  const models = sections.get('AnalogueModels');
  if (models) checkElement(source, models, []);
  for (const { name, line } of models?.children ?? []) {
    if (name !== 'AnalogueModel')
      source.fail(line, `The element <${name}> is unknown.`, '<AnalogueModels> holds only <AnalogueModel>.');
  }
  return { models, decider: sections.get('Decider') };
}

const typeOf = (element: XmlElement): string => element.attributes.type?.trim() ?? '';

/** Names all unknown types at once, which shows how far a file with models of its own is from being read. */
function checkTypes(source: Source, models: readonly XmlElement[], decider: XmlElement | undefined): void {
  const kindsOf = (element: XmlElement) => (element === decider ? DECIDERS : MODELS);
  const elements = decider ? [...models, decider] : models;
  const unknown = elements.filter((element) => !Object.hasOwn(kindsOf(element), typeOf(element)));
  if (unknown.length === 0) return;
  const named = unknown.slice(0, 10).map((element, i) => {
    const place = i > 0 ? ` on line ${element.line}` : '';
    return `${element.name} ${typeOf(element) ? excerpt(typeOf(element)) : 'with no type'}${place}`;
  });
  const known = [...new Set(unknown.map(kindsOf))].flatMap((kinds) => Object.keys(kinds));
  source.fail(
    unknown[0].line,
    `Unknown: ${named.join(', ')}${unknown.length > named.length ? ' and more' : ''}.`,
    `Choose from ${known.join(', ')}, or remove it and add your own to the channel's options.`,
  );
}

/** Any model or decider may have these. */
const IDLE = ['seed', 'debug', 'coreDebug'];

function build<T>(
  source: Source,
  element: XmlElement,
  kinds: Readonly<Record<string, Kind<T>>>,
  surroundings: Surroundings,
): { made: T; given: Parameters } {
  const kind = kinds[typeOf(element)];
  const idle = [...IDLE, ...(kind.idle ?? [])];
  const given = new Parameters(
    source,
    element,
    typeOf(element),
    [...kind.parameters, ...idle],
    kind.nestable,
  );
  for (const name of idle.filter((each) => given.has(each)))
    source.notes.add(
      `${typeOf(element)}: ${name} is ${excerpt(given.text(name)!).slice(1, -1)}, which has no effect.`,
    );
  return { made: kind.make(given, surroundings), given };
}
