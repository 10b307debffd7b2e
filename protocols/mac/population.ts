import { timer } from 'sideband';
import type { Network, Packet, Process, Station } from 'sideband';
import { knownKeys, nonNegative, refuse } from '../checks.js';
import type { Layer } from '../layer.js';

/** Options of {@link infinitePopulation}. */
export interface PopulationOptions<P extends Packet> {
  /** Attempts per second, over the whole population. */
  rate: number;
  /** The packet that each attempt sends. */
  packet: P;
  /** Gives a new station its MAC. */
  mac: (station: Station) => Layer<P>;
  /**
   * Seconds for which a station is not used again. With carrier sense, give the propagation delay: until its frame
   * has passed everybody else, the sender alone would find the channel idle. Default 0.
   */
  rest?: number;
}

/**
 * The textbooks' infinite population: Poisson attempts, each by a station that has nothing else to do. Stations are
 * used again when they are free and made when none is, so no attempt ever queues, and only a few stations exist.
 */
export function infinitePopulation<P extends Packet>(net: Network, options: PopulationOptions<P>): void {
  knownKeys('infinitePopulation', options, ['rate', 'packet', 'mac', 'rest']);
  const { packet, mac } = options;
  const rate = nonNegative('infinitePopulation: rate', options.rate);
  const rest = nonNegative('infinitePopulation: rest', options.rest ?? 0);
  if (typeof mac !== 'function')
    refuse('infinitePopulation: mac', mac, 'a function, such as (station) => aloha(station, air)');
  const free: Layer<P>[] = [];

  function* attempt(layer: Layer<P>): Process {
    yield* layer.send(packet);
    if (rest > 0) yield* timer(rest);
    free.push(layer);
  }

  const source = net.station();
  source.spawn(function* arrivals(): Process {
    const random = source.random.stream('traffic');
    while (rate > 0) {
      yield* timer(random.exponential(1 / rate));
      const layer = free.pop() ?? mac(net.station());
      layer.station.spawn(attempt, layer);
    }
  });
}
