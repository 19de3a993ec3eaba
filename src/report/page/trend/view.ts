/** The chart of a trend and the figures beside it, as the pointer and the keys move through them. */
import { formatCount, formatSize, signed } from '../../../text/quantities.js';
import type { Trend } from '../../report.js';
import type { Figure } from '../controls.js';
import { button, element, part } from '../dom.js';
import { drawChart, type Chart } from './chart.js';
import { layersOf, type Layer, type Measure } from './layers.js';

const MEASURES: Readonly<Record<Measure, string>> = {
  bytes: 'Size',
  source_lines: 'Lines of code',
  files: 'Files',
};

function shortCount(count: number): string {
  return new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 2 }).format(
    count,
  );
}

export class TrendView implements Figure {
  readonly #plot = part('plot');
  #measure = part('measures').dataset.first as Measure;
  #query = '';
  #layers: readonly Layer[] = [];
  #chart: Chart | undefined;
  #point: number;
  #chosen: Layer | undefined;
  /** The layer that has the chart to itself. */
  #alone: Layer | undefined;

  constructor(private readonly trend: Trend) {
    const plot = this.#plot;
    this.#point = trend.points.length - 1;
    plot.ariaValueMax = String(trend.points.length);
    const follow = ({ clientX, clientY }: MouseEvent): void => {
      const box = plot.getBoundingClientRect();
      const found = this.#chart?.at(clientX - box.left, clientY - box.top);
      if (found) {
        this.#select(found.point, found.layer);
      }
    };

    plot.addEventListener('pointermove', follow);
    plot.addEventListener('pointerleave', () => {
      this.#select(this.#point, undefined);
    });
    plot.addEventListener('click', (event) => {
      follow(event);
      this.#isolate(this.#chosen);
    });
    plot.addEventListener('keydown', (event) => {
      if (!event.altKey && !event.metaKey && this.#press(event.key)) {
        event.preventDefault();
      }
    });
    this.#start();
    new ResizeObserver(() => {
      this.#draw();
    }).observe(plot);
  }

  search(query: string): void {
    this.#query = query;
    this.#start();
  }

  zoomOut(): void {
    this.#isolate(undefined);
  }

  #start(): void {
    const choices = (Object.keys(MEASURES) as Measure[]).filter((key) => this.trend.total[key]);
    const holder = part('measures');
    const choose = (measure: Measure): void => {
      this.#measure = measure;
      this.#start();
    };

    if (holder.childElementCount === 0) {
      holder.append(...choices.map((key) => button(MEASURES[key], choose.bind(undefined, key))));
    }

    for (const [index, choice] of [...holder.children].entries()) {
      choice.ariaPressed = String(choices[index] === this.#measure);
    }

    this.#layers = layersOf(this.trend, this.#measure, this.#query);
    [this.#chosen, this.#alone] = [undefined, undefined];
    part('layers').replaceChildren(...this.#layers.toReversed().map((layer) => this.#rowOf(layer)));
    this.#draw();
  }

  #rowOf(layer: Layer): HTMLElement {
    const row = button('', () => {
      this.#isolate(layer);
    });
    const swatch = element('i');
    swatch.style.background = layer.color;
    row.title = layer.name;
    row.append(swatch, element('span', '', layer.name), element('b'), element('small'));
    const events = { pointerenter: layer, focus: layer, pointerleave: undefined, blur: undefined };
    for (const [event, chosen] of Object.entries(events)) {
      row.addEventListener(event, () => {
        this.#select(this.#point, chosen);
      });
    }

    return row;
  }

  #draw(): void {
    const { clientWidth: width, clientHeight: height } = this.#plot;
    const format =
      this.#measure === 'bytes'
        ? (bytes: number) => formatSize(bytes).replace('.0', '')
        : shortCount;
    const layers = this.#alone ? [this.#alone] : this.#layers;
    this.#chart = drawChart(this.trend.points, layers, { width, height }, format);
    this.#plot.replaceChildren(this.#chart.element);
    this.#select(this.#point, this.#chosen);
  }

  #isolate(layer: Layer | undefined): void {
    this.#alone = this.#alone === layer ? undefined : layer;
    this.#draw();
  }

  /** Whether the key means something here. */
  #press(key: string): boolean {
    const last = this.trend.points.length - 1;
    const points: Record<string, number> = {
      ArrowLeft: Math.max(0, this.#point - 1),
      ArrowRight: Math.min(last, this.#point + 1),
      Home: 0,
      End: last,
    };
    const step = { ArrowUp: 1, ArrowDown: -1 }[key];
    if (key in points) {
      this.#select(points[key] ?? 0, this.#chosen);
    } else if (key === 'Enter' || key === ' ') {
      this.#isolate(this.#chosen);
    } else if (step === undefined) {
      return false;
    } else {
      // Between the top layer and the bottom one comes the total.
      const ring = [undefined, ...this.#layers];
      this.#chosen = ring.at((ring.indexOf(this.#chosen) + step) % ring.length);
      if (this.#alone) {
        this.#alone = this.#chosen;
      }

      this.#draw();
    }
    return true;
  }

  #describePoint(point: number): string {
    const { label = '', time } = this.trend.points[point] ?? {};
    const day = time?.slice(0, 10) ?? '';
    return label.startsWith(day) ? label : `${day} · ${label}`;
  }

  #select(point: number, layer: Layer | undefined): void {
    const chosen = layer ?? this.#alone;
    [this.#point, this.#chosen] = [point, chosen];
    this.#chart?.mark(point, this.#alone ?? chosen);
    const format = this.#measure === 'bytes' ? formatSize : formatCount;
    const show = (
      value: Element | null,
      change: Element | null,
      values: readonly number[],
    ): void => {
      if (!value || !change) {
        return;
      }

      const delta = (values[point] ?? 0) - (values[0] ?? 0);
      value.textContent = format(values[point] ?? 0);
      change.textContent = delta === 0 ? '' : signed(delta, format);
      change.className = delta > 0 ? 'grew' : 'shrank';
    };

    const rows = [...part('layers').children].reverse();
    for (const [index, one] of this.#layers.entries()) {
      const row = rows[index];
      if (!row) {
        continue;
      }

      show(row.querySelector('b'), row.querySelector('small'), one.values);
      row.classList.toggle('chosen', one === chosen);
      row.ariaPressed = String(one === this.#alone);
    }

    const totals = this.trend.points.map((_, at) =>
      this.#layers.reduce((sum, { values }) => sum + (values[at] ?? 0), 0),
    );
    show(part('total'), part('growth'), totals);

    const when = this.#describePoint(point);
    part('when').textContent = when;
    part('scope').textContent = this.#query && `only names with “${this.#query}”`;
    const figure = format((chosen?.values ?? totals)[point] ?? 0);
    this.#plot.ariaValueNow = String(point + 1);
    this.#plot.ariaValueText = `${when}: ${chosen?.name ?? 'total'} ${figure}`;
  }
}
