/** What a sample or a gauge gives besides its mean. */
const DETAIL = /\.(count|stddev|min|max|p\d+)$/;
/** A share is no count, even when it comes to exactly 0 or 1. */
const SHARE = /(^|\.)delivery$|(ratio|share|fairness|probability|utili[sz]ation)$/i;
const HEADLINE = /(^|\.)(throughput|loss|(delay|latency)\.mean)$/;

/** The figures that a study is usually about come first, then other figures, then counts, then a sample's details. */
export function byInterest(names: readonly string[], isCount: (name: string) => boolean): string[] {
  const rankOf = (name: string): number => {
    if (HEADLINE.test(name)) return 0;
    if (DETAIL.test(name)) return 4;
    if (isCount(name) && !SHARE.test(name)) return 3;
    // The library's metrics have a prefix, so one without is the author's.
    return name.includes('.') ? 2 : 1;
  };
  return names
    .map((name) => ({ name, rank: rankOf(name) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => name);
}
