/** Progress: rows at the bottom of stderr, which other output makes way for. */
import type { ListrRenderer, ListrTaskObject } from 'listr2';
import type { Step } from '../../sdk/terminal.js';
import type { Display } from '../../text/display.js';
import type { Sink } from './io.js';
import { ProgressState } from './progress-state.js';

/** Work that ends sooner shows nothing, and does not pay for loading the library. */
const SHOW_AFTER_MILLISECONDS = 120;
const FRAME_MILLISECONDS = 80;
/** Rows that have scrolled off the screen could not be erased. */
const MAX_ROWS = 8;
const ERASE = '\r\u001b[2K';
const UP = '\u001b[A';
const HIDE_CURSOR = '\u001b[?25l';
const SHOW_CURSOR = '\u001b[?25h';

interface Started {
  readonly title: string;
  readonly state: ProgressState;
  readonly result: Promise<unknown>;
}

type ListedTask = Pick<ListrTaskObject<unknown>, 'isCompleted'>;

export class ProgressDisplay {
  /** The running lists. The newest is shown. */
  readonly #lists: (readonly Started[])[] = [];
  #rowsDrawn = 0;
  #pauses = 0;

  constructor(
    private readonly sink: Sink,
    private readonly display: () => Display,
  ) {}

  /** The next frame draws it again. */
  erase(): void {
    if (this.#rowsDrawn > 0) {
      this.sink.write(this.#erasure() + SHOW_CURSOR);
    }

    this.#rowsDrawn = 0;
  }

  /** Keeps it off the screen until the result is called. */
  pause(): () => void {
    this.#pauses++;
    this.erase();
    return () => this.#pauses--;
  }

  /** Runs the steps in turn, and returns the result of the last. */
  async run(steps: readonly Step[], isShown: boolean): Promise<unknown> {
    let last: Promise<unknown> = Promise.resolve();
    const list = steps.map((step): Started => {
      const state = new ProgressState();
      last = last.then(() => step.run(state.progress));
      return { title: step.title, state, result: last };
    });
    if (!isShown) {
      return last;
    }

    const timer = setTimeout(() => {
      // The work's own failure is reported by the caller, and a missing spinner harms nobody.
      this.#animate(list).catch(() => undefined);
    }, SHOW_AFTER_MILLISECONDS);
    this.#lists.push(list);
    try {
      return await last;
    } finally {
      clearTimeout(timer);
      this.#lists.splice(this.#lists.indexOf(list), 1);
      this.erase();
    }
  }

  #erasure(): string {
    return ERASE + (UP + ERASE).repeat(Math.max(0, this.#rowsDrawn - 1));
  }

  #draw(list: readonly Started[], tasks: readonly ListedTask[], spinner: string): void {
    if (this.#pauses > 0 || this.#lists.at(-1) !== list) {
      return;
    }

    const display = this.display();
    const { width, unicode, style } = display;
    const current = tasks.findIndex((task) => !task.isCompleted());
    const rows = list.map(({ title, state }, index) => {
      const text = (index === current ? state : new ProgressState()).line(
        title,
        width - 3,
        display,
      );
      if (index === current) {
        return `${style.cyan(spinner)} ${text}`;
      }
      return index < current
        ? `${style.green(unicode ? '✓' : '+')} ${text}`
        : `  ${style.dim(text)}`;
    });
    const first = Math.max(0, Math.min(current - MAX_ROWS / 2, rows.length - MAX_ROWS));
    const shown = rows.slice(first, first + MAX_ROWS);
    this.sink.write(HIDE_CURSOR + this.#erasure() + shown.join('\n'));
    this.#rowsDrawn = shown.length;
  }

  async #animate(list: readonly Started[]): Promise<void> {
    const { Listr, Spinner } = await import('listr2');
    const spinner = new Spinner();
    let frame = 0;
    const draw = (tasks: readonly ListedTask[]): void => {
      spinner.spin();
      this.#draw(
        list,
        tasks,
        this.display().unicode ? spinner.fetch() : '-\\|/'.charAt(frame++ % 4),
      );
    };

    // listr2's own renderers take over stdout, where the result may be streaming.
    class Renderer implements ListrRenderer {
      static readonly nonTTY = true;
      static readonly rendererOptions = {};
      static readonly rendererTaskOptions = {};
      #timer: NodeJS.Timeout | undefined;
      constructor(private readonly tasks: readonly ListedTask[]) {}
      render(): void {
        this.#timer = setInterval(draw, FRAME_MILLISECONDS, this.tasks);
      }
      end(): void {
        clearInterval(this.#timer);
      }
    }
    const tasks = list.map(({ title, result }) => ({
      title,
      task: () => result.then(() => undefined),
    }));
    await new Listr(tasks, { renderer: Renderer, registerSignalListeners: false }).run();
  }
}
