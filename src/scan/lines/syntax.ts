/** The terms in which a language's comments and strings are described. */

export interface Quote {
  readonly open: string;
  /** `open` by default. With `after`, `$1` stands for what that captured. */
  readonly close?: string;
  /** Must match directly after `open`, and is part of the opener. */
  readonly after?: RegExp;
  /** A backslash is an ordinary character. */
  readonly raw?: boolean;
  /** The closer written twice stands for itself. */
  readonly doubled?: boolean;
  /** Otherwise the end of the line closes it, so one stray quote spoils one line only. */
  readonly multiline?: boolean;
  /** It closes only as the first thing on a line. */
  readonly heredoc?: boolean;
  /** It is nearly always documentation, so its lines count as comments, as they do in cloc. */
  readonly documents?: boolean;
  /** `${...}` inside it is code, by the rules of this name. */
  readonly interpolates?: string;
}

/** Text that starts or ends a part of a file with other rules. It counts as code. */
export interface Switch extends Pick<Quote, 'open' | 'after'> {
  /** Must match the text that stands directly before `open`. */
  readonly before?: RegExp;
  /** The name of the rules that hold from here, until they `leave`. */
  readonly enter?: string;
  /** The current rules end. With `enter`, the others take their place. */
  readonly leave?: boolean;
  /** A docstring may follow. */
  readonly opensBody?: boolean;
}

export interface Syntax {
  readonly switches?: readonly Switch[];
  /** This ends the part wherever it stands, even in a string, in any letter case. */
  readonly until?: string;
  /** This ends a line comment, as the end of the line does. */
  readonly endsComment?: string;
  /** A string that comes first in a file, a class or a function is a comment. */
  readonly docstrings?: boolean;
  readonly line?: readonly string[];
  readonly block?: readonly Quote[];
  /** Block comments can hold block comments. */
  readonly nested?: boolean;
  readonly quotes?: readonly Quote[];
  /** Text that looks like the start of a comment or a string, and is plain code. */
  readonly plain?: readonly Quote[];
  /** A line comment starts only at the start of a word. */
  readonly spaced?: boolean;
  /** Markers that make a comment only in the first column. */
  readonly margin?: readonly Quote[];
  /** `/.../` may be a regular expression. */
  readonly patterns?: boolean;
}
