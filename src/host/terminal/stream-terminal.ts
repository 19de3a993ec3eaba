/** The `Terminal` that the host owns, with the controls that commands do not get. */
import { ReaderGone, UsageError, codeOf, ioError } from '../../errors.js';
import type { Display } from '../../text/display.js';
import { printable, quote, toJson } from '../../text/escape.js';
import { withoutSecrets } from '../../text/secrets.js';
import { isStyled, paint, type StyledText } from '../../text/styled.js';
import { formatTable, type TableCell, type TableColumn } from '../../text/table.js';
import { displayOf } from './capabilities.js';
import type { Io } from './io.js';
import { ProgressDisplay } from './progress.js';
import { askText, askYesOrNo } from './prompts.js';
import type { Progress, Question, Step, Terminal } from '../../sdk/terminal.js';

export interface Mode {
  readonly json: boolean;
  readonly quiet: boolean;
  readonly verbose: number;
  readonly color: boolean | undefined;
  readonly yes: boolean;
}

const MARKS = {
  success: { unicode: '✓', ascii: 'ok:', color: 'green' },
  failure: { unicode: '✗', ascii: 'failed:', color: 'red' },
  note: { unicode: '•', ascii: '-', color: 'dim' },
} as const;

export const MASK = '********';

export class StreamTerminal implements Terminal {
  #mode: Mode = { json: false, quiet: false, verbose: 0, color: undefined, yes: false };
  #flushed: Promise<void> = Promise.resolve();
  #hasOutput = false;
  #deferred: (() => void)[] | undefined;
  #held: Set<string> | undefined;
  readonly #secrets = new Set<string>();
  readonly #warned = new Set<string>();
  readonly #progress: ProgressDisplay;

  /** A failure to write the result aborts `stop`. */
  constructor(
    readonly io: Io,
    private readonly stop: AbortController,
  ) {
    this.#progress = new ProgressDisplay(io.stderr, () => this.errorDisplay);
    stop.signal.addEventListener('abort', () => this.#progress.pause());
  }

  get display(): Display {
    return displayOf(this.io, this.io.stdout, this.json ? false : this.#mode.color);
  }
  get errorDisplay(): Display {
    return displayOf(this.io, this.io.stderr, this.json ? false : this.#mode.color);
  }
  get json(): boolean {
    return this.#mode.json;
  }
  get quiet(): boolean {
    return this.#mode.quiet;
  }
  get verbosity(): number {
    return this.#mode.verbose;
  }
  get interactive(): boolean {
    return this.io.stdin().isTTY === true;
  }
  /** Whether anything has gone to stdout, after which a JSON document would not stand alone. */
  get hasOutput(): boolean {
    return this.#hasOutput;
  }

  /** Keeps warnings and debug lines back until `configure` says which of them are wanted. */
  deferLogs(): void {
    this.#deferred = [];
  }

  configure(mode: Partial<Mode>): void {
    this.#mode = { ...this.#mode, ...mode };
    const deferred = this.#deferred ?? [];
    this.#deferred = undefined;
    for (const log of deferred) {
      log();
    }
  }

  /** From now on, `secret` is masked in whatever is logged. */
  conceal(secret: string): void {
    if (secret !== '') {
      this.#secrets.add(secret).add(printable(secret));
    }
  }

  masked(text: string): string {
    const longestFirst = [...this.#secrets].sort((a, b) => b.length - a.length);
    // A short secret is masked only as a whole word, or the gaps that it left would spell it out.
    const wordsLike = (secret: string): RegExp =>
      new RegExp(`(?<!\\w)${secret.replace(/\W/g, '\\$&')}(?!\\w)`, 'g');
    return longestFirst.reduce(
      (rest, secret) => rest.replaceAll(secret.length < 6 ? wordsLike(secret) : secret, MASK),
      withoutSecrets(text),
    );
  }

  print(text: string | StyledText = ''): void {
    if (this.json || this.quiet) {
      return;
    }

    this.#send(`${isStyled(text) ? paint(text, this.display.style) : text}\n`);
  }

  printJson(value: unknown): void {
    this.#send(`${toJson(value)}\n`);
  }

  table(columns: readonly (string | TableColumn)[], rows: readonly (readonly TableCell[])[]): void {
    const full = columns.map((column) =>
      typeof column === 'string' ? { header: column } : column,
    );
    this.print(formatTable(full, [{ rows }], this.display));
  }

  status(kind: keyof typeof MARKS, message: string): void {
    const { style, unicode } = this.display;
    const mark = MARKS[kind];
    const text = printable(this.masked(message));
    this.print(`${style[mark.color](unicode ? mark.unicode : mark.ascii)} ${text}`);
  }

  async write(data: string | Uint8Array): Promise<void> {
    this.#send(data);
    await this.#flushed;
    this.stop.signal.throwIfAborted();
  }

  /** Waits for the reader, however long it takes. */
  async flush(): Promise<void> {
    await this.#flushed;
    await new Promise((resolve) => {
      this.io.stderr.write('', resolve);
    });
  }

  stdin(): AsyncIterable<Buffer> {
    if (this.interactive) {
      this.info('reading stdin; end it with Ctrl+D');
    }
    return this.io.stdin() as AsyncIterable<Buffer>;
  }

  error(message: string, hint?: string): void {
    this.#log(this.errorDisplay.style.red.bold('error:'), message, hint);
  }

  /** The same warning is given once. */
  warn(message: string, hint?: string): void {
    if (this.#warned.has(message)) {
      return;
    }

    this.#warned.add(message);
    this.#logAt(0, (style) => style.yellow.bold('warning:'), message, hint);
  }

  info(message: string): void {
    this.#logAt(0, () => '', message);
  }

  debug(message: string): void {
    this.#logAt(1, (style) => style.dim('debug:'), message);
  }

  trace(message: string): void {
    this.#logAt(2, (style) => style.dim('trace:'), message);
  }

  /** Text that is already laid out, for stderr. */
  printError(text: string): void {
    this.#progress.erase();
    if (this.#held) {
      this.#held.add(text);
    } else {
      this.io.stderr.write(`${text}\n`);
    }
  }

  holdLogs(): () => void {
    const held = (this.#held ??= new Set());
    const resume = this.#progress.pause();
    return () => {
      if (this.#held !== held) {
        return;
      }

      this.#held = undefined;
      resume();
      for (const text of held) {
        this.printError(text);
      }
    };
  }

  async task<T>(title: string, run: (progress: Progress) => T | Promise<T>): Promise<T> {
    return (await this.#run([{ title, run }])) as T;
  }

  async steps(steps: readonly Step[]): Promise<void> {
    let current = '';
    const tracked = steps.map((step): Step => ({
      title: step.title,
      run(progress) {
        current = step.title;
        return step.run(progress);
      },
    }));
    try {
      await this.#run(tracked);
    } catch (error) {
      const isShown = this.io.stderr.isTerminal && steps.length > 1 && !this.stop.signal.aborted;
      const { style, unicode } = this.errorDisplay;
      if (isShown && !this.json && codeOf(error) !== 'exit') {
        this.#logAt(0, () => style.red(MARKS.failure[unicode ? 'unicode' : 'ascii']), current);
      }
      throw error;
    }
  }

  async prompt(message: string, question: Question): Promise<string> {
    this.#requireTerminal(message, `answer it with ${question.flag}`);
    const ask = (text: string): Promise<string> =>
      askText(this.io, this.stop.signal, printable(text), question).finally(this.#progress.pause());
    for (;;) {
      const answer = await ask(message);
      if (question.hidden) {
        this.conceal(answer);
      }
      if (!question.confirm || answer === (await ask('Once more, to confirm'))) {
        return answer;
      }

      this.error('the two answers differ', 'type them again');
    }
  }

  async confirm(message: string, options: { readonly default?: boolean } = {}): Promise<boolean> {
    if (this.#mode.yes) {
      return true;
    }

    this.#requireTerminal(message, 'confirm with --yes');
    const resume = this.#progress.pause();
    return askYesOrNo(
      this.io,
      this.stop.signal,
      printable(message),
      options.default ?? false,
    ).finally(resume);
  }

  #run(steps: readonly Step[]): Promise<unknown> {
    const { stderr, env } = this.io;
    const isShown = stderr.isTerminal && env.TERM !== 'dumb' && !this.json && !this.quiet;
    if (!isShown) {
      return this.#progress.run(steps, false);
    }
    // Progress would erase what is printed past the terminal, as by `console.log`.
    return this.#progress
      .run(steps, true)
      .finally(this.io.beforeStrayOutput?.(this.#progress.erase.bind(this.#progress)));
  }

  #requireTerminal(message: string, hint: string): void {
    if (this.interactive) {
      return;
    }
    throw new UsageError(`cannot ask ${quote(message)}: stdin is not a terminal`, {
      code: 'not_interactive',
      hint,
    });
  }

  #logAt(
    verbosity: number,
    label: (style: Display['style']) => string,
    message: string,
    hint?: string,
  ): void {
    const log = (): void => {
      if (!this.quiet && this.verbosity >= verbosity) {
        this.#log(label(this.errorDisplay.style), message, hint);
      }
    };

    if (this.#deferred) {
      this.#deferred.push(log);
    } else {
      log();
    }
  }

  #log(label: string, message: string, hint?: string): void {
    const clean = (text: string): string => printable(this.masked(text));
    const advice = hint ? `\n  ${this.errorDisplay.style.cyan('hint:')} ${clean(hint)}` : '';
    this.printError(`${label}${label && ' '}${clean(message)}${advice}`);
  }

  #send(data: string | Uint8Array): void {
    const { stdout } = this.io;
    if (stdout.isTerminal) {
      this.#progress.erase();
    }

    this.#hasOutput = true;
    this.#flushed = new Promise((resolve) => {
      stdout.write(data, (error) => {
        if (error) {
          this.stop.abort(outputError(error));
        }

        resolve();
      });
    });
  }
}

export function outputError(error: unknown): Error {
  return codeOf(error) === 'EPIPE' ? new ReaderGone() : ioError('write to stdout', error);
}
