/** Styled text, in the one form that every markup mode is read into. */

export interface Span {
  readonly text: string;
  /** `code`, or names that chalk knows: `bold`, `red`, `bgBlue`, `#ff8800`. */
  readonly styles: readonly string[];
  readonly link?: string | undefined;
}

export interface Block {
  /** A paragraph or an item may be rewrapped. In `code`, every line stands as it is. */
  readonly kind: 'paragraph' | 'item' | 'code';
  /** `\n` in a span is a line break to keep. */
  readonly spans: readonly Span[];
  /** For an item: `-`, or a number and a dot. */
  readonly marker?: string | undefined;
  /** How many lists it is inside, not counting an item's own. */
  readonly depth: number;
}
