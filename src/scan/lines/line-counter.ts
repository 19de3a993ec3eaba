/**
 * Sorts lines into code, comment and blank with a state machine over bytes. Nothing is decoded, and
 * each state has a tight loop of its own that runs to the next byte that could end it.
 */
import type { LineCounts } from '../../snapshot/entry.js';
import { NEWLINE, SPACE, markersFor, type Marker, type Markers } from './markers.js';

/** No marker, with what must follow it, is longer than this. */
export const LOOKAHEAD = 96;

const [LF, BLANK, BACKSLASH, SLASH, DOLLAR] = [0x0a, 0x20, 0x5c, 0x2f, 0x24];
const [OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = [0x7b, 0x7d, 0x5b, 0x5d];
/** After one of these, `/` cannot be a division. */
const BEFORE_PATTERN = /([(,=:[!&|?{;+*%~^]|=>|\breturn|^)\s*$/;

function startsWith(bytes: Buffer, at: number, marker: Buffer): boolean {
  for (let index = 0; index < marker.length; index++)
    if (bytes[at + index] !== marker[index]) return false;
  return true;
}

function isWordByte(byte = 0): boolean {
  return (
    byte === 0x5f ||
    (byte >= 0x30 && byte <= 0x39) ||
    ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a)
  );
}

/** The position after a regular expression that opens at `start`, or after its slash if none does. */
function skipPattern(bytes: Buffer, start: number): number {
  const before = bytes.toString('latin1', Math.max(0, start - 12), start);
  if (!BEFORE_PATTERN.test(before)) return start + 1;
  for (
    let at = start + 1, inClass = false;
    at < bytes.length && bytes[at] !== LF && at < start + 2000;
    at++
  ) {
    const byte = bytes[at];
    if (byte === BACKSLASH && bytes[at + 1] !== LF) at++;
    else if (byte === OPEN_BRACKET || byte === CLOSE_BRACKET) inClass = byte === OPEN_BRACKET;
    else if (byte === SLASH && !inClass) return at + 1;
  }
  return start + 1;
}

export class LineCounter {
  private code = 0;
  private comment = 0;
  private blank = 0;
  private hasCode = false;
  private hasComment = false;
  /** The comment or string that is open, and what will close it. */
  private inside: Marker | undefined = undefined;
  private closer: Buffer = Buffer.alloc(0);
  private isComment = false;
  private depth = 0;
  /** For each `${` that is open: its template, and how many braces have opened since. */
  private readonly templates: { readonly marker: Marker; braces: number }[] = [];
  private readonly markers: Markers;

  constructor(language: string) {
    this.markers = markersFor(language);
  }

  /**
   * Reads from `start` until `limit` is reached or passed, and returns where it stopped. It may look
   * up to `LOOKAHEAD` bytes behind `start` and past `limit`.
   */
  feed(bytes: Buffer, start: number, limit: number): number {
    let at = start;
    while (at < limit) {
      const { inside } = this;
      if (!inside) at = this.readCode(bytes, at, limit);
      else if (inside.kind === 'line') at = this.readLineComment(bytes, at, limit);
      else at = this.readEnclosed(bytes, at, limit, inside);
    }
    return at;
  }

  /** A `#!` line is code, whatever `#` means to the language. */
  startWithCode(): void {
    this.hasCode = true;
  }

  finish(lastLineIsOpen: boolean): LineCounts {
    if (lastLineIsOpen) this.endLine();
    return { code: this.code, comment: this.comment, blank: this.blank };
  }

  private endLine(): void {
    if (this.hasCode) this.code++;
    else if (this.hasComment) this.comment++;
    else this.blank++;
    this.hasCode = this.hasComment = false;
  }

  private readCode(bytes: Buffer, start: number, limit: number): number {
    const { classes } = this.markers;
    const template = this.templates.at(-1);
    let at = start;
    while (at < limit) {
      const byte = bytes[at] ?? 0;
      const kind = classes[byte] ?? 0;
      if (kind === SPACE) {
        at++;
      } else if (kind === NEWLINE) {
        this.endLine();
        at++;
      } else if (kind > NEWLINE) {
        at = this.readMarker(bytes, at, byte);
        if (this.inside) break;
      } else if (template) {
        this.hasCode = true;
        at++;
        if (byte === OPEN_BRACE) template.braces++;
        if (byte !== CLOSE_BRACE || template.braces-- > 0) continue;
        this.templates.pop();
        this.enter(template.marker, template.marker.closer, false);
        break;
      } else {
        this.hasCode = true;
        do at++;
        while (at < limit && (classes[bytes[at] ?? 0] ?? 0) < NEWLINE);
      }
    }
    return at;
  }

  private enter(marker: Marker, closer: Buffer, isComment: boolean): void {
    this.inside = marker;
    this.closer = closer;
    this.isComment = isComment;
    this.depth = 1;
    if (isComment) this.hasComment = true;
    else this.hasCode = true;
  }

  private readMarker(bytes: Buffer, at: number, byte: number): number {
    const { byStart, syntax } = this.markers;
    const before = bytes[at - 1] ?? LF;
    for (const marker of byStart[byte] ?? []) {
      if (!startsWith(bytes, at, marker.opener) || (marker.atMargin && before !== LF)) continue;
      if (marker.kind === 'line' && syntax.spaced && before > BLANK) continue;
      if (marker.kind === 'quote' && isWordByte(byte) && isWordByte(before)) continue;
      let end = at + marker.opener.length;
      let { closer } = marker;
      if (marker.after) {
        const match = marker.after.exec(bytes.toString('latin1', end, at + LOOKAHEAD / 2));
        if (!match) continue;
        end += match[0].length;
        if (match[1] !== undefined)
          closer = Buffer.from((marker.close ?? '').replace('$1', match[1]));
      }
      if (marker.kind === 'plain') {
        this.hasCode = true;
        return end;
      }

      this.enter(marker, closer, marker.kind !== 'quote' || marker.documents === true);
      return end;
    }
    if (byte > BLANK) this.hasCode = true;
    return byte === SLASH && syntax.patterns ? skipPattern(bytes, at) : at + 1;
  }

  private readLineComment(bytes: Buffer, start: number, limit: number): number {
    let at = start;
    while (at < limit && bytes[at] !== LF) at++;
    if (at < limit) this.inside = undefined;
    return at;
  }

  private readEnclosed(bytes: Buffer, start: number, limit: number, marker: Marker): number {
    const { closer, isComment } = this;
    const isQuote = marker.kind === 'quote';
    const closes = closer[0] ?? 0;
    const nests = !isQuote && this.markers.syntax.nested === true;
    // The other bytes that end the skip. Where there is none, a line feed stands in.
    const opens = nests ? (marker.opener[0] ?? LF) : marker.interpolates ? DOLLAR : LF;
    const escapes = isQuote && !marker.raw ? BACKSLASH : LF;
    let at = start;
    while (at < limit) {
      let byte = bytes[at] ?? 0;
      if (byte === LF) {
        if (isQuote && !marker.multiline) this.inside = undefined;
        this.endLine();
        at++;
        if (!this.inside) break;
        continue;
      }
      if (byte <= BLANK) {
        at++;
        continue;
      }
      const isFirst = !this.hasCode && !this.hasComment;
      if (isComment) this.hasComment = true;
      else this.hasCode = true;

      if (byte === closes && startsWith(bytes, at, closer)) {
        at += closer.length;
        if (marker.heredoc && (!isFirst || isWordByte(bytes[at]))) continue;
        if (marker.doubled && bytes[at] === closes) at++;
        else if (--this.depth === 0) {
          this.inside = undefined;
          break;
        }
      } else if (byte === escapes) {
        at += bytes[at + 1] === 0x0d ? 2 : 1;
        if (bytes[at] === LF) this.endLine();
        at++;
      } else if (nests && startsWith(bytes, at, marker.opener)) {
        this.depth++;
        at += marker.opener.length;
      } else if (marker.interpolates && byte === DOLLAR && bytes[at + 1] === OPEN_BRACE) {
        if (this.templates.length < 1000) this.templates.push({ marker, braces: 0 });
        this.inside = undefined;
        return at + 2;
      } else {
        do byte = bytes[++at] ?? LF;
        while (at < limit && byte !== LF && byte !== closes && byte !== escapes && byte !== opens);
      }
    }
    return at;
  }
}
