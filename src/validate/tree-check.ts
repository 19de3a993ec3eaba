/** What a tree rule is given, and what it does. */
import type { MatchOptions } from '../files/glob.js';
import type { Entry } from '../snapshot/entry.js';

export interface RuleFinding {
  /** Relative to the root, as an entry's is. */
  readonly path: string;
  /** One plain sentence. */
  readonly message: string;
  /** The rule's own, by default. */
  readonly severity?: 'error' | 'warning';
  /** For something that is too large: its bytes, by the name of the measure. A suppression accepts no more. */
  readonly sizes?: Readonly<Record<string, number>> | undefined;
  /** For a folder that stands for the files in it: their paths from there. A suppression accepts no others. */
  readonly contents?: readonly string[] | undefined;
}

export interface RuleMatchOptions extends MatchOptions {
  /** The flag that gave the glob. If it was typed and nothing matches in the whole run, a warning says so. */
  readonly flag?: string | undefined;
}

/** What a rule is started on, and how it reports. Its `start` returns a `RuleCheck`, which is shown the entries. */
export interface CheckedTree {
  /** What entries' paths are relative to: the folder that was named or, for named files, the working folder. */
  readonly root: string;
  /** False if the entries are only some files that were named outright. */
  readonly isWholeTree: boolean;
  readonly report: (finding: RuleFinding) => void;
  /** Compiles a glob, which then means what it does to every built-in flag. */
  readonly matcher: (
    glob: string,
    options?: RuleMatchOptions,
  ) => (entry: Pick<Entry, 'path' | 'type'>) => boolean;
  /**
   * Says for each text whether `pattern` matches it, and throws if that passes the limits on time and
   * memory. Use it for a pattern that a project's config may have supplied.
   */
  readonly testRegExp: (pattern: RegExp, texts: readonly string[]) => Promise<boolean[]>;
}

export interface RuleCheck {
  /**
   * Which entries it is shown. `checked` is the default. `ignored` adds what git ignores and what
   * `--exclude` leaves out, and `all` adds `node_modules` too. `.git` is never shown.
   */
  readonly sees?: 'checked' | 'ignored' | 'all';
  /** Called for each entry but the root, a folder before what is in it. */
  entry?(entry: Entry): void | Promise<void>;
  end?(): void | Promise<void>;
}
