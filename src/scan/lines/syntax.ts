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
  /** `${...}` inside it is code. */
  readonly interpolates?: boolean;
}

export interface Syntax {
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
