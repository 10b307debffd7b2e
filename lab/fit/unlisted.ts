// The links that were tried and left out of the table, because nothing was heard.
import type { Point } from '../../dsl/index.js';
import { levelAt, type Law } from './likelihood.js';
import { Bins, below, type Bin } from './maths.js';
import type { Sample } from './sample.js';

/** For each node, 1 if it has the role and 0 if not. */
interface Roles {
  readonly sends: Uint8Array;
  readonly listens: Uint8Array;
}

export class Unlisted {
  /** The links of each pair are listed one way only, so each stands for both. */
  readonly isUndirected: boolean;
  private readonly roles: Roles;
  /** The roles that a node may have had though the table does not show it, because it was out of reach. */
  private readonly possible: Roles;
  /** How many channels each link was tried on. */
  private readonly channels: number;
  private readonly listed: Uint32Array;
  /** For each node, its listed pairs with higher nodes: the other node, then the pair. */
  private readonly partners: number[][];

  constructor(
    sample: Sample,
    private readonly points: readonly Point[],
  ) {
    const each = (has: (node: number) => boolean | number): Uint8Array =>
      Uint8Array.from(points, (_, i) => +has(i));
    const [sends, listens] = [each(() => 0), each(() => 0)];
    const ways = new Uint32Array(2 * sample.pairs);
    this.listed = new Uint32Array(sample.pairs);
    this.partners = points.map(() => []);
    for (const { from, to, pair } of sample.links) {
      sends[from] = listens[to] = 1;
      ways[2 * pair + +(from < to)]++;
      if (this.listed[pair]++ === 0) this.partners[Math.min(from, to)].push(Math.max(from, to), pair);
    }
    const count = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);
    const [senders, listeners] = [count(sends), count(listens)];
    const isMesh = 2 * count(each((i) => sends[i] & listens[i])) >= Math.max(senders, listeners);
    this.isUndirected = isMesh && this.listed.every((_, pair) => !ways[2 * pair] || !ways[2 * pair + 1]);
    this.channels = ways.some((links) => links > 1) ? sample.channels : 1;
    const appears = each((i) => sends[i] | listens[i]);
    this.roles = this.isUndirected ? { sends: appears, listens: appears.slice() } : { sends, listens };
    // Where a few gateways or beacons face the rest, a node that never appears is one of the rest.
    this.possible = {
      sends: each((i) => isMesh || (senders > listeners && !appears[i])),
      listens: each((i) => isMesh || (senders <= listeners && !appears[i])),
    };
  }

  wasTried(from: number, to: number): boolean {
    return !this.isUndirected && this.roles.sends[from] === 1 && this.roles.listens[to] === 1;
  }

  /** Visits each pair with links left out. `pair` is −1 unless the table lists others of its links. */
  each(visit: (a: number, b: number, x: number, count: number, pair: number) => void): void {
    const { sends, listens } = this.roles;
    const nodes = this.points.length;
    const pairWith = new Int32Array(nodes).fill(-1);
    for (let a = 0; a < nodes; a++) {
      if (!sends[a] && !listens[a]) continue;
      const partners = this.partners[a];
      for (let i = 0; i < partners.length; i += 2) pairWith[partners[i]] = partners[i + 1];
      for (let b = a + 1; b < nodes; b++) {
        const pair = pairWith[b];
        pairWith[b] = -1;
        const ways = (sends[a] & listens[b]) + (this.isUndirected ? 0 : sends[b] & listens[a]);
        const count = ways * this.channels - (pair < 0 ? 0 : this.listed[pair]);
        const x = count > 0 ? this.xOf(a, b) : -Infinity;
        if (x > -Infinity) visit(a, b, x, count, pair);
      }
    }
  }

  bins(): Bin[] {
    const bins = new Bins();
    this.each((_a, _b, x, count) => bins.add(x, count));
    return bins.list();
  }

  /**
   * A node that never appears may have been out of reach, or switched off. This admits those whose silence the law
   * can explain, and counts both kinds.
   */
  admitSilentNodes(law: Law, cut: number): { admitted: number; absent: number } {
    const { sends, listens } = this.roles;
    const sides = [
      [sends, listens.slice(), this.possible.sends],
      [listens, sends.slice(), this.possible.listens],
    ];
    // Among this many nodes, chance leaves one so silent in about one network of fifty.
    const most = Math.log(50 * this.points.length);
    const [admitted, absent] = [new Set<number>(), new Set<number>()];
    for (const [own, others, possible] of sides) {
      for (let a = 0; a < own.length; a++) {
        if (own[a] || !possible[a]) continue;
        let expected = 0;
        for (let b = 0; b < own.length && expected <= most; b++) {
          if (others[b] && b !== a)
            expected += (1 - law.outage) * below((levelAt(law, this.xOf(a, b)) - cut) / law.sigmaDb);
        }
        own[a] = +(expected <= most);
        (own[a] ? admitted : absent).add(a);
      }
    }
    return { admitted: admitted.size, absent: absent.size };
  }

  private xOf(a: number, b: number): number {
    const p = this.points[a];
    const q = this.points[b];
    return 5 * Math.log10((p.x - q.x) ** 2 + (p.y - q.y) ** 2 + (p.z - q.z) ** 2);
  }
}
