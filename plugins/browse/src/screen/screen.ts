/** The whole screen of the terminal, which is given back however the program ends or pauses. */
import { openSync } from 'node:fs';
import { ReadStream, isatty } from 'node:tty';
import { StocktakeError } from 'stocktake/sdk';
import { InputReader, terminalCodec, type Input } from './input.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Pastes are marked, and a line that is wider than we reckoned is cut instead of wrapped. */
const [MODES_ON, MODES_OFF] = ['\u001b[?2004h\u001b[?7l', '\u001b[?2004l\u001b[?7h'];
const IS_WINDOWS = process.platform === 'win32';

/** When the source comes through stdin, the keys must come from the terminal itself. */
function keyboard(): ReadStream {
  if (isatty(0)) return process.stdin;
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
  readonly #codec = terminalCodec(process.env.TERM ?? 'xterm');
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
    const reader = new InputReader(this.#codec);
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
      if (!this.signal.aborted) process.emit('SIGHUP');
    };
    this.#listen(keys, 'data', (chunk: Buffer) => {
      for (const input of reader.read(chunk)) {
        const pressed = 'keys' in input ? input.keys : [];
        if (pressed.includes('CTRL_C')) process.emit('SIGINT');
        else if (pressed.includes('CTRL_Z') && !IS_WINDOWS) suspend();
        else if (pressed.includes('CTRL_L')) afresh();
        else if (this.#isTaken) onInput(input);
      }
    });
    keys.on('error', hangUp).on('end', hangUp);
    this.#listen(process.stdout, 'resize', afresh);
    this.#listen(process, 'exit', this.#giveBack.bind(this));
    if (!IS_WINDOWS) {
      this.#listen(process, 'SIGTSTP', suspend);
      this.#listen(process, 'SIGCONT', resume);
      for (const name of ['SIGQUIT', 'SIGUSR2', 'SIGALRM'])
        this.#listen(process, name, () => process.emit('SIGTERM'));
    }
    this.#take();
  }

  /** Only the lines that differ from the last frame are sent. */
  draw(lines: readonly string[]): void {
    if (!this.#isTaken) return;
    const { str } = this.#codec.term;
    const changed = lines.map((line, row) =>
      line === this.#shown[row]
        ? ''
        : String(str.moveTo(1, row + 1)) + String(str.eraseLine()) + line,
    );
    this.#shown = lines;
    process.stdout.write(changed.join(''));
  }

  close(): void {
    this.#giveBack();
    for (const undo of this.#undo.splice(0)) undo();
    this.#keyboard?.pause();
  }

  #listen(emitter: NodeJS.EventEmitter, event: string, listener: (value: Buffer) => unknown): void {
    emitter.on(event, listener);
    this.#undo.push(() => emitter.off(event, listener));
  }

  #take(): void {
    // After a stop, the shell has set modes of its own, and Node.js skips a change that it thinks is none.
    this.#keyboard?.setRawMode(false).setRawMode(true);
    if (!this.#isTaken) process.stdout.write(this.#modes(true) + MODES_ON);
    this.#isTaken = true;
  }

  #giveBack(): void {
    if (!this.#isTaken) return;
    this.#isTaken = false;
    process.stdout.write(MODES_OFF + this.#modes(false));
    this.#keyboard?.setRawMode(false);
  }

  #modes(isOn: boolean): string {
    const { str } = this.#codec.term;
    return String(str.alternateScreenBuffer(isOn)) + String(str.hideCursor(isOn));
  }
}
