/** Draws layers as stacked areas over time, with their axes and a cursor. */
import { bisectCenter, max } from 'd3-array';
import { scaleLinear, scaleUtc } from 'd3-scale';
import { area, line, stack, type Series, type SeriesPoint } from 'd3-shape';
import type { Trend } from '../../report.js';
import type { Layer } from './layers.js';

export interface Chart {
  readonly element: SVGElement;
  /** The point nearest to a place in the chart, and the layer that is there. */
  at(left: number, top: number): { readonly point: number; readonly layer: Layer | undefined };
  mark(point: number, layer: Layer | undefined): void;
}

interface Axis {
  /** Where each point lies. */
  readonly places: readonly number[];
  readonly ticks: readonly (readonly [place: number, text: string])[];
}

const MARGIN = { top: 12, right: 14, bottom: 30, left: 62 };
const TICK_ROOM = { across: 110, down: 70 };

function svg(tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }

  made.textContent = text;
  return made;
}

/** By time, unless some points have none or share one. Then they are evenly spaced. */
function axisOf(points: Trend['points'], range: readonly [number, number]): Axis {
  const count = Math.max(2, (range[1] - range[0]) / TICK_ROOM.across);
  // A commit may claim to be older than its parent.
  let latest = -Infinity;
  const times = points.map(({ time }) => (latest = Math.max(latest, Date.parse(time ?? ''))));
  if (!Number.isNaN(latest) && new Set(times).size > Math.max(1, points.length * 0.8)) {
    const scale = scaleUtc([times[0] ?? 0, latest], range);
    return {
      places: times.map(scale),
      ticks: scale
        .ticks(count)
        .map((tick) => [scale(tick), tickText(tick, latest - (times[0] ?? 0))]),
    };
  }

  const scale = scaleLinear([0, points.length - 1], range);
  const step = Math.ceil(points.length / count);
  return {
    places: points.map((_, at) => scale(at)),
    ticks: points.flatMap(({ label }, at) =>
      at % step === 0 ? [[scale(at), label.length > 16 ? `${label.slice(0, 15)}…` : label]] : [],
    ),
  };
}

/** As much of a time as tells it from its neighbours. */
function tickText(tick: Date, span: number): string {
  const iso = tick.toISOString();
  if (!iso.endsWith('00:00:00.000Z')) {
    return iso.slice(11, span < 600_000 ? 19 : 16);
  }

  const month = tick.toLocaleString('en', { month: 'short', timeZone: 'UTC' });
  if (tick.getUTCDate() > 1 || span < 90 * 86_400_000) {
    return `${String(tick.getUTCDate())} ${month}`;
  }
  return tick.getUTCMonth() === 0 ? iso.slice(0, 4) : month;
}

function drawValueAxis(ticks: Axis['ticks'], left: number, right: number): SVGElement[] {
  return ticks.flatMap(([place, text]) => {
    const level = Math.round(place) + 0.5;
    return [
      svg('line', { class: 'grid', x1: left, x2: right, y1: level, y2: level }),
      svg('text', { x: left - 10, y: level + 4, 'text-anchor': 'end' }, text),
    ];
  });
}

function drawTimeAxis(ticks: Axis['ticks'], right: number, floor: number): SVGElement[] {
  return ticks.map(([place, text]) => {
    const anchor = place > right - 24 ? 'end' : 'middle';
    return svg('text', { x: place, y: floor + 22, 'text-anchor': anchor }, text);
  });
}

function drawBand(
  band: Series<number, Layer>,
  places: readonly number[],
  y: (value: number) => number,
): SVGElement {
  const placeOf = ({ data }: SeriesPoint<number>): number => places[data] ?? 0;
  const filled = area<SeriesPoint<number>>(
    placeOf,
    ([low]) => y(low),
    ([, high]) => y(high),
  );
  const hasEdge = ([low, high]: SeriesPoint<number>, at: number): boolean =>
    high > low || [at - 1, at + 1].some((near) => (band.key.values[near] ?? 0) > 0);
  const edge = line<SeriesPoint<number>>(placeOf, ([, high]) => y(high)).defined(hasEdge);

  const group = svg('g', { class: 'band', style: `color:${band.key.color}` });
  group.append(
    svg('path', { class: 'fill', d: filled(band) ?? '' }),
    svg('path', { class: 'edge', d: edge(band) ?? '' }),
  );
  return group;
}

export function drawChart(
  points: Trend['points'],
  layers: readonly Layer[],
  { width, height }: { readonly width: number; readonly height: number },
  format: (value: number) => string,
): Chart {
  const [left, right, floor] = [MARGIN.left, width - MARGIN.right, height - MARGIN.bottom];
  const { places, ticks } = axisOf(points, [left, right]);
  const bands = stack<number, Layer>()
    .keys(layers)
    .value((at, { values }) => values[at] ?? 0)(points.map((_, at) => at));
  const steps = Math.max(2, height / TICK_ROOM.down);
  const peak = max(bands.at(-1) ?? [], ([, top]) => top) ?? 0;
  const y = scaleLinear([0, peak || 1], [floor, MARGIN.top]).nice(steps);

  const levels: Axis['ticks'] = y
    .ticks(steps)
    .filter(Number.isInteger)
    .map((tick) => [y(tick), tick ? format(tick) : '0']);
  const element = svg('svg', { width, height, 'aria-hidden': 'true' });
  element.append(...drawValueAxis(levels, left, right), ...drawTimeAxis(ticks, right, floor));

  const groups = bands.map((band) => drawBand(band, places, y));
  const cursor = svg('g', { class: 'cursor' });
  element.append(
    ...groups.toReversed(),
    ...places.map((x) =>
      svg('line', { class: 'point', x1: x, x2: x, y1: floor + 1, y2: floor + 5 }),
    ),
    cursor,
  );

  return {
    element,
    at(x, top) {
      const point = bisectCenter(places, x);
      const value = y.invert(top);
      return {
        point,
        layer: bands.find((band) => value >= 0 && value < (band[point]?.[1] ?? 0))?.key,
      };
    },
    mark(point, layer) {
      const x = places[point] ?? 0;
      const band = bands.find(({ key }) => key === layer) ?? bands.at(-1);
      const style = layer ? `fill:${layer.color}` : '';
      cursor.replaceChildren(
        svg('line', { x1: x, x2: x, y1: MARGIN.top, y2: floor }),
        svg('circle', { cx: x, cy: y(band?.[point]?.[1] ?? 0), r: 4.5, style }),
      );
      for (const [index, group] of groups.entries()) {
        group.classList.toggle('faded', layer !== undefined && layers[index] !== layer);
      }
    },
  };
}
