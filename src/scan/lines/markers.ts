/** A language's rules, compiled into tables that are indexed by byte. */
import { BLANK, LF, isWordByte, startsWith } from './bytes.js';
import { PARTS } from './parts.js';
import type { Quote, Switch, Syntax } from './syntax.js';
import { SYNTAXES } from './syntaxes.js';

/** What a byte is to code. The order matters: the counter skips all that is below `NEWLINE`. */
export const [ORDINARY, SPACE, NEWLINE, SPECIAL] = [0, 1, 2, 3];

export interface Marker extends Quote, Switch {
  readonly kind: 'line' | 'block' | 'quote' | 'plain' | 'switch';
  readonly opener: Buffer;
  readonly closer: Buffer;
  readonly atMargin: boolean;
}

export interface Markers {
  /** In one shape for all languages. */
  readonly syntax: Pick<Syntax, 'until' | 'docstrings' | 'nested' | 'spaced' | 'patterns'>;
  readonly endsComment: Buffer | undefined;
  readonly classes: Uint8Array;
  /** By first byte, the longest first. */
  readonly byStart: readonly (readonly Marker[] | undefined)[];
}

const compiled = new Map<string, Markers>();

function compile(syntax: Syntax): Markers {
  const mark = (kind: Marker['kind'], quotes: readonly Quote[] = [], atMargin = false): Marker[] =>
    quotes.map((quote) => ({
      // One shape for all, which keeps the counter's loops monomorphic.
      close: undefined,
      before: undefined,
      after: undefined,
      raw: false,
      doubled: false,
      multiline: false,
      heredoc: false,
      documents: false,
      interpolates: undefined,
      enter: undefined,
      leave: false,
      opensBody: false,
      ...quote,
      kind: kind === 'block' && quote.close === '\n' ? 'line' : kind,
      opener: Buffer.from(quote.open),
      closer: Buffer.from(quote.close ?? quote.open),
      atMargin,
    }));
  const markers = [
    ...mark('plain', syntax.plain),
    ...mark('switch', syntax.switches),
    ...mark('block', syntax.margin, true),
    ...mark('block', syntax.block),
    ...mark(
      'line',
      syntax.line?.map((open) => ({ open })),
    ),
    ...mark('quote', syntax.quotes),
  ].sort((a, b) => b.open.length - a.open.length);

  const classes = new Uint8Array(256);
  const byStart = Array.from({ length: 256 }, (): Marker[] | undefined => undefined);
  for (const byte of Buffer.from(' \t\r\f\v')) {
    classes[byte] = SPACE;
  }

  classes[0x0a] = NEWLINE;
  for (const marker of markers) {
    const first = marker.open.charCodeAt(0);
    classes[first] = SPECIAL;
    (byStart[first] ??= []).push(marker);
  }

  const endsComment =
    syntax.endsComment === undefined ? undefined : Buffer.from(syntax.endsComment);
  const { until, docstrings, nested, spaced, patterns } = syntax;
  return { syntax: { until, docstrings, nested, spaced, patterns }, endsComment, classes, byStart };
}

/** A language without rules gets plain line counts. */
export function markersFor(language: string): Markers {
  let markers = compiled.get(language);
  if (!markers) {
    compiled.set(language, (markers = compile(SYNTAXES[language] ?? PARTS[language] ?? {})));
  }
  return markers;
}

/** The position of the next line feed or first byte of a marker, or else `limit`. */
export function skipOrdinary(
  bytes: Buffer,
  start: number,
  limit: number,
  classes: Uint8Array,
): number {
  let at = start;
  while (at < limit && (classes[bytes[at] ?? 0] ?? 0) < NEWLINE) {
    at++;
  }
  return at;
}

/** Whether the marker is there, after a byte that it may follow. In a `spaced` language, a comment follows a space. */
export function opensAt(
  bytes: Buffer,
  at: number,
  marker: Marker,
  spaced: boolean | undefined,
): boolean {
  const before = bytes[at - 1] ?? LF;
  if (!startsWith(bytes, at, marker.opener) || (marker.atMargin && before !== LF)) {
    return false;
  }
  if (marker.kind === 'line') {
    return !spaced || before <= BLANK;
  }
  // The "r" of r"..." opens no string at the end of a longer word.
  return marker.kind !== 'quote' || !isWordByte(bytes[at]) || !isWordByte(before);
}
