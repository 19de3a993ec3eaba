/** What one step has said of its progress, and how that reads on a line. */
import type { Progress } from '../../sdk/terminal.js';
import type { Display } from '../../text/display.js';
import { printable } from '../../text/escape.js';
import { formatCount, formatSize } from '../../text/quantities.js';
import { drawBar } from '../../text/table.js';
import { shorten, widthOf } from '../../text/width.js';

/** A rate that is measured over less says too little. */
const MIN_SECONDS = 1;
const BAR_CELLS = { least: 5, most: 20 };

interface Count {
  readonly done: number;
  readonly total: number;
  readonly unit: string;
  /** Where the rate is measured from. */
  readonly first: { readonly done: number; readonly time: number };
}

function formatDuration(seconds: number): string {
  if (seconds < 90) {
    return `${String(Math.ceil(seconds))} s`;
  }
  return seconds < 5400 ? `${(seconds / 60).toFixed(0)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The most telling first. */
function figuresOf({
  done,
  total,
  unit,
  first,
}: Count): [amount: string, left?: string, rate?: string] {
  const format = unit === 'bytes' ? formatSize : formatCount;
  const amount =
    `${format(done)} of ${format(total)} ${unit === 'bytes' ? '' : printable(unit)}`.trimEnd();
  const seconds = (performance.now() - first.time) / 1000;
  const rate = (done - first.done) / seconds;
  if (seconds < MIN_SECONDS || rate <= 0 || done >= total) {
    return [amount];
  }

  const pace = unit !== 'bytes' && rate < 10 ? rate.toPrecision(2) : format(Math.round(rate));
  return [amount, `${formatDuration((total - done) / rate)} left`, `${pace}/s`];
}

export class ProgressState {
  #detail: string | (() => string) = '';
  #count: Count | undefined;

  /** What the step is given. Its functions need no `this`. */
  readonly progress: Progress = {
    update: (detail) => (this.#detail = detail),
    set: (done, total, unit = '') => {
      const last = this.#count;
      const goesOn = last?.unit === unit && last.done <= done;
      const first = goesOn ? last.first : { done, time: performance.now() };
      this.#count =
        total > 0 && Number.isFinite(done + total) ? { done, total, unit, first } : undefined;
    },
  };

  /** In `cells` at most. Where that is short, the detail goes first, then the rate, the time and the bar. */
  line(title: string, cells: number, { unicode, style }: Display): string {
    const detail = typeof this.#detail === 'string' ? this.#detail : this.#detail();
    const fitted = (text: string, room: number): string =>
      shorten(printable(text).trimEnd(), room, unicode);
    if (!this.#count) {
      return fitted(`${title}  ${detail}`, cells);
    }

    const name = fitted(title, Math.floor(cells / 3));
    const [amount, left, rate] = figuresOf(this.#count);
    const roomBeside = (text: string): number => cells - widthOf(`${name}    ${text}`);
    const choices = [
      [amount, rate, left],
      [amount, left],
    ].map((parts) => parts.filter(Boolean).join(', '));
    const figures = choices.find((text) => roomBeside(text) >= BAR_CELLS.least) ?? amount;
    const width = Math.min(BAR_CELLS.most, roomBeside(figures));
    if (width < BAR_CELLS.least) {
      return fitted(`${name}  ${figures}`, cells);
    }

    const filled = drawBar(this.#count.done / this.#count.total, width, unicode);
    const bar = style.cyan(filled) + style.dim((unicode ? '░' : '.').repeat(width - filled.length));
    const room = roomBeside(figures) - width - 2;
    return `${name}  ${bar}  ${figures}${detail && room >= 8 ? `  ${fitted(detail, room)}` : ''}`;
  }
}
