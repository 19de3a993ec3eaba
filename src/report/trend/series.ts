/** From the groups of each point to series over time, and their order. */
import { rank, type RowLimits } from '../../snapshot/ranking.js';
import type { TrendFigures, TrendSeries } from '../report.js';
import type { Figures, Group } from './point.js';

export type Measure = 'bytes' | 'files' | 'source_lines';

export function figuresOver(
  points: readonly (Figures | undefined)[],
  hasLines: boolean,
): TrendFigures {
  const over = (key: keyof Figures): number[] => points.map((point) => point?.[key] ?? 0);
  return {
    files: over('files'),
    bytes: over('bytes'),
    ...(hasLines && { code: over('code'), source_lines: over('source') }),
  };
}

export function seriesOf(points: readonly (readonly Group[])[], hasLines: boolean): TrendSeries[] {
  const byName = new Map<string, Pick<Group, 'name' | 'type'> & { groups: Group[] }>();
  for (const [at, groups] of points.entries()) {
    for (const group of groups) {
      const { name, type } = group;
      const series = byName.get(name) ?? { name, type, groups: [] };
      series.groups[at] = group;
      byName.set(name, series);
    }
  }

  return Array.from(byName.values(), ({ name, type, groups }) => ({
    name,
    type,
    ...figuresOver(
      points.map((_, at) => groups[at]),
      hasLines,
    ),
  }));
}

export function deltaOver(values: readonly number[] = []): number {
  return (values.at(-1) ?? 0) - (values[0] ?? 0);
}

/** How far apart its least and greatest values are, so that what came and went is a mover too. */
export function rangeOf(values: readonly number[] = [0]): number {
  return Math.max(...values) - Math.min(...values);
}

/** The largest movers. A series that ends as it began comes after all that did not. */
export function moversOf(all: readonly TrendSeries[], limits: RowLimits): TrendSeries[] {
  const score = (values: readonly number[] | undefined): number =>
    Math.abs(deltaOver(values)) || 1 - 1 / (1 + rangeOf(values));
  const scored = all.map((series) => ({
    series,
    name: series.name,
    bytes: score(series.bytes),
    files: score(series.files),
    code: score(series.source_lines),
    mtime: 0,
  }));
  return rank(scored, limits).rows.map(({ series }) => series);
}

/** What is left of the total without `shown`. */
export function restOf(total: TrendFigures, shown: readonly TrendFigures[]): TrendFigures {
  const left = (key: keyof TrendFigures): number[] | undefined =>
    total[key]?.map((whole, at) =>
      shown.reduce((rest, one) => rest - (one[key]?.[at] ?? 0), whole),
    );
  return {
    files: left('files') ?? [],
    bytes: left('bytes') ?? [],
    ...(total.code && { code: left('code'), source_lines: left('source_lines') }),
  };
}
