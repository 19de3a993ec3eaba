/**
 * From the bytes that a terminal sends to keys, with what is pasted kept apart. An escape sequence is read to its
 * end by the grammar of ECMA-48, so one that we do not know is dropped whole. `node:readline` gives up on some
 * halfway, and passes on the rest as keys.
 */
/* eslint-disable no-control-regex */
import { StringDecoder } from 'node:string_decoder';

/** What came in one piece. A key is a character, or a name such as `ENTER`, `UP` or `CTRL_C`. */
export type Input = { readonly keys: readonly string[] } | { readonly paste: string };

const ESC = '\u001b';
const [PASTE_START, PASTE_END] = [`${ESC}[200~`, `${ESC}[201~`];
/** A slow line may split a sequence. After this long, what comes next is typed. */
const SPLIT_MILLISECONDS = 1000;

/** For each key, what xterm, rxvt, tmux and the Linux console send after the Escape. */
const SEQUENCES = {
  UP: ['[A', 'OA'],
  DOWN: ['[B', 'OB'],
  RIGHT: ['[C', 'OC'],
  LEFT: ['[D', 'OD'],
  HOME: ['[H', 'OH', '[1~', '[7~'],
  END: ['[F', 'OF', '[4~', '[8~'],
  PAGE_UP: ['[5~'],
  PAGE_DOWN: ['[6~'],
  SHIFT_TAB: ['[Z', '\t'],
  ENTER: ['OM'],
};

const KEYS = new Map([
  ...Object.entries(SEQUENCES).flatMap(([key, all]) => all.map((one) => [ESC + one, key] as const)),
  ...Object.entries({ '\r': 'ENTER', '\n': 'ENTER', '\t': 'TAB', [ESC]: 'ESCAPE' }),
  ...Object.entries({ '\b': 'BACKSPACE', '\u007f': 'BACKSPACE' }),
  ...Object.entries({ '\u0003': 'CTRL_C', '\u000c': 'CTRL_L', '\u001a': 'CTRL_Z' }),
]);

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => `(?:${source})`).join('|'), 'suy');

/** The start of a sequence, which reaches to the end of what has come so far. */
const UNFINISHED = anyOf(
  /\u001b\[M.{0,2}$/,
  /(?:\u001b{1,2}[[O]\[?|[\u009b\u008f])[ -?]*$/,
  /(?:\u001b[\]PX^_]|[\u0090\u0098\u009d-\u009f])[^\u0003\u0007\u001b\u009c]*\u001b?$/,
  /\u001bN$/,
);

/** One key or sequence. The first that fits decides. */
const TOKEN = anyOf(
  // A mouse report of the oldest kind, with three bytes after it.
  /\u001b\[M.{3}/,
  // A control sequence or a function key. With Alt, rxvt doubles the Escape, and the Linux console doubles the bracket.
  /(?:\u001b{1,2}[[O]\[?|[\u009b\u008f])[ -?]*[@-~]?/,
  // A string, such as the answer to a query.
  /(?:\u001b[\]PX^_]|[\u0090\u0098\u009d-\u009f])[^\u0003\u0007\u001b\u009c]*(?:[\u0007\u009c]|\u001b\\)?/,
  // Any other escape sequence, which is also what a key sends with Alt.
  /\u001b(?:N|[ -/]*)[^\u0003\u001b]/,
  // A byte that is not UTF-8 may start a sequence, in a terminal that sends 8-bit controls.
  /\ufffd[^\u0003]*/,
  /./,
);

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}

function keyOf(token: string): string | undefined {
  return KEYS.get(token) ?? (/^[^\p{Cc}\ufffd]$/u.test(token) ? token : undefined);
}

export class InputReader {
  readonly #decoder = new StringDecoder('utf8');
  /** The start of a sequence or of a paste, whose end is still to come. */
  #held = '';
  #heldSince = 0;

  read(chunk: Buffer, now = Date.now()): Input[] {
    const text = this.#resume(this.#decoder.write(chunk), now);
    this.#held = '';
    this.#heldSince = now;

    const inputs: Input[] = [];
    let keys: string[] = [];
    for (let at = 0; at < text.length;) {
      const token = this.#tokenAt(text, at);
      if (token === undefined) {
        this.#held = text.slice(at);
        break;
      }

      at += token.length;
      if (token.startsWith(PASTE_START)) {
        inputs.push({ keys }, { paste: token.slice(PASTE_START.length, -PASTE_END.length) });
        keys = [];
      } else {
        keys.push(...[keyOf(token) ?? []].flat());
      }

      // Escape acts at once, but may yet prove to be the start of a sequence.
      this.#held = token === ESC ? ESC : '';
    }

    return [...inputs, { keys }].filter((input) => 'paste' in input || input.keys.length > 0);
  }

  /** Puts what was held in front of `fresh`, if that can be the rest of it. */
  #resume(fresh: string, now: number): string {
    const held = this.#held;
    const isSoon = now - this.#heldSince < SPLIT_MILLISECONDS;
    if (held === ESC) {
      return isSoon && /^[[O\]PX^_]/.test(fresh) ? held + fresh : fresh;
    }

    // A control sequence ends at the next letter, so waiting for it costs one key at most. A string might never end.
    const isControlSequence = /^\u001b+[[O]|^[\u009b\u008f]/.test(held);
    return isSoon || isControlSequence ? held + fresh : fresh;
  }

  /** Undefined if its end has not come yet. A paste is one token. */
  #tokenAt(text: string, at: number): string | undefined {
    if (text.startsWith(PASTE_START, at)) {
      const end = text.indexOf(PASTE_END, at);
      return end === -1 ? undefined : text.slice(at, end + PASTE_END.length);
    }
    return matchAt(UNFINISHED, text, at) === undefined ? matchAt(TOKEN, text, at) : undefined;
  }
}
