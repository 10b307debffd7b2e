// MiXiM's and Veins's analogue models and deciders, in terms of ours.
import {
  bitErrorDecider,
  bpsk,
  breakpoint,
  dbpsk,
  fsk,
  jakes,
  logDistance,
  nakagami,
  oqpsk,
  packetErrors,
  shadowing,
  thresholdDecider,
  type Decider,
  type GainModel,
  type PathLoss,
} from '../../dsl/index.js';
import { isBusyFrom } from '../../dsl/probe.js';
import type { Limits, Parameters } from './mixim-parameters.js';
import type { Source } from './source.js';
import { obstacleShadowing } from './veins-obstacles.js';
import { decider80211p, nakagamiByDistance, twoRayInterference } from './veins-types.js';

/** What a model may need from outside config.xml. */
export interface Surroundings {
  /** The connection manager's path-loss exponent. */
  readonly alpha: number;
  readonly polygons: Source | undefined;
}

/** One value of the `type` attribute. */
export interface Kind<T> {
  readonly parameters: readonly string[];
  /** Parameters that it takes, but that change nothing here. */
  readonly idle?: readonly string[];
  /** An element that it may hold besides parameters. */
  readonly nestable?: string;
  make(given: Parameters, surroundings: Surroundings): T;
}

export const POSITIVE: Limits = [(value) => value > 0, 'above 0'];
const from = (least: number): Limits => [(value) => value >= least, `${least} or more`];
const range = (least: number, most: number): Limits => [
  (value) => value >= least && value <= most,
  `from ${least} to ${most}`,
];
const whole = (least: number, most: number): Limits => [
  (value) => Number.isInteger(value) && value >= least && value <= most,
  `a whole number from ${least} to ${most}`,
];
const RATIO: Limits = [(value) => value >= 0, 'a linear ratio, 0 or more, not decibels'];

export const MODELS: Readonly<Record<string, Kind<PathLoss | GainModel>>> = {
  SimplePathlossModel: {
    parameters: ['alpha', 'carrierFrequency'],
    make: (given, { alpha }) => logDistance({ exponent: given.number('alpha', from(0), alpha) }),
  },
  BreakpointPathlossModel: {
    parameters: ['L01', 'L02', 'alpha1', 'alpha2', 'breakpointDistance', 'carrierFrequency'],
    make: (given, { alpha }) =>
      breakpoint({
        distance: given.number('breakpointDistance', from(1)),
        nearExponent: given.number('alpha1', from(0), alpha),
        farExponent: given.number('alpha2', from(0), alpha),
        referenceLossDb: given.number('L01', from(0)),
        breakpointLossDb: given.number('L02', from(0)),
      }),
  },
  LogNormalShadowing: {
    parameters: ['mean', 'stdDev', 'interval'],
    make: (given) =>
      shadowing({
        per: 'frame',
        meanDb: given.number('mean', range(-1000, 1000)),
        sigmaDb: given.number('stdDev', range(0, 100)),
        coherenceTime: given.number('interval', POSITIVE),
      }),
  },
  JakesFading: {
    parameters: ['fadingPaths', 'delayRMS', 'interval', 'carrierFrequency'],
    make: (given) =>
      jakes({
        paths: given.number('fadingPaths', whole(1, 10_000)),
        delaySpread: given.number('delayRMS', from(0)),
        interval: given.number('interval', POSITIVE),
        subcarriers: 1,
      }),
  },
  PERModel: {
    parameters: ['packetErrorRate'],
    make: (given) => packetErrors({ probability: given.number('packetErrorRate', range(0, 1)) }),
  },
  SimpleObstacleShadowing: {
    parameters: ['carrierFrequency'],
    nestable: 'obstacles',
    make: (given, { polygons }) => obstacleShadowing(given, polygons),
  },
  TwoRayInterferenceModel: {
    parameters: ['DielectricConstant', 'carrierFrequency'],
    make: (given) => twoRayInterference(given.number('DielectricConstant', from(1))),
  },
  NakagamiFading: {
    parameters: ['constM', 'm', 'carrierFrequency'],
    make: (given) =>
      given.flag('constM') ? nakagami({ m: given.number('m', from(0.5)) }) : nakagamiByDistance(),
  },
};

/** MiXiM wants an SINR above its threshold. Ours lets one that is on it, to within rounding, pass. */
const strictly = (threshold: number): number => threshold * (1 + 1e-11);

const busyFromSensitivity: Decider['busy'] = (level, { sensitivity }) => isBusyFrom(level, sensitivity);

/** DBPSK at 1 and 2 Mb/s, and MiXiM's stand-ins for CCK above. */
function errorRate80211(sinr: number, rate: number): number {
  const ebN0 = (sinr * 20e6) / rate;
  const kilobits = Math.round(rate / 1e3);
  if (kilobits === 1000 || kilobits === 2000) return dbpsk(ebN0);
  return Math.min(0.5, (kilobits === 5500 ? 3 : 3.75) * bpsk(2 * ebN0));
}

type DeciderKind = Kind<{ decider: Decider; bandwidth?: number; frequency?: number }>;

const DECIDER_80211: DeciderKind = {
  parameters: ['threshold'],
  idle: ['centerFrequency'],
  make(given) {
    const threshold = strictly(given.number('threshold', RATIO));
    const modulation = (sinr: number, rate: number) => (sinr < threshold ? 0.5 : errorRate80211(sinr, rate));
    const decider = bitErrorDecider({ modulation, syncBits: 48, lock: true });
    return { decider: { ...decider, threshold, busy: busyFromSensitivity }, bandwidth: 22e6 };
  },
};

export const DECIDERS: Readonly<Record<string, DeciderKind>> = {
  SNRThresholdDecider: {
    parameters: ['snrThreshold', 'threshold', 'busyThreshold'],
    make(given) {
      if (given.has('snrThreshold') && given.has('threshold'))
        given.fail('threshold', 'is another name for snrThreshold', 'Keep one.');
      const threshold = strictly(given.number(given.has('threshold') ? 'threshold' : 'snrThreshold', RATIO));
      const milliwatts: Limits = [(value) => value >= 0, 'in milliwatts, 0 or more, not dBm'];
      const busyAbove = given.has('busyThreshold') ? given.number('busyThreshold', milliwatts) : undefined;
      const busy: Decider['busy'] = (level, { noise, sensitivity }) =>
        level + noise > (busyAbove ?? sensitivity);
      return { decider: { ...thresholdDecider({ threshold, lock: true }), busy } };
    },
  },
  Decider80211: DECIDER_80211,
  // Here the battery belongs to the radio, and a channel is a frequency.
  Decider80211Battery: { ...DECIDER_80211, idle: ['centerFrequency', 'decodingCurrentDelta'] },
  Decider80211MultiChannel: { ...DECIDER_80211, idle: ['centerFrequency', 'decodingCurrentDelta'] },
  Decider80211p: {
    parameters: ['centerFrequency'],
    idle: ['collectCollisionStatistics'],
    make: (given) => ({
      decider: decider80211p(),
      bandwidth: 10e6,
      frequency: given.number('centerFrequency', POSITIVE),
    }),
  },
  Decider802154Narrow: {
    parameters: ['sfdLength', 'berLowerBound', 'modulation'],
    make(given) {
      const syncBits = given.number('sfdLength', whole(0, 10_000));
      const floor = given.number('berLowerBound', range(0, 0.5));
      const curve = given.choice('modulation', { msk: bpsk, gfsk: fsk, oqpsk16: oqpsk });
      const decider = bitErrorDecider({
        modulation: (sinr) => Math.max(floor, curve(sinr)),
        syncBits,
        lock: true,
      });
      return { decider: { ...decider, busy: busyFromSensitivity } };
    },
  },
};
