/** Styled text, in the one form that every markup mode is read into. */
import type { Span } from '../../text/styled.js';

export type { Span };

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
