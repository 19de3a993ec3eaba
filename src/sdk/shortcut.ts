/** For answers that cannot wait for oclif to load, such as the one to a press of Tab. */
import type { Environment, Folders } from '../files/folders.js';
import type { CommandOutline } from './command-info.js';
import type { FlagShape, Route, Token } from './tokens.js';

/**
 * A shortcut's module is loaded synchronously, so it cannot await at its top level. It should import
 * no value from the SDK, since that would load oclif after all.
 */
export interface ShortcutContext {
  /** What followed the shortcut's name. */
  readonly words: readonly string[];
  readonly env: Environment;
  readonly folders: Folders;
  /** The executable and first argument that run the whole program. */
  readonly program: readonly [executable: string, script: string];
  /** Changes whenever the commands or their parameters may have, so it can key a cache. */
  fingerprint(): string;
  /** The parser's own way of finding the command on a line, and of reading its flags. */
  readonly route: (
    line: readonly string[],
    commands: readonly CommandOutline[],
    flagsAt: (id: string) => readonly FlagShape[],
  ) => Route;
  readonly tokenize: <F extends FlagShape>(
    words: readonly string[],
    flags: readonly F[],
  ) => Token<F>[];
}

export type Shortcut = (context: ShortcutContext) => void | Promise<void>;
