import type { Point } from 'sideband';
import { positive } from '../checks.js';
import { separation } from './localizer.js';
import { dilution, mirrorImage, multilaterate, type MeasuredRange } from './multilaterate.js';
import type { Survey } from './survey.js';

/** As a share of the distance. Even with exact ranges, the neighbours' estimates are a little out. */
const LEAST_NOISE = 0.003;
/** In deviations of a range: the misfit that noise explains, and by how much more a mirror image must miss. */
const [SLACK, MARGIN] = [3, 6];
/** In deviations of a range: by how much two estimates may miss the range between them, and still agree. */
const AGREEMENT = 10;
/** A fix may magnify the noise so many times. */
const MOST_DILUTION = 2.5;
/** One that magnifies it more, or has no range to spare, must have a deviation within this share of the mean link. */
const MOST_ERROR = 0.05;

export const meanOf = <T>(items: readonly T[], term: (item: T) => number): number =>
  items.reduce((sum, item) => sum + term(item), 0) / items.length;

export const maxMisfitOf = (name: string, options: { maxMisfit?: number }): number =>
  positive(`${name}: maxMisfit`, options.maxMisfit ?? 0.05);

type Distances = readonly { readonly distance: number }[];

/** Tells a misfit that the ranging's noise explains from one that it does not. */
export class Judge {
  constructor(
    private readonly survey: Survey,
    private readonly maxMisfit: number,
  ) {}

  /** The deviation to expect of one range, in metres. */
  noiseAt(distance: number): number {
    return Math.max(this.deviationAt(distance), LEAST_NOISE * distance);
  }

  private deviationAt(distance: number): number {
    return this.survey.ranging?.deviationAt?.(distance) ?? (distance * this.maxMisfit) / 2;
  }

  /** The root mean square of that over some ranges. */
  noise(ranges: Distances): number {
    return Math.sqrt(meanOf(ranges, ({ distance }) => this.noiseAt(distance) ** 2));
  }

  /** The greatest root mean square misfit that passes, in metres. */
  slack(ranges: Distances): number {
    return SLACK * this.noise(ranges);
  }

  fits(at: Point, ranges: readonly MeasuredRange[]): boolean {
    const { dimensions } = this.survey.settings;
    const square = meanOf(ranges, (to) => (separation(at, to.position, dimensions) - to.distance) ** 2);
    return ranges.length === 0 || Math.sqrt(square) <= this.slack(ranges);
  }

  /** Whether a range misses by so little that noise in the two positions can explain it, and no fold need. */
  agrees(at: Point, { position, distance }: MeasuredRange): boolean {
    const miss = Math.abs(separation(at, position, this.survey.settings.dimensions) - distance);
    return miss <= Math.min(AGREEMENT * this.deviationAt(distance), distance / 4);
  }

  /** The position that fits the ranges, if one does and its mirror image clearly does not. */
  onlyFit(ranges: readonly MeasuredRange[], noise = this.noise(ranges)): Point | undefined {
    const { dimensions, minSpread } = this.survey.settings;
    if (ranges.length <= dimensions) return undefined;
    const fix = multilaterate(ranges, { dimensions, minSpread });
    if (!fix.ok || fix.residual > SLACK * noise) return undefined;
    // References that lie close together leave the direction to them open.
    const factor = dilution(ranges, fix.position, dimensions);
    if (factor > MOST_DILUTION && !this.isSmall(factor * noise)) return undefined;
    const rival = mirrorImage(ranges, fix.position, dimensions);
    const isSame = separation(rival.position, fix.position, dimensions) <= SLACK * noise;
    const isWorse = ranges.length * (rival.residual ** 2 - fix.residual ** 2) > (MARGIN * noise) ** 2;
    return isSame || isWorse ? fix.position : undefined;
  }

  private isSmall(error: number): boolean {
    return error < MOST_ERROR * meanOf(this.survey.ranged(), ({ distance }) => distance);
  }

  /** Two ranges in the plane leave two positions. This is one of them, if the other is too far from some anchor. */
  onlyCrossing(ranges: readonly MeasuredRange[], noise = this.noise(ranges)): Point | undefined {
    const { survey } = this;
    if (survey.settings.dimensions !== 2 || ranges.length !== 2) return undefined;
    const [{ position: a, distance: left }, { position: b, distance: right }] = ranges;
    const base = separation(a, b, 2);
    const along = (base ** 2 + left ** 2 - right ** 2) / (2 * base);
    const height = Math.sqrt(left ** 2 - along ** 2);
    // Circles that cross at a small angle magnify the noise.
    const error = (noise * left * right) / (base * height);
    if (!this.isSmall(error)) return undefined;
    const links = survey.ranged();
    const [dx, dy] = [(b.x - a.x) / base, (b.y - a.y) / base];
    const isWithinPaths = (at: Point): boolean =>
      survey
        .nearest()
        .every(
          ({ position, length, hops }) =>
            separation(at, position, 2) <=
            length + MARGIN * Math.hypot(error, this.noise(links) * Math.sqrt(hops)),
        );
    const possible = [height, -height]
      .map((aside) => ({ x: a.x + along * dx - aside * dy, y: a.y + along * dy + aside * dx, z: 0 }))
      .filter(isWithinPaths);
    return possible.length === 1 ? possible[0] : undefined;
  }
}
