// What became of each packet, worked out from its layers' events and its frames' fates.
import type { Deed, Journeys } from '../report/journeys.js';
import { grouped } from './intervals.js';
import type { RunIndex } from './run-index.js';

/** A packet is lost if it was sent and did not arrive, and no layer gave it up. */
export const ENDS = ['delivered', 'dropped', 'lost', 'under way'] as const;

export interface Summary {
  readonly outcome: (typeof ENDS)[number];
  /** Of a dropped or lost one. */
  readonly reason: string;
  /** The stations at which the layer that first had it handed it up. */
  readonly arrivals: number;
  /** Where it arrived, or else was to go. Null for all. */
  readonly destination: number | null;
  /** Until its arrival, or the last of a broadcast's. */
  readonly delay: number | undefined;
  /** The stations on its way there, or as far as it got. */
  readonly route: readonly number[];
  readonly hops: number;
  /** In the lowest layer that reports any. */
  readonly attempts: number;
}

export type Step = { readonly time: number; readonly station: number } & (
  { readonly deed: Deed; readonly frame?: undefined } | { readonly deed?: undefined; readonly frame: number }
);

export class JourneyIndex {
  private readonly rows: Map<string, number>;
  private readonly packetOfFrame = new Map<number, number>();
  /** By packet: rows of the events, and of the frames. */
  private readonly eventsOf: number[][];
  private readonly framesOf: number[][];
  private readonly summaries: Summary[] = [];

  constructor(
    private readonly index: RunIndex,
    readonly journeys: Journeys,
  ) {
    const { packets, events, carried } = journeys;
    this.rows = new Map(packets.id.map((id, row) => [id, row]));
    this.eventsOf = grouped(events.packet, packets.id.length);
    this.framesOf = packets.id.map(() => []);
    carried.frame.forEach((number, i) => {
      const frame = index.rowOf(number);
      if (frame === undefined) return;
      this.framesOf[carried.packet[i]].push(frame);
      this.packetOfFrame.set(number, carried.packet[i]);
    });
  }

  rowOf(id: string | undefined): number | undefined {
    return this.rows.get(id!);
  }

  /** The packet in the frame with this number. */
  carriedBy(frame: number | undefined): number | undefined {
    return this.packetOfFrame.get(frame!);
  }

  /** Its events and frames, in order. */
  steps(packet: number): Step[] {
    const { events, deeds } = this.journeys;
    const { frames } = this.index.data;
    const steps: Step[] = this.eventsOf[packet].map((event) => ({
      time: events.time[event],
      station: events.station[event],
      deed: deeds[events.deed[event]],
    }));
    for (const frame of this.framesOf[packet])
      steps.push({ time: frames.start[frame], station: this.index.senderOf(frame), frame });
    return steps.sort((a, b) => a.time - b.time);
  }

  summary(packet: number): Summary {
    return (this.summaries[packet] ??= this.summarise(packet));
  }

  private summarise(packet: number): Summary {
    const { packets, events, deeds } = this.journeys;
    const to = packets.to[packet];
    /** By station, when. */
    const arrivals = new Map<number, number>();
    const sends = new Map<string, number>();
    const attempts = new Map<string, number>();
    let [open, drop, isAcknowledged] = [0, undefined as string | undefined, false];
    for (const event of this.eventsOf[packet]) {
      const [layer, what, reason] = deeds[events.deed[event]];
      const station = events.station[event];
      const isTop = layer === packets.layer[packet];
      if (what === 'attempt') attempts.set(layer, (attempts.get(layer) ?? 0) + 1);
      else if (what === 'delivered') {
        if (isTop && !arrivals.has(station)) arrivals.set(station, events.time[event]);
      } else if (what !== 'backoff') {
        const key = `${station} ${layer}`;
        const before = sends.get(key) ?? 0;
        const after = Math.max(0, before + (what === 'queued' ? 1 : -1));
        sends.set(key, after);
        open += after - before;
        if (what === 'dropped') drop = reason;
        // A station that sends on what it was handed is a relay.
        if (what === 'queued' && isTop && to !== null && station !== to) arrivals.delete(station);
        isAcknowledged = reason === 'acknowledged';
      }
    }

    const last = to !== null && arrivals.has(to) ? ([to, arrivals.get(to)!] as const) : [...arrivals].at(-1);
    const loss = isAcknowledged ? undefined : this.lossOf(this.framesOf[packet].at(-1));
    const outcome = last
      ? 'delivered'
      : open > 0
        ? 'under way'
        : drop !== undefined
          ? 'dropped'
          : loss === undefined
            ? 'under way'
            : 'lost';
    const route = this.routeOf(packet, last?.[0]);
    return {
      outcome,
      reason: outcome === 'dropped' ? drop! : outcome === 'lost' ? loss! : '',
      arrivals: arrivals.size,
      destination: to === null ? null : (last?.[0] ?? to),
      delay: last && last[1] - packets.born[packet],
      route,
      hops: route.length - 1,
      attempts: [...attempts.values()].at(-1) ?? 0,
    };
  }

  /** Why nobody got this frame. None if somebody did, or still may. */
  private lossOf(frame: number | undefined): string | undefined {
    const { frames, fates, causes, until } = this.index.data;
    if (frame === undefined || frames.received[frame] > 0) return undefined;
    if (frames.lost[frame] > 0) return causes[fates.cause[this.index.fatesOf[frame][0]]]?.[0] ?? '';
    const isOver = frames.to[frame] === null && frames.start[frame] + 2 * frames.duration[frame] < until;
    return isOver ? 'unheard' : undefined;
  }

  /** Each station is taken to have the packet from the first frame that brought it. */
  private routeOf(packet: number, end: number | undefined): number[] {
    const { fates } = this.index.data;
    let latest = this.journeys.packets.origin[packet];
    const cameFrom = new Map<number, number | undefined>([[latest, undefined]]);
    const reach = (station: number, from: number): void => {
      if (!cameFrom.has(station)) cameFrom.set((latest = station), from);
    };
    for (const frame of this.framesOf[packet]) {
      const sender = this.index.senderOf(frame);
      // A ring's repeater has no fate, as the frame was not for it.
      reach(sender, latest);
      for (const fate of this.index.fatesOf[frame])
        if (fates.cause[fate] < 0) reach(this.index.receiverOf(fate)!, sender);
      if (end !== undefined && cameFrom.has(end)) break;
    }
    if (end !== undefined) reach(end, latest);
    const route = [];
    for (let at: number | undefined = end ?? latest; at !== undefined; at = cameFrom.get(at)) route.push(at);
    return route.reverse();
  }
}
