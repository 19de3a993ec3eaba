/** From the bytes that a terminal sends to keys, with what is pasted kept apart. */
import { PassThrough, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import terminalKit from 'terminal-kit';

/** What came in one piece. A key is a character, or a name such as `ENTER`, `UP` or `CTRL_C`. */
export type Input = { readonly keys: readonly string[] } | { readonly paste: string };

const [PASTE_START, PASTE_END] = ['\u001b[200~', '\u001b[201~'];
const SAME_AS: Readonly<Record<string, string>> = {
  KP_ENTER: 'ENTER',
  CTRL_J: 'ENTER',
  ALT_TAB: 'TAB',
};

/** The library is given streams of its own, so that it writes nothing and never sees half a character. */
export function terminalCodec(generic: string): { term: terminalKit.Terminal; feed: PassThrough } {
  const feed = new PassThrough();
  const nowhere = new Writable({
    write(_chunk, _encoding, done) {
      done();
    },
  });
  const options = {
    stdin: feed,
    stdout: nowhere,
    stderr: nowhere,
    generic,
    appId: '',
    appName: '',
  };
  return { term: terminalKit.createTerminal(options), feed };
}

export class InputReader {
  readonly #decoder = new StringDecoder('utf8');
  #keys: string[] = [];
  /** Set between the marks that a terminal puts around a paste. */
  #pasted: string | undefined;
  /** What may be the start of such a mark. */
  #held = '';

  constructor(private readonly codec: ReturnType<typeof terminalCodec>) {
    codec.term.grabInput({});
    codec.term.on('key', (name: string, _: unknown, { code }: { code: unknown }) => {
      // Escape and a key in quick succession look like Alt.
      const [, after] = name.startsWith('ALT_') ? (/^.(.)$/s.exec(String(code)) ?? []) : [];
      if (after !== undefined) this.#keys.push('ESCAPE');
      this.#keys.push(SAME_AS[name] ?? after ?? name);
    });
  }

  read(chunk: Buffer): Input[] {
    const inputs: Input[] = [];
    let text = this.#held + this.#decoder.write(chunk);
    // A lone Escape is a key, unless a paste is going on.
    // eslint-disable-next-line no-control-regex
    const partial = this.#pasted === undefined ? /\u001b\[(2(00?)?)?$/ : /\u001b(\[(2(01?)?)?)?$/;
    this.#held = partial.exec(text)?.[0] ?? '';
    text = text.slice(0, text.length - this.#held.length);
    while (text) {
      const mark = this.#pasted === undefined ? PASTE_START : PASTE_END;
      const at = text.indexOf(mark);
      const before = at === -1 ? text : text.slice(0, at);
      text = at === -1 ? '' : text.slice(at + mark.length);
      if (this.#pasted === undefined) {
        if (before) inputs.push({ keys: this.#keysIn(before) });
        if (at !== -1) this.#pasted = '';
      } else if (at === -1) this.#pasted += before;
      else {
        inputs.push({ paste: this.#pasted + before });
        this.#pasted = undefined;
      }
    }
    return inputs;
  }

  #keysIn(text: string): string[] {
    this.#keys = [];
    this.codec.feed.emit('data', Buffer.from(text));
    return this.#keys;
  }
}
