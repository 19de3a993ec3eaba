/** The one way in and out: results go to stdout, and everything else to stderr. */
import type { Display } from '../text/display.js';
import type { StyledText } from '../text/styled.js';
import type { TableCell, TableColumn } from '../text/table.js';

export interface Progress {
  /** What to show beside the title. A function is called only when the line is drawn. */
  update(detail: string | (() => string)): void;
  /** Shows a bar, with the rate and the time left. `unit` is a plural noun, and `bytes` are shown as sizes. */
  set(done: number, total: number, unit?: string): void;
}

export interface Step {
  readonly title: string;
  run(progress: Progress): unknown;
}

export interface Question {
  /** The flag that answers it where nobody can be asked, such as `--name`. */
  readonly flag: string;
  readonly default?: string | undefined;
  /** Do not show what is typed. */
  readonly hidden?: boolean | undefined;
  /** Ask twice, and compare. */
  readonly confirm?: boolean | undefined;
}

export interface Terminal {
  /** What stdout can show. */
  readonly display: Display;
  readonly json: boolean;
  readonly quiet: boolean;
  /** How often `--verbose` was given. */
  readonly verbosity: number;
  /** Whether stdin is a terminal, so that questions can be asked. */
  readonly interactive: boolean;

  /** A line of the result: a string as it is, or what `markup` makes. Silent under `--json` and `--quiet`. */
  print(text?: string | StyledText): void;
  /** Like `print`. Cells are escaped, and the table is fitted to the width. */
  table(columns: readonly (string | TableColumn)[], rows: readonly (readonly TableCell[])[]): void;
  /** Like `print`, escaped and with a mark in front. */
  status(kind: 'success' | 'failure' | 'note', message: string): void;
  /** Data for a program, delivered even under `--quiet`. Waits for a slow reader. */
  write(data: string | Uint8Array): Promise<void>;
  stdin(): AsyncIterable<Buffer>;

  /** The log levels, all on stderr. Messages are escaped, and secrets are masked. */
  error(message: string, hint?: string): void;
  warn(message: string, hint?: string): void;
  info(message: string): void;
  /** Shown with `-v`. */
  debug(message: string): void;
  /** Shown with `-vv`. */
  trace(message: string): void;

  /** Keeps logs back until the result is called, for a command that draws on the whole screen. */
  holdLogs(): () => void;
  /** Shows a moving line on stderr while `work` runs, where that is wanted, and erases it. */
  task<T>(title: string, work: (progress: Progress) => T | Promise<T>): Promise<T>;
  /** Runs them in turn, and lists them meanwhile as `task` would show one. A failure ends the list. */
  steps(steps: readonly Step[]): Promise<void>;
  /** Fails at once where stdin is not a terminal. */
  prompt(message: string, question: Question): Promise<string>;
  /** True under `--yes`. Otherwise fails at once where stdin is not a terminal. */
  confirm(message: string, options?: { readonly default?: boolean }): Promise<boolean>;
}
