/** The whole screen of the terminal, which is given back however the program ends or pauses. */
import { openSync } from 'node:fs';
import { ReadStream, isatty } from 'node:tty';
import { StocktakeError } from 'stocktake/sdk';
import { InputReader, type Input } from './input.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

const CSI = '\u001b[';
/** The second screen, no cursor, marked pastes, and a line that is wider than we reckoned cut instead of wrapped. */
const MODES_ON = ['?1049h', '?25l', '?2004h', '?7l'].map((mode) => CSI + mode).join('');
const MODES_OFF = ['?7h', '?2004l', '?25h', '?1049l'].map((mode) => CSI + mode).join('');
const IS_WINDOWS = process.platform === 'win32';

/** When the source comes through stdin, the keys must come from the terminal itself. */
function keyboard(): ReadStream {
  if (isatty(0)) {
    return process.stdin;
  }

  try {
    return new ReadStream(openSync(IS_WINDOWS ? '\\\\.\\CONIN$' : '/dev/tty', 'r+'));
  } catch (cause) {
    throw new StocktakeError('cannot read keys from the terminal', {
      hint: 'save the source to a file, and browse that',
      cause,
    });
  }
}

export class Screen {
  #keyboard: ReadStream | undefined;
  #isTaken = false;
  #shown: readonly string[] = [];
  #undo: (() => void)[] = [];

  constructor(private readonly signal: AbortSignal) {}

  get size(): Size {
    return { width: process.stdout.columns || 80, height: process.stdout.rows || 24 };
  }

  open(onInput: (input: Input) => void, redraw: () => void): void {
    const keys = (this.#keyboard = keyboard());
    const reader = new InputReader();
    const afresh = (): void => {
      this.#shown = [];
      redraw();
    };

    const resume = (): void => {
      this.#take();
      afresh();
    };

    const suspend = (): void => {
      this.#giveBack();
      // Without a listener the signal stops this process here. Where no shell could resume it, nothing happens.
      process.off('SIGTSTP', suspend).kill(0, 'SIGTSTP');
      process.on('SIGTSTP', suspend);
      resume();
    };

    const hangUp = (): void => {
      if (!this.signal.aborted) {
        process.emit('SIGHUP');
      }
    };

    this.#listen(keys, 'data', (chunk: Buffer) => {
      for (const input of reader.read(chunk)) {
        const pressed = 'keys' in input ? input.keys : [];
        if (pressed.includes('CTRL_C')) {
          process.emit('SIGINT');
        } else if (pressed.includes('CTRL_Z') && !IS_WINDOWS) {
          suspend();
        } else if (pressed.includes('CTRL_L')) {
          afresh();
        } else if (this.#isTaken) {
          onInput(input);
        }
      }
    });
    keys.on('error', hangUp).on('end', hangUp);
    this.#listen(process.stdout, 'resize', afresh);
    this.#listen(process, 'exit', this.#giveBack.bind(this));
    if (!IS_WINDOWS) {
      this.#listen(process, 'SIGTSTP', suspend);
      this.#listen(process, 'SIGCONT', resume);
      for (const name of ['SIGQUIT', 'SIGUSR2', 'SIGALRM']) {
        this.#listen(process, name, () => process.emit('SIGTERM'));
      }
    }

    this.#take();
  }

  /** Only the lines that differ from the last frame are sent. */
  draw(lines: readonly string[]): void {
    if (!this.#isTaken) {
      return;
    }

    const changed = lines.map((line, row) =>
      line === this.#shown[row] ? '' : `${CSI}${String(row + 1)};1H${CSI}2K${line}`,
    );
    this.#shown = lines;
    process.stdout.write(changed.join(''));
  }

  close(): void {
    this.#giveBack();
    for (const undo of this.#undo.splice(0)) {
      undo();
    }

    this.#keyboard?.pause();
  }

  #listen(emitter: NodeJS.EventEmitter, event: string, listener: (value: Buffer) => unknown): void {
    emitter.on(event, listener);
    this.#undo.push(() => emitter.off(event, listener));
  }

  #take(): void {
    // After a stop, the shell has set modes of its own, and Node.js skips a change that it thinks is none.
    this.#keyboard?.setRawMode(false).setRawMode(true);
    if (!this.#isTaken) {
      process.stdout.write(MODES_ON);
    }

    this.#isTaken = true;
  }

  #giveBack(): void {
    if (!this.#isTaken) {
      return;
    }

    this.#isTaken = false;
    process.stdout.write(MODES_OFF);
    this.#keyboard?.setRawMode(false);
  }
}
