/** Chooses which series get a band of their own in the chart. */
import { max } from 'd3-array';
import type { Trend, TrendSeries } from '../../report.js';

export type Measure = 'bytes' | 'files' | 'source_lines';

export interface Layer {
  readonly name: string;
  readonly color: string;
  readonly values: readonly number[];
}

/** More colours than this cannot be told apart. */
const COLORS = 8;
/** As a share of the thickest band. A thinner one would be only a line. */
const THINNEST = 0.015;
const SUFFIXES = { dir: '/', files: '/*', group: '' };

/** From the bottom up. With a query, only the series whose names have it are counted. */
export function layersOf({ series, total }: Trend, measure: Measure, query: string): Layer[] {
  const valuesOf = (one: TrendSeries): readonly number[] => one[measure] ?? [];
  const peakOf = (one: TrendSeries): number => max(valuesOf(one)) ?? 0;
  const matching = series
    .filter((one) => peakOf(one) > 0 && one.name.toLowerCase().includes(query))
    .sort((a, b) => peakOf(b) - peakOf(a));
  const least = (max(matching, peakOf) ?? 0) * THINNEST;
  const own = matching.slice(0, COLORS).filter((one) => peakOf(one) >= least);
  const sumAt = (some: readonly TrendSeries[], at: number): number =>
    some.reduce((sum, one) => sum + (valuesOf(one)[at] ?? 0), 0);
  const rest = (total[measure] ?? []).map(
    (whole, at) => (query ? sumAt(matching, at) : whole) - sumAt(own, at),
  );
  const layers = own.map((one, index) => ({
    name: one.name + SUFFIXES[one.type],
    color: `var(--series-${String(index)})`,
    values: valuesOf(one),
  }));
  const other = { name: 'everything else', color: 'var(--series-other)', values: rest };
  return rest.some((value) => value > 0) ? [...layers, other] : layers;
}
