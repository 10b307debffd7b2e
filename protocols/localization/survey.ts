// What the multi-hop algorithms share: anchors' positions spread by distance vector, and neighbours trade estimates.
import { timer } from 'sideband';
import type { Packet, Point, Process, Station } from 'sideband';
import { knownKeys, wholeNumber } from '../checks.js';
import type { Delivery, Layer } from '../layer.js';
import { Attachment } from '../net/attachment.js';
import { LOCALIZER_OPTIONS, localizerSettings, separation } from './localizer.js';
import type { Localizer, LocalizerOptions } from './localizer.js';
import type { Ranging } from './ranging.js';

/** Options that the multi-hop localization protocols take. */
export interface MultiHopOptions extends LocalizerOptions {
  /** How many of the nearest anchors a station uses and passes on. Default 6. */
  anchorLimit?: number;
  /** How many times each change is broadcast, in case some are lost. Default 3. */
  repeats?: number;
}

/** A place where an anchor is or was, as one station knows it. */
export interface Landmark {
  readonly place: string;
  readonly position: Point;
  readonly hops: number;
  /** The least sum of ranges along a path to it; Infinity without ranging. */
  readonly length: number;
  /** The anchor's figure for the metres in a hop, and how often it has revised that. */
  readonly hopSize: number | undefined;
  readonly revision: number;
  /** The neighbour on the path with the fewest hops. */
  readonly via: string;
}

/** What a station believes of its own position. */
export interface Belief {
  readonly position: Point;
  /** From 0 to 1; anchors have 1. */
  readonly confidence: number;
  /** Whether it is tied to the anchors firmly enough to have only one possible position. */
  readonly sound: boolean;
  /** In n-hop multilateration: the neighbours that it leans on if it has none to spare, and none if it is unsound. */
  readonly supports?: readonly string[];
  /** In n-hop multilateration: whether the position is past the coarse first one. */
  readonly fitted?: boolean;
  /** Whether a chain of fixes leads here from the anchors, none of which had a mirror image. */
  readonly grounded?: boolean;
}

/** What an algorithm adds to a station's adverts. */
export interface Notes {
  readonly bits: number;
}

/** Metres, by the place at the other end. */
export type RangeTable = Readonly<Record<string, number | undefined>>;

/** The bits of a name and a distance. */
export const RANGE_BITS = 32;

/** How an algorithm takes part in the rounds. */
interface Algorithm<N> {
  /** Called in each round, unless the station is an anchor. */
  think(): void;
  /** Called in each round before that, at anchors too. */
  prepare?(): void;
  notes?(): N | undefined;
  /** Whether a belief is good enough to give out as the station's position. By default all are. */
  readonly vouchesFor?: ((belief: Belief) => boolean) | undefined;
  doubts?(belief: Belief): boolean;
}

interface Advert<N> extends Packet {
  /** The sender's id, which only the results read. */
  readonly id: number;
  /** Whether the sender has just started, and so missed what was said before. */
  readonly isNew: boolean;
  readonly notes: N | undefined;
  /** What the sender has measured, if that is news. */
  readonly ranges: RangeTable | undefined;
  /** Names the sender where it stands: a moving anchor is a new neighbour at each place. */
  readonly place: string;
  readonly landmarks: readonly Landmark[];
  readonly belief: Belief | undefined;
}

/** A neighbour's last word, and the measured metres to it. */
export interface Contact<N> {
  advert: Advert<N>;
  distance: number | undefined;
  measuring: boolean;
  /** What it last said that it had measured. */
  ranges?: RangeTable | undefined;
}

/** A neighbour at a known distance: the mean of what the two ends measured, if they trade ranges. */
export interface Neighbour<N = Notes> {
  readonly advert: Advert<N>;
  readonly distance: number;
  readonly ranges: RangeTable | undefined;
}

const meanOfBoth = (there: number | undefined, back: number | undefined): number | undefined =>
  there !== undefined && back !== undefined ? (there + back) / 2 : (there ?? back);

/** The metres between two neighbours, if either has told. */
export const rangeBetween = (a: Neighbour, b: Neighbour): number | undefined =>
  meanOfBoth(a.ranges?.[b.advert.place], b.ranges?.[a.advert.place]);

/** One station's knowledge of anchors and neighbours. An algorithm turns that into a `belief` once a round. */
export class Survey<N extends Notes = Notes> {
  readonly settings: Required<LocalizerOptions>;
  readonly contacts = new Map<string, Contact<N>>();
  belief: Belief | undefined = undefined;
  /** The rounds since the nearest landmarks last changed. */
  quietRounds = 0;
  /** Whether it tells its neighbours what it has measured. */
  tradesRanges = false;
  private readonly link: Attachment<Advert<N>>;
  private readonly landmarks = new Map<string, Landmark>();
  private readonly anchorLimit: number;
  private readonly repeats: number;
  private own: Landmark | undefined = undefined;
  private firstRangedAt: Point | undefined = undefined;
  private places = 0;
  private revisions = 0;
  /** How many more rounds it has something to say in. */
  private unsaid = 0;
  private sent = 0;
  /** How many more adverts carry its ranges. */
  private rangesUnsaid = 0;

  constructor(
    readonly name: string,
    lower: Layer,
    options: MultiHopOptions,
    ownOptions: readonly string[],
    readonly ranging?: Ranging,
    /** What makes a landmark near. */
    private readonly metric: 'hops' | 'length' = 'hops',
  ) {
    knownKeys(name, options, [...LOCALIZER_OPTIONS, 'anchorLimit', 'repeats', ...ownOptions]);
    this.settings = localizerSettings(name, options);
    const least = this.settings.dimensions + 1;
    this.anchorLimit = wholeNumber(`${name}: anchorLimit`, options.anchorLimit ?? 6, least);
    this.repeats = wholeNumber(`${name}: repeats`, options.repeats ?? 3, 1);
    this.link = new Attachment(lower, name, (advert, delivery) => this.hear(advert, delivery));
    this.station.onCrash(() => {
      this.contacts.clear();
      this.landmarks.clear();
      this.belief = undefined;
      this.sent = 0;
    });
  }

  get station(): Station {
    return this.link.station;
  }

  /** Its name among its neighbours. */
  get place(): string {
    return this.own?.place ?? `${this.link.address}`;
  }

  /** The nearest landmarks, nearest first. */
  nearest(): Landmark[] {
    const { metric } = this;
    return [...this.landmarks.values()]
      .sort((a, b) => a[metric] - b[metric] || (a.place < b.place ? -1 : 1))
      .slice(0, this.anchorLimit);
  }

  /** The neighbours whose distances it has measured. */
  ranged(): Neighbour<N>[] {
    const { place } = this;
    const neighbours: Neighbour<N>[] = [];
    for (const { advert, distance, ranges } of this.contacts.values())
      if (distance !== undefined)
        neighbours.push({ advert, ranges, distance: meanOfBoth(distance, ranges?.[place])! });
    return neighbours;
  }

  /** Whether it is an anchor that has not always stood where it does, so that its ranges are from different places. */
  get hasMoved(): boolean {
    if (!this.settings.anchor) return false;
    const { position } = this.station;
    return this.places > 1 || separation(this.firstRangedAt ?? position, position, 3) > 0;
  }

  /** Makes it tell its neighbours what it knows. */
  announce(): void {
    this.unsaid = this.repeats;
  }

  /** Starts the rounds. */
  start(algorithm: Algorithm<N>): Localizer {
    const { station, link, settings, ranging } = this;
    const { vouchesFor = () => true } = algorithm;
    const { anchor, dimensions, interval } = settings;
    const messages = station.net.counter(`${link.protocol}.messages`);
    const round = (): Advert<N> | undefined => {
      if (anchor) this.surveyOwnPlace();
      algorithm.prepare?.();
      if (!anchor) algorithm.think();
      this.quietRounds++;
      return this.unsaid-- > 0 ? this.advert(algorithm.notes?.()) : undefined;
    };
    const greet = (): void => this.announce();
    station.spawn(function* rounds(): Process {
      greet();
      while (true) {
        yield* timer(interval * link.random.uniform(0.5, 1.5));
        const advert = round();
        if (!advert) continue;
        messages.add();
        yield* link.send(advert);
      }
    });
    const position = (): Point | undefined =>
      anchor ? station.position : this.belief && vouchesFor(this.belief) ? this.belief.position : undefined;
    const doubtful = (): boolean =>
      !anchor && position() !== undefined && algorithm.doubts?.(this.belief!) === true;
    // A moving anchor does not keep where it took each range.
    const measured = (): Localizer['measured'] =>
      (this.hasMoved ? [] : this.ranged()).map(({ advert: { id, landmarks } }) => ({
        to: id,
        at: landmarks[0]?.hops === 0 ? landmarks[0].position : undefined,
      }));
    return {
      station,
      anchor,
      dimensions,
      get position() {
        return position();
      },
      get doubtful() {
        return doubtful();
      },
      ranging,
      get measured() {
        return ranging && measured();
      },
    };
  }

  private tellRanges(): void {
    if (this.tradesRanges) this.rangesUnsaid = this.repeats;
    this.announce();
  }

  private rangeTable(): RangeTable {
    const measured = [...this.contacts].filter(([, { distance }]) => distance !== undefined);
    return Object.fromEntries(measured.map(([place, { distance }]) => [place, distance]));
  }

  private advert(notes: N | undefined): Advert<N> {
    const { own, belief } = this;
    const landmarks = own ? [own, ...this.nearest()] : this.nearest();
    const positionBits = 16 * this.settings.dimensions;
    const bits =
      32 + positionBits + landmarks.length * (56 + positionBits) + 16 * (belief?.supports?.length ?? 0);
    const [{ id }, isNew] = [this.station, this.sent++ < this.repeats];
    const ranges = this.rangesUnsaid-- > 0 && !this.hasMoved ? this.rangeTable() : undefined;
    const moreBits = (notes?.bits ?? 0) + RANGE_BITS * Object.keys(ranges ?? {}).length;
    return { bits: bits + moreBits, id, isNew, place: this.place, landmarks, belief, notes, ranges };
  }

  /** An anchor names each new place, and works out the metres in a hop from its hops to other anchors. */
  private surveyOwnPlace(): void {
    const { position } = this.station;
    if (!this.own || separation(this.own.position, position, 3) > 0) {
      const place = `${this.link.address}@${this.places++}`;
      // Its paths to other anchors began somewhere else.
      if (this.own) this.landmarks.clear();
      this.own = { place, position, hops: 0, length: 0, hopSize: undefined, revision: 0, via: place };
      this.announce();
    }
    this.belief = { position, confidence: 1, sound: true, grounded: true };
    let [metres, hops] = [0, 0];
    for (const other of this.nearest()) {
      metres += separation(other.position, position, this.settings.dimensions);
      hops += other.hops;
    }
    if (hops === 0 || metres / hops === this.own.hopSize) return;
    this.own = { ...this.own, hopSize: metres / hops, revision: ++this.revisions };
    this.announce();
  }

  private hear(advert: Advert<N>, delivery: Delivery): void {
    const { ranging } = this;
    const known = this.contacts.get(advert.place);
    const contact: Contact<N> = known ?? { advert, distance: undefined, measuring: false };
    this.contacts.set(advert.place, contact);
    contact.advert = advert;
    contact.ranges = advert.ranges ?? contact.ranges;
    // One that knows nothing may have just started, and missed all the news.
    if (advert.landmarks.length === 0 && (this.own || this.landmarks.size > 0)) this.announce();
    // Ranges are taken from adverts, so a newcomer needs one from every neighbour.
    if (ranging && advert.isNew && this.rangesUnsaid <= 0) this.tellRanges();
    if (!ranging || contact.distance !== undefined) return this.absorb(contact);
    if (contact.measuring) return;
    contact.measuring = true;
    this.firstRangedAt ??= this.station.position;
    const absorb = (): void => {
      if (this.tradesRanges && contact.distance !== undefined) this.tellRanges();
      this.absorb(contact);
    };
    this.station.spawn(function* measure(): Process {
      contact.distance = yield* ranging.measure(delivery);
      contact.measuring = false;
      absorb();
    });
  }

  private absorb({ advert, distance = Infinity }: Contact<N>): void {
    const changed = new Set<string>();
    for (const offer of advert.landmarks) {
      const { place } = offer;
      if (place === this.own?.place) continue;
      const old = this.landmarks.get(place);
      const hops = Math.min(offer.hops + 1, old?.hops ?? Infinity);
      const length = Math.min(offer.length + distance, old?.length ?? Infinity);
      if (hops === old?.hops && length === old.length && offer.revision <= old.revision) continue;
      const newer = old && old.revision > offer.revision ? old : offer;
      this.landmarks.set(place, { ...newer, hops, length, via: hops === old?.hops ? old.via : advert.place });
      changed.add(place);
    }
    if (changed.size === 0 || !this.nearest().some(({ place }) => changed.has(place))) return;
    this.quietRounds = 0;
    this.announce();
  }
}
