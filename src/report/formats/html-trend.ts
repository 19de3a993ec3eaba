/** The parts of the page that show a trend. */
import { printable } from '../../text/escape.js';
import type { Trend, TrendSeries } from '../report.js';

/** For each measure. The page adds up the others by itself. */
const MAX_SERIES = 200;
const MEASURES = ['bytes', 'files', 'source_lines'] as const;

export function timeline(firstMeasure: string): string {
  return `<section class="card timeline" aria-label="Chart">
<div><div id="measures" role="group" aria-label="What to chart" data-first="${firstMeasure}"></div>
<div id="plot" role="slider" tabindex="0" aria-label="Point in time" aria-valuemin="1" aria-describedby="keys"><noscript>The chart needs JavaScript.</noscript></div></div>
<div class="figures"><p id="when"></p><p id="scope"></p><p><b id="total"></b><span id="growth"></span></p>
<div id="layers"></div><small>Changes are since the first point.</small></div>
<p id="keys"><kbd>←</kbd> <kbd>→</kbd> move in time · <kbd>↑</kbd> <kbd>↓</kbd> choose a band · <kbd>Enter</kbd> shows it alone · <kbd>Esc</kbd> shows all · <kbd>/</kbd> searches</p>
</section>`;
}

/** Each from its least value to its greatest, as in the terminal. */
export function sparklineCell(text: string): string {
  const values = text.split(' ').map(Number);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const heightOf = (value: number): string =>
    (1 - (value - least) / (most - least || 1)).toFixed(3);
  const points = values.map((value, at) => `${String(at)},${heightOf(value)}`).join(' ');
  const last = String(values.length - 1);
  return `<td class="spark"><svg viewBox="0 0 ${last} 1" preserveAspectRatio="none" aria-hidden="true"><polygon points="0,1 ${points} ${last},1"/><polyline points="${points}"/></svg></td>`;
}

/** With only the series that can matter to the chart. */
export function chartData({ points, total, series }: Trend): Trend {
  const largest = MEASURES.flatMap((measure) =>
    series
      .map((one) => ({ one, peak: Math.max(0, ...(one[measure] ?? [])) }))
      .sort((a, b) => b.peak - a.peak)
      .slice(0, MAX_SERIES)
      .map(({ one }) => one),
  );
  return {
    points: points.map(({ label, time }) => ({ label: printable(label), time })),
    total,
    series: [...new Set(largest)].map((one): TrendSeries => ({ ...one, code: undefined })),
  };
}
