// Noise from a recording: replayed, or drawn from a Markov chain that is fitted to it.
import { finite, flag, oneOf, positive, refuse } from '../../errors.js';
import { isList } from '../../mapping/keys.js';
import { derive, type Key } from '../../random/key.js';
import { hashedUniform } from '../../random/random.js';
import { dBm } from '../../units.js';
import type { AmbientNoise } from '../api/model.js';
import { checkOptions } from './options.js';

/** Options of {@link measuredNoise}. */
export interface MeasuredNoiseOptions {
  /** What a radio read while nothing of the network was sent, in dBm. */
  levelsDbm: ArrayLike<number>;
  /** The seconds from one reading to the next. */
  interval: number;
  /**
   * With 'replay', the default, the readings are played over and over. With 'markov', new ones are drawn from
   * a chain that is fitted to them. That keeps the share of time above any level, and the mean length of the
   * bursts there.
   */
  mode?: 'replay' | 'markov';
  /** Whether all radios have the same noise, replayed from its start. By default each has its own. */
  shared?: boolean;
}

/** The chain starts afresh after so many readings, so that any time can be asked for without all that came before. */
const BLOCK = 1024;
/** Fewer would leave a chain little to choose from. */
const LEAST_TO_FIT = 100;

/** Noise that varies as in a recording, for the option `ambientNoise`. */
export function measuredNoise(options: MeasuredNoiseOptions): AmbientNoise {
  const name = 'measuredNoise';
  checkOptions(name, options, ['levelsDbm', 'interval', 'mode', 'shared']);
  const interval = positive(`${name}: interval`, options.interval);
  const mode = oneOf(`${name}: mode`, options.mode ?? 'replay', ['replay', 'markov']);
  const shared = flag(`${name}: shared`, options.shared ?? false);
  const least = mode === 'markov' ? LEAST_TO_FIT : 1;
  if (!isList(options.levelsDbm) || options.levelsDbm.length < least)
    refuse(`${name}: levelsDbm`, options.levelsDbm, `a list of ${least} or more readings in dBm`);
  const readings = Array.from(options.levelsDbm, (level, i) =>
    level < 0 && level > -Infinity
      ? level
      : refuse(`${name}: levelsDbm[${i}]`, finite(`${name}: levelsDbm[${i}]`, level), 'in dBm, such as -98'),
  );
  const levels = readings.map(dBm);
  const chain = mode === 'markov' ? new Chain(readings) : undefined;
  return {
    interval,
    levelsAt({ keys }) {
      const key = derive(shared ? keys.channel : keys.radio, name);
      if (!chain) {
        const start = shared ? 0 : Math.floor(hashedUniform(key, 0) * levels.length);
        return (sample) => levels[(start + sample) % levels.length];
      }
      // A frame may lie across the border of two blocks.
      const blocks: { number: number; places: Uint32Array }[] = [];
      return (sample) => {
        const number = Math.floor(sample / BLOCK);
        if (blocks[number % 2]?.number !== number)
          blocks[number % 2] = { number, places: chain.draw(derive(key, number)) };
        return levels[blocks[number % 2].places[sample % BLOCK]];
      };
    },
  };
}

/** Its states are the readings in whole decibels. The recording is taken as a circle, so every state has a sequel. */
class Chain {
  /** For each place in the recording, the places that come after a reading like it. */
  private readonly sequels: (readonly number[])[];

  constructor(readings: readonly number[]) {
    const byState = new Map<number, number[]>();
    this.sequels = readings.map((reading, place) => {
      const sequels = byState.get(Math.round(reading)) ?? [];
      byState.set(Math.round(reading), sequels);
      sequels.push((place + 1) % readings.length);
      return sequels;
    });
  }

  /** A block's places in the recording. */
  draw(key: Key): Uint32Array {
    const places = new Uint32Array(BLOCK);
    places[0] = Math.floor(hashedUniform(key, 0) * this.sequels.length);
    for (let i = 1; i < BLOCK; i++) {
      const sequels = this.sequels[places[i - 1]];
      places[i] = sequels[Math.floor(hashedUniform(key, i) * sequels.length)];
    }
    return places;
  }
}
