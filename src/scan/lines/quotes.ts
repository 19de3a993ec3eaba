/** The strings and block comments that many languages share. */
import type { Quote } from './syntax.js';

export const between = (open: string, close: string): Quote => ({ open, close });
export const restOfLine = (open: string): Quote => between(open, '\n');
export const long = (quote: Quote): Quote => ({ ...quote, multiline: true });
export const raw = (quote: Quote): Quote => ({ ...quote, raw: true });
export const heredoc = (open: string, after: RegExp): Quote =>
  long(raw({ open, after, close: '$1', heredoc: true }));

export const DOUBLE: Quote = { open: '"' };
export const SINGLE: Quote = { open: "'" };
export const BACKTICK = long({ open: '`' });
export const TRIPLE = long({ open: '"""' });
export const TRIPLE_SINGLE = long({ open: "'''" });
export const STARS = between('/*', '*/');
export const PAREN_STARS = between('(*', '*)');
export const MARKUP = between('<!--', '-->');
