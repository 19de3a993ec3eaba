/** The progress line: one row at the bottom of stderr, which other output makes way for. */
import type { ListrRenderer, ListrTaskObject } from 'listr2';
import type { Display } from '../text/display.js';
import { printable } from '../text/escape.js';
import { shorten } from '../text/width.js';
import type { Sink } from './io.js';
import type { Progress } from '../sdk/terminal.js';

/** Work that ends sooner shows nothing, and does not pay for loading the library. */
const SHOW_AFTER_MILLISECONDS = 120;
const FRAME_MILLISECONDS = 80;
const ERASE = '\r\u001b[2K';
const HIDE_CURSOR = '\u001b[?25l';
const SHOW_CURSOR = '\u001b[?25h';

export class ProgressLine {
  /** The running tasks. The newest is shown. */
  readonly #lines: (() => string)[] = [];
  #drawn = false;
  #pauses = 0;

  constructor(
    private readonly sink: Sink,
    private readonly display: () => Display,
  ) {}

  /** The next frame draws it again. */
  erase(): void {
    if (this.#drawn) this.sink.write(ERASE + SHOW_CURSOR);
    this.#drawn = false;
  }

  /** Keeps it off the screen until the result is called. */
  pause(): () => void {
    this.#pauses++;
    this.erase();
    return () => this.#pauses--;
  }

  async show<T>(title: string, work: (progress: Progress) => T | Promise<T>): Promise<T> {
    let detail: string | (() => string) = '';
    let ended = false;
    const result = (async () => work({ update: (next) => (detail = next) }))();
    const line = (): string => (ended ? '' : typeof detail === 'string' ? detail : detail());
    const timer = setTimeout(() => {
      // The work's own failure is reported by the caller, and a missing spinner harms nobody.
      this.#animate(title, line, result).catch(() => undefined);
    }, SHOW_AFTER_MILLISECONDS);
    this.#lines.push(line);
    try {
      return await result;
    } finally {
      ended = true;
      clearTimeout(timer);
      this.#lines.splice(this.#lines.indexOf(line), 1);
      this.erase();
    }
  }

  async #animate(title: string, line: () => string, result: Promise<unknown>): Promise<void> {
    const { Listr, Spinner } = await import('listr2');
    const spinner = new Spinner();
    let frame = 0;
    const draw = (text: string): void => {
      if (this.#pauses > 0 || this.#lines.at(-1) !== line) return;
      const { width, unicode, style } = this.display();
      spinner.spin();
      const mark = unicode ? spinner.fetch() : '-\\|/'.charAt(frame++ % 4);
      const shown = shorten(printable(`${text}  ${line()}`), width - 3, unicode);
      this.sink.write(`${HIDE_CURSOR}${ERASE}${style.cyan(mark)} ${shown}`);
      this.#drawn = true;
    };

    // listr2's own renderers take over stdout, where the result may be streaming.
    class Renderer implements ListrRenderer {
      static readonly nonTTY = true;
      static readonly rendererOptions = {};
      static readonly rendererTaskOptions = {};
      #timer: NodeJS.Timeout | undefined;
      constructor(private readonly tasks: readonly Pick<ListrTaskObject<unknown>, 'title'>[]) {}
      render(): void {
        this.#timer = setInterval(() => {
          draw(this.tasks[0]?.title ?? '');
        }, FRAME_MILLISECONDS);
      }
      end(): void {
        clearInterval(this.#timer);
      }
    }
    const options = { renderer: Renderer, registerSignalListeners: false };
    await new Listr([{ title, task: () => result.then(() => undefined) }], options).run();
  }
}
