/**
 * Sorts lines into code, comment and blank with a state machine over bytes. Nothing is decoded, and
 * each state has a tight loop of its own that runs to the next byte that could end it.
 */
import type { LineCounts } from '../../snapshot/entry.js';
import {
  BACKSLASH,
  BLANK,
  DOLLAR,
  LF,
  OPEN_BRACE,
  SLASH,
  findText,
  isWordByte,
  skipPattern,
  startsDefinition,
  startsWith,
  textBefore,
} from './bytes.js';
import { DEFINITION } from './parts.js';
import { NEWLINE, SPACE, markersFor, type Marker, type Markers } from './markers.js';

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
        // The prefix of r"""...""" is part of a docstring.
        const isPrefix =
          this.code === this.docstringAfter &&
          /^[ru]["']/i.test(bytes.toString('latin1', at, at + 2));
        this.hasCode = !isPrefix;
        if (startsDefinition(bytes, at++)) {
          this.enterPart(DEFINITION);
          break;
        }
      } else {
        this.hasCode = true;
        do {
          at++;
        } while (at < limit && (classes[bytes[at] ?? 0] ?? 0) < NEWLINE);
      }
    }

    return at;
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
    if (isComment) {
      this.hasComment = true;
    } else {
      this.hasCode = true;
    }
  }

  private readMarker(bytes: Buffer, at: number, byte: number): number {
    const { byStart, syntax } = this.markers;
    const before = bytes[at - 1] ?? LF;
    for (const marker of byStart[byte] ?? []) {
      if (!startsWith(bytes, at, marker.opener) || (marker.atMargin && before !== LF)) {
        continue;
      }
      if (marker.kind === 'line' && syntax.spaced && before > BLANK) {
        continue;
      }
      if (marker.kind === 'quote' && isWordByte(byte) && isWordByte(before)) {
        continue;
      }

      let end = at + marker.opener.length;
      let { closer } = marker;
      if (marker.after) {
        const match = marker.after.exec(bytes.toString('latin1', end, at + LOOKAHEAD / 2));
        if (!match) {
          continue;
        }

        end += match[0].length;
        if (match[1] !== undefined) {
          closer = Buffer.from((marker.close ?? '').replace('$1', match[1]));
        }
      }
      if (marker.before?.test(textBefore(bytes, at)) === false) {
        continue;
      }
      if (marker.kind === 'plain' || marker.kind === 'switch') {
        this.hasCode = true;
        if (marker.leave) {
          this.leavePart();
        }
        if (marker.enter !== undefined) {
          this.enterPart(marker.enter);
        }
        if (marker.opensBody) {
          this.docstringAfter = this.code + 1;
        }
        return end;
      }

      const isDocstring =
        marker.kind === 'quote' &&
        syntax.docstrings === true &&
        !this.hasCode &&
        this.code === this.docstringAfter;
      if (isDocstring) {
        this.docstringAfter = -1;
      }

      this.enter(
        marker,
        closer,
        marker.kind !== 'quote' || marker.documents === true || isDocstring,
      );
      return end;
    }

    if (byte > BLANK) {
      this.hasCode = true;
    }
    return byte === SLASH && syntax.patterns ? skipPattern(bytes, at) : at + 1;
  }

  private readLineComment(bytes: Buffer, start: number, limit: number): number {
    let at = start;
    const { endsComment } = this.markers;
    if (endsComment) {
      while (at < limit && bytes[at] !== LF && !startsWith(bytes, at, endsComment)) {
        at++;
      }
    } else {
      while (at < limit && bytes[at] !== LF) {
        at++;
      }
    }
    if (at < limit) {
      this.inside = undefined;
    }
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
        if (isQuote && !marker.multiline) {
          this.inside = undefined;
        }

        this.endLine();
        at++;
        if (!this.inside) {
          break;
        }

        continue;
      }
      if (byte <= BLANK) {
        at++;
        continue;
      }

      const isFirst = !this.hasCode && !this.hasComment;
      if (isComment) {
        this.hasComment = true;
      } else {
        this.hasCode = true;
      }

      if (byte === closes && startsWith(bytes, at, closer)) {
        at += closer.length;
        if (marker.heredoc && (!isFirst || isWordByte(bytes[at]))) {
          continue;
        }
        if (marker.doubled && bytes[at] === closes) {
          at++;
        } else if (--this.depth === 0) {
          this.inside = undefined;
          break;
        }
      } else if (byte === escapes) {
        at += bytes[at + 1] === 0x0d ? 2 : 1;
        if (bytes[at] === LF) {
          this.endLine();
        }

        at++;
      } else if (nests && startsWith(bytes, at, marker.opener)) {
        this.depth++;
        at += marker.opener.length;
      } else if (marker.interpolates && byte === DOLLAR && bytes[at + 1] === OPEN_BRACE) {
        this.enterPart(marker.interpolates);
        return at + 2;
      } else {
        do {
          byte = bytes[++at] ?? LF;
        } while (
          at < limit &&
          byte !== LF &&
          byte !== closes &&
          byte !== escapes &&
          byte !== opens
        );
      }
    }

    return at;
  }
}
