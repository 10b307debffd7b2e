// Link estimation from numbered beacons, for neighbour discovery and the collection tree.
import type { Station } from 'sideband';
import type { Delivery } from '../layer.js';

/** How many of a neighbour's latest beacons its quality is judged on. */
const WINDOW = 32;
/** A few lucky beacons must not make a link look perfect. */
const LEAST_SPAN = 4;
/** So that a beacon fits an 802.15.4 frame; a longer list takes turns. */
const PAGE_SIZE = 24;

/** What a beacon says about links. */
export interface LinkReport {
  readonly sequence: number;
  readonly page: number;
  readonly pages: number;
  /** How well the sender hears each of some neighbours. */
  readonly heard: ReadonlyMap<number, number>;
}

export const reportBits = (report: LinkReport): number => 24 + 24 * report.heard.size;

/** What is known of the link to one neighbour. `B` is the type of its beacons. */
export class LinkEstimate<B> {
  lastHeard = 0;
  level: number | undefined = undefined;
  inbound = 0;
  outbound = 0;
  private sequences: number[] = [];
  private first: number | undefined = undefined;
  private readonly pages: LinkReport['heard'][] = [];

  constructor(
    readonly id: number,
    public beacon: B,
  ) {}

  get etx(): number {
    return 1 / (this.inbound * this.outbound);
  }

  hears(id: number): boolean {
    return this.pages.some((page) => page.has(id));
  }

  update({ sequence, page, pages, heard }: LinkReport, self: number): void {
    if (this.sequences.includes(sequence)) return;
    this.first ??= sequence;
    this.sequences = [...this.sequences.filter((old) => old > sequence - WINDOW), sequence];
    const span = Math.min(WINDOW, Math.max(LEAST_SPAN, sequence - this.first + 1));
    this.inbound = this.sequences.length / span;
    this.pages.length = pages;
    this.pages[page] = heard;
    this.outbound = heard.get(self) ?? (this.hears(self) ? this.outbound : 0);
  }
}

/** The links to all stations heard within the last `timeout` seconds. */
export class LinkTable<B> {
  private readonly links = new Map<number, LinkEstimate<B>>();
  // It outlives a crash, so that neighbours' counts stay right.
  private sequence = 0;

  constructor(
    private readonly self: { readonly station: Station; readonly address: number },
    private readonly timeout: number,
  ) {
    self.station.onCrash(() => this.links.clear());
  }

  current(): LinkEstimate<B>[] {
    for (const link of this.links.values()) {
      if (this.self.station.localTime - link.lastHeard > this.timeout) this.links.delete(link.id);
    }
    return [...this.links.values()];
  }

  /** The report for this station's next beacon. */
  report(): LinkReport {
    const links = this.current();
    const pages = Math.ceil(links.length / PAGE_SIZE) || 1;
    const page = ++this.sequence % pages;
    const listed = links.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
    return { sequence: this.sequence, page, pages, heard: new Map(listed.map((to) => [to.id, to.inbound])) };
  }

  hear(beacon: B & { readonly links: LinkReport }, { from, level }: Delivery): LinkEstimate<B> {
    const link = this.links.get(from) ?? new LinkEstimate<B>(from, beacon);
    this.links.set(from, link);
    link.beacon = beacon;
    link.level = level;
    link.lastHeard = this.self.station.localTime;
    link.update(beacon.links, this.self.address);
    return link;
  }
}
