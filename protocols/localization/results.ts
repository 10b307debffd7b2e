import { timer } from 'sideband';
import type { Network, Process } from 'sideband';
import { refuse } from '../checks.js';
import { assess, type Assessment } from './assessment.js';
import { radiusOf } from './bound.js';
import { meanOf } from './judge.js';
import { positionError, type Localizer } from './localizer.js';

/** Estimates are looked at so many times in a run at least. In a long run they are looked at more often early on. */
const LOOKS = 200;

const mean = (values: number[]): number => meanOf(values, Number);
const rms = (values: number[]): number => Math.sqrt(meanOf(values, (value) => value ** 2));
const median = (sorted: number[]): number =>
  mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));

/**
 * Adds results, taken at the end over the living stations that are not anchors. NAME.coverage is the share that have
 * a position, and NAME.error.mean, .rms, .p50 and .max are their errors in metres. Localizers that list what they
 * have measured also get NAME.folded, .doubtful and .unnoticed, and NAME.bound if their ranging has an error law.
 * NAME is `name`, by default 'localization'. It also reports the estimates as they change, for a run's report and
 * the studio to draw. Pass the anchors too, since their ranges count towards the bound.
 */
export function localizationResults(
  net: Network,
  localizers: readonly Localizer[],
  name = 'localization',
): void {
  if (typeof localizers?.filter !== 'function')
    refuse('localizationResults: localizers', localizers, 'an array of what dvHop and its like return');
  const unknowns = (): Localizer[] => localizers.filter(({ anchor, station }) => !anchor && station.alive);
  const errors = (): number[] =>
    unknowns()
      .flatMap((localizer) => positionError(localizer) ?? [])
      .sort((a, b) => a - b);
  net.metric(`${name}.coverage`, () => errors().length / unknowns().length);
  net.metric(`${name}.error.mean`, () => mean(errors()));
  net.metric(`${name}.error.rms`, () => rms(errors()));
  net.metric(`${name}.error.p50`, () => median(errors()));
  net.metric(`${name}.error.max`, () => errors().at(-1) ?? NaN);
  reportEstimates(net, localizers, name);
  if (localizers.some(({ measured }) => measured)) addAssessment(net, localizers, name);
}

function reportEstimates(net: Network, localizers: readonly Localizer[], name: string): void {
  const told = new Map<Localizer, unknown[]>();
  function look(): void {
    for (const localizer of localizers) {
      const { station, anchor } = localizer;
      const position = anchor || !station.alive ? undefined : localizer.position;
      const error = position && positionError(localizer);
      const doubtful = position && localizer.doubtful === true;
      const state = [position?.x, position?.y, error, doubtful];
      if (told.get(localizer)?.every((value, i) => Object.is(value, state[i]))) continue;
      told.set(localizer, state);
      station.report('localization.estimate', {
        name,
        anchor,
        ...(position && { position, error, doubtful }),
      });
    }
  }
  // An estimate can change with no event to wait for, as when a range grows old. So it polls, and the run is never idle.
  net.observe(function* watchEstimates(): Process {
    while (true) {
      const gap = Math.min(net.duration / LOOKS, Math.max(0.25, net.now / 100));
      yield* timer(Math.max(gap, net.toSeconds(1)));
      look();
    }
  });
  net.onEnd(look);
}

function addAssessment(net: Network, localizers: readonly Localizer[], name: string): void {
  let final: Assessment[] | undefined;
  const count = (counts: (each: Assessment) => boolean | undefined) => (): number =>
    (final ?? assess(localizers)).filter(counts).length;
  net.metric(
    `${name}.folded`,
    count(({ folded }) => folded),
  );
  net.metric(
    `${name}.doubtful`,
    count(({ localizer }) => localizer.doubtful),
  );
  net.metric(
    `${name}.unnoticed`,
    count(({ folded, localizer }) => folded && !localizer.doubtful),
  );
  const hasLaw = localizers.some(({ ranging }) => ranging?.deviationAt);
  const bounds = hasLaw ? net.sample(`${name}.bound`, { unit: 'm' }) : undefined;
  // Over the stations that have a position, as the error is.
  const boundRms = (): number =>
    rms(
      (final ?? assess(localizers)).flatMap(({ error, covariance }) =>
        covariance && error !== undefined ? radiusOf(covariance) : [],
      ),
    );
  if (hasLaw) net.metric(`${name}.bound.rms`, boundRms, { unit: 'm' });
  net.onEnd(() => {
    final = assess(localizers);
    for (const {
      localizer: { station },
      covariance,
      folded,
    } of final) {
      if (covariance) bounds?.by({ station }).add(radiusOf(covariance));
      station.report('localization.assessment', { name, folded, covariance });
    }
  });
}
