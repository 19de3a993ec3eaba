/**
 * Sorts lines into code, comment and blank with a state machine over bytes. Nothing is decoded, and
 * each state has a tight loop of its own that runs to the next byte that could end it.
 */
import type { LineCounts } from '../../snapshot/entry.js';
import {
  BACKSLASH,
  BLANK,
  CR,
  DOLLAR,
  LF,
  OPEN_BRACE,
  SLASH,
  findText,
  isWordByte,
  skipLineComment,
  skipPattern,
  skipToAny,
  startsDefinition,
  startsWith,
  textBefore,
} from './bytes.js';
import { DEFINITION } from './parts.js';
import {
  NEWLINE,
  SPACE,
  markersFor,
  opensAt,
  skipOrdinary,
  type Marker,
  type Markers,
} from './markers.js';

/** No marker, with what must follow it, is longer than this. */
export const LOOKAHEAD = 96;

/** Parts may nest this deep. */
const MAX_DEPTH = 1000;

/** A part of the file that an inner one has interrupted. */
interface Outer {
  readonly markers: Markers;
  /** The template string that it was in. */
  readonly inside: Marker | undefined;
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
  private markers: Markers;
  private readonly outer: Outer[] = [];
  /** The part that is open and that some text will end whatever state it is in, as `</script` does. */
  private bounded: { readonly until: string; readonly depth: number } | undefined = undefined;
  /** How many lines of code come before the place where a docstring may stand. */
  private docstringAfter = 0;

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
      const { bounded } = this;
      const end = bounded ? findText(bytes, bounded.until, at, limit) : limit;
      while (at < end && this.bounded === bounded) {
        const { inside } = this;
        if (!inside) {
          at = this.readCode(bytes, at, end);
        } else if (inside.kind === 'line') {
          at = this.readLineComment(bytes, at, end);
        } else {
          at = this.readEnclosed(bytes, at, end, inside);
        }
      }

      if (!bounded || end === limit) {
        continue;
      }

      while (this.outer.length >= bounded.depth) {
        this.leavePart();
      }

      this.inside = this.bounded = undefined;
    }

    return at;
  }

  /** A `#!` line is code, whatever `#` means to the language. */
  startWithCode(): void {
    this.hasCode = true;
    this.docstringAfter = 1;
  }

  finish(lastLineIsOpen: boolean): LineCounts {
    if (lastLineIsOpen) {
      this.endLine();
    }
    return { code: this.code, comment: this.comment, blank: this.blank };
  }

  private endLine(): void {
    if (this.hasCode) {
      this.code++;
    } else if (this.hasComment) {
      this.comment++;
    } else {
      this.blank++;
    }

    this.hasCode = this.hasComment = false;
  }

  private readCode(bytes: Buffer, start: number, limit: number): number {
    const { markers } = this;
    const { classes, syntax } = markers;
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
        if (this.inside || this.markers !== markers) {
          break;
        }
      } else if (syntax.docstrings && !this.hasCode) {
        this.hasCode = !this.isDocstringPrefix(bytes, at);
        if (startsDefinition(bytes, at++)) {
          this.enterPart(DEFINITION);
          break;
        }
      } else {
        this.hasCode = true;
        at = skipOrdinary(bytes, at + 1, limit, classes);
      }
    }

    return at;
  }

  /** The `r` of `r"""..."""` is part of a docstring. */
  private isDocstringPrefix(bytes: Buffer, at: number): boolean {
    return (
      this.code === this.docstringAfter && /^[ru]["']/i.test(bytes.toString('latin1', at, at + 2))
    );
  }

  private enterPart(name: string): void {
    if (this.outer.length >= MAX_DEPTH) {
      return;
    }

    const depth = this.outer.push({ markers: this.markers, inside: this.inside });
    this.markers = markersFor(name);
    this.inside = undefined;
    const { until } = this.markers.syntax;
    if (until !== undefined) {
      this.bounded = { until, depth };
    }
  }

  private leavePart(): void {
    const { markers = this.markers, inside } = this.outer.pop() ?? {};
    this.markers = markers;
    if (inside) {
      this.enter(inside, inside.closer, false);
    }
  }

  private enter(marker: Marker, closer: Buffer, isComment: boolean): void {
    this.inside = marker;
    this.closer = closer;
    this.isComment = isComment;
    this.depth = 1;
    this.noteText();
  }

  /** The line has something of the comment or string that is open. */
  private noteText(): void {
    if (this.isComment) {
      this.hasComment = true;
    } else {
      this.hasCode = true;
    }
  }

  private readMarker(bytes: Buffer, at: number, byte: number): number {
    const { byStart, syntax } = this.markers;
    for (const marker of byStart[byte] ?? []) {
      if (!opensAt(bytes, at, marker, syntax.spaced)) {
        continue;
      }

      const end = at + marker.opener.length;
      // Undefined if the marker asks for nothing after it.
      const match = marker.after?.exec(bytes.toString('latin1', end, at + LOOKAHEAD / 2));
      if (match === null || marker.before?.test(textBefore(bytes, at)) === false) {
        continue;
      }

      this.open(marker, match?.[1]);
      return match ? end + match[0].length : end;
    }

    if (byte > BLANK) {
      this.hasCode = true;
    }
    return byte === SLASH && syntax.patterns ? skipPattern(bytes, at) : at + 1;
  }

  /** `tag` is the word that its closer must repeat, as that of a here-document does. */
  private open(marker: Marker, tag: string | undefined): void {
    if (marker.kind === 'plain' || marker.kind === 'switch') {
      this.switchPart(marker);
      return;
    }

    const isDocstring =
      marker.kind === 'quote' &&
      this.markers.syntax.docstrings === true &&
      !this.hasCode &&
      this.code === this.docstringAfter;
    if (isDocstring) {
      this.docstringAfter = -1;
    }

    const closer =
      tag === undefined ? marker.closer : Buffer.from((marker.close ?? '').replace('$1', tag));
    this.enter(marker, closer, marker.kind !== 'quote' || marker.documents === true || isDocstring);
  }

  private switchPart({ leave, enter, opensBody }: Marker): void {
    this.hasCode = true;
    if (leave) {
      this.leavePart();
    }
    if (enter !== undefined) {
      this.enterPart(enter);
    }
    if (opensBody) {
      this.docstringAfter = this.code + 1;
    }
  }

  private readLineComment(bytes: Buffer, start: number, limit: number): number {
    const at = skipLineComment(bytes, start, limit, this.markers.endsComment);
    if (at < limit) {
      this.inside = undefined;
    }
    return at;
  }

  /** Reads inside a string or a block comment, until that ends or a part inside it begins. */
  private readEnclosed(bytes: Buffer, start: number, limit: number, marker: Marker): number {
    const isQuote = marker.kind === 'quote';
    // The bytes that may mean something here. Where there is none, a line feed stands in.
    const closes = this.closer[0] ?? 0;
    const opens = this.innerOpener(marker);
    const escapes = isQuote && !marker.raw ? BACKSLASH : LF;

    let at = start;
    while (at < limit && this.inside) {
      const byte = bytes[at] ?? 0;
      if (byte === LF) {
        this.endEnclosedLine(marker);
        at++;
      } else if (byte <= BLANK) {
        at++;
      } else if (byte === closes && startsWith(bytes, at, this.closer)) {
        at = this.readCloser(bytes, at, marker);
      } else if (byte === escapes) {
        at = this.readEscape(bytes, at);
      } else if (byte === opens) {
        at = this.readInnerOpener(bytes, at, marker);
      } else {
        this.noteText();
        at = skipToAny(bytes, at + 1, limit, closes, escapes, opens);
      }
    }
    return at;
  }

  private nests({ kind }: Marker): boolean {
    return kind !== 'quote' && this.markers.syntax.nested === true;
  }

  /** The first byte of what may open inside: a nested comment, or the `${` of a template. */
  private innerOpener(marker: Marker): number {
    if (this.nests(marker)) {
      return marker.opener[0] ?? LF;
    }
    return marker.interpolates ? DOLLAR : LF;
  }

  private endEnclosedLine({ kind, multiline }: Marker): void {
    if (kind === 'quote' && !multiline) {
      this.inside = undefined;
    }
    this.endLine();
  }

  private readCloser(bytes: Buffer, at: number, marker: Marker): number {
    const isFirstOnLine = !this.hasCode && !this.hasComment;
    const end = at + this.closer.length;
    this.noteText();
    if (marker.heredoc && (!isFirstOnLine || isWordByte(bytes[end]))) {
      return end;
    }
    if (marker.doubled && bytes[end] === this.closer[0]) {
      return end + 1;
    }
    if (--this.depth === 0) {
      this.inside = undefined;
    }
    return end;
  }

  private readEscape(bytes: Buffer, at: number): number {
    this.noteText();
    const escaped = at + (bytes[at + 1] === CR ? 2 : 1);
    if (bytes[escaped] === LF) {
      this.endLine();
    }
    return escaped + 1;
  }

  private readInnerOpener(bytes: Buffer, at: number, marker: Marker): number {
    this.noteText();
    if (this.nests(marker) && startsWith(bytes, at, marker.opener)) {
      this.depth++;
      return at + marker.opener.length;
    }
    if (marker.interpolates && bytes[at] === DOLLAR && bytes[at + 1] === OPEN_BRACE) {
      this.enterPart(marker.interpolates);
      return at + 2;
    }
    return at + 1;
  }
}
